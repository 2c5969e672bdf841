#!/usr/bin/env python3
"""Paints assets/textures/ from noise and from coarse outlines. Needs numpy and pillow.

Maps are equirectangular, with longitude 0 in the middle and east to the right.
"""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

OUT = Path(__file__).resolve().parent.parent / "assets/textures"

# Coastlines as longitude, latitude pairs.
LAND = """
-168 66 -162 70 -156 71 -141 69.5 -128 70 -115 68 -95 68 -94 72 -88 68 -82 69 -82 66 -88 64 -94 60 -92 57 -82 55 -80 51 -77 56 -78 62 -73 62 -69 59 -64 60 -56 53 -60 50 -67 49 -64 46 -60 46 -66 44 -70 43 -74 40 -76 35 -81 31 -80 25 -83 29 -89 30 -95 29 -97 26 -97 21 -94 18 -91 19 -90 21 -87 21 -88 16 -83 15 -83 10 -79 9.5 -77 8 -80 7.5 -86 11 -88 13 -94 16 -97 16 -105 20 -106 23 -113 31 -114 30 -110 23 -115 28 -117 33 -121 35 -124 40 -124 48 -130 54 -137 59 -147 61 -154 58 -164 54.5 -158 59 -165 61 -161 64
-77 8 -72 12 -62 10.5 -57 6 -52 5 -50 0 -44 -2 -35 -5 -35 -9 -39 -13 -41 -22 -48 -26 -54 -35 -58 -34 -57 -38 -65 -41 -67 -46 -66 -48 -69 -51 -66 -55 -72 -54 -75 -48 -73 -38 -71 -30 -70 -18 -76 -14 -81 -5 -80 0 -77 4
-6 36 -2 35 3 37 10 37 11 34 19 30 21 33 29 31 32 31 37 21 39 16 43 12 45 10.5 51 12 48 5 40 -3 39 -7 41 -15 35 -20 35 -24 32 -29 27 -34 19 -35 15 -27 12 -18 14 -11 12 -5 9 -1 9.5 4 5 6 -2 5 -8 4.5 -13 8 -17 14 -16 20 -17 22 -10 30
-9 37 -9 43 -2 43.5 -1 46 -5 48.5 2 51 8 54 8.5 57 11 54 20 54.5 22 57.5 29 60 22 60 21 63 25 65.5 21 65 17 61 19 60 16 56 13 55.5 11 59 6 58 5 62 14 68 26 71 41 67 34 66 37 64 44 67 60 69 69 69 70 73 80 73 103 77.5 113 74 129 72 141 73 160 70 180 69 180 65 178 62.5 164 60 162 55 157 51 156 57 161 61 143 59 136 55 141 53 139 47 133 43 128 40 129 35 126 34.5 125 39 121 41 118 39 122 37 119 35 122 30 117 23.5 110 21 106 20 109 15 109 12 105 8.5 100 13.5 99.5 10 103 5 104 1.5 101 3 98 8 97 17 94 16 92 22 87 21 80 15.5 80 10 77.5 8 73 17 72.5 21 69 22 66 25 57 26 51 28 48 30 51 24.5 56 26 60 22.5 55 17 43.5 12.5 39 22 34.5 28 34 31 36 36.5 28 36.5 26 40 23 40 23 36.5 19 42 13 45.5 13 44 18.5 40 16 38 15.5 40 9 44.5 3 43 0 39 -2 37 -6 36
114 -22 121 -19.5 126 -14 130 -15 131 -11.5 137 -12 136 -15 141 -17.5 142.5 -11 146 -19 153 -25 153 -31 150 -37.5 144 -38.5 138 -35 131 -31.5 124 -34 115 -34.5 115.5 -31
-73 78 -60 82 -32 83.5 -15 81 -19 75 -23 70 -40 65 -43 60 -50 62 -54 68 -58 75
-80 73 -69 70 -62 66.5 -65 62.5 -77 64.5 -73 68 -88 71
-125 72 -120 77 -95 81 -68 83 -80 76 -95 74 -102 69.5 -115 69
-180 69 -170 66 -173 64 -180 65.5
-5.5 50 1.5 51 1.5 53 -2 56 -3 58.6 -6 58 -5 55 -3 54 -5 52
-10 51.5 -6 52 -6 55 -10 54
-24 65.5 -15 66.5 -14 64.5 -20 63.4
44 -25 47 -25 50.5 -15.5 49 -12 44 -17
130 31 135 33.5 140.5 35.5 142 40 145.5 43.5 142 45.5 140 41 137 37 131 34.5
95 5.5 98 4 106 -3 105.5 -6 101 -3
109 1 117 7 119 5 116 -4 110 -3
105.5 -6.3 114.5 -7.3 114.5 -8.7 106 -7.5
131 -1 138 -1.5 146 -5 150.5 -10.5 144 -8 142 -9 138 -8 137 -5
119 -5.5 120 1 125 1.5 121.5 -1 122.5 -4.5
120.5 18.5 122 18 123 13 126.5 7.5 125 5.8 122 7.5 120.5 14
173 -34.5 178.5 -37.7 175 -41.5 171 -46 166.5 -46 174.5 -39.5
145 -41 148 -41 147 -43.6
-85 22 -81 23.2 -74 20 -77.5 20 -81 22
-74 19.8 -68.5 19 -71 17.8 -74 18.3
80 9.8 82 7 80.3 6
-59 48 -56 51.5 -53 47
-180 -78 -150 -76 -100 -73 -75 -72 -60 -63.5 -62 -73 -40 -78 -10 -71 35 -69 55 -66 72 -69 100 -65.5 140 -66.5 170 -71.5 165 -78 180 -78 180 -90 -180 -90
"""
INLAND_SEAS = """
28 42 31 46.5 38 46.5 37 45 41.5 41.5 35 42
47 45 52 47 51 44.5 54 40 54 37 49 37.5 50 40.5
-92 47 -87 49 -80 45 -83 43 -85 46 -87 42 -88 46
"""
# Patches as longitude, latitude, half width and half height.
DESERTS = [(8, 23, 27, 10), (46, 24, 13, 10), (62, 36, 14, 11), (95, 41, 21, 7), (131, -25, 16, 8), (-111, 34, 9, 10),
           (20, -24, 8, 7), (-69, -30, 4, 17), (44, 8, 7, 6)]
