"""What the package raises, beside Python's own exceptions."""

import sys
import warnings
from pathlib import Path


class UnknownNameError(KeyError, ValueError):
    """No node, joint, camera or built-in scene has this name, or more than one answers to it."""

    def __str__(self) -> str:
        # A KeyError would print its message as a quoted string.
        return Exception.__str__(self)


class SceneWarning(UserWarning):
    """Something was worked around, such as a mesh that is missing or a joint value beyond its limits."""


def warn(message: str) -> None:
    """Warns, at the line that called into this package."""
    package = Path(__file__).parent
    frame = sys._getframe()
    level = 1
    while frame.f_back is not None and Path(frame.f_code.co_filename).parent == package:
        frame = frame.f_back
        level += 1
    warnings.warn(message, SceneWarning, stacklevel=level)
