"""An equirectangular map, with longitude 0 in the middle and east to the right. Angles are degrees."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from .colors import Array

FIGURES = Path(__file__).resolve().parent / "figures"
LATTICE_SIZE = 64
# Outlines are drawn this many times as large, and shrunk, which smooths their edges.
OVERSAMPLING = 3

# A longitude, a latitude, a half width and a half height.
Patch = tuple[float, float, float, float]


def direction(longitude: Array | float, latitude: Array | float) -> Array:
    """The point of the unit sphere, whose +Z is north."""
    east, north = np.radians(longitude), np.radians(latitude)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)


def read_figures(name: str) -> list[Array]:
    """The numbers on each line of a file in `figures/`."""
    lines = (FIGURES / name).read_text().splitlines()
    return [np.array(line.split(), float) for line in lines if not line.startswith("#")]


def noise(random: np.random.Generator, points: Array, frequency: float, octaves: int = 5, fade: float = 0.55) -> Array:
    """Value noise in space, so that it has no seam and no pinch at the poles. Its deviation is 1."""
    total = np.zeros(points.shape[:-1])
    for octave in range(octaves):
        lattice = random.normal(size=(LATTICE_SIZE,) * 3)
        # Each octave is turned, so that the lattices do not line up.
        rotation = np.linalg.qr(random.normal(size=(3, 3)))[0]
        cell, part = np.divmod(points @ rotation * frequency * 2.03**octave, 1)
        eased = np.moveaxis(cell + part * part * (3 - 2 * part), -1, 0)
        total += fade**octave * ndimage.map_coordinates(lattice, eased, order=1, mode="grid-wrap")
    return np.asarray((total - total.mean()) / total.std())


class Globe:
    """The place of each pixel of a map, and the random numbers that paint it."""

    def __init__(self, width: int, seed: int) -> None:
        self.width = width
        self.pixel = 360 / width
        self.random = np.random.default_rng(seed)
        columns = (np.arange(width) + 0.5) * self.pixel - 180
        rows = 90 - (np.arange(width // 2) + 0.5) * self.pixel
        self.longitude, self.latitude = np.meshgrid(columns, rows)
        self.points = direction(self.longitude, self.latitude)

    def noise(self, frequency: float, octaves: int = 5, fade: float = 0.55) -> Array:
        """Noise with about `frequency` bumps to the radian, and finer ones that are `fade` times as high."""
        return noise(self.random, self.points, frequency, octaves, fade)

    def anywhere(self) -> tuple[float, float]:
        """A longitude and a latitude, with every place as likely as any other."""
        return self.random.uniform(-180, 180), float(np.degrees(np.arcsin(self.random.uniform(-1, 1))))

    def patches(self, patches: Iterable[Patch]) -> Array:
        """About 1 inside a patch, a half at its edge, and 0 far from any."""
        nearest = np.full(self.longitude.shape, np.inf)
        for longitude, latitude, half_width, half_height in patches:
            east = ((self.longitude[:1] - longitude + 180) % 360 - 180) / half_width
            north = (self.latitude[:, :1] - latitude) / half_height
            nearest = np.minimum(nearest, east**2 + north**2)
        return np.asarray(0.5**nearest)

    def outlines(self, name: str) -> Array:
        """How much of each pixel is within the outlines of a file in `figures/`."""
        width = self.width * OVERSAMPLING
        image = Image.new("L", (width, width // 2))
        for numbers in read_figures(name):
            corners = (numbers.reshape(-1, 2) * (1, -1) + (180, 90)) * width / 360
            ImageDraw.Draw(image).polygon(corners.ravel().tolist(), fill=255)
        return np.asarray(image.reduce(OVERSAMPLING), np.float64) / 255

    def blurred(self, values: Array, degrees: float) -> Array:
        """Blurs around the globe, and not over its poles."""
        return np.asarray(ndimage.gaussian_filter(values, degrees / self.pixel, mode=("nearest", "wrap")))

    def slopes(self, heights: Array) -> tuple[Array, Array]:
        """How much the heights rise in a degree over the ground, to the east and to the north."""
        narrowing = np.maximum(np.cos(np.radians(self.latitude)), 0.05)
        east = (np.roll(heights, -1, 1) - np.roll(heights, 1, 1)) / (2 * self.pixel * narrowing)
        return east, -np.gradient(heights, self.pixel, axis=0)

    def around(self, longitude: float, latitude: float, reach: float) -> tuple[tuple[np.ndarray, ...], Array, Array]:
        """The index of the pixels near a place, their distances from it, and their bearings in radians."""
        rows = np.flatnonzero(np.abs(self.latitude[:, 0] - latitude) <= reach + self.pixel)
        holds_a_pole = abs(latitude) + reach >= 89
        half_width = 180 if holds_a_pole else reach / np.cos(np.radians(abs(latitude) + reach))
        columns = np.flatnonzero(np.abs((self.longitude[0] - longitude + 180) % 360 - 180) <= half_width + self.pixel)
        index = np.ix_(rows, columns)
        points = self.points[index]
        distances = np.degrees(np.arccos(np.clip(points @ direction(longitude, latitude), -1, 1)))
        bearings = np.arctan2(points @ direction(longitude + 90, 0), points @ direction(longitude, latitude + 90))
        return index, distances, bearings
