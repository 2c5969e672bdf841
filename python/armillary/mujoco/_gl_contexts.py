"""Stand-ins for the modules through which MuJoCo and its clients make an OpenGL context.

Each client chooses among them in its own way, and some overwrite `MUJOCO_GL`. So all of them are replaced.
"""

import contextlib
import functools
import importlib.abc
import importlib.machinery
import runpy
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any


class GLContext:
    """There is nothing to make current, or to free."""

    def __init__(self, max_width: int = 0, max_height: int = 0, device_id: int = -1) -> None:
        pass

    def make_current(self) -> None:
        pass

    def as_current(self) -> contextlib.AbstractContextManager["GLContext"]:
        return contextlib.nullcontext(self)

    def free(self) -> None:
        pass


@functools.cache
def _dm_control_context() -> type:
    from dm_control._render import base, executor

    class Context(base.ContextBase):  # type: ignore[misc]
        """It draws on the caller's thread, whichever that is. A thread of its own would be lost in a fork."""

        def __init__(self, max_width: int, max_height: int) -> None:
            super().__init__(max_width, max_height, executor.PassthroughRenderExecutor)

        @contextlib.contextmanager
        def make_current(self) -> Iterator[Any]:
            with self._render_executor.execution_context() as caller:
                yield caller

        def _platform_init(self, max_width: int, max_height: int) -> None:
            pass

        def _platform_make_current(self) -> None:
            pass

        def _platform_free(self) -> None:
            pass

    return Context


# For each module, the name of its class and where ours comes from.
_MODULES: dict[str, tuple[str, Callable[[], type]]] = {
    "mujoco.cgl": ("GLContext", lambda: GLContext),
    "mujoco.egl": ("GLContext", lambda: GLContext),
    "mujoco.glfw": ("GLContext", lambda: GLContext),
    "mujoco.osmesa": ("GLContext", lambda: GLContext),
    "robosuite.renderers.context.egl_context": ("EGLGLContext", lambda: GLContext),
    "robosuite.renderers.context.glfw_context": ("GLFWGLContext", lambda: GLContext),
    "robosuite.renderers.context.osmesa_context": ("OSMesaGLContext", lambda: GLContext),
    "dm_control._render.glfw_renderer": ("GLFWContext", _dm_control_context),
    "dm_control._render.pyopengl.egl_renderer": ("EGLContext", _dm_control_context),
    "dm_control._render.pyopengl.osmesa_renderer": ("OSMesaContext", _dm_control_context),
}

# These keep the class that they chose when they were imported.
_MUJOCO_CHOOSERS = ("mujoco", "mujoco.gl_context", "mujoco.rendering.classic.gl_context")


_EGL_EXTENSIONS = "mujoco.egl.egl_ext"
# What those modules import, and programs then take from them.
_IMPORTS = {("mujoco.glfw", "glfw"): "glfw", ("mujoco.egl", "EGL"): _EGL_EXTENSIONS}


def _imported_by(module: str, name: str) -> ModuleType:
    if (module, name) not in _IMPORTS:
        raise AttributeError(f"armillary.mujoco's stand-in for {module} has no attribute {name!r}")
    return importlib.import_module(_IMPORTS[module, name])


def _from_egl_extensions(name: str) -> object:
    """Importing the stand-in loads no OpenGL. Only using something in it does."""
    if name.startswith("__") or name not in _real_egl_extensions():
        raise AttributeError(f"module {_EGL_EXTENSIONS!r} has no attribute {name!r}")
    return _real_egl_extensions()[name]


@functools.cache
def _real_egl_extensions() -> dict[str, object]:
    return runpy.run_path(str(Path(sys.modules["mujoco"].__path__[0], "egl", "egl_ext.py")))


class _Importer(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def find_spec(self, fullname: str, path: object, target: object = None) -> importlib.machinery.ModuleSpec | None:
        is_ours = fullname in _MODULES or fullname == _EGL_EXTENSIONS
        return importlib.machinery.ModuleSpec(fullname, self, is_package=fullname == "mujoco.egl") if is_ours else None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ == _EGL_EXTENSIONS:
            vars(module)["__getattr__"] = _from_egl_extensions
            return
        vars(module).setdefault("__getattr__", functools.partial(_imported_by, module.__name__))
        name, our_class = _MODULES[module.__name__]
        setattr(module, name, our_class())


_IMPORTER = _Importer()


def stand_in() -> None:
    """Makes every later import of those modules give ours, and changes the ones that are imported already."""
    if _IMPORTER not in sys.meta_path:
        sys.meta_path.insert(0, _IMPORTER)
    for name in _MODULES.keys() & sys.modules.keys():
        _IMPORTER.exec_module(sys.modules[name])


def replace_chosen_ones() -> None:
    """Changes what was chosen before `stand_in`, or was switched off by `MUJOCO_GL`."""
    for name in sys.modules.keys() & _MUJOCO_CHOOSERS:
        vars(sys.modules[name])["GLContext"] = GLContext
    if "dm_control._render" in sys.modules:
        vars(sys.modules["dm_control._render"])["Renderer"] = _dm_control_context()
