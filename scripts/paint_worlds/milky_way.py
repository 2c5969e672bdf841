"""The Milky Way as the six faces of a skybox. It is painted by galactic longitude and latitude."""

import numpy as np
from scipy import ndimage

from .colors import Array, mix, rgb, save
from .globe import Globe, direction

FACE_SIZE = 256
BACKGROUND = "020206"
# The right ascensions and declinations of the galaxy's centre and of its north pole, at J2000.
CENTRE = (266.405, -28.936)
POLE = (192.859, 27.128)
OBLIQUITY = np.radians(23.4393)
# In Sagittarius, Scutum, Cygnus, Carina and Norma.
STAR_CLOUDS = [(2, -4.5, 5, 3), (27, -2.5, 3.5, 2.5), (70, 2.5, 9, 2.8), (288, -0.7, 6, 2.2), (330, -2.5, 5, 2.2)]
# The Great Rift, the clouds of Ophiuchus, both Coalsacks, and the clouds of Taurus.
DUST = [
    (5, 1.2, 22, 1.9),
    (28, 3.5, 11, 4),
    (50, 0.6, 15, 1.7),
    (74, -0.8, 11, 1.7),
    (358, 7, 5, 2),
    (335, 1.3, 18, 1.2),
    (301, -1, 2.6, 2.4),
    (92, 3.5, 4, 3),
    (170, -12, 10, 6),
]
MAGELLANIC_CLOUDS = [(280.5, -32.9, 3.4, 2.4), (302.8, -44.3, 1.7, 1.3)]
ANDROMEDA = [(121.2, -21.6, 0.8, 0.6)]


def paint() -> None:
    """Writes the faces, in the order and with the axes of OpenGL."""
    globe = Globe(1536, seed=5)
    picture = galaxy(globe)
    steps = (np.arange(FACE_SIZE) + 0.5) / FACE_SIZE * 2 - 1
    s, t = np.meshgrid(steps, steps)
    one = np.ones(s.shape)
    faces = [(one, -t, -s), (-one, -t, s), (s, one, t), (s, -one, -t), (s, -t, one), (-s, -t, -one)]
    for number, (x, y, z) in enumerate(faces, start=1):
        # A skybox's +Z is the world's -Z, which is the ecliptic's +Y.
        longitude, latitude = galactic(np.stack([x, z, y], -1))
        places = [(90 - latitude) / globe.pixel - 0.5, (longitude + 180) / globe.pixel - 0.5]
        channels = [ndimage.map_coordinates(picture[..., c], places, order=1, mode="grid-wrap") for c in range(3)]
        save(f"milky-way-{number}.png", np.stack(channels, -1))


def galactic(ecliptic: Array) -> tuple[Array, Array]:
    """The galactic longitudes and latitudes of directions."""
    cos, sin = np.cos(OBLIQUITY), np.sin(OBLIQUITY)
    equatorial = ecliptic @ np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]])
    centre, pole = direction(*CENTRE), direction(*POLE)
    x, y, z = (equatorial @ axis for axis in (centre, np.cross(pole, centre), pole))
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def galaxy(globe: Globe) -> Array:
    """A disc, a bulge and clouds of stars, behind lanes of dust."""
    inward = np.exp(-((globe.longitude / 75) ** 2))
    disc = (0.3 + 0.45 * inward) * np.exp(-((np.abs(globe.latitude) / (8 + 2 * inward)) ** 1.4))
    bulge = globe.patches([(0, -1, 13, 9)])
    light = (disc + 0.5 * bulge + 0.38 * globe.patches(STAR_CLOUDS)) * np.exp(0.16 * globe.noise(9, 5, fade=0.75))
    dust = 1.35 * globe.patches(DUST) + 0.3 * np.exp(-((globe.latitude / 5) ** 2))
    light *= np.exp(-dust * np.exp(0.62 * globe.noise(11, 5, fade=0.72)))
    light += 0.5 * globe.patches(MAGELLANIC_CLOUDS + ANDROMEDA) * np.exp(0.25 * globe.noise(30, 3))
    color = mix(rgb("30343f"), rgb("423c35"), 0.5 * inward + bulge)
    return np.asarray(rgb(BACKGROUND) + color * light[..., None])
