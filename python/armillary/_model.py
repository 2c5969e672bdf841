"""Reading files."""

import numbers
import os
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from . import _checks, _native
from ._checks import PathLike
from ._errors import warn

#: What errors call a robot that was given as text.
URDF_NAME = "robot.urdf"
MJCF_NAME = "robot.xml"
#: Of MJCF's geoms.
GROUPS = range(6)


#: The values of a xacro's arguments, by name.
Arguments = Mapping[str, PathLike | bool | int | float]


class Choices(NamedTuple):
    """How a file is to be read. `Model` explains each."""

    packages: Mapping[str, PathLike] | None = None
    arguments: Arguments | None = None
    collision: bool = False
    gltf_z_up: bool = False
    collada_up_axis: bool = False
    clip: str | int | None = None
    variant: str | None = None
    groups: Iterable[int] | None = None
    folder: PathLike | None = None


class Model:
    """A file that has been read. Add it to engines any number of times, and all the copies share its meshes.

    Args:
        source: A .urdf, .xacro, MJCF, .gltf, .glb, .obj, .stl, .ply, .dae or .ron file, the name of a built-in scene,
            or the text of a URDF, a xacro or an MJCF model.
        packages: The folder of each ROS package, by name. Packages near the file are found without it.
        arguments: A xacro's arguments, as in `{"ur_type": "ur5e", "safety_limits": True}`.
        collision: Shows a robot's collision geometry in place of its visuals.
        gltf_z_up: Takes a URDF's glTF meshes as they are, for files that were made with +Z up.
        collada_up_axis: Turns a URDF's COLLADA meshes by their `up_axis`, which ROS ignores.
        clip: The glTF animation to play or the MJCF keyframe to stand in, by name or number, or "none".
        variant: The set of materials to show, for a glTF file that has several.
        groups: The groups of an MJCF file's geoms to show. The default is 0, 1 and 2, as in MuJoCo.
        folder: Where the paths in a robot's text start from. The default is the current folder.

    Raises:
        FileNotFoundError: There is no such file. A mesh that it names and that is missing only gives a `SceneWarning`.
        ValueError: The file is malformed. The message has its line and the cause.
    """

    def __init__(
        self,
        source: PathLike,
        *,
        packages: Mapping[str, PathLike] | None = None,
        arguments: Arguments | None = None,
        collision: bool = False,
        gltf_z_up: bool = False,
        collada_up_axis: bool = False,
        clip: str | int | None = None,
        variant: str | None = None,
        groups: Iterable[int] | None = None,
        folder: PathLike | None = None,
    ) -> None:
        choices = Choices(packages, arguments, collision, gltf_z_up, collada_up_axis, clip, variant, groups, folder)
        self._source = load("source", source, choices)

    def __getstate__(self) -> bytes:
        return self._source.to_bytes()

    def __setstate__(self, archive: bytes) -> None:
        self._source = _native.Source(archive)

    def __deepcopy__(self, memo: object) -> "Model":
        # Nothing in it can change.
        return self

    def __repr__(self) -> str:
        return f"<armillary.Model of {self._source.node_count()} nodes>"


def as_model(argument: str, source: PathLike | Model, choices: Choices) -> Model:
    """`Model`, for an argument of another name, which may be one already."""
    if isinstance(source, Model):
        if choices != Choices():
            raise ValueError(f"{argument}: it has been read already; give the choices for reading it to `Model`")
        return source
    model = Model.__new__(Model)
    model._source = load(argument, source, choices)
    return model


def load(argument: str, source: PathLike, choices: Choices) -> _native.Source:
    """Reads a file or a URDF's text, and warns of what had to be worked around."""
    folder = choices.folder
    if isinstance(source, str) and source.lstrip("\ufeff \t\r\n").startswith("<"):
        # A declaration must come first in XML, but a string in triple quotes often starts with a new line.
        text = _checks.text(argument, source).lstrip()
        name = URDF_NAME if "<robot" in text or "<mujoco" not in text else MJCF_NAME
        path = os.path.join("" if folder is None else _checks.path("folder", folder), name)
    elif folder is not None:
        raise ValueError("folder: it is only for a URDF that is given as text")
    else:
        text = None
        path = _checks.path(argument, source)
    loaded = _native.Source.load(argument, path, text, checked(choices))
    for message in loaded.warnings():
        warn(message)
    return loaded


def checked(choices: Choices) -> dict[str, object]:
    """The choices as the engine takes them."""
    if not isinstance(choices.packages, Mapping | None):
        raise TypeError(f"packages: expected a dict of folders by name, not {type(choices.packages).__name__}")
    if not isinstance(choices.arguments, Mapping | None):
        raise TypeError(f"arguments: expected a dict of values by name, not {type(choices.arguments).__name__}")
    packages = (choices.packages or {}).items()
    arguments = (choices.arguments or {}).items()
    return {
        "packages": [(_checks.text("packages", name), _checks.path("packages", own)) for name, own in packages],
        "arguments": {_checks.text("arguments", name): argument_text(name, value) for name, value in arguments},
        "collision": _checks.flag("collision", choices.collision),
        "gltf_z_up": _checks.flag("gltf_z_up", choices.gltf_z_up),
        "collada_up_axis": _checks.flag("collada_up_axis", choices.collada_up_axis),
        "clip": None if choices.clip is None else _checks.text("clip", str(choices.clip)),
        "variant": None if choices.variant is None else _checks.text("variant", choices.variant),
        "groups": None if choices.groups is None else checked_groups(choices.groups),
    }


def checked_groups(groups: Iterable[int]) -> list[int]:
    """Some of MJCF's groups, as a list."""
    listed = list(groups) if isinstance(groups, Iterable) else None
    if listed is None or not all(isinstance(group, numbers.Integral) for group in listed):
        raise TypeError(f"groups: expected whole numbers, as in [0, 1, 2], not {groups!r}")
    if not all(group in GROUPS for group in listed):
        raise ValueError(f"groups: they run from 0 to {GROUPS[-1]}, but these are {listed}")
    return [int(group) for group in listed]


def argument_text(name: str, value: object) -> str:
    """A value as it would be written after `name:=`."""
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, os.PathLike):
        return _checks.path("arguments", value)
    if not isinstance(value, str | numbers.Real):
        raise TypeError(f"arguments: expected a string, a number or a bool for {name!r}, not {type(value).__name__}")
    return _checks.text("arguments", str(value))
