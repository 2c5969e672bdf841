"""Adding simple shapes to an engine."""

from . import _checks, _contents
from ._building import Building
from ._checks import ArrayLike, Color
from ._contents import GREY, Finish, Recipe


class Shapes(Building):
    """Each shape lies around its own origin, and stands along the axis that is up. `add_mesh` explains the keywords."""

    def _shape(self, kind: str, sizes: list[float], finish: Finish) -> Recipe:
        return Recipe("shape", (kind, sizes, finish, self._up))

    def add_box(
        self,
        name: str,
        size: ArrayLike,
        *,
        color: Color = GREY,
        pose: ArrayLike | None = None,
        parent: str | None = None,
        metallic: float = 0.0,
        roughness: float = 0.5,
        unlit: bool = False,
    ) -> int:
        """Adds a box whose whole sides along x, y and z are `size`, and returns its id."""
        sizes = _checks.lengths("size", size, (3,))
        finish = _contents.finish(color, metallic, roughness, unlit)
        return self._add(name, pose, parent, self._shape("box", sizes, finish))

    def add_plane(
        self,
        name: str,
        size: ArrayLike,
        *,
        color: Color = GREY,
        pose: ArrayLike | None = None,
        parent: str | None = None,
        metallic: float = 0.0,
        roughness: float = 0.5,
        unlit: bool = False,
    ) -> int:
        """Adds a level rectangle that shows from above, and returns its id. The first of `size` is along x."""
        sizes = _checks.lengths("size", size, (2,))
        finish = _contents.finish(color, metallic, roughness, unlit)
        return self._add(name, pose, parent, self._shape("plane", sizes, finish))

    def add_sphere(
        self,
        name: str,
        radius: float,
        *,
        color: Color = GREY,
        pose: ArrayLike | None = None,
        parent: str | None = None,
        metallic: float = 0.0,
        roughness: float = 0.5,
        unlit: bool = False,
    ) -> int:
        """Adds a sphere, and returns its id."""
        sizes = _checks.lengths("radius", radius)
        finish = _contents.finish(color, metallic, roughness, unlit)
        return self._add(name, pose, parent, self._shape("sphere", sizes, finish))

    def add_cylinder(
        self,
        name: str,
        radius: float,
        height: float,
        *,
        color: Color = GREY,
        pose: ArrayLike | None = None,
        parent: str | None = None,
        metallic: float = 0.0,
        roughness: float = 0.5,
        unlit: bool = False,
    ) -> int:
        """Adds an upright cylinder, and returns its id."""
        sizes = _checks.lengths("radius", radius) + _checks.lengths("height", height)
        finish = _contents.finish(color, metallic, roughness, unlit)
        return self._add(name, pose, parent, self._shape("cylinder", sizes, finish))

    def add_capsule(
        self,
        name: str,
        radius: float,
        height: float,
        *,
        color: Color = GREY,
        pose: ArrayLike | None = None,
        parent: str | None = None,
        metallic: float = 0.0,
        roughness: float = 0.5,
        unlit: bool = False,
    ) -> int:
        """Adds an upright cylinder of this height with half a sphere on each end, and returns its id."""
        sizes = _checks.lengths("radius", radius) + _checks.lengths("height", height)
        finish = _contents.finish(color, metallic, roughness, unlit)
        return self._add(name, pose, parent, self._shape("capsule", sizes, finish))

    def add_cone(
        self,
        name: str,
        radius: float,
        height: float,
        *,
        color: Color = GREY,
        pose: ArrayLike | None = None,
        parent: str | None = None,
        metallic: float = 0.0,
        roughness: float = 0.5,
        unlit: bool = False,
    ) -> int:
        """Adds a cone that points up, and returns its id."""
        sizes = _checks.lengths("radius", radius) + _checks.lengths("height", height)
        finish = _contents.finish(color, metallic, roughness, unlit)
        return self._add(name, pose, parent, self._shape("cone", sizes, finish))
