#!/usr/bin/env python3
"""Times a frame with each effect over one without, in pairs of runs. Usage: benches/effects.py BINARY"""

import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

PAIRS = 7
PANORAMA = Path(__file__).resolve().parent.parent / "tests/fixtures/frames/sky.hdr"
# The arm on a tiled floor, with a ball and a cut-out in front of it.
SCENE = """Scene(environment: (), rig_shadows: true, {top} nodes: [
    (model: "built-in:parts/arm.ron"),
    (mesh: Plane(size: (2, 2)),
     material: (shading: Lambert, texture: (file: "built-in:textures/tiles.png", scale: (8, 8)))),
    (transform: [Translate(-0.3, 0.2, 0.4)], mesh: Sphere(radius: 0.2), material: ({ball})),
    (transform: [Translate(0.6, 0.2, 0.4), RotateX(90)], mesh: Plane(size: (0.4, 0.4)),
     material: (texture: "built-in:textures/rings.png", alpha: Mask(0.5))),
    (transform: [LookAt(eye: (0.6, 0.9, 1.9), target: (0.2, 0.3, 0))], camera: Perspective(fov_y: 32)),
])"""
EFFECTS = [
    {"top": "ground: (),"},
    {"top": "ambient_occlusion: (),"},
    {"top": "bloom: (),"},
    {"top": f'panorama: (file: "{PANORAMA}"),'},
    {"top": "anisotropy: 8,"},
    {"top": "smooth_cutouts: true,"},
    {"ball": "clearcoat: 1"},
    {"ball": "transmission: 1"},
]


def milliseconds(binary: str, folder: Path, top: str = "", ball: str = "") -> float:
    """The median time of a frame, with these fields of the scene and of the ball's material."""
    scene = folder / "scene.ron"
    scene.write_text(SCENE.format(top=top, ball=ball))
    done = subprocess.run([binary, "bench", scene, "--frames", "20", "--json"], capture_output=True, check=True)
    return float(statistics.median(json.loads(done.stdout)["frame_ms"]))


def main(binary: str) -> None:
    """Prints each ratio."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for effect in EFFECTS:
            ratios = [milliseconds(binary, folder, **effect) / milliseconds(binary, folder) for _ in range(PAIRS)]
            print(f"{statistics.median(ratios):.2f}  {next(iter(effect.values()))[:20]}")


if __name__ == "__main__":
    main(sys.argv[1])
