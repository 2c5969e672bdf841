"""Draws a sheet of frames and labels from the files that `examples/dataset.py` has written.

python scripts/draw_data_set.py FOLDER SHEET.jpg
"""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw

SCENES = 3
CELL = (320, 240)
#: For each category, from 1.
COLORS = ("#ff5a5a", "#ffd23c", "#46d778", "#50aaff")
AXIS_COLORS = ("#ff2828", "#28e628", "#3c78ff")
AXIS_MILLIMETRES = 80
#: Depths are shown from white at the first to dark at the second.
DEPTH_MILLIMETRES = (500, 2200)
LINE_WIDTH = 3


def entry(scene: Path, name: str) -> Any:  # noqa: ANN401
    """What one of a scene's lists says of its first image."""
    return json.loads((scene / f"{name}.json").read_text())["0"]


def masks(scene: Path, picture: Image.Image) -> Image.Image:
    """The visible masks and the amodal boxes, over the picture in grey."""
    sheet = picture.convert("L").point(lambda level: level // 2).convert("RGB")
    pen = ImageDraw.Draw(sheet)
    for number, (thing, info) in enumerate(zip(entry(scene, "scene_gt"), entry(scene, "scene_gt_info"), strict=True)):
        color = COLORS[thing["obj_id"] - 1]
        pen.bitmap((0, 0), Image.open(scene / f"mask_visib/000000_{number:06}.png"), fill=color)
        left, top, width, height = info["bbox_obj"]
        pen.rectangle((left, top, left + width, top + height), outline="white", width=2)
    return sheet


def poses(scene: Path, picture: Image.Image) -> Image.Image:
    """Each thing's axes, over the picture."""
    sheet = picture.copy()
    pen = ImageDraw.Draw(sheet)
    camera_matrix = np.reshape(entry(scene, "scene_camera")["cam_K"], (3, 3))
    for thing in entry(scene, "scene_gt"):
        axes = np.reshape(thing["cam_R_m2c"], (3, 3)).T
        points = (np.vstack([np.zeros(3), axes * AXIS_MILLIMETRES]) + thing["cam_t_m2c"]) @ camera_matrix.T
        origin, *tips = (points[:, :2] / points[:, 2:]).tolist()
        for tip, color in zip(tips, AXIS_COLORS, strict=True):
            pen.line([*origin, *tip], fill=color, width=LINE_WIDTH)
    return sheet


def depths(scene: Path) -> Image.Image:
    """Black where the camera has measured none."""
    millimetres = np.asarray(Image.open(scene / "depth/000000.png")) * entry(scene, "scene_camera")["depth_scale"]
    greys = np.interp(millimetres, DEPTH_MILLIMETRES, (255, 48)) * (millimetres > 0)
    return Image.fromarray(greys.astype(np.uint8))


def main(folder: str, path: str) -> None:
    """One row for the first frame of each scene."""
    width, height = CELL
    sheet = Image.new("RGB", (4 * width, SCENES * height))
    for row in range(SCENES):
        scene = Path(folder, f"train/{row:06}")
        picture = Image.open(scene / "rgb/000000.png")
        for column, cell in enumerate([picture, masks(scene, picture), poses(scene, picture), depths(scene)]):
            sheet.paste(cell.resize(CELL, Image.Resampling.LANCZOS), (column * width, row * height))
    sheet.save(path, quality=88)


if __name__ == "__main__":
    main(*sys.argv[1:])
