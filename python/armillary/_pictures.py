"""Pictures that go into a scene: textures, backgrounds and panoramas."""

import os
import time
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _checks, _native
from ._checks import ArrayLike, PathLike

Purpose = Literal["texture", "background", "panorama"]

#: The pictures that were last given as files or arrays stay loaded, up to so many, and so many pixels in all.
MOST_RECENT = 256
MOST_RECENT_PIXELS = 1 << 25
#: A file that is younger than this many nanoseconds could change again and keep its time stamp.
SETTLED_AGE = 100_000_000
#: No picture's file is read if it is larger, as in the engine.
MOST_FILE_BYTES = 1 << 30


class Picture:
    """A picture that has been read, to use as a texture, a background or a panorama any number of times.

    Each of those also takes a path or an array, and remembers the last few. Keep a `Picture` to be sure that one stays
    loaded. It can be pickled, and then needs no file.

    Args:
        source: A PNG, JPEG, WebP, KTX2, TGA, BMP or GIF file, or for a panorama also an HDR or EXR file. Or a PIL
            image, or an array of shape (H, W), (H, W, 3) or (H, W, 4), which is copied. Dtype uint8 is sRGB. Floats are
            sRGB from 0 to 1, except in a panorama, where they are linear light of any strength.
    """

    def __init__(self, source: "PathLike | ArrayLike") -> None:
        self._start(*_read("source", source))

    def _start(self, data: bytes | NDArray[Any], path: str | None) -> None:
        self._data = data if isinstance(data, bytes) else data.copy()
        self._path = path
        self._forms: dict[Purpose, _native.Prepared] = {}
        if isinstance(data, bytes):
            # An HDR file tells nothing here, and takes a few bytes for a pixel.
            self._pixel_count = _native.pixel_count(data) or len(data) // 2
        else:
            self._pixel_count = data.shape[0] * data.shape[1]

    def _prepared(self, purpose: Purpose, argument: str) -> _native.Prepared:
        """Its mipmaps or its blurred copies, which are made when they are first needed."""
        if purpose not in self._forms:
            culprit = argument if self._path is None else f"{argument}: {self._path}"
            self._forms[purpose] = _native.Prepared(purpose, self._contents(purpose, argument), culprit)
        return self._forms[purpose]

    def _contents(self, purpose: Purpose, argument: str) -> bytes | NDArray[Any]:
        if isinstance(self._data, bytes):
            return self._data
        pixels = self._data if self._data.ndim == 3 else np.dstack([self._data] * 3)
        if purpose != "panorama" or pixels.dtype.kind != "f":
            return _checks.texels(argument, pixels)
        light = _checks.singles(argument, pixels[..., :3])
        if (light < 0).any():
            raise ValueError(f"{argument}: light cannot be below 0, but it has {light.min():g}")
        return light

    def __getstate__(self) -> tuple[bytes | NDArray[Any], str | None]:
        return self._data, self._path

    def __setstate__(self, state: tuple[bytes | NDArray[Any], str | None]) -> None:
        self._start(*state)

    def __deepcopy__(self, memo: object) -> "Picture":
        # Nothing in it can change.
        return self

    def __repr__(self) -> str:
        what = self._path if isinstance(self._data, bytes) else "{1}x{0}".format(*self._data.shape)
        return f"<armillary.Picture {what}>"


PictureLike = Picture | PathLike | ArrayLike

#: By a digest of their contents, with the last used at the end.
_recent: dict[object, Picture] = {}
#: That digest, by a file's stamp, so that the file need not be read again.
_digests: dict[object, object] = {}


def prepared(argument: str, source: PictureLike, purpose: Purpose) -> Picture:
    """A picture that is known to suit a purpose."""
    if isinstance(source, Picture):
        source._prepared(purpose, argument)
        return source
    stamp = _stamp_of(_checks.path(argument, source)) if isinstance(source, str | os.PathLike) else None
    digest = _digests.get(stamp)
    picture = _recent.pop(digest, None)
    if picture is None:
        data, path = _read(argument, source)
        digest = _digest_of(data)
        picture = _recent.pop(digest, None)
        if picture is None:
            picture = Picture.__new__(Picture)
            picture._start(data, path)
            _make_room_for(picture)
        if stamp is not None:
            if len(_digests) > MOST_RECENT:
                _digests.clear()
            _digests[stamp] = digest
    _recent[digest] = picture
    picture._prepared(purpose, argument)
    return picture


def _make_room_for(newest: Picture) -> None:
    # From a copy, since another thread may be at it too.
    kept = list(_recent.copy().items())
    pixels = newest._pixel_count + sum(picture._pixel_count for _, picture in kept)
    for number, (digest, oldest) in enumerate(kept):
        if pixels <= MOST_RECENT_PIXELS and len(kept) - number < MOST_RECENT:
            break
        _recent.pop(digest, None)
        pixels -= oldest._pixel_count


def _stamp_of(path: str) -> object:
    """Something that differs once the file has changed, or None if nothing is sure to."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    if time.time_ns() - status.st_ctime_ns < SETTLED_AGE:
        return None
    return os.path.abspath(path), status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _digest_of(data: bytes | NDArray[Any]) -> object:
    if isinstance(data, bytes):
        return _native.digest([np.frombuffer(data, dtype=np.uint8)])
    return data.dtype.str, data.shape, _native.digest([data.reshape(-1).view(np.uint8)])


def _read(argument: str, source: Any) -> tuple[bytes | NDArray[Any], str | None]:  # noqa: ANN401
    """A file's bytes and its path, or a contiguous array."""
    if isinstance(source, str | os.PathLike):
        path = _checks.path(argument, source)
        if not os.path.isfile(path):
            raise FileNotFoundError(f"{argument}: {path}: cannot find this file")
        if os.path.getsize(path) > MOST_FILE_BYTES:
            raise ValueError(f"{argument}: {path}: it is larger than the limit of {MOST_FILE_BYTES} bytes")
        return Path(path).read_bytes(), path
    # As an array, a PIL image with a palette would be its indices.
    if getattr(source, "mode", None) not in (None, "RGB", "RGBA", "L", "F") and hasattr(source, "convert"):
        source = source.convert("RGBA")
    return np.ascontiguousarray(_checks.array(argument, source, ("H", "W"), ("H", "W", 3), ("H", "W", 4))), None
