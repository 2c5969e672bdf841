"""The `armillary` command, with no window."""

import sys

from . import _native


def main() -> int:
    """Runs the command, and returns its exit status."""
    return _native.run_command(["armillary", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