MARIA = [(-16, 33, 21, 16), (17.5, 28, 12, 10), (31, 8.5, 13, 11), (59, 17, 9, 7.5), (51, -8, 9, 12), (35, -15, 6, 6),
         (-56, 22, 17, 27), (-38, 2, 19, 15), (-17, -20, 12, 10), (-39, -24, 7, 7), (0, 57, 42, 4), (3, 13, 7, 5),
         (-72, 8, 8, 10), (-93, -19, 5, 5), (148, 27, 5, 4), (87, 1, 5, 6), (-23, -10, 8, 7), (-8, 11, 7, 5), (1, 2, 5, 3),
         (-32, 45, 7, 4), (29, 38, 8, 4), (28, -4, 4, 5), (-9, 51.5, 3, 2), (-68, -5, 3, 3), (163, -34, 7, 5)]
MARS_DARK = [(70, 8, 11, 16), (-30, 47, 22, 13), (15, -7, 30, 6), (-42, -22, 28, 12), (105, -18, 30, 10), (150, -24, 32, 10),
             (-150, -32, 32, 8), (-88, -26, 11, 6), (-68, -10, 24, 2.5), (110, 48, 35, 9)]


def rgb(text):
    return np.array([int(text[i:i + 2], 16) for i in (0, 2, 4)], float)


def mix(under, over, share):
    return under + (over - under) * np.clip(share, 0, 1)[..., None]


def ramp(value, stops):
    at, colors = list(stops), np.array([rgb(color) for color in stops.values()])
    return np.stack([np.interp(value, at, colors[:, channel]) for channel in range(3)], -1)


def save(name, pixels):
    Image.fromarray(np.clip(pixels, 0, 255).round().astype(np.uint8)).save(OUT / name, quality=86, optimize=True)


