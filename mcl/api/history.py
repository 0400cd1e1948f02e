"""Fitting learning rates to cost history, and testing forecasts against it."""

__all__: list[str] = []
