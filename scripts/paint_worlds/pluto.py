"""Pluto: a heart of nitrogen ice, in a belt of dark red highlands."""

import numpy as np

from .colors import mix, ramp, rgb, save, smoothstep
from .craters import Crater, dig, unnamed
from .globe import Globe, read_figures

WIDTH = 1024
KILOMETRES_IN_A_DEGREE = 20.74
SPUTNIK_PLANITIA = [(176, 27, 19, 19), (180, 4, 11, 17)]
EASTERN_LOBE = [(-146, 14, 21, 17), (-165, -4, 14, 11)]
DARK_BELT = [
    (118, -7, 42, 15),
    (55, -6, 38, 9),
    (-105, -12, 20, 11),
    (-62, -8, 11, 9),
    (-30, -8, 10, 8),
    (-2, -7, 9, 6),
]
COLORS_BY_LATITUDE: dict[float, str] = {
    -90: "a99880",
    -30: "a08468",
    12: "9c7656",
    35: "b9a488",
    58: "cfc2ac",
    80: "cdb88a",
}


def paint() -> None:
    """Writes the map."""
    globe = Globe(WIDTH, seed=3)
    grain = globe.noise(9, 6, fade=0.76)
    heights = np.zeros(grain.shape)
    named = [
        Crater(east, north, size / KILOMETRES_IN_A_DEGREE, 1) for east, north, size in read_figures("pluto-craters.txt")
    ]
    for crater in named + unnamed(globe, 500, 1, 5):
        dig(globe, heights, crater, grain)

    picture = ramp(globe.latitude + 8 * grain, COLORS_BY_LATITUDE)
    picture = mix(picture, rgb("4a2c20"), smoothstep(0.25, 0.65, globe.patches(DARK_BELT) + 0.1 * grain))
    picture = mix(picture, rgb("dcd4c6"), smoothstep(0.3, 0.7, globe.patches(EASTERN_LOBE) + 0.11 * grain))
    # Frost gathers on the craters' rims.
    picture *= (1 + 1.3 * heights + 0.04 * globe.noise(30, 3))[..., None]
    plain = smoothstep(0.44, 0.54, globe.patches(SPUTNIK_PLANITIA) + 0.035 * grain)
    troughs = np.exp(-((globe.noise(26, 1) / 0.15) ** 2))
    save("pluto.jpg", mix(picture, rgb("ebe0ca") - 9 * troughs[..., None], plain), quality=76)
