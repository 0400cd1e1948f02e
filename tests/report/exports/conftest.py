"""Runs that the tests of every format share. Their numbers are assumed."""

import pytest

import mcl

RATE = {"dist": "uniform", "min": 0.1, "max": 0.25, "note": "=assumed"}
PLAIN = {
    "name": "Two technologies",
    "years": {"from": 2025, "to": 2035},
    "parameters": {"price": {"dist": "lognormal", "mean": 40, "sd": 10}},
    "markets": {"cells": {"initial": 10, "growth": 0.5}},
    "technologies": {
        "pem": {"cost": 1000, "unit": "EUR2020/kW", "learning_rate": RATE, "market": "cells"},
        "pv": {
            "cost": {"dist": "normal", "mean": 500, "sd": 30},
            "unit": "EUR/kW",
            "learning_rate": 0.2,
            "floor": 0.3,
            "market": {"initial": 100, "additions": 90},
        },
    },
    "outputs": {"lcoh": {"formula": "pem / 400 + price / 20", "unit": "EUR/kg"}},
    "targets": {"cheap": {"output": "pem", "below": 300}},
    "scenarios": {"dear": {"price": 60}},
}
AWKWARD = [
    "=1+1",
    "<script>alert(1)",
    "a|b *c* _d_ [e](f) `g`",
    "$5 & 10% #1 ~^{x} \\input",
    "@SUM(A1)",
    "#NUM!",
]
STUDIES = {
    "plain": (PLAIN, {"second_order": True}),
    "awkward": (
        {
            "name": "1. <b>$x$</b>",
            "years": {"from": 2025, "to": 2026},
            "technologies": {name: {"cost": RATE, "learning_rate": 0, "unit": name} for name in AWKWARD},
        },
        {},
    ),
    "timeless": (
        {
            "parameters": {"x": {"dist": "uniform", "min": -1, "max": 9}},
            "outputs": {"y": "sqrt(x)", "fixed": 3},
            "targets": {"high": {"output": "y", "above": 2}},
        },
        {"on_invalid": "drop", "sensitivity": False},
    ),
    "plants": (
        {
            "axis": {"name": "plant", "from": 1, "to": 8},
            "technologies": {"capture": {"cost": 90, "learning_rate": RATE, "market": {"cumulative": "plant"}}},
            "targets": {"low": {"output": "capture", "below": 50}},
        },
        {},
    ),
}


@pytest.fixture(scope="package")
def ran(tmp_path_factory):
    """The results of one of the STUDIES, run when first asked for."""
    opened = {}

    def ran(name):
        if name not in opened:
            study, options = STUDIES[name]
            opened[name] = mcl.run(study, samples=1024, out=tmp_path_factory.mktemp(name), report=False, **options)
        return opened[name]

    yield ran
    for results in opened.values():
        results.close()
