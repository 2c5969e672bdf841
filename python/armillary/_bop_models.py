"""The models of a BOP data set, which are rigid, in millimetres, and centred on their boxes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._checks import Floats

MILLIMETRES = 1000.0
#: Two poses of one model may differ in their scale by this share.
SCALE_TOLERANCE = 1e-5
#: The ends of a diameter are looked for along so many directions, which finds it to within a thousandth.
DIRECTIONS = 2048
#: So many vertices are held against them at a time.
VERTICES_AT_A_TIME = 2048
GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


@dataclass(frozen=True)
class RigidModel:
    """A node's meshes as BOP has them."""

    vertices: Floats
    faces: NDArray[np.uint32]
    #: (3, 3): the scale and the mirror that the node's pose had, which are now in the vertices.
    stretch: Floats
    #: The middle of their box, in metres, before they were moved to the origin.
    centre: Floats

    @classmethod
    def of(cls, vertices: Floats, faces: NDArray[np.uint32], pose: Floats) -> "RigidModel":
        """From a node's mesh and its pose."""
        _, stretch = _split(pose)
        stretched = np.einsum("ij,vj->vi", stretch, vertices)
        centre = (stretched.min(axis=0) + stretched.max(axis=0)) / 2
        return cls((stretched - centre) * MILLIMETRES, faces[:, ::-1] if stretch[2, 2] < 0 else faces, stretch, centre)

    def is_same_as(self, other: "RigidModel") -> bool:
        """Whether the two have one shape and one size."""
        tolerance = SCALE_TOLERANCE * np.abs(self.vertices).max()
        is_alike = self.vertices.shape == other.vertices.shape and np.array_equal(self.faces, other.faces)
        return is_alike and bool(np.abs(self.vertices - other.vertices).max() <= tolerance)

    def placed_by(self, pose: Floats) -> tuple[Floats, Floats] | None:
        """The rotation and the millimetres that do as a pose of its node does. None if that has another scale."""
        rotation, stretch = _split(pose)
        if np.abs(stretch - self.stretch).max() > SCALE_TOLERANCE * np.abs(stretch).max():
            return None
        return rotation, (pose[:3, 3] + (rotation * self.centre).sum(axis=1)) * MILLIMETRES

    def ply(self) -> bytes:
        """A binary PLY file, with a normal for each vertex."""
        lines = ["ply", "format binary_little_endian 1.0", f"element vertex {len(self.vertices)}"]
        lines += [f"property float {name}" for name in ("x", "y", "z", "nx", "ny", "nz")]
        lines += [f"element face {len(self.faces)}", "property list uchar int vertex_indices", "end_header\n"]
        faces = np.empty(len(self.faces), dtype=[("count", "u1"), ("corners", "<i4", 3)])
        faces["count"] = 3
        faces["corners"] = self.faces
        vertices = np.hstack([self.vertices, self._normals()]).astype("<f4")
        return "\n".join(lines).encode() + vertices.tobytes() + faces.tobytes()

    def info(self) -> dict[str, float]:
        """Its entry in `models_info.json`."""
        least = self.vertices.min(axis=0)
        sizes = self.vertices.max(axis=0) - least
        numbers = {"diameter": _diameter(self.vertices)}
        numbers |= {f"min_{axis}": value for axis, value in zip("xyz", least, strict=True)}
        numbers |= {f"size_{axis}": value for axis, value in zip("xyz", sizes, strict=True)}
        return {name: round(float(value), 4) for name, value in numbers.items()}

    def _normals(self) -> Floats:
        first, second, third = self.vertices[self.faces.T]
        weighted = np.repeat(np.cross(second - first, third - first), 3, axis=0)
        corners = self.faces.ravel().astype(np.intp)
        sums = np.column_stack([np.bincount(corners, column, len(self.vertices)) for column in weighted.T])
        normals: Floats = sums / np.maximum(_length(sums), np.finfo(float).tiny)[:, None]
        return normals


def _length(vectors: NDArray[Any]) -> Any:  # noqa: ANN401
    # Written out, since the last bit of a BLAS norm depends on the machine.
    return np.sqrt((vectors * vectors).sum(axis=-1))


def _split(pose: Floats) -> tuple[Floats, Floats]:
    """A pose's rotation, and the stretch that comes before it, by Gram and Schmidt's method."""
    linear = pose[:3, :3]
    x_axis, y_axis, _ = linear.T
    z_axis = np.cross(x_axis, y_axis)
    axes = np.array([x_axis, np.cross(z_axis, x_axis), z_axis])
    if not _length(axes).all():
        raise ValueError("categories: a node's pose has flattened it, so it has no rotation")
    axes /= _length(axes)[:, None]
    stretch = np.einsum("ij,jk->ik", axes, linear)
    # Rounded, so that a model's bytes do not depend on how it happened to be turned.
    scale = 10 ** np.floor(np.log10(np.abs(stretch).max()) + 0.5)
    return axes.T, np.round(stretch / scale, 6) * scale + 0.0


def _diameter(vertices: Floats) -> float:
    """The greatest distance between two vertices. To try every pair would take minutes for a scanned model."""
    steps = np.arange(DIRECTIONS)
    heights = (steps + 0.5) / DIRECTIONS
    radii = np.sqrt(1 - heights**2)
    directions = np.array([radii * np.cos(steps * GOLDEN_ANGLE), radii * np.sin(steps * GOLDEN_ANGLE), heights])
    # For each direction, the vertex that is least far along it and the one that is furthest.
    ends = np.array([vertices[[0] * DIRECTIONS]] * 2)
    for start in range(0, len(vertices), VERTICES_AT_A_TIME):
        some = vertices[start : start + VERTICES_AT_A_TIME]
        along = directions.T @ some.T
        for end, sign, found in zip(ends, (-1, 1), (along.argmin(axis=1), along.argmax(axis=1)), strict=True):
            is_further = sign * along[steps, found] > sign * (end * directions.T).sum(axis=1)
            end[is_further] = some[found[is_further]]
    return float(_length(ends[1] - ends[0]).max())
