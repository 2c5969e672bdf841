"""Rays and lidars."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import _checks
from ._building import Building
from ._checks import ArrayLike, Floats
from ._contents import Recipe

USUAL_RINGS = 16
USUAL_BEAMS = 1024
USUAL_ELEVATION = (math.radians(-15), math.radians(15))
MOST_BEAMS = 1 << 22


@dataclass(frozen=True, eq=False)
class Hits:
    """What each ray of `Engine.cast_rays` met. The arrays have the rays' own leading shape."""

    #: From the ray's origin, or infinite for a miss.
    distances: Floats
    #: The id of the node that was met, or 0.
    ids: NDArray[np.uint32]
    #: (..., 3) in the world, or 0.
    points: Floats
    #: (..., 3): the triangle's unit normal in the world, on the side that was met, or 0.
    normals: Floats


@dataclass(frozen=True, eq=False)
class Sweep(Hits):
    """What each beam of a lidar met. The arrays are (rings, beams), or (beams,) if it has only one ring."""

    @property
    def ranges(self) -> Floats:
        """The same as `distances`."""
        return self.distances


class Rays(Building):
    """A ray meets the nearest triangle, from either side and whatever its colour. Hidden nodes are passed through."""

    def cast_rays(
        self,
        origins: ArrayLike,
        directions: ArrayLike,
        *,
        min_distance: float = 0.0,
        max_distance: float = math.inf,
        ignore: Iterable[str] = (),
    ) -> Hits:
        """Finds what each ray in the world meets. It runs on all cores, and Ctrl-C interrupts it.

        Args:
            origins: (3,) or (..., 3).
            directions: (3,) or (..., 3), of any length but zero. The two arrays are broadcast.
            min_distance: Rays pass through whatever is nearer.
            max_distance: They end here.
            ignore: They pass through the nodes with these names, and through all that is under those.
        """
        starts = _vectors("origins", origins)
        ways = _vectors("directions", directions)
        try:
            shape = np.broadcast_shapes(starts.shape, ways.shape)
        except ValueError:
            raise ValueError(f"directions: the shape {ways.shape} does not fit `origins`, {starts.shape}") from None
        reach = _range(min_distance, max_distance)
        rays = _spread(starts, shape), _spread(ways, shape)
        hits = Hits(*_arrays(shape[:-1]))
        with self._lock:
            are_sound = self._world.cast(rays, reach, self._nodes(ignore, "ignore"), hits)
        if not are_sound:
            # These name the place of a number that is not finite.
            _checks.floats("origins", starts)
            _checks.floats("directions", ways)
            raise ValueError("directions: none may be zero")
        return hits

    def add_lidar(
        self,
        name: str,
        *,
        rings: int | ArrayLike | None = None,
        beams: int | None = None,
        elevation: tuple[float, float] | None = None,
        azimuth: tuple[float, float] | None = None,
        directions: ArrayLike | None = None,
        min_distance: float = 0.0,
        max_distance: float = math.inf,
        ignore: Iterable[str] = (),
        pose: ArrayLike | None = None,
        parent: str | None = None,
    ) -> int:
        """Adds a lidar for `scan`, and returns its id. It spins about its own axis of the letter that is up.

        Args:
            name: A name that no node has yet.
            rings: How many there are, 16 by default. Or the angle of each above the horizon.
            beams: How many each ring has, 1024 by default.
            elevation: The angles of the first and the last of a number of rings, 15 degrees each way by default.
            azimuth: Those of the first and the last beam, counter-clockwise from +X. By default they go all round.
            directions: (N, 3) in its own frame, in place of rings.
            min_distance: Beams pass through whatever is nearer.
            max_distance: They end here.
            ignore: They pass through these nodes and all under them, as they do through all under the lidar itself.
            pose: A 4x4 matrix in the parent's frame.
            parent: The node that it moves with.
        """
        reach = _range(min_distance, max_distance)
        if directions is None:
            count = _checks.whole("beams", USUAL_BEAMS if beams is None else beams, 1, MOST_BEAMS)
            sector = None if azimuth is None else tuple(_checks.floats("azimuth", azimuth, (2,)).tolist())
            recipe = Recipe("spinning_lidar", (_elevations(rings, elevation), count, sector, self._up, reach))
        elif any(given is not None for given in (rings, beams, elevation, azimuth)):
            raise ValueError("directions: a lidar has either these or rings of beams, not both")
        else:
            recipe = Recipe("lidar", (_checks.floats("directions", directions, ("N", 3)), reach))
        with self._lock:
            ignored = self._nodes(ignore, "ignore")
            node = self._add(name, pose, parent, recipe)
            self._change(node, "set_lidar_ignores", node, ignored)
            return node

    def scan(self, name: str) -> Sweep:
        """Measures with a lidar, at one instant. The points are in the world."""
        with self._lock:
            node, rings, beams = self._world.lidar(_checks.text("name", name))
            sweep = Sweep(*_arrays((beams,) if rings == 1 else (rings, beams // rings)))
            self._world.scan(node, sweep)
        return sweep


def _vectors(argument: str, value: ArrayLike) -> Floats:
    """Checks their shape, and copies them only if it must."""
    given = _checks.array(argument, value)
    if given.shape[-1:] != (3,):
        raise ValueError(f"{argument}: expected the shape (3,) or (..., 3), not {given.shape}")
    is_ready = given.dtype == np.float64 and given.flags.c_contiguous and given.flags.aligned
    return given if is_ready else _checks.floats(argument, given)


def _spread(vectors: Floats, shape: tuple[int, ...]) -> Floats:
    """One vector for all rays, or one for each."""
    return vectors if vectors.shape in ((3,), shape) else np.ascontiguousarray(np.broadcast_to(vectors, shape))


def _arrays(shape: tuple[int, ...]) -> tuple[Floats, NDArray[np.uint32], Floats, Floats]:
    return np.empty(shape), np.empty(shape, dtype=np.uint32), np.empty((*shape, 3)), np.empty((*shape, 3))


def _range(min_distance: float, max_distance: float) -> tuple[float, float]:
    near = _checks.number("min_distance", min_distance, 0)
    is_endless = isinstance(max_distance, float | np.floating) and max_distance == math.inf
    return near, math.inf if is_endless else _checks.number("max_distance", max_distance, near)


def _elevations(rings: int | ArrayLike | None, span: tuple[float, float] | None) -> list[float]:
    if rings is not None and _checks.array("rings", rings).ndim > 0:
        if span is not None:
            raise ValueError("elevation: `rings` already gives the angle of each ring")
        return [float(angle) for angle in _checks.floats("rings", rings, ("N",))]
    count = _checks.whole("rings", USUAL_RINGS if rings is None else rings, 1, MOST_BEAMS)
    first, last = _checks.floats("elevation", USUAL_ELEVATION if span is None else span, (2,))
    if max(abs(first), abs(last)) > math.pi / 2:
        raise ValueError("elevation: expected radians, from -pi/2 to pi/2")
    return [(first + last) / 2] if count == 1 else [float(angle) for angle in np.linspace(first, last, count)]
