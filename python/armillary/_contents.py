"""What a new node holds, in a form that can be pickled and built again."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from . import _checks, _native
from ._checks import ArrayLike, Color, Floats

WHITE = (1.0, 1.0, 1.0)
#: The colour of a mesh that is given none.
GREY = (0.8, 0.8, 0.81)


class Trimesh(Protocol):
    """A `trimesh.Trimesh`, or anything else with its two arrays."""

    @property
    def vertices(self) -> Any:  # noqa: ANN401
        """(V, 3) positions."""

    @property
    def faces(self) -> Any:  # noqa: ANN401
        """(F, 3) indices."""


@dataclass(frozen=True)
class Recipe:
    """A call of one of the native functions that make a node's content."""

    function: str
    arguments: tuple[object, ...] = ()

    def build(self) -> _native.Content:
        """Makes the call."""
        content: _native.Content = getattr(_native, self.function)(*self.arguments)
        return content


@dataclass(frozen=True)
class Finish:
    """How a surface answers light."""

    color: list[float]
    metallic: float
    roughness: float
    unlit: bool


@dataclass(frozen=True)
class Surface:
    """A mesh's arrays."""

    vertices: Floats
    faces: NDArray[np.uint32]
    normals: NDArray[np.float32] | None
    colors: NDArray[np.float32] | None
    uvs: NDArray[np.float32] | None
    texture: NDArray[np.uint8] | None


def finish(color: Color, metallic: float, roughness: float, unlit: bool) -> Finish:
    """Checks a finish."""
    return Finish(
        _checks.color(color),
        _checks.number("metallic", metallic, 0, 1),
        _checks.number("roughness", roughness, 0, 1),
        _checks.flag("unlit", unlit),
    )


def surface(
    vertices: object,
    faces: object,
    normals: ArrayLike | None = None,
    vertex_colors: ArrayLike | None = None,
    uvs: ArrayLike | None = None,
    texture: ArrayLike | None = None,
) -> Surface:
    """Checks a mesh's arrays."""
    positions = _checks.floats("vertices", vertices, ("V", 3))
    count = len(positions)
    if texture is not None and uvs is None:
        raise ValueError("uvs: a texture needs them")
    return Surface(
        positions,
        _faces(faces, count),
        None if normals is None else _checks.singles("normals", normals, (count, 3)),
        None if vertex_colors is None else _checks.colors("vertex_colors", vertex_colors, (count,)),
        None if uvs is None else _checks.singles("uvs", uvs, (count, 2)),
        None if texture is None else _checks.texels("texture", texture),
    )


def _faces(value: object, vertex_count: int) -> NDArray[np.uint32]:
    faces = _checks.array("faces", value, ("F", 3))
    if faces.dtype.kind == "f":
        raise TypeError(f"faces: expected integers, not dtype {faces.dtype}")
    strays = faces[(faces < 0) | (faces >= vertex_count)]
    if strays.size:
        raise ValueError(f"faces: the index {strays[0]} is out of range for {vertex_count} vertices")
    return np.array(faces, dtype=np.uint32, order="C")
