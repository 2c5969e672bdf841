"""The format of BOP, the benchmark for 6D object pose estimation."""

import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from . import _checks
from ._bop_models import MILLIMETRES, RigidModel
from ._checks import Floats, PathLike
from ._coco import Index
from ._engine import Engine
from ._frame import Frame, Output
from ._labels import Annotation, Box, DepthFaults, Snapshot
from ._writing import Categories, Writer, with_others, write_json, write_png, write_whole

IMAGE_FOLDERS = ("rgb", "depth", "mask", "mask_visib")
LAST_SCENE = 999_999
#: A depth image counts tenths of a millimetre, unless it would then run out of its 16 bits.
FINEST_DEPTH_SCALE = 0.1
MOST_DEPTH_STEPS = 65_535
#: Of a rotation's entries and of millimetres. The rest would differ from one machine to another.
DECIMALS = 9
#: A camera's axes may be this far from square and of unit length.
RIGID_TOLERANCE = 1e-5


class BopWriter(Writer):
    """Writes one scene of a BOP data set: colours, depths, masks, 6D poses, and the same masks in COCO's format.

    The scene's folder, such as `train/000003`, appears only once it is whole. So a run that was stopped can go on with
    the scenes that are missing, and any number of processes can each write their own.

    It also writes each category's model to `models/`, in millimetres and centred on its box. The poses are for those.

    Args:
        engine: What is drawn.
        folder: The data set's.
        categories: The category of each node that is to be labelled, by name, or a list of names. The nodes must be
            rigid, and those of one category must have one shape. Give the same categories for every scene.
        scene: The scene's number. It must not have been written yet.
        split: The folder that it goes in, such as "train_pbr" or "test".
    """

    def __init__(
        self, engine: Engine, folder: PathLike, categories: Categories, *, scene: int = 0, split: str = "train"
    ) -> None:
        super().__init__(engine, categories)
        self._root = Path(_checks.path("folder", folder))
        self._scene = _checks.whole("scene", scene, 0, LAST_SCENE)
        self._final = self._root / _checks.text("split", split) / f"{self._scene:06}"
        if self._final.exists():
            raise FileExistsError(f"scene: {self._final} is there already, and will not be overwritten")
        self._models = self._read_models()
        self._write_models()

        self._unfinished = self._final.with_name(f".{self._final.name}.unfinished")
        shutil.rmtree(self._unfinished, ignore_errors=True)
        for name in IMAGE_FOLDERS:
            (self._unfinished / name).mkdir(parents=True)
        self._index = Index(self._category_ids)
        #: For each of the scene's lists, its entry for each image.
        self._lists: dict[str, dict[int, Any]] = {"scene_camera": {}, "scene_gt": {}, "scene_gt_info": {}}

    @property
    def folder(self) -> Path:
        """Where the scene's files are now. Files of your own that you put here are moved with them when it closes."""
        return self._final if self._is_closed else self._unfinished

    def add(
        self,
        camera: str | None = None,
        outputs: Output | Iterable[Output] = (),
        *,
        size: tuple[int, int] | None = None,
        since: Snapshot | None = None,
        depth_faults: DepthFaults | None = None,
    ) -> Frame:
        """Draws, labels and writes the scene as it stands. Returns the frame, with any other `outputs` of `render`.

        With `depth_faults`, the depths that are written have them. The camera must be a pinhole, as in all of BOP.
        """
        self._check_open()
        depth_output: Output = "depth" if depth_faults is None else "sensor_depth"
        with self._engine._lock:
            numbers = self._numbers_by_id()
            wanted = with_others(outputs, "color", depth_output)
            frame = self._engine.render(camera, wanted, size=size, since=since, depth_faults=depth_faults)
            self._check_camera(camera, frame)
            things = self._engine.annotate(camera, names=self._numbers, size=size, beyond_edges=True)
        poses = [self._pose_entry(thing, numbers[thing.id]) for thing in things]

        image = len(self._index.images)
        steps, depth_scale = _depth_steps(frame._image(depth_output))
        write_png(self._unfinished / f"rgb/{image:06}.png", frame.color)
        write_png(self._unfinished / f"depth/{image:06}.png", steps)
        infos = []
        for number, thing in enumerate(things):
            amodal_mask = thing.amodal_mask
            write_png(self._unfinished / f"mask/{image:06}_{number:06}.png", amodal_mask)
            write_png(self._unfinished / f"mask_visib/{image:06}_{number:06}.png", thing.mask)
            infos.append(_info_entry(thing, int(np.count_nonzero(steps[amodal_mask]))))
        self._lists["scene_camera"][image] = _camera_entry(frame, depth_scale)
        self._lists["scene_gt"][image] = poses
        self._lists["scene_gt_info"][image] = infos
        self._index.add(f"rgb/{image:06}.png", frame, things, numbers)
        return frame

    def _read_models(self) -> dict[int, RigidModel]:
        models: dict[int, RigidModel] = {}
        labelled = self._numbers_by_id().keys()
        for name, number in self._numbers.items():
            if len(labelled & self._engine.ids_of(name)) > 1:
                raise ValueError(f"categories: another of the nodes hangs under `{name}`, and would be in its model")
            model = RigidModel.of(*self._engine.mesh(name), self._engine.pose(name))
            if not models.setdefault(number, model).is_same_as(model):
                raise ValueError(f"categories: `{name}` differs in shape or size from the first of its category")
        return models

    def _write_models(self) -> None:
        folder = self._root / "models"
        files = {folder / f"obj_{number:06}.ply": model.ply() for number, model in self._models.items()}
        for path, contents in files.items():
            if path.exists() and path.read_bytes() != contents:
                raise ValueError(f"categories: {path} is another model than this scene has under that number")
        missing = [path for path in files if not path.exists()]
        folder.mkdir(parents=True, exist_ok=True)
        # The list comes first, so that it is there whenever the models are.
        if missing:
            write_json(folder / "models_info.json", {number: model.info() for number, model in self._models.items()})
        for path in missing:
            write_whole(path, files[path])

    def _check_camera(self, camera: str | None, frame: Frame) -> None:
        lens, _ = self._engine._world.lens(self._engine._camera(camera))
        _, _, coefficients, is_fisheye, rectification = lens or (None, None, [], False, None)
        if any(coefficients) or is_fisheye or rectification is not None or not frame.K.any():
            raise ValueError("camera: BOP has only a camera matrix, so it takes only a pinhole with no distortion")
        axes = frame.pose[:3, :3]
        if np.abs(axes.T @ axes - np.eye(3)).max() > RIGID_TOLERANCE or np.linalg.det(axes) < 0:
            raise ValueError("camera: its pose scales or mirrors it, which BOP cannot describe")

    def _pose_entry(self, thing: Annotation, number: int) -> dict[str, object]:
        placed = self._models[number].placed_by(thing.pose)
        if placed is None:
            raise ValueError(f"categories: `{thing.name}` has changed its scale, so its model no longer fits it")
        rotation, translation = placed
        return {"obj_id": number, "cam_R_m2c": _listed(rotation), "cam_t_m2c": _listed(translation)}

    def _finish(self) -> None:
        for name, entries in self._lists.items():
            write_json(self._unfinished / f"{name}.json", entries)
        self._index.save(self._unfinished / "scene_gt_coco.json")
        # Only one scene writes this, or it would depend on which of them ends last.
        if self._scene == 0 and self._index.images:
            camera, image = self._lists["scene_camera"][0], self._index.images[0]
            fx, _, cx, _, fy, cy, *_ = camera["cam_K"]
            sensor = {"width": image["width"], "height": image["height"], "depth_scale": camera["depth_scale"]}
            write_json(self._root / "camera.json", {"fx": fx, "fy": fy, "cx": cx, "cy": cy, **sensor})
        self._unfinished.rename(self._final)


