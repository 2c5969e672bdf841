"""Pictures as arrays of sRGB values from 0 to 255."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Array = NDArray[np.float64]

TEXTURES = Path(__file__).resolve().parents[2] / "assets/textures"


def rgb(text: str) -> Array:
    """Reads such a colour as `ff8a30`."""
    return np.array(list(bytes.fromhex(text)), float)


def smoothstep(low: float, high: float, value: Array) -> Array:
    """Rises from 0 at `low` to 1 at `high`."""
    share = np.clip((value - low) / (high - low), 0, 1)
    return np.asarray(share * share * (3 - 2 * share))


def mix(under: Array, over: Array, share: Array) -> Array:
    """Lays one picture or colour over another."""
    return np.asarray(under + (over - under) * np.clip(share, 0, 1)[..., None])


def ramp(value: Array, stops: dict[float, str]) -> Array:
    """Gives each value the colour between those of the two nearest stops."""
    colors = np.array([rgb(color) for color in stops.values()])
    return np.stack([np.interp(value, list(stops), channel) for channel in colors.T], -1)


def save(name: str, pixels: Array, quality: int = 80, width: int | None = None) -> None:
    """Writes a texture, which is first shrunk if a `width` is given."""
    image = Image.fromarray(np.clip(pixels, 0, 255).round().astype(np.uint8))
    if width:
        image = image.resize((width, width * image.height // image.width), Image.Resampling.BOX)
    image.save(TEXTURES / name, quality=quality, optimize=True)
