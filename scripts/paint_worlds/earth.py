"""The Earth by day, without its clouds, and by night."""

import numpy as np

from .colors import Array, mix, ramp, rgb, save, smoothstep
from .globe import Globe, direction, noise, read_figures

WIDTH = 3072
# Steppes and dry plateaus, which are not among the outlines of the deserts.
DRY_LANDS = [
    (10, 22, 27, 9),
    (46, 25, 12, 11),
    (62, 38, 17, 11),
    (93, 39, 21, 8),
    (130, -25, 15, 7.5),
    (-110, 36, 9, 10),
    (-104, 26, 4, 5),
    (20, -26, 6, 7),
    (-68, -26, 3.5, 12),
    (-68, -45, 3, 7),
    (44, 6, 6, 7),
    (35, 38.5, 8, 2),
    (-3, 39.5, 3, 2),
]
RAIN_FORESTS = [(-63, -4, 14, 8), (21, 0, 10, 4.5), (112, 1, 20, 9), (141, -5, 9, 4)]
SNOWY_RANGES = [(84, 30, 10, 2.2), (76, 36, 5, 3.5), (80, 42, 6, 1.2), (9, 46.3, 3, 0.9), (-143, 61.5, 10, 2)]
PLANTS_BY_LATITUDE: dict[float, str] = {
    0: "3a5a26",
    13: "66692f",
    24: "5a6832",
    36: "466230",
    48: "405a2c",
    57: "2c4426",
    65: "46502f",
    71: "7a755e",
}
STORMS = 46


def paint() -> None:
    """Writes the three maps."""
    globe = Globe(WIDTH, seed=1)
    land = globe.outlines("land.txt") * (1 - globe.outlines("lakes.txt"))
    dryness = globe.patches(DRY_LANDS) + 0.45 * globe.blurred(globe.outlines("deserts.txt"), 1.2)
    surface = with_ice(globe, mix(sea(globe, land), ground(globe, dryness), land), land)
    cover = clouds(globe, dryness)
    save("earth-ground.jpg", surface, width=1024)
    save("earth-day.jpg", mix(surface, rgb("f8fbff"), cover), quality=70)
    save("earth-night.jpg", lights(globe, land) * (1 - 0.45 * cover)[..., None], quality=72)


def sea(globe: Globe, land: Array) -> Array:
    """Deep water, which is lighter over the shelves."""
    shelf = globe.blurred(land, 0.7) * np.exp(0.5 * globe.noise(14, 3))
    shallow = mix(rgb("1b6f8c"), rgb("164468"), smoothstep(22, 45, np.abs(globe.latitude)))
    return mix(rgb("0a2452"), shallow, np.minimum(shelf * 1.2, 0.8))


def ground(globe: Globe, dryness: Array) -> Array:
    """Plants, deserts and mountains."""
    grain = globe.noise(24, 5, fade=0.78)
    picture = ramp(np.abs(globe.latitude) + 3 * globe.noise(8, 5, fade=0.7), PLANTS_BY_LATITUDE)
    picture = mix(picture, rgb("1f4119"), smoothstep(0.3, 0.65, globe.patches(RAIN_FORESTS) + 0.05 * grain))
    picture = mix(picture, rgb("8a7d4c"), smoothstep(0.12, 0.5, dryness + 0.06 * grain))
    sand = ramp(globe.noise(11, 5, fade=0.68), {-2.4: "8c6f4e", -0.8: "bd9662", 0.5: "d2b27c", 2: "dfc797"})
    sand = mix(sand, rgb("b06d40"), 0.7 * globe.patches([(130, -25, 20, 11), (20, -24, 7, 7)]))
    picture = mix(picture, sand, smoothstep(0.42, 0.85, dryness + 0.07 * grain))

    ranges = globe.blurred(globe.outlines("mountains.txt"), 0.5)
    ridges = 1 - np.abs(globe.noise(55, 3, fade=0.6))
    rock = mix(rgb("4d4f36"), rgb("836f54"), dryness * 2)
    picture = mix(picture, rock, ranges * (0.45 + 0.3 * ridges))
    picture = picture * (1 + 0.055 * grain + 0.13 * ranges * ridges)[..., None]
    snow = globe.patches(SNOWY_RANGES) * ranges * (0.55 + 0.6 * ridges)
    return mix(picture, rgb("e8edf2"), 0.85 * smoothstep(0.5, 0.9, snow))


def with_ice(globe: Globe, picture: Array, land: Array) -> Array:
    """Adds the glaciers, Antarctica and the Arctic's pack ice."""
    floes = globe.noise(12, 6, fade=0.72)
    # The Gulf Stream keeps the Barents Sea open.
    arctic = smoothstep(77, 80, globe.latitude + 1.3 * floes - 5 * globe.patches([(25, 77, 35, 8)]))
    antarctic = land * (globe.latitude < -62)
    ice = np.maximum.reduce([globe.outlines("ice.txt"), antarctic, 0.92 * arctic])
    return mix(picture, rgb("e6edf4") + 2.5 * floes[..., None], ice)


def swirled(globe: Globe) -> Array:
    """Each pixel's point, wound up by the storms of the middle latitudes."""
    points = globe.points.copy()
    for storm in range(STORMS):
        hemisphere = 1 if storm % 2 else -1
        longitude, latitude = globe.random.uniform(-180, 180), hemisphere * globe.random.uniform(30, 64)
        radius = globe.random.uniform(4, 9)
        index, distances, _ = globe.around(longitude, latitude, 4 * radius)
        falloff = np.exp(-distances / radius) * smoothstep(4 * radius, 2 * radius, distances)
        angles = (-hemisphere * globe.random.uniform(2, 4.5) * falloff)[..., None]
        axis, near = direction(longitude, latitude), points[index]
        along = (near @ axis)[..., None] * axis
        points[index] = along + (near - along) * np.cos(angles) + np.cross(axis, near) * np.sin(angles)
    return points


def clouds(globe: Globe, dryness: Array) -> Array:
    """How much of each pixel they hide. They gather on the equator and in the belts of storms, and shun deserts."""
    weather = noise(globe.random, swirled(globe) * (1, 1, 1.8), 4.2, 6, fade=0.6)
    puffs = globe.noise(60, 3, fade=0.8)
    belts = 0.4 * np.cos(np.radians(globe.latitude) * 6.6) - 1.3 * np.minimum(dryness, 1)
    thickness = weather + belts + 0.2 * puffs
    return 0.93 * smoothstep(0.3, 2.0, thickness) ** 0.8


def lights(globe: Globe, land: Array) -> Array:
    """Each town is as bright as the root of its size, among villages that are made up."""
    longitude, latitude, thousands = np.array(read_figures("cities.txt")).T
    rows = ((90 - latitude) / globe.pixel).astype(int).clip(0, globe.width // 2 - 1)
    columns = ((longitude + 180) / globe.pixel).astype(int) % globe.width
    towns = np.zeros(land.shape)
    np.add.at(towns, (rows, columns), thousands**0.6)

    is_village = globe.random.random(land.shape) < np.minimum(globe.blurred(towns, 0.7) * 0.45, 0.3)
    villages = is_village * globe.random.exponential(0.5, land.shape)
    suburbs = globe.blurred(towns, 0.2) * np.exp(0.6 * globe.random.normal(size=land.shape))
    light = globe.blurred((0.05 * towns + 0.1 * suburbs + 0.3 * villages) * land, 0.055)
    return ramp(np.sqrt(light), {0.08: "000000", 0.3: "4a3014", 0.7: "d0963e", 1.3: "ffdc96", 2.2: "fff6e0"})
