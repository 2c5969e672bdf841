"""Reads a trimesh without importing trimesh."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._checks import ArrayLike


@dataclass
class Parts:
    """A trimesh, in the terms of `Engine.add_mesh`."""

    vertices: ArrayLike
    faces: ArrayLike
    color: ArrayLike | None = None
    vertex_colors: ArrayLike | None = None
    uvs: ArrayLike | None = None
    texture: ArrayLike | None = None


def parts_of(mesh: Any, with_colors: bool) -> Parts:  # noqa: ANN401
    """Its geometry, and perhaps its vertex colours, its face colours or its material."""
    if not (hasattr(mesh, "vertices") and hasattr(mesh, "faces")):
        hint = "; for a trimesh.Scene, pass scene.to_mesh()" if hasattr(mesh, "geometry") else ""
        raise TypeError(f"faces: they are needed, unless `vertices` is a trimesh{hint}")
    parts = Parts(mesh.vertices, mesh.faces)
    visual: Any = getattr(mesh, "visual", None)
    kind = getattr(visual, "kind", None)
    if kind == "texture" and visual.uv is not None:
        # Its v runs up the picture, and ours down.
        parts.uvs = np.asarray(visual.uv) * (1, -1) + (0, 1)
    if not with_colors:
        return parts

    if kind == "vertex":
        parts.vertex_colors = visual.vertex_colors
    elif kind == "face":
        # Each face gets corners of its own, to hold its colour.
        corners = np.asarray(mesh.faces).reshape(-1)
        parts.vertices = np.asarray(mesh.vertices)[corners]
        parts.faces = np.arange(len(corners)).reshape(-1, 3)
        parts.vertex_colors = np.repeat(visual.face_colors, 3, axis=0)
    elif kind == "texture":
        _read_material(visual.material, parts)
    return parts


def _read_material(material: Any, parts: Parts) -> None:  # noqa: ANN401
    is_gltf = hasattr(material, "baseColorTexture")
    image = material.baseColorTexture if is_gltf else getattr(material, "image", None)
    if image is not None and parts.uvs is not None:
        parts.texture = np.asarray(image.convert("RGBA"))
    if is_gltf and material.baseColorFactor is not None:
        parts.color = _srgb_from_linear(np.asarray(material.baseColorFactor) / 255)
    elif parts.texture is None:
        parts.color = getattr(material, "main_color", None)


def _srgb_from_linear(rgba: Any) -> ArrayLike:  # noqa: ANN401
    """The curve of IEC 61966-2-1, to the nearest byte. glTF's factors are linear."""
    encoded = np.where(rgba <= 0.0031308, rgba * 12.92, 1.055 * rgba ** (1 / 2.4) - 0.055)
    encoded[3] = rgba[3]
    as_bytes: ArrayLike = np.rint(encoded * 255).astype(np.uint8)
    return as_bytes
