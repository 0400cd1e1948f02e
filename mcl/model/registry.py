"""The model features. The study's keys, scenarios, JSON Schema and reference page all follow from this list."""

import importlib
from typing import Any

from .lowering.feature import Feature

# Each folder has a `feature.py` with its FEATURE. They are declared in this order.
# Every study loads them all, so a feature that few studies use imports its equations only when it has an entry.
_FOLDERS = (
    "features.markets",
    "features.technologies",
    "features.plants",
    "features.first_plants",
    "features.simulations",
    "imported.workbooks",
    "imported.functions",
)

FEATURES: list[Feature[Any]] = [importlib.import_module(f"mcl.model.{x}.feature").FEATURE for x in _FOLDERS]