class Globe:
    def __init__(self, width, seed):
        self.width, self.random = width, np.random.default_rng(seed)
        self.lon, self.lat = np.meshgrid((np.arange(width) + 0.5) / width * 360 - 180, 90 - (np.arange(width // 2) + 0.5) / width * 360)
        self.points = self.direction(self.lon, self.lat)

    @staticmethod
    def direction(lon, lat):
        lon, lat = np.radians(lon), np.radians(lat)
        return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], -1)

    def noise(self, frequency, octaves=5, stretch=1, warp=0, fade=0.55):
        """Value noise in space, so that it has no seam and no pinch at the poles. Its deviation is 1."""
        points = self.points * (1, 1, stretch)
        if warp:
            points = points + warp * np.stack([self.noise(frequency * 0.7, 3) for _ in range(3)], -1)
        total = 0
        for octave in range(octaves):
            lattice, at = self.random.normal(size=(32, 32, 32)), points * frequency * 2.03 ** octave + self.random.uniform(0, 32, 3)
            cell, part = np.floor(at).astype(int), at % 1
            part = part * part * (3 - 2 * part)
            for corner in np.ndindex(2, 2, 2):
                weight = np.where(corner, part, 1 - part).prod(-1)
                total = total + fade ** octave * weight * lattice[tuple(np.moveaxis((cell + corner) % 32, -1, 0))]
        return (total - total.mean()) / total.std()

    def patches(self, patches):
        """About 1 inside a patch, a half at its edge, and 0 far from any."""
        distances = [(((self.lon - lon + 180) % 360 - 180) / across) ** 2 + ((self.lat - lat) / up) ** 2 for lon, lat, across, up in patches]
        return np.max([0.5 ** distance for distance in distances], 0)

    def outline(self, fills, blur):
        image = Image.new("L", self.lon.shape[::-1])
        for polygons, value in fills:
            for line in polygons.strip().splitlines():
                corners = (np.array(line.split(), float).reshape(-1, 2) * (1, -1) + (180, 90)) * self.width / 360
                ImageDraw.Draw(image).polygon([tuple(corner) for corner in corners], fill=value)
        return np.asarray(image.filter(ImageFilter.GaussianBlur(blur))) / 255

    def craters(self, count, rayed=()):
        brightness = np.zeros(self.lon.shape)
        for _ in range(count):
            centre, radius = self.random.normal(size=3), 0.008 + 0.07 * self.random.random() ** 5
            reach = np.arccos(np.clip(self.points @ (centre / np.linalg.norm(centre)), -1, 1)) / radius
            brightness += self.random.uniform(0.3, 1) * (np.exp(-((reach - 1) / 0.22) ** 2) - 0.5 * (reach < 0.85))
        for lon, lat, length in rayed:
            centre = self.direction(lon, lat)
            away, east = np.arccos(np.clip(self.points @ centre, -1, 1)), np.cross((0, 0, 1), centre)
            bearing = np.arctan2(self.points @ np.cross(centre, east), self.points @ east)
            rays = np.interp(bearing, np.linspace(-np.pi, np.pi, 70), self.random.random(70) ** 4)
            brightness += 2.4 * np.exp(-(away / 0.035) ** 2) + 2.2 * rays * np.exp(-away / length)
        return brightness


def earth():
    globe = Globe(1536, 1)
    fills, lat = [(LAND, 255), (INLAND_SEAS, 0)], np.abs(globe.lat)
    land = (globe.outline(fills, 2.2) + 0.11 * globe.noise(22) - 0.5) * 9 + 0.5
    sea = mix(rgb("0b2a5c") + 2 * globe.noise(4)[..., None], rgb("1c6690"), globe.outline(fills, 6) * 1.3)
    ground = ramp(lat + 5 * globe.noise(7), {0: "27501f", 14: "55682d", 30: "5d6e35", 48: "3a5a2a", 60: "35492c", 69: "77735c"})
    ground = mix(ground, rgb("c9a871"), (globe.patches(DESERTS) + 0.09 * globe.noise(10) - 0.3) * 3) * (1 + 0.07 * globe.noise(30))[..., None]
    cold = lat + 2 * globe.noise(9) + 22 * globe.patches([(-41, 70, 17, 10)]) + 10 * (globe.lat < 0)
    picture = mix(mix(sea, ground, land), rgb("eef3f8"), (cold - 79 + 6 * np.clip(land, 0, 1)) / 2)
    belts = 0.45 * np.cos(np.radians(lat) * 6.4) - 1.2 * globe.patches(DESERTS)
    clouds = globe.noise(4, 7, stretch=1.7, warp=0.1, fade=0.66) + belts
    return mix(picture, rgb("fafcff"), np.clip((clouds - 0.45) * 0.6, 0, 0.92))


def moon():
    globe = Globe(1536, 2)
    lava = globe.patches(MARIA) + 0.35 * globe.patches([(-28, 8, 48, 34), (30, 8, 30, 22)]) + 0.11 * globe.noise(7, 7, fade=0.68)
    maria = np.clip((lava - 0.5) * 3.4, 0, 1)
    # Titanium makes Tranquillitatis and much of Procellarum darker and bluer than Serenitatis and Imbrium.
    basalt = mix(rgb("74716e"), rgb("595b61"), globe.patches([(31, 8, 16, 13), (-52, 10, 16, 22)]) + 0.2 + 0.22 * globe.noise(6, 5))
    rayed = [(-11, -43, 0.42), (-20, 10, 0.14), (-38, 8, 0.09), (-47, 24, 0.05), (47, 16, 0.07), (52, -32, 0.12), (103, 36, 0.12)]
    marks = 9 * globe.craters(500) * (1 - 0.75 * maria) + 21 * globe.craters(0, rayed) + 34 * specks(globe, 500, 0.15, 0.8)
    return mix(rgb("a5a19a"), basalt, maria) + ((7 - 4 * maria) * globe.noise(12, 6, fade=0.78) + marks)[..., None]


def mars():
    globe = Globe(768, 3)
    picture = ramp(globe.noise(3, 6), {-2: "a5552f", 0: "c0713f", 2: "d69560"})
    picture = mix(picture, rgb("5b4338"), np.clip((globe.patches(MARS_DARK) + 0.14 * globe.noise(7, 6) - 0.25) * 1.5, 0, 0.8))
    picture = mix(picture, rgb("e0ac7c"), globe.patches([(70, -42, 14, 9)])) + 6 * globe.craters(120)[..., None]
    return mix(picture, rgb("f5efe8"), (np.abs(globe.lat) + 2 * globe.noise(8) - 77) / 3)


def away_from(globe, lon, lat):
    """Degrees over the surface."""
    return np.degrees(np.arccos(np.clip(globe.points @ globe.direction(lon, lat), -1, 1)))


def specks(globe, count, least, most):
    """Round spots with radii in degrees, of which few are large. Each is 1 in its middle."""
    total, ragged = np.zeros(globe.lon.shape), 1 + 0.22 * globe.noise(45, 2)
    for _ in range(count):
        centre, radius = globe.random.normal(size=3), least + (most - least) * globe.random.random() ** 4
        chords = np.maximum(2 - 2 * (globe.points @ (centre / np.linalg.norm(centre))), 0)
        total = np.maximum(total, globe.random.uniform(0.5, 1) * np.exp(-(chords * ragged / np.radians(radius) ** 2) ** 2))
    return total


def io():
    """Sulphur plains, frost along the equator, brown poles, black calderas, and the rings of Pele and Prometheus."""
    globe = Globe(768, 9)
    picture = ramp(globe.noise(4, 6, fade=0.68), {-2.2: "b0762e", -0.8: "cfae4e", 0.4: "dccf72", 2: "e9e6ae"})
    frost = globe.patches([(160, 3, 38, 16), (-120, -4, 28, 14), (-62, 8, 20, 13), (-15, -8, 14, 10)])
    picture = mix(picture, rgb("eeeadb"), (frost + 0.22 * globe.noise(9, 6, fade=0.7) - 0.4) * 2.2)
    picture = mix(picture, rgb("84593a"), np.clip((np.abs(globe.lat) + 9 * globe.noise(6, 6, fade=0.7) - 36) / 34, 0, 0.85))
    ragged = globe.noise(14)
    for lon, lat, radius, width, color in [(105, -19, 18, 4.2, "bd4f22"), (-154, -2, 4.5, 1.5, "f4f2ea"), (-123, 62, 14, 3.5, "a85a30")]:
        picture = mix(picture, rgb(color), 0.9 * np.exp(-((away_from(globe, lon, lat) + 0.9 * ragged - radius) / width) ** 2))
    calderas = specks(globe, 260, 0.45, 2.4)
    picture = mix(mix(picture, rgb("b8561f"), 0.7 * specks(globe, 60, 2, 6)), rgb("251c14"), calderas * 1.3)
    loki_and_pele = globe.patches([(51, 13, 3.6, 3.2), (105, -19, 3.2, 2), (116, -12, 3, 3), (88, -40, 7, 5)])
    return mix(picture, rgb("2b231c"), (loki_and_pele + 0.06 * ragged - 0.36) * 5)


def europa():
    """Bright ice, stained on the trailing side, under long brown cracks and the rays of Pwyll."""
    globe = Globe(1024, 15)
    picture = ramp(globe.noise(5, 6, fade=0.7), {-2: "cfc6b4", 0: "dfdacd", 2: "eceae4"})
    chaos = 0.9 * globe.patches([(90, 0, 75, 36), (-178, -47, 9, 5)]) + 0.3 * globe.noise(8, 6, fade=0.75)
    picture = mix(picture, rgb("a57c55"), np.clip((chaos - 0.35) * 1.1, 0, 0.8))
    wander = globe.noise(5, 4)
    for _ in range(190):
        pole, middle = (vector / np.linalg.norm(vector) for vector in globe.random.normal(size=(2, 3)))
        size = globe.random.random() ** 3
        across = (globe.points @ pole - globe.random.uniform(-0.35, 0.35) + 0.005 * wander) / (0.0028 + 0.007 * size)
        along = np.clip((globe.points @ middle - 0.75 + size) * 4, 0, 1)
        picture = mix(picture, rgb("8c5a3a"), (0.3 + 0.45 * size) * along * np.exp(-across ** 2))
    return mix(picture, rgb("f6f6f4"), 0.45 * globe.craters(0, [(89, -25, 0.3)]))


def ganymede():
    """Dark old regions such as Galileo Regio, between lanes of grooved ice, with frosty poles and bright craters."""
    globe = Globe(768, 16)
    regions = globe.patches([(-127, 36, 38, 25), (172, 3, 21, 27), (-28, 34, 24, 14), (-6, -30, 30, 17), (75, -8, 17, 15), (112, -18, 13, 12)])
    dark = np.clip((regions + 0.17 * globe.noise(5, 6, fade=0.6) - 0.4) * 9, 0, 1)
    lanes = np.exp(-(globe.noise(3.2, 3) / 0.13) ** 2)
    picture = mix(rgb("aaa194"), rgb("675b4e"), dark * (1 - 0.75 * lanes)) + (7 * globe.noise(14, 5, fade=0.75))[..., None]
    picture = mix(picture, rgb("c9c8cc"), np.clip((np.abs(globe.lat) + 5 * globe.noise(8) - 42) / 45, 0, 0.6))
    rays = globe.craters(0, [(-166, -38, 0.22), (-27, 11, 0.14), (92, -12, 0.09), (35, 30, 0.07)])
    return mix(picture, rgb("efeeea"), 0.4 * rays + 0.75 * specks(globe, 330, 0.35, 1.9))


def callisto():
    """Dark ground that is crowded with bright craters, and the rings of Valhalla and Asgard."""
    globe = Globe(768, 17)
    picture = ramp(globe.noise(6, 6, fade=0.75), {-2: "463e36", 0: "5d5346", 2: "786c5b"}) + 11 * globe.craters(380)[..., None]
    ragged = globe.noise(11)
    for lon, lat, middle, reach in [(-56, 15, 8, 36), (-140, 32, 3.5, 17)]:
        away = away_from(globe, lon, lat) + 0.6 * ragged
        rings = np.maximum(np.sin(away * 1.7), 0) * np.clip(1 - away / reach, 0, 1)
        picture = mix(picture, rgb("b8ad99"), 0.8 * np.exp(-(away / middle) ** 2) + 0.42 * rings)
    return mix(picture, rgb("e4e0d6"), 0.85 * specks(globe, 900, 0.3, 1.8) + 0.3 * globe.craters(0, [(-23, -57, 0.15)]))


def banded(width, seed, stops, turbulence, spots=()):
    globe = Globe(width, seed)
    lat = globe.lat + turbulence * globe.noise(9, stretch=2.5, warp=0.03)
    streaks = np.interp(lat, np.linspace(-90, 90, 130), globe.random.normal(size=130))
    picture = ramp(lat, stops) * (1 + (0.012 + 0.02 * turbulence) * streaks)[..., None]
    for patch, color in spots:
        picture = mix(picture, rgb(color), (globe.patches([patch]) + 0.03 * globe.noise(25, 2) - 0.35) * 4)
    return picture


def mottled(width, seed, stops, craters=0, **noise):
    globe = Globe(width, seed)
    return ramp(globe.noise(**noise), stops) + 16 * globe.craters(craters)[..., None]


def rings():
    """From 74,500 to 140,500 km: the C ring, the B ring, Cassini's division, the A ring and Encke's gap."""
    km, random = np.linspace(74.5, 140.5, 1024), np.random.default_rng(4)
    ripple = sum(np.interp(km, np.linspace(74, 141, count), random.normal(size=count)) for count in (40, 110, 300))
    alpha = np.interp(km, [74.5, 75, 91.5, 92.3, 104, 117.3, 117.9, 121.7, 122.3, 133.3, 133.6, 133.9, 136.6, 137, 139.9, 140.2, 140.5],
                      [0, 0.06, 0.2, 0.72, 0.97, 0.95, 0.05, 0.1, 0.72, 0.56, 0.05, 0.56, 0.5, 0, 0, 0.2, 0])
    color = ramp(km, {75: "7d7468", 92: "b8a78a", 106: "e2cfa9", 117: "d3c09d", 122: "bcae96", 137: "c5b9a4"}) * (1 + 0.03 * ripple)[:, None]
    return np.tile(np.column_stack([color, 255 * alpha * (1 + 0.03 * ripple)]), (2, 1, 1))


def regolith():
    frequency = np.hypot(*np.meshgrid(np.fft.fftfreq(256), np.fft.fftfreq(256)))
    grain = np.fft.ifft2(np.fft.fft2(np.random.default_rng(5).normal(size=(256, 256))) / (frequency + 0.025) ** 1.1).real
    return rgb("77767a") + 8 * (grain / grain.std())[..., None]


def tiles():
    from_edge = np.minimum(*np.meshgrid(*[np.minimum(np.arange(256), 255 - np.arange(256))] * 2))
    return mix(rgb("b4b4b4"), rgb("ffffff"), from_edge / 2.0)


def main():
    OUT.mkdir(exist_ok=True)
    jupiter = {-90: "77736e", -55: "9d8f7d", -40: "c9b79c", -33: "a98a6b", -26: "e6dcc8", -20: "dfcdb0", -17: "b07d55", -9: "b98a63",
               -6: "ecdfc8", 0: "e3cba4", 6: "efe5d2", 9: "a9714b", 17: "a56f4d", 21: "ebe0cb", 26: "bb9672", 31: "dccdb3",
               40: "b29d82", 55: "988c7c", 90: "74716d"}
    saturn = {-90: "8a8873", -55: "b9a77e", -30: "d8c08d", -18: "cdb07a", -8: "ead8a8", 8: "ecdaab", 18: "cfb27c", 32: "dcc595",
              55: "b5a782", 90: "7f8a88"}
    red_spot = [((-40, -22, 13, 7.5), "eadfc9"), ((-40, -22, 9.5, 5), "c4683f"), ((35, -40, 3, 1.6), "f1eadc"), ((70, -41, 2.5, 1.4), "f1eadc")]
    for name, pixels in {
        "earth.jpg": earth(),
        "moon.jpg": moon(),
        "mars.jpg": mars(),
        "sun.jpg": mottled(512, 6, {-4.2: "c2500c", -3: "ffb236", 0: "ffd977", 2.5: "fff6cf"}, frequency=16, octaves=3, fade=0.8),
        "mercury.jpg": mottled(512, 7, {-2: "6e6862", 2: "a39a8f"}, craters=350, frequency=3, octaves=6),
        "venus.jpg": mottled(384, 8, {-2: "cfae72", 0: "e6cf9c", 2: "f6ebcb"}, frequency=2, stretch=2.6, warp=0.16),
        "io.jpg": io(),
        "europa.jpg": europa(),
        "ganymede.jpg": ganymede(),
        "callisto.jpg": callisto(),
        "titan.jpg": banded(256, 18, {-90: "b98f48", -30: "d6a24c", 0: "d59d44", 15: "c98f3c", 55: "bd853a", 68: "94703e", 90: "84683f"}, 0.05),
        "ice.jpg": mottled(256, 10, {-2: "97897b", 0: "d5cdc0", 2: "f4f1ea"}, craters=120, frequency=3, fade=0.7),
        "jupiter.jpg": banded(1024, 11, jupiter, 1.0, red_spot),
        "saturn.jpg": banded(512, 12, saturn, 0.2),
        "uranus.jpg": banded(256, 13, {-90: "a5d2d8", 0: "9fd3de", 45: "b2dde2", 90: "d0eaea"}, 0.05),
        "neptune.jpg": banded(384, 14, {-90: "4a76c4", -60: "3a62b8", -35: "5082d8", 10: "5a8ee0", 45: "4979cf", 90: "4068b8"}, 0.4,
                              [((20, -20, 14, 6), "2f51a3"), ((24, -29, 13, 1.4), "cfe0f7"), ((-70, 26, 22, 1.1), "b7d0f4")]),
        "rings.png": rings(),
        "regolith.jpg": regolith(),
        "tiles.png": tiles(),
    }.items():
        save(name, pixels)


if __name__ == "__main__":
    main()
