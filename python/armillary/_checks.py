"""From what a caller gives to what the native module takes. Each error starts with the argument's name."""

import math
import operator
import os
from collections.abc import Collection, Sequence
from typing import Any, TypeVar

import numpy as np
import numpy.typing as npt
from numpy.typing import NDArray

from . import _native

#: NumPy's own does not take rows in which some numbers are written as integers, as those of a camera matrix are.
ArrayLike = npt.ArrayLike | Sequence[Any]
Floats = NDArray[np.float64]
PathLike = str | os.PathLike[str]
#: A name such as "red", "#rrggbb", or three or four sRGB values: from 0 to 1, or of dtype uint8.
Color = str | ArrayLike
#: A number is a side that must be so long, and a letter is one of any length.
Shape = tuple[int | str, ...]
Choice = TypeVar("Choice")

#: The last row of a pose may be this far from (0, 0, 0, 1), as it is after an inverse in float32.
LAST_ROW_TOLERANCE = 1e-5
LARGEST_FLOAT32 = float(np.finfo(np.float32).max)
BYTE_MAX = 255


def array(argument: str, value: object, *shapes: Shape) -> NDArray[Any]:
    """An array of real numbers with one of these shapes, or with any if none is given."""
    try:
        found = np.asarray(value)
    except (TypeError, ValueError, RuntimeError) as error:
        raise ValueError(f"{argument}: cannot be read as an array: {error}") from None
    # Before 1.24, NumPy makes an array of objects from rows of unequal lengths.
    if found.dtype == object and any(isinstance(row, np.ndarray | list | tuple) for row in found.flat):
        raise ValueError(f"{argument}: cannot be read as an array: its rows differ in length")
    if found.dtype.kind not in "iuf":
        what = f"dtype {found.dtype}" if isinstance(value, np.ndarray | list | tuple) else type(value).__name__
        raise TypeError(f"{argument}: expected real numbers, not {what}")
    if shapes and not any(_fits(found.shape, shape) for shape in shapes):
        wanted = " or ".join(str(shape).replace("'", "") for shape in shapes)
        raise ValueError(f"{argument}: expected the shape {wanted}, not {found.shape}")
    return found


def _fits(found: tuple[int, ...], wanted: Shape) -> bool:
    if len(found) != len(wanted):
        return False
    return found == wanted or all(side == own or isinstance(side, str) for own, side in zip(found, wanted, strict=True))


def floats(argument: str, value: object, *shapes: Shape) -> Floats:
    """A contiguous copy in float64, all of which is finite. Being a copy, the caller cannot change it later."""
    found = np.array(array(argument, value, *shapes), dtype=np.float64, order="C")
    is_finite = np.isfinite(found)
    if not is_finite.all():
        place = np.argwhere(~is_finite)[0].tolist()
        where = f" at {place}" if place else ""
        raise ValueError(f"{argument}: expected finite numbers, but found {found[tuple(place)]}{where}")
    return found


def singles(argument: str, value: object, *shapes: Shape) -> NDArray[np.float32]:
    """`floats`, in float32."""
    found = floats(argument, value, *shapes)
    if (np.abs(found) > LARGEST_FLOAT32).any():
        raise ValueError(f"{argument}: a number is too large for float32")
    return found.astype(np.float32)


def number(argument: str, value: object, least: float = -math.inf, most: float = math.inf) -> float:
    """One finite number within these bounds."""
    found = value if type(value) is float and math.isfinite(value) else float(floats(argument, value, ()))
    if not least <= found <= most:
        raise ValueError(f"{argument}: expected a number from {least:g} to {most:g}, not {found:g}")
    return found


def lengths(argument: str, value: object, shape: Shape = ()) -> list[float]:
    """Numbers above zero that float32 can hold."""
    found = floats(argument, value, shape)
    if not ((found > 0) & (found < LARGEST_FLOAT32)).all():
        raise ValueError(f"{argument}: expected a length above 0 that float32 can hold, not {found.tolist()}")
    return [float(length) for length in found.flat]


