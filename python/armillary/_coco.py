"""COCO's format for boxes and instance masks."""

import json
import os
from collections.abc import Iterable
from pathlib import Path, PurePath
from typing import Any

import numpy as np

from . import _checks
from ._checks import PathLike
from ._engine import Engine
from ._frame import Frame, Output
from ._labels import Annotation, Cutout, DepthFaults, Snapshot
from ._writing import Categories, Writer, with_others, write_json, write_png


class Index:
    """The contents of a COCO file."""

    def __init__(self, category_ids: dict[str, int]) -> None:
        #: Each one's entry, by its name.
        self.categories: dict[str, dict[str, Any]] = {
            name: {"id": number, "name": name, "supercategory": ""} for name, number in category_ids.items()
        }
        self.images: list[dict[str, Any]] = []
        self.annotations: list[dict[str, Any]] = []

    def add(self, file_name: str, frame: Frame, things: list[Annotation], numbers: dict[int, int]) -> None:
        """Lists an image. `numbers` has the category of each thing, by its id."""
        image_id = len(self.images)
        height, width, _ = frame.color.shape
        self.images.append({"id": image_id, "file_name": file_name, "width": width, "height": height})
        for thing in things:
            entry = {
                # COCO's evaluation takes the id 0 for no match.
                "id": len(self.annotations) + 1,
                "image_id": image_id,
                "category_id": numbers[thing.id],
                "bbox": thing.box,
                "area": thing.area,
                "iscrowd": 0,
                "segmentation": {"size": [height, width], "counts": _run_lengths(thing._visible)},
                "amodal_bbox": thing.amodal_box,
                "visible_fraction": thing.visible_fraction,
            }
            self.annotations.append(entry)

    def save(self, path: Path) -> None:
        """Writes it."""
        categories = list(self.categories.values())
        lists = {"licenses": [], "categories": categories, "images": self.images, "annotations": self.annotations}
        write_json(path, {"info": {"description": "Drawn by Armillary"}, **lists})


def _run_lengths(mask: Cutout) -> list[int]:
    """How many pixels are clear, then covered, then clear and so on, down each column in turn."""
    left, top, _, _ = mask.box
    width, height = mask.picture_size
    columns, rows = np.nonzero(np.diff(mask.pixels.T, prepend=False, append=False))
    changes, times = np.unique((left + columns) * height + top + rows, return_counts=True)
    # A run that ends at the foot of one column may go on at the head of the next.
    changes = changes[(times == 1) & (changes < width * height)]
    lengths: list[int] = np.diff(changes, prepend=0, append=width * height).tolist()
    return lengths


class CocoWriter(Writer):
    """Writes `images/000000.png` and so on, and `annotations.json` with the box and the mask of each thing that shows.

    Each annotation also has an `amodal_bbox` and a `visible_fraction`. A mask is a list of run lengths.

    Args:
        engine: What is drawn.
        folder: Where the files go. It must have no `annotations.json` yet.
        categories: The category of each node that is to be labelled, by name, or a list of names.
    """

    def __init__(self, engine: Engine, folder: PathLike, categories: Categories) -> None:
        super().__init__(engine, categories)
        self._folder = Path(_checks.path("folder", folder))
        self._index_file = self._folder / "annotations.json"
        if self._index_file.exists():
            raise FileExistsError(f"folder: {self._index_file} is there already, and will not be overwritten")
        (self._folder / "images").mkdir(parents=True, exist_ok=True)
        self._index = Index(self._category_ids)

    def add(
        self,
        camera: str | None = None,
        outputs: Output | Iterable[Output] = (),
        *,
        size: tuple[int, int] | None = None,
        since: Snapshot | None = None,
        depth_faults: DepthFaults | None = None,
    ) -> Frame:
        """Draws, labels and writes the scene as it stands. Returns the frame, with any other `outputs` of `render`."""
        self._check_open()
        with self._engine._lock:
            numbers = self._numbers_by_id()
            wanted = with_others(outputs, "color")
            frame = self._engine.render(camera, wanted, size=size, since=since, depth_faults=depth_faults)
            things = self._engine.annotate(camera, names=self._numbers, size=size)
        file_name = f"images/{len(self._index.images):06}.png"
        write_png(self._folder / file_name, frame.color)
        self._index.add(file_name, frame, things, numbers)
        return frame

    def _finish(self) -> None:
        self._index.save(self._index_file)


def merge_coco(files: Iterable[PathLike], path: PathLike) -> None:
    """Writes one COCO file that lists all the images of several, such as each worker's, in their order.

    Categories of one name are joined, and images and annotations are numbered anew. The images stay where they are,
    and their names start from the new file's folder. Only those three lists are taken, and no `info` or `licenses`.
    """
    if isinstance(files, str | os.PathLike):
        raise TypeError("files: expected a list of paths, not one path")
    target = Path(_checks.path("path", path))
    merged = Index({})
    for file in (Path(_checks.path("files", file)) for file in files):
        try:
            contents = json.loads(file.read_bytes(), parse_constant=_refuse_constant)
            _merge(contents, os.path.relpath(file.parent, target.parent), merged)
        except (KeyError, TypeError, ValueError, RecursionError) as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise ValueError(f"files: {file}: this is not a COCO file: {cause}") from None
    merged.save(target)


def _refuse_constant(word: str) -> None:
    raise ValueError(f"it has {word}, which is no number in JSON")


def _merge(contents: dict[str, Any], folder: str, merged: Index) -> None:
    categories = {}
    for own in contents["categories"]:
        joined = merged.categories.setdefault(own["name"], {**own, "id": len(merged.categories) + 1})
        categories[own["id"]] = joined["id"]
    images = {}
    for image in contents["images"]:
        images[image["id"]] = len(merged.images)
        file_name = PurePath(folder, image["file_name"]).as_posix()
        merged.images.append({**image, "id": len(merged.images), "file_name": file_name})
    for own in contents["annotations"]:
        links = {"image_id": images[own["image_id"]], "category_id": categories[own["category_id"]]}
        merged.annotations.append({**own, "id": len(merged.annotations) + 1, **links})
