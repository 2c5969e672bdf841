"""What the writers of data sets have in common."""

import json
import os
import uuid
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _checks, _native
from ._engine import Engine
from ._frame import Output

#: The category of each node that is to be labelled, by name. In a list of names, each is its own category.
Categories = Mapping[str, str] | Iterable[str]
Subclass = TypeVar("Subclass", bound="Writer")


class Writer(ABC):
    """Draws and labels an engine's frames. A `with` block closes it, unless that block fails."""

    def __init__(self, engine: Engine, categories: Categories) -> None:
        if not isinstance(engine, Engine):
            raise TypeError(f"engine: expected an Engine, not {type(engine).__name__}")
        if isinstance(categories, str) or not isinstance(categories, Iterable):
            raise TypeError(f"categories: expected a dict or a list of names, not {type(categories).__name__}")
        by_name = categories if isinstance(categories, Mapping) else {name: name for name in categories}
        self._engine = engine
        self._category_ids: dict[str, int] = {}
        #: The number of each node's category, by the node's name.
        self._numbers: dict[str, int] = {}
        for name, category in by_name.items():
            number = self._category_ids.setdefault(_checks.text("categories", category), len(self._category_ids) + 1)
            self._numbers[_checks.text("categories", name)] = number
        self._numbers_by_id()
        self._is_closed = False

    @property
    def category_ids(self) -> dict[str, int]:
        """The number of each category. They count from 1, in the order in which they were first given."""
        return dict(self._category_ids)

    def _numbers_by_id(self) -> dict[int, int]:
        """Looked up for each frame, since a node may have been removed and added again."""
        with self._engine._lock:
            return {self._engine._node(name, "categories"): number for name, number in self._numbers.items()}

    def _check_open(self) -> None:
        if self._is_closed:
            raise ValueError("this writer has been closed")

    @abstractmethod
    def _finish(self) -> None:
        """Writes what covers all frames."""

    def close(self) -> None:
        """Writes the files that list all the frames. Until then there are none, so no reader sees half a data set."""
        if not self._is_closed:
            self._finish()
            self._is_closed = True

    def __enter__(self: Subclass) -> Subclass:
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if error is None:
            self.close()


def with_others(outputs: Output | Iterable[Output], *others: Output) -> list[Output]:
    """The outputs that a caller wants, and those that a writer needs."""
    return [*others, outputs] if isinstance(outputs, str) or not isinstance(outputs, Iterable) else [*others, *outputs]


def write_whole(path: Path, contents: bytes) -> None:
    """Replaces a file whole or not at all, even if several processes do so at once."""
    unfinished = path.with_name(f".{path.name}.{uuid.uuid4().hex}")
    try:
        unfinished.write_bytes(contents)
        os.replace(unfinished, path)
    finally:
        unfinished.unlink(missing_ok=True)


def write_json(path: Path, contents: object) -> None:
    """Without spaces, since masks are long lists."""
    write_whole(path, json.dumps(contents, separators=(",", ":"), allow_nan=False).encode())


def write_png(path: Path, image: NDArray[Any]) -> None:
    """Writes colours, a mask as 0 and 255, or numbers of dtype uint16."""
    if image.dtype == np.bool_:
        image = image.view(np.uint8) * np.uint8(_checks.BYTE_MAX)
    elif image.dtype == np.uint16:
        image = image.astype(">u2")
    height, width = image.shape[:2]
    path.write_bytes(_native.encode_png(image.view(np.uint8).reshape(height, width, -1), is_hurried=True))
