"""Jupiter: belts and zones of plain colour, which are stirred by its jets, eddies and storms."""

import numpy as np
from scipy import ndimage

from .colors import Array, mix, ramp, rgb, save, smoothstep
from .globe import Globe, noise

WIDTH = 2048
COLORS_BY_LATITUDE: dict[float, str] = {
    -90: "6f6e6e",
    -64: "8a8378",
    -53: "a3947f",
    -47: "b8ab96",
    -43: "a69178",
    -38: "cdc2ae",
    -32: "b0977c",
    -27: "ddd6c6",
    -21: "e0d8c8",
    -18.5: "a9805f",
    -14: "c0a080",
    -9: "a67c5c",
    -6.5: "dad2c4",
    -2: "dcc8a6",
    2: "d6bf9c",
    5.5: "e2dccf",
    7.5: "8f8a86",
    9.5: "a57452",
    14: "9a6a4b",
    17.5: "b48c6a",
    20: "e2dac9",
    23: "d9cdb6",
    25.5: "b48e69",
    29: "b59f84",
    33: "d3c8b3",
    38: "a8937a",
    43: "bbaf9a",
    52: "9e917e",
    64: "878076",
    90: "6c6b6c",
}
# The latitudes of the jets that blow east, and of those that blow west.
EASTWARD = [-53, -43, -36, -27, -7, 7, 24, 35, 43, 56]
WESTWARD = [-48, -39, -32, -20, 17, 31, 39, 50]
RED_SPOT = (-40.0, -22.0, 8.0, 5.2)
# Clouds are followed back along the wind for this many steps.
STEPS = 26


def paint() -> None:
    """Writes the map."""
    globe = Globe(WIDTH, seed=4)
    ovals = [(east, -41.0, 2.0, 1.3) for east in (-150, -118, -75, 8, 35, 70, 128)] + [(95.0, -33.0, 3.6, 2.3)]
    for _ in range(70):
        size = globe.random.uniform(0.5, 1.1)
        latitude = globe.random.choice([-1, 1]) * globe.random.uniform(40, 72)
        ovals.append((globe.random.uniform(-180, 180), latitude, size / np.cos(np.radians(latitude)), size))
    spot, storms = globe.patches([RED_SPOT]), globe.patches(ovals)

    streaks = np.interp(globe.latitude, np.linspace(-90, 90, 260), globe.random.normal(size=260))
    tufts = noise(globe.random, globe.points * (1, 1, 2), 22, 4, fade=0.8)
    picture = ramp(globe.latitude + 0.45 * tufts, COLORS_BY_LATITUDE)
    picture *= (1 + 0.028 * streaks + 0.04 * tufts)[..., None]
    # Bright plumes rise in the two great belts, and most of all in the wake of the Red Spot.
    wake = globe.patches([(-66, -15, 22, 4.5)])
    belts = np.exp(-(((np.abs(globe.latitude) - 13) / 3.5) ** 2))
    picture = mix(picture, rgb("ece6da"), 0.8 * smoothstep(1, 2.4, globe.noise(26, 2) + 1.6 * wake) * belts)
    picture = stirred(globe, picture, stream_function(globe, wake) + 9 * spot + 1.2 * storms)

    rings = np.sin(spot * 21 + 0.9 * tufts)
    picture = mix(picture, rgb("e6ddcb"), 0.85 * smoothstep(0.2, 0.36, spot + 0.012 * tufts))
    red = ramp(spot, {0.4: "cf9a6c", 0.6: "c47a4c", 0.85: "c26f44", 1: "b05c3a"}) + 4 * rings[..., None]
    picture = mix(picture, red, smoothstep(0.38, 0.52, spot + 0.012 * tufts))
    picture = mix(picture, rgb("e8e4da"), 0.8 * smoothstep(0.4, 0.75, storms + 0.04 * tufts))
    save("jupiter-clouds.jpg", picture, quality=76)


def stream_function(globe: Globe, wake: Array) -> Array:
    """The wind blows along its contours, so that clouds neither pile up nor thin out."""

    def jets(latitudes: list[int]) -> Array:
        return np.asarray(sum(np.exp(-(((globe.latitude - latitude) / 2) ** 2)) for latitude in latitudes))

    zonal = np.cumsum(0.32 * (jets(EASTWARD) - jets(WESTWARD)), axis=0) * globe.pixel
    unrest = 0.3 + 0.6 * jets([-13, 9, 13, 16]) + 1.3 * wake + 0.8 * smoothstep(30, 60, np.abs(globe.latitude))
    patchiness = np.exp(0.35 * globe.noise(4, 2))
    return np.asarray(zonal + 0.13 * unrest * patchiness * globe.noise(20, 3, fade=0.42))


def stirred(globe: Globe, picture: Array, stream: Array) -> Array:
    """Gives each pixel the colour of the place that its cloud came from."""
    slope_east, slope_north = globe.slopes(stream)
    narrowing = np.maximum(np.cos(np.radians(globe.latitude)), 0.2)
    wind = np.stack([slope_east, slope_north / narrowing]) / globe.pixel * 0.3

    def at(values: Array, places: Array) -> Array:
        return np.asarray(ndimage.map_coordinates(values, places, order=1, mode="grid-wrap"))

    places = np.indices(stream.shape, dtype=float)
    for _ in range(STEPS):
        places += np.stack([at(component, places) for component in wind])
        places[0] = places[0].clip(0, stream.shape[0] - 1)
    return np.stack([globe.blurred(at(picture[..., channel], places), 0.09) for channel in range(3)], -1)
