"""Carries `install` over to new processes. A forked one has it already, but a spawned one starts afresh."""

import multiprocessing.spawn
import os
import sys
from collections.abc import Callable
from typing import Any


class _Installer:
    """Installs in whichever process unpickles it."""

    def __reduce__(self) -> tuple[Callable[..., None], tuple[str, dict[str, object]]]:
        # The worker sets its own path only after this, and may need it to find the package.
        path = [str(folder) for folder in sys.path]
        return exec, (f"import sys; sys.path = {path!r}; import armillary.mujoco; armillary.mujoco.install()", {})


def install_in_new_ones() -> None:
    """Sets the variable that `_armillary_mujoco_hook.py` looks for in any new process."""
    os.environ["ARMILLARY_MUJOCO"] = "1"
    # Python runs that hook only for a package in its own folders. So `multiprocessing` is told as well, in what its
    # workers read before they import the main module.
    usual_data = multiprocessing.spawn.get_preparation_data

    def get_preparation_data(name: str) -> dict[str, Any]:
        return {**usual_data(name), "armillary.mujoco": _Installer()}

    multiprocessing.spawn.get_preparation_data = get_preparation_data
