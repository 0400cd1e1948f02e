"""The sentences, figures and tables that answer the questions after the ranking."""
