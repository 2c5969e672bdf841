"""Collisions and distances."""

from dataclasses import dataclass

import numpy as np

from . import _checks
from ._base import EngineBase
from ._checks import Floats, PathLike
from ._errors import warn


@dataclass(frozen=True, eq=False)
class Contact:
    """Where two nodes touch, or come nearest."""

    names: tuple[str, str]
    #: 0 or less where they touch. For convex shapes, that is how deeply they overlap.
    distance: float
    #: (2, 3): a point of each, in the world.
    points: Floats
    #: (3,): the unit direction in which the second must move to get away from the first.
    normal: Floats


class Contacts(EngineBase):
    """A link's shape is its `<collision>`, or its geoms that collide. Any other node's is what is drawn, hidden or not.

    A shape that is closed is solid, so whatever lies wholly inside it touches it.
    """

    def collisions(self) -> list[tuple[str, str]]:
        """The names of each pair of nodes whose shapes touch.

        These are no collision: two links that a joint connects, nodes that are fixed to one link, a joint's link and
        that of one which mimics it, and the pairs that an SRDF, an MJCF file or `excuse` has excused.
        """
        with self._lock:
            pairs = self._world.collisions()
            self._pass_on_warnings()
        return pairs

    def contacts(self, within: float = 0.0) -> list[Contact]:
        """One contact for each pair that collides, or that would if it came `within` this many metres nearer."""
        reach = _checks.number("within", within, 0)
        with self._lock:
            found = self._world.contacts(reach)
            self._pass_on_warnings()
        return [Contact(names, gap, np.array(points), np.array(normal)) for names, gap, points, normal in found]

    def overlaps(self, name: str) -> list[str]:
        """The names of the nodes that one collides with. That of a model stands for all of its parts."""
        with self._lock:
            others = self._world.overlaps(self._node(name))
            self._pass_on_warnings()
        return others

    def distance(self, first: str, second: str) -> float:
        """The metres between two nodes, and 0 or less where they touch. That of a model stands for all of its parts."""
        with self._lock:
            metres = self._world.distance(self._node(first, "first"), self._node(second, "second"))
            self._pass_on_warnings()
        return metres

    def excuse(self, first: str, second: str) -> None:
        """Lets two nodes touch without that being a collision. That of a model stands for all of its parts."""
        with self._lock:
            self._excuse(self._node(first, "first"), self._node(second, "second"))

    def excuse_srdf(self, path: PathLike, model: str | None = None) -> None:
        """Excuses the pairs that an SRDF does, among the links under the node `model` or else among all.

        One that lies by its URDF, or in a folder `srdf` or `config` beside that one's, has been read already.
        """
        file = _checks.path("path", path)
        with self._lock:
            pairs, warnings = self._world.read_srdf(file, None if model is None else self._node(model, "model"))
            for first, second in pairs:
                self._excuse(first, second)
        for message in warnings:
            warn(message)

    def _excuse(self, node: int, other: int) -> None:
        self._change(node, "set_excused", node, sorted({*self._world.excused(node), other}))
