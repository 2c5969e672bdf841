"""Reads the short arrays in MuJoCo's structures, such as a camera's `pos`, where its bindings describe them wrongly.

Under NumPy 2, bindings that were built for NumPy 1 give those arrays a stride of 0, so every element looks like the
first. The memory behind them is right, and MuJoCo's own renderer reads that.
"""

from typing import Any, TypeVar, cast

import mujoco
import numpy as np
from numpy.lib.stride_tricks import as_strided

Structure = TypeVar("Structure")

_STRIDES_ARE_WRONG = mujoco.MjvGLCamera().pos.strides == (0,)


class _Mended:
    """Passes on a structure's fields, and gives each such array its true stride."""

    def __init__(self, structure: object) -> None:
        self._structure = structure

    def __getattr__(self, name: str) -> Any:  # noqa: ANN401
        field = getattr(self._structure, name)
        if isinstance(field, np.ndarray) and field.strides == (0,):
            return as_strided(field, strides=(field.itemsize,))
        return field


def mended(structure: Structure) -> Structure:
    """The structure's own fields, with whole arrays. To change one, assign to its elements."""
    return cast(Structure, _Mended(structure)) if _STRIDES_ARE_WRONG else structure