def _listed(numbers: Floats) -> list[float]:
    """Row by row."""
    return [round(number, DECIMALS) + 0.0 for number in numbers.ravel().tolist()]


def _depth_steps(metres: Any) -> tuple[Any, float]:  # noqa: ANN401
    """Depths of dtype uint16, and the millimetres in each step."""
    scale = FINEST_DEPTH_SCALE
    while float(metres.max()) * MILLIMETRES / scale > MOST_DEPTH_STEPS:
        scale *= 10
    return np.rint(metres * (MILLIMETRES / scale)).astype(np.uint16), scale


def _camera_entry(frame: Frame, depth_scale: float) -> dict[str, object]:
    rotation = frame.pose[:3, :3].T
    translation = -(rotation * frame.pose[:3, 3]).sum(axis=1) * MILLIMETRES
    world = {"cam_R_w2c": _listed(rotation), "cam_t_w2c": _listed(translation)}
    return {"cam_K": _listed(frame.K), "depth_scale": depth_scale, **world}


def _info_entry(thing: Annotation, with_depth: int) -> dict[str, object]:
    return {
        "bbox_obj": _between_centres(thing.amodal_box),
        "bbox_visib": _between_centres(thing.box),
        "px_count_all": thing.amodal_area,
        "px_count_valid": with_depth,
        "px_count_visib": thing.area,
        "visib_fract": thing.visible_fraction,
    }


def _between_centres(box: Box) -> Box:
    """BOP's toolkit measures a box from its first pixel to its last, which is one less than COCO's size."""
    left, top, width, height = box
    return left, top, width - 1, height - 1
