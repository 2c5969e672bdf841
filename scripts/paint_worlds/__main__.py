"""Run `python3 -m scripts.paint_worlds [NAME...]` from the project's folder. It needs NumPy, SciPy and Pillow."""

import sys

from . import earth, jupiter, milky_way, moon, pluto, wood

PAINTERS = {
    "earth": earth.paint,
    "jupiter": jupiter.paint,
    "milky-way": milky_way.paint,
    "moon": moon.paint,
    "pluto": pluto.paint,
    "wood": wood.paint,
}

for name in sys.argv[1:] or PAINTERS:
    if name not in PAINTERS:
        sys.exit(f"there is no painter `{name}`, only {', '.join(PAINTERS)}")
    PAINTERS[name]()
