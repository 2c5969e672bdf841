"""Digs craters into a map of heights. Lengths are degrees over the ground, heights too."""

from dataclasses import dataclass

import numpy as np

from .colors import Array, smoothstep
from .globe import Globe

# What a crater throws out lies within this many of its radii.
BLANKET = 2.2
# A crater that is wider than this many degrees has a flat floor and a central peak.
LEAST_COMPLEX_DIAMETER = 0.8


@dataclass
class Crater:
    """`freshness` goes from 0, for one that is worn away, to 1."""

    longitude: float
    latitude: float
    diameter: float
    freshness: float


def unnamed(globe: Globe, count: int, least: float, most: float) -> list[Crater]:
    """Made-up craters. There are four times as many of half the size, as on the Moon."""
    diameters = globe.random.uniform(most**-2, least**-2, count) ** -0.5
    return [Crater(*globe.anywhere(), diameter, globe.random.uniform(0.25, 1)) for diameter in diameters]


def dig(globe: Globe, heights: Array, crater: Crater, roughness: Array) -> None:
    """Adds a bowl, a rim and a blanket, and wipes out most of what was there. `roughness` makes the rim ragged."""
    radius = crater.diameter / 2
    index, distances, _ = globe.around(crater.longitude, crater.latitude, BLANKET * radius)
    reach = distances / radius * (1 + 0.035 * roughness[index])
    is_complex = crater.diameter > LEAST_COMPLEX_DIAMETER
    # Large craters are shallow for their width.
    depth = crater.freshness * min(0.13 * crater.diameter, 0.11 * crater.diameter**0.35)
    bowl = smoothstep(0.6, 1, reach) if is_complex else np.minimum(reach, 1) ** 2
    rim = 0.33 * np.maximum(reach, 1) ** -4 * smoothstep(BLANKET, 1.3, reach)
    peak = 0.5 * np.exp(-((reach / 0.13) ** 2)) * (1 + 0.4 * roughness[index]) * (1.3 < crater.diameter < 6)

    old = heights[index]
    wiped = smoothstep(1.25, 0.85, reach)
    level = (old * wiped).sum() / max(wiped.sum(), 1e-9)
    heights[index] = old + 0.8 * wiped * (level - old) + depth * (bowl - 1 + bowl * rim + peak)


def rays(globe: Globe, brightness: Array, crater: Crater, length: float) -> None:
    """Adds the bright floor, halo and streaks of a young crater. They fade to a third in `length`."""
    radius = crater.diameter / 2
    index, distances, bearings = globe.around(crater.longitude, crater.latitude, 4 * length)
    strengths = globe.random.random(110) ** 5
    streaks = np.interp(bearings, np.linspace(-np.pi, np.pi, len(strengths)), strengths, period=2 * np.pi)
    fading = np.exp(-distances / length) * smoothstep(4 * length, 2 * length, distances)
    halo = 0.55 * np.exp(-((distances / (1.15 * radius)) ** 4)) + 0.5 * np.exp(-distances / (2.5 * radius))
    brightness[index] += halo * smoothstep(4 * length, 2 * length, distances) + 0.9 * streaks * fading
