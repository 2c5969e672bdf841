"""The Moon's colours, and the slopes of its craters as a normal map."""

import numpy as np

from .colors import Array, mix, rgb, save, smoothstep
from .craters import Crater, dig, rays, unnamed
from .globe import Globe, read_figures

WIDTH = 2048
KILOMETRES_IN_A_DEGREE = 30.32
# The plains of lava, after the centres and extents in the Gazetteer of Planetary Nomenclature.
MARIA = [
    (-16, 34.5, 21, 15.5),  # Imbrium
    (18.4, 27.3, 11.5, 10.5),  # Serenitatis
    (30.8, 8.3, 13, 10),  # Tranquillitatis
    (59.1, 16.6, 9.3, 7.2),  # Crisium
    (52, -4, 8.5, 9),  # Fecunditatis
    (51, -15, 4, 6),
    (34.6, -15.2, 5.4, 5.5),  # Nectaris
    (28, -4, 4, 5),
    (-57, 28, 17, 20),  # Procellarum
    (-52, 5, 17, 12),
    (-38, -5, 12, 8),
    (-30.6, 7.8, 9, 8),  # Insularum
    (-22.3, -10, 7, 6),  # Cognitum
    (-16.5, -20.6, 10.5, 8.5),  # Nubium
    (-38.6, -24.5, 7, 6),  # Humorum
    (-27.5, -32, 4, 2.5),  # Epidemiarum
    (-15, 59, 30, 3.2),  # Frigoris
    (20, 55, 20, 3.6),
    (-52, 50, 12, 5.5),  # Roris
    (-31.7, 44.3, 5.5, 3.6),  # Iridum
    (4.1, 13.2, 4.8, 3.8),  # Vaporum
    (-8.3, 11.5, 4.5, 4),  # Aestuum
    (1, 1.6, 4.5, 2.5),  # Medii
    (4, 29.5, 5, 2.5),
    (30, 37.5, 7, 3),  # Somniorum
    (87, -1.7, 5, 5.5),  # Smythii
    (86.5, 12.7, 5.5, 3.6),  # Marginis
    (81.5, 56.9, 6, 3),  # Humboldtianum
    (68.7, 7.5, 2.4, 2.2),  # Undarum
    (65.3, 1.3, 1.6, 2.2),  # Spumans
    (-94.7, -19.9, 4.8, 4.5),  # Orientale
    (148.1, 27.3, 4.8, 4.2),  # Moscoviense
    (164.8, -33.3, 4.5, 3.6),  # Ingenii
    (-9.4, 51.6, 2.6, 1.6),  # The floor of Plato
    (-68.4, -5.4, 2.4, 2.7),  # The floor of Grimaldi
    (129, -20.4, 2.2, 1.8),  # The floor of Tsiolkovskiy
    (-151.5, -36.5, 3.5, 2.5),  # The floor of Apollo
]
# Titanium makes Tranquillitatis and much of Procellarum darker and bluer than the rest.
TITANIUM = [(31, 8, 15, 12), (-52, 10, 15, 20), (-22, 34, 7, 9)]
# Young craters: a longitude, a latitude, a diameter in kilometres, and the length of their rays in degrees.
RAYED = [
    (-11.2, -43.3, 85, 22),  # Tycho
    (-20.1, 9.6, 96, 8),  # Copernicus
    (-38, 8.1, 29, 5),  # Kepler
    (-47.5, 23.7, 40, 3),  # Aristarchus
    (46.9, 16.1, 27, 4),  # Proclus
    (54.1, -32.5, 20, 7),  # Near Stevinus
    (-63.8, -24.6, 19, 5),  # Byrgius A
    (-10.2, 73.5, 52, 6),  # Anaxagoras
    (102.9, 36, 22, 7),  # Giordano Bruno
    (-163.3, 22.1, 71, 9),  # Jackson
    (-113.8, 18.3, 62, 7),  # Ohm
]
# The map has every named crater that is wider than this many degrees, so no made-up one is.
WIDEST_UNNAMED = 1.7


def paint() -> None:
    """Writes both maps."""
    globe = Globe(WIDTH, seed=2)
    lava = globe.patches(MARIA) + 0.22 * globe.patches([(-33, 10, 36, 28)]) + 0.085 * globe.noise(11, 6, fade=0.7)
    maria = smoothstep(0.42, 0.62, lava)
    young = [Crater(east, north, size / KILOMETRES_IN_A_DEGREE, 1.25) for east, north, size, _ in RAYED]
    heights = relief(globe, maria, young)
    east, north = globe.slopes(heights)

    brightness = np.zeros(maria.shape)
    for crater, (*_, length) in zip(young, RAYED, strict=True):
        rays(globe, brightness, crater, length)
    for crater in unnamed(globe, 260, 0.2, 0.7):
        rays(globe, brightness, crater, 0.9 * crater.diameter)
    grain = globe.noise(14, 6, fade=0.8)
    basalt = mix(rgb("6f6c68"), rgb("55575d"), globe.patches(TITANIUM) + 0.15 + 0.2 * globe.noise(7))
    picture = mix(rgb("a19d96"), basalt, maria) + ((5.5 - 3 * maria) * grain)[..., None]
    # Steep walls shed their dark dust, so craters show at full Moon too.
    picture += 75 * np.minimum(np.hypot(east, north), 0.35)[..., None] - 5
    save("moon-craters.jpg", mix(picture, rgb("e2e0dc"), 0.62 * brightness * (1 + 0.22 * grain)), quality=68)

    normals = np.stack([-east, -north, np.ones(east.shape)], -1)
    save("moon-normals.jpg", 127.5 + 127.5 * normals / np.linalg.norm(normals, axis=-1, keepdims=True), quality=76)


def relief(globe: Globe, maria: Array, young: list[Crater]) -> Array:
    """Old highlands, the lava that drowned them, and what has struck since."""
    roughness = globe.noise(45, 3)
    heights = 0.022 * globe.noise(12, 5, fade=0.55)
    named = [
        Crater(east, north, size / KILOMETRES_IN_A_DEGREE, globe.random.uniform(0.6, 1.1))
        for east, north, size in read_figures("moon-craters.txt")
    ]
    for crater in sorted(named + unnamed(globe, 9000, 0.45, WIDEST_UNNAMED), key=lambda crater: -crater.diameter):
        dig(globe, heights, crater, roughness)
    heights += globe.blurred(maria, 0.3) * (0.04 * heights - 0.06 - heights)

    def is_on_lava(crater: Crater) -> bool:
        index, _, _ = globe.around(crater.longitude, crater.latitude, crater.diameter)
        return bool(maria[index].mean() > 0.6)

    # The lava would have filled any crater that was there before it, but for the widest.
    later = [crater for crater in named if crater.diameter < 3.4 and is_on_lava(crater)]
    for crater in later + unnamed(globe, 1500, 0.35, 0.8) + young:
        dig(globe, heights, crater, roughness)
    return heights
