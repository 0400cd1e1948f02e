"""Users' tables, as people really save them: bytes → grid of cells → named columns → numbers, texts and dates."""
