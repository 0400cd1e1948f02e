"""The report, figures and comparisons."""

__all__: list[str] = []