def whole(argument: str, value: Any, least: int, most: int) -> int:  # noqa: ANN401
    """One integer within these bounds."""
    try:
        found = operator.index(value)
    except TypeError:
        raise TypeError(f"{argument}: expected an integer, not {type(value).__name__}") from None
    if not least <= found <= most:
        raise ValueError(f"{argument}: expected an integer from {least} to {most}, not {found}")
    return found


def image_size(value: Any) -> tuple[int, int]:  # noqa: ANN401
    """A width and a height."""
    try:
        width, height = value
    except (TypeError, ValueError):
        raise ValueError(f"size: expected (width, height), not {value!r}") from None
    return whole("size", width, 1, _native.LARGEST_SIDE), whole("size", height, 1, _native.LARGEST_SIDE)


def poses(argument: str, value: object, shape: Shape = (4, 4)) -> Floats:
    """One affine matrix, or several."""
    found = floats(argument, value, shape)
    if (np.abs(found[..., 3, :] - (0, 0, 0, 1)) > LAST_ROW_TOLERANCE).any():
        raise ValueError(f"{argument}: the last row must be (0, 0, 0, 1); is the matrix transposed?")
    return found


def colors(argument: str, value: object, leading: Shape) -> NDArray[np.float32]:
    """An array of colours, each with its alpha and from 0 to 1."""
    given = array(argument, value, (*leading, 3), (*leading, 4))
    found = given / BYTE_MAX if given.dtype == np.uint8 else floats(argument, given)
    if ((found < 0) | (found > 1)).any():
        raise ValueError(f"{argument}: expected values from 0 to 1; for 0 to 255, give an array of dtype uint8")
    with_alpha = np.ones((*found.shape[:-1], 4), dtype=np.float32)
    with_alpha[..., : found.shape[-1]] = found
    return with_alpha


def color(value: Color, argument: str = "color") -> list[float]:
    """One colour, with its alpha."""
    if not isinstance(value, str):
        return [float(channel) for channel in colors(argument, value, ())]
    channels = _native.named_color(text(argument, value))
    if channels is None:
        raise ValueError(f"{argument}: {value!r} is neither a colour's name, such as 'red', nor '#rrggbb'")
    return [channel / BYTE_MAX for channel in channels]


def texels(argument: str, value: object) -> NDArray[np.uint8]:
    """An (H, W, 4) copy of a picture whose values are from 0 to 1, or of dtype uint8."""
    given = array(argument, value, ("H", "W", 3), ("H", "W", 4))
    if given.dtype != np.uint8:
        given = np.rint(colors(argument, given, ("H", "W")) * BYTE_MAX)
    with_alpha = np.full((*given.shape[:2], 4), BYTE_MAX, dtype=np.uint8)
    with_alpha[..., : given.shape[2]] = given
    return with_alpha


def text(argument: str, value: object) -> str:
    """A string that UTF-8 can hold."""
    if not isinstance(value, str):
        raise TypeError(f"{argument}: expected a str, not {type(value).__name__}")
    try:
        value.encode()
    except UnicodeEncodeError as error:
        raise ValueError(f"{argument}: {error}") from None
    return value


def flag(argument: str, value: object) -> bool:
    """True or False, in Python's or in NumPy's form, or as 1 or 0."""
    if not (isinstance(value, int | np.bool_ | np.integer) and value in (0, 1)):
        raise TypeError(f"{argument}: expected True or False, not {value!r}")
    return bool(value)


def choice(argument: str, value: Choice, choices: Collection[Choice]) -> Choice:
    """One of a few words or numbers."""
    if not isinstance(value, str | int | np.integer) or value not in choices:
        raise ValueError(f"{argument}: expected one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def path(argument: str, value: PathLike) -> str:
    """A path, with a leading `~` expanded."""
    try:
        return os.path.expanduser(os.fsdecode(value))
    except TypeError:
        raise TypeError(f"{argument}: expected a str or a Path, not {type(value).__name__}") from None
