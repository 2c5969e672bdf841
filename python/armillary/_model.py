"""Reading files."""

import os
from collections.abc import Mapping

from . import _checks, _native
from ._checks import PathLike
from ._errors import warn

#: What errors call a URDF that was given as text.
URDF_NAME = "robot.urdf"


class Model:
    """A file that has been read. Add it to engines any number of times, and all the copies share its meshes.

    Args:
        source: A .urdf, .gltf, .glb, .obj, .stl, .dae or .ron file, the name of a built-in scene, or a URDF's own text.
        packages: The folder of each ROS package, by name. Packages near the file are found without it.
        collision: Shows a URDF's collision geometry in place of its visuals.
        clip: The glTF animation to play, by name or number, or "none".
        folder: Where the paths in a URDF's text start from. The default is the current folder.

    Raises:
        FileNotFoundError: There is no such file. A mesh that it names and that is missing only gives a `SceneWarning`.
        ValueError: The file is malformed. The message has its line and the cause.
    """

    def __init__(
        self,
        source: PathLike,
        *,
        packages: Mapping[str, PathLike] | None = None,
        collision: bool = False,
        clip: str | int | None = None,
        folder: PathLike | None = None,
    ) -> None:
        self._source = load("source", source, packages, collision, clip, folder)

    def __getstate__(self) -> bytes:
        return self._source.to_bytes()

    def __setstate__(self, archive: bytes) -> None:
        self._source = _native.Source(archive)

    def __deepcopy__(self, memo: object) -> "Model":
        # Nothing in it can change.
        return self

    def __repr__(self) -> str:
        return f"<armillary.Model of {self._source.node_count()} nodes>"


def as_model(
    argument: str,
    source: PathLike | Model,
    packages: Mapping[str, PathLike] | None,
    collision: bool,
    clip: str | int | None,
    folder: PathLike | None,
) -> Model:
    """`Model`, for an argument of another name, which may be one already."""
    if isinstance(source, Model):
        if (packages, collision, clip, folder) != (None, False, None, None):
            raise ValueError(f"{argument}: it has been read already; give the choices for reading it to `Model`")
        return source
    model = Model.__new__(Model)
    model._source = load(argument, source, packages, collision, clip, folder)
    return model


def load(
    argument: str,
    source: PathLike,
    packages: Mapping[str, PathLike] | None,
    collision: bool,
    clip: str | int | None,
    folder: PathLike | None,
) -> _native.Source:
    """Reads a file or a URDF's text, and warns of what had to be worked around."""
    if isinstance(source, str) and source.lstrip("\ufeff \t\r\n").startswith("<"):
        # A declaration must come first in XML, but a string in triple quotes often starts with a new line.
        text = _checks.text(argument, source).lstrip()
        path = os.path.join("" if folder is None else _checks.path("folder", folder), URDF_NAME)
    elif folder is not None:
        raise ValueError("folder: it is only for a URDF that is given as text")
    else:
        text = None
        path = _checks.path(argument, source)
    if not isinstance(packages, Mapping | None):
        raise TypeError(f"packages: expected a dict of folders by name, not {type(packages).__name__}")
    folders = [
        (_checks.text("packages", name), _checks.path("packages", own)) for name, own in (packages or {}).items()
    ]
    chosen_clip = None if clip is None else _checks.text("clip", str(clip))

    loaded = _native.Source.load(argument, path, text, folders, _checks.flag("collision", collision), chosen_clip)
    for message in loaded.warnings():
        warn(message)
    return loaded
