"""Sobol indices of three test functions, with no sampling: by a closed form, or by Gauss-Legendre quadrature."""

import math

import numpy as np


def sobol_g():
    parts = 1 / (3 * (1 + np.array([0, 0.5, 3, 9, 99, 99])) ** 2)
    product = np.prod(1 + parts)
    return {
        f"x{k}": {"S1": part / (product - 1), "ST": part * product / (1 + part) / (product - 1)}
        for k, part in enumerate(parts, 1)
    }


def by_quadrature(function, ranges):
    """Each uniform input has its two ends and its number of nodes."""
    inputs, weights = {}, []
    for axis, (name, (low, high, count)) in enumerate(ranges.items()):
        nodes, weight = np.polynomial.legendre.leggauss(count)
        shape = [count if k == axis else 1 for k in range(len(ranges))]
        inputs[name] = (low + (high - low) * (nodes + 1) / 2).reshape(shape)
        weights.append(weight.reshape(shape) / 2)
    y, joint = function(**inputs), math.prod(weights)
    y = y - (joint * y).sum()
    variance, found = (joint * y**2).sum(), {}
    for axis, (name, weight) in enumerate(zip(ranges, weights, strict=True)):
        others = tuple(k for k in range(len(ranges)) if k != axis)
        given_it = (joint * y).sum(others, keepdims=True) / weight
        given_others = (weight * y).sum(axis, keepdims=True)
        found[name] = {
            "S1": (weight * given_it**2).sum() / variance,
            "ST": (joint * (y - given_others) ** 2).sum() / variance,
        }
    return found


def borehole():
    def flow(rw, r, tu, hu, tl, hl, length, kw):
        reach = np.log(r / rw)
        return 2 * np.pi * tu * (hu - hl) / (reach * (1 + 2 * length * tu / (reach * rw**2 * kw) + tu / tl))

    ranges = {"rw": (0.05, 0.15, 6), "r": (100, 50000, 16), "tu": (63070, 115600, 3), "hu": (990, 1110, 2)}
    ranges |= {"tl": (63.1, 116, 4), "hl": (700, 820, 2), "length": (1120, 1680, 5), "kw": (9855, 12045, 3)}
    return dict(zip(["rw", "r", "Tu", "Hu", "Tl", "Hl", "L", "Kw"], by_quadrature(flow, ranges).values(), strict=True))


def wing_weight():
    def weight(area, fuel, aspect_ratio, sweep, pressure, taper, thickness, load_factor, gross_weight, paint):
        cosine = np.cos(np.radians(sweep))
        shape = (aspect_ratio / cosine**2) ** 0.6 * taper**0.04 * (100 * thickness / cosine) ** -0.3
        loads = fuel**0.0035 * pressure**0.006 * (load_factor * gross_weight) ** 0.49
        return 0.036 * area**0.758 * shape * loads + area * paint

    ranges = {"area": (150, 200, 3), "fuel": (220, 300, 2), "aspect_ratio": (6, 10, 4), "sweep": (-10, 10, 4)}
    ranges |= {"pressure": (16, 45, 3), "taper": (0.5, 1, 4), "thickness": (0.08, 0.18, 5)}
    ranges |= {"load_factor": (2.5, 6, 5), "gross_weight": (1700, 2500, 3), "paint": (0.025, 0.08, 2)}
    return by_quadrature(weight, ranges)
