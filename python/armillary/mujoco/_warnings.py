"""Saying what is not drawn as MuJoCo would draw it."""

import warnings


class NotCoveredWarning(UserWarning):
    """Something is left out, or looks otherwise than in MuJoCo's own picture. Each is said once in a process."""


_said: set[str] = set()


def warn_once(message: str) -> None:
    if message not in _said:
        _said.add(message)
        warnings.warn(f"armillary.mujoco: {message}", NotCoveredWarning, stacklevel=2)
