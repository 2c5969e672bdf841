"""Runs a script or a module with Armillary in place of MuJoCo's renderer."""

import builtins
import pkgutil
import runpy
import sys
from importlib.machinery import SourceFileLoader, SourcelessFileLoader
from pathlib import Path
from types import ModuleType

from . import install

USAGE = """usage: python -m armillary.mujoco SCRIPT [ARGUMENT...]
       python -m armillary.mujoco -m MODULE [ARGUMENT...]

Runs it as `python` would, with Armillary in place of MuJoCo's OpenGL renderer."""


def main(words: list[str]) -> None:
    """Runs what the words name, with the rest of them as its arguments."""
    match words:
        case ["-h" | "--help", *_]:
            print(USAGE)
        case ["-m", module, *arguments]:
            _install_or_exit()
            sys.argv = [module, *arguments]
            _run_module(module)
        case [script, *_] if not script.startswith("-"):
            if not Path(script).exists():
                sys.exit(f"armillary.mujoco: {script}: no such file")
            _install_or_exit()
            sys.argv = words
            _run_path(Path(script).absolute())
        case _:
            sys.exit(USAGE)


def _new_main_module() -> ModuleType:
    """It stays to the very end, unlike those of `runpy`, so that its classes can be pickled at exit."""
    module = sys.modules["__main__"] = ModuleType("__main__")
    vars(module).update(__builtins__=builtins, __cached__=None)
    return module


def _run_module(name: str, *, sets_argv: bool = True) -> None:
    _new_main_module()
    # This is what `python -m` itself calls.
    runpy._run_module_as_main(name, sets_argv)  # type: ignore[attr-defined]


def _run_path(path: Path) -> None:
    if pkgutil.get_importer(str(path)) is not None:
        # A folder or a zip file, with a `__main__.py` in it.
        sys.path[0] = str(path)
        _run_module("__main__", sets_argv=False)
        return
    sys.path[0] = str(path.resolve().parent)
    kind = SourcelessFileLoader if path.suffix == ".pyc" else SourceFileLoader
    loader = kind("__main__", str(path))
    code = loader.get_code("__main__") if path.suffix == ".pyc" else compile(path.read_bytes(), str(path), "exec")
    assert code is not None
    module = _new_main_module()
    vars(module).update(__file__=str(path), __loader__=loader)
    exec(code, vars(module))


def _install_or_exit() -> None:
    try:
        install()
    except ImportError as cause:
        sys.exit(f"armillary.mujoco: {cause}")


if __name__ == "__main__":
    main(sys.argv[1:])
