"""Driving a study from other tools."""

__all__: list[str] = []
