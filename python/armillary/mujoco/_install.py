"""Puts our functions in the place of MuJoCo's."""

import importlib.util
import sys
from collections.abc import Callable
from typing import NoReturn

from . import _gl_contexts, _workers

# These need no OpenGL, and stay MuJoCo's own.
KEPT = {"mjr_findRect", "mjr_defaultRendererInfo", "mjr_getRendererInfo"}

_is_installed = False


def install() -> None:
    """Makes MuJoCo draw with Armillary from now on, in this process and in every Python process that it starts.

    Call it before MuJoCo's clients are imported, so that none of them loads OpenGL. Calling it again does nothing.
    """
    global _is_installed
    if _is_installed:
        return
    if "mujoco" not in sys.modules and importlib.util.find_spec("mujoco") is None:
        raise ModuleNotFoundError("MuJoCo is not installed: pip install mujoco", name="mujoco")
    # Importing MuJoCo chooses a GL context, so the stand-ins must be there first.
    _gl_contexts.stand_in()
    import mujoco

    from . import _calls, _versions

    # If the environment asked for it too, importing MuJoCo has just done all this.
    if mujoco.mjr_render is _calls.mjr_render:
        return
    _versions.check()
    _gl_contexts.replace_chosen_ones()
    for name in dir(mujoco._render):
        if (name.startswith("mjr_") or name == "MjrContext") and name not in KEPT:
            ours = getattr(_calls, name, None) or _refusal(name)
            setattr(mujoco, name, ours)
            setattr(mujoco._render, name, ours)
    _workers.install_in_new_ones()
    _is_installed = True


def _refusal(name: str) -> Callable[..., NoReturn]:
    def refuse(*_arguments: object, **_keywords: object) -> NoReturn:
        raise NotImplementedError(f"armillary.mujoco does not cover {name}")

    refuse.__name__ = name
    return refuse
