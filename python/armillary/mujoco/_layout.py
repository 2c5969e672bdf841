"""Finds where the fields of an `mjvGeom` lie, which changes from version to version, and copies a scene's geoms."""

import ctypes
import functools
from typing import Any

import mujoco

ARRAYS = ("size", "pos", "mat", "rgba", "texrepeat")
INTEGERS = ("type", "dataid", "objtype", "objid", "category", "matid", "texcoord", "segid", "texid", "texuniform")
FLOATS = ("emission", "specular", "shininess", "reflectance", "modelrbound")

# For each other field, two values that differ in their very first byte, whichever way round a number is stored.
PROBES: dict[str, tuple[object, object]] = {
    **dict.fromkeys(INTEGERS, (0, -1)),
    **dict.fromkeys(FLOATS, (0.0, 0.1)),
    "castshadow": (0, 1),
    "label": ("a", "b"),
}


def _address(array: Any) -> int:  # noqa: ANN401
    return int(array.__array_interface__["data"][0])


@functools.cache
def layout() -> dict[str, int | None]:
    """The offset of each field, or None if this version has no such field, and the `stride` from geom to geom."""
    scene = mujoco.MjvScene(mujoco.MjModel.from_xml_string("<mujoco/>"), 3)
    before, geom, after = scene.geoms
    start = _address(before.size)
    length = _address(after.size) - start

    # A number has no address in Python. So change it, and see which byte does.
    addresses = {name: _address(getattr(geom, name)) for name in ARRAYS if hasattr(mujoco.MjvGeom, name)}
    for name, values in PROBES.items():
        if hasattr(mujoco.MjvGeom, name):
            copies = []
            for value in values:
                setattr(geom, name, value)
                copies.append(ctypes.string_at(start, length))
            changes = [one != other for one, other in zip(*copies, strict=True)]
            addresses[name] = start + changes.index(True)

    offsets = {name: address - addresses["type"] for name, address in addresses.items()}
    return {**dict.fromkeys((*ARRAYS, *PROBES)), **offsets, "stride": length // 2}


def geom_bytes(scene: mujoco.MjvScene) -> bytes:
    """The structures of the geoms that are in use."""
    count = scene.ngeom
    if not 0 <= count <= len(scene.geoms):
        raise ValueError(f"mjr_render: the scene's ngeom is {count}, but it has room for {len(scene.geoms)} geoms")
    if count == 0:
        return b""
    offset, stride = layout()["size"], layout()["stride"]
    assert offset is not None
    assert stride is not None
    return ctypes.string_at(_address(scene.geoms[0].size) - offset, count * stride)
