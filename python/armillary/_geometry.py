"""Reading shapes back, deforming them, and letting them fall."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from . import _checks
from ._base import EngineBase
from ._checks import ArrayLike, Floats
from ._contents import Surface

#: A longer fall is a mistake.
MOST_SECONDS = 3600


class Geometry(EngineBase):
    """Each of these takes a node with all that is under it, hidden or not."""

    def bounds(self, name: str) -> Floats:
        """(2, 3): the least and the greatest corner of the box around its vertices, along the world's axes."""
        with self._lock:
            return np.array(self._world.bounds(self._node(name)))

    def mesh(self, name: str) -> tuple[Floats, NDArray[np.uint32]]:
        """Its (V, 3) vertices and (F, 3) faces, in its own frame, so that `pose` takes them to what is drawn.

        A mesh from `add_mesh`, with no other under it, comes back as it was given or last set.
        """
        with self._lock:
            node = self._node(name)
            vertices, faces = (array.reshape(-1, 3) for array in self._world.triangles(node))
            surface = self._surface(node)
            if surface is None or len(surface.faces) != len(faces):
                return vertices, faces
            last_call = self._journal.changes.get(node, {}).get("set_vertices")
            given: Floats = surface.vertices if last_call is None else last_call[1][2]
            return given.copy(), surface.faces.copy()

    def file_pose(self, name: str) -> Floats:
        """World from a model's file: the pose for the vertices as the file has them, and as trimesh loads them.

        A model is stood upright under its node. So this is a quarter turn about x from `pose` for a glTF with z up, or
        a URDF with y up. For a node that places no such file, it is `pose`.
        """
        with self._lock:
            return np.array(self._world.file_pose(self._node(name))).reshape(4, 4)

    def set_vertices(self, name: str, vertices: ArrayLike, *, normals: ArrayLike | None = None) -> None:
        """Moves the (V, 3) vertices of a mesh from `add_mesh`. It keeps its id, its faces and its looks.

        Without `normals`, those are worked out, and its sharp edges stay where they were when it was added.
        """
        with self._lock:
            node = self._node(name)
            surface = self._surface(node)
            if surface is None:
                raise ValueError(f"name: `{name}` is not from `add_mesh`; add what `mesh` gives, and deform that")
            positions = _checks.floats("vertices", vertices, surface.vertices.shape)
            directions = None if normals is None else _checks.singles("normals", normals, positions.shape)
            self._change(node, "set_vertices", node, surface, positions, directions)
            if surface.uvs is None:
                self._fit_texture(node)

    def drop(self, names: Iterable[str], *, seconds: float = 5.0) -> list[str]:
        """Lets these nodes fall from where they are, and leaves them where they come to rest.

        They collide with each other as their convex hulls. All else stands still, and what is hidden is not in their
        way. The engine's time does not move, and the same scene always gives the same poses.

        Returns the names of those that were still moving after `seconds`, as one that has missed the table is.
        """
        limit = _checks.number("seconds", seconds, 0, MOST_SECONDS)
        listed = [names] if isinstance(names, str) else list(names) if isinstance(names, Iterable) else names
        with self._lock:
            nodes = self._nodes(listed, "names")
            rests, moving = self._world.let_fall(nodes, limit)
            for node, rest in zip(nodes, rests, strict=True):
                self._journal.note(node, "set_rest", node, rest)
            self._pass_on_warnings()
        still_moving = set(moving)
        return [name for name, node in zip(listed, nodes, strict=True) if node in still_moving]

    def _surface(self, node: int) -> Surface | None:
        """The arrays that a node was added with."""
        addition = self._journal.additions.get(node)
        first = next(iter(addition.recipe.arguments), None) if addition is not None else None
        return first if isinstance(first, Surface) else None

    def _fit_texture(self, node: int) -> None:
        """Paints a mesh again, since a texture with no coordinates is fitted to the mesh's box."""
        calls = self._journal.changes[node].items()
        self._restyle([arguments[0][0] for topic, (_, arguments) in calls if topic in ("paint", "tint")])
