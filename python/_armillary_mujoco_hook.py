"""Calls `armillary.mujoco.install()` when MuJoCo or one of its clients is first imported.

Python imports this as it starts, by way of `armillary_mujoco.pth`, if `ARMILLARY_MUJOCO` is set. It lies outside the
package, so that a process that never uses MuJoCo imports neither that nor NumPy.
"""

import importlib.abc
import importlib.util
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

# These choose a GL context of their own, perhaps before they import MuJoCo.
_CLIENTS = ("dm_control", "robosuite")


class _Watcher:
    """Sees each import, and stays until it has installed."""

    is_searching = False

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name in _CLIENTS and importlib.util.find_spec("mujoco") is not None:
            importlib.import_module("mujoco")
        if name != "mujoco" or self.is_searching:
            return None
        self.is_searching = True
        try:
            spec = importlib.util.find_spec(name)
        finally:
            self.is_searching = False
        if spec is not None and spec.loader is not None:
            self._install_around(spec.loader)
        return spec

    def _install_around(self, loader: importlib.abc.Loader) -> None:
        execute = loader.exec_module

        def exec_module(module: ModuleType) -> None:
            from armillary.mujoco import _gl_contexts, install

            if self in sys.meta_path:
                sys.meta_path.remove(self)
            _gl_contexts.stand_in()
            execute(module)
            install()

        vars(loader)["exec_module"] = exec_module


sys.meta_path.insert(0, _Watcher())
