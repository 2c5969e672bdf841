"""Runs a script or a module with Armillary in place of MuJoCo's renderer."""

import runpy
import sys
from pathlib import Path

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
            runpy.run_module(module, run_name="__main__", alter_sys=True)
        case [script, *_] if not script.startswith("-"):
            if not Path(script).exists():
                sys.exit(f"armillary.mujoco: {script}: no such file")
            _install_or_exit()
            sys.argv = words
            sys.path[0] = str(Path(script).resolve().parent)
            runpy.run_path(script, run_name="__main__")
        case _:
            sys.exit(USAGE)


def _install_or_exit() -> None:
    try:
        install()
    except ImportError as cause:
        sys.exit(f"armillary.mujoco: {cause}")


if __name__ == "__main__":
    main(sys.argv[1:])
