"""The engine: opening one, and finding, moving and hiding its nodes."""

from collections.abc import Iterable, Mapping
from typing import Literal

import numpy as np

from . import _checks, _poses
from ._batches import Batches
from ._checks import ArrayLike, Floats, PathLike
from ._contacts import Contacts
from ._geometry import Geometry
from ._journal import SCENE, Journal
from ._model import Arguments, Choices, Model, as_model
from ._queries import Queries
from ._rays import Rays
from ._shapes import Shapes

Up = Literal["y", "z"]


class Engine(Batches, Shapes, Rays, Geometry, Queries, Contacts):
    """A scene of named nodes, which can be changed, posed and drawn.

    `Engine(up="z")` is empty, and `Engine.open` holds a file. `up` is the axis that points up: with "z", all that goes
    in and comes out is in a URDF's own axes.

    A node inside a model can be named in full, as "left/wrist", or by its last part if no other ends so. An unknown
    name raises `UnknownNameError`, and any other wrong argument ValueError or TypeError; the engine is then unchanged.

    An engine can be pickled, with all the files that it has read and any attributes of a subclass, and works after
    `fork`. Threads may share one, and its calls then take turns. `copy.copy` gives another that shares the meshes of
    its files.
    """

    def __init__(self, *, up: Up = "y") -> None:
        self._start(Journal(None, _checks.choice("up", up, _poses.UPWARDS), next_id=1))

    @classmethod
    def open(
        cls,
        scene: PathLike | Model,
        *,
        up: Up | None = None,
        packages: Mapping[str, PathLike] | None = None,
        arguments: Arguments | None = None,
        collision: bool = False,
        gltf_z_up: bool = False,
        collada_up_axis: bool = False,
        clip: str | int | None = None,
        variant: str | None = None,
        groups: Iterable[int] | None = None,
        folder: PathLike | None = None,
    ) -> "Engine":
        """Opens a robot, a model or a scene from its file, a built-in scene, a URDF's text or a `Model`.

        With no `up`, that is what a RON scene says, or else "y". `Model` explains the other arguments.
        """
        if up is not None:
            _checks.choice("up", up, _poses.UPWARDS)
        choices = Choices(packages, arguments, collision, gltf_z_up, collada_up_axis, clip, variant, groups, folder)
        model = as_model("scene", scene, choices)
        engine = cls.__new__(cls)
        engine._start(Journal(model, up, next_id=model._source.node_count() + 1))
        return engine

    @property
    def up(self) -> Up:
        """The axis that points up."""
        return self._up

    @property
    def names(self) -> list[str]:
        """The names of the nodes, in the order of their ids."""
        with self._lock:
            return self._world.names()

    @property
    def camera_names(self) -> list[str]:
        """The names of the cameras."""
        with self._lock:
            return self._world.camera_names()

    @property
    def labels(self) -> dict[int, str]:
        """The name for each id that `Frame.ids` can hold, but for 0.

        A node with no name has that of the nearest one above it that has, or else an empty one.
        """
        with self._lock:
            return {node: name or "" for node, name in self._world.labels()}

    @property
    def time(self) -> float:
        """The time that animations show."""
        with self._lock:
            return self._world.time()

    def id_of(self, name: str) -> int:
        """A node's id, which no other node of this engine ever has.

        `Frame.ids` holds it only where the node's own meshes show, and a model's node has none. For all of a model,
        compare it with `Frame.instances`, or use `ids_of`.
        """
        with self._lock:
            return self._node(name)

    def ids_of(self, name: str) -> list[int]:
        """The ids of a node and of all under it, as in `numpy.isin(frame.ids, engine.ids_of("arm"))`."""
        with self._lock:
            return sorted(self._world.ids_under(self._node(name)))

    def pose(self, name: str) -> Floats:
        """World from node, as a 4x4 matrix. That of any camera or light is in OpenCV's axes, with +Z ahead."""
        with self._lock:
            return np.array(self._world.pose(self._node(name))).reshape(4, 4)

    def set_pose(self, name: str, pose: ArrayLike) -> None:
        """Moves a node, and all under it, so that `pose` is world from node. It still follows its parent and joint."""
        rows = _checks.poses("pose", pose).ravel().tolist()
        with self._lock:
            node = self._node(name)
            self._journal.note(node, "set_rest", node, self._world.set_pose(node, rows))

    def look_at(self, eye: ArrayLike, target: ArrayLike) -> Floats:
        """The pose of an upright camera or light at the point `eye` that faces the point `target`."""
        position = _checks.floats("eye", eye, (3,))
        return _poses.facing(position, _checks.floats("target", target, (3,)) - position, self._up, "target")

    def set_time(self, seconds: float) -> None:
        """Sets the time that animations show. Nothing moves by itself between calls.

        The rigid bodies of a scene are stepped up to it. For an earlier time, they start again.
        """
        checked = _checks.number("seconds", seconds)
        with self._lock:
            self._change(SCENE, "set_time", checked)

    def hide(self, name: str) -> None:
        """Keeps a node and all under it out of images and rays, until `show`. Their cameras and joints still work."""
        self._set_hidden(name, True)

    def show(self, name: str) -> None:
        """Undoes `hide` for this node."""
        self._set_hidden(name, False)

    def _set_hidden(self, name: str, is_hidden: bool) -> None:
        with self._lock:
            node = self._node(name)
            self._change(node, "set_hidden", node, is_hidden)

    def remove(self, name: str) -> None:
        """Removes a node and all under it. Their names are free again."""
        with self._lock:
            node = self._node(name)
            removed, joint_names = self._world.remove(node)
            self._journal.note_removal(node, removed)
            self._checked_draws.clear()
            for joint_name in joint_names:
                self._joint_ids.pop(joint_name, None)

    def __contains__(self, name: object) -> bool:
        """Whether a node answers to this name."""
        if not isinstance(name, str):
            return False
        try:
            self.id_of(name)
        except ValueError:
            return False
        return True

    def __repr__(self) -> str:
        return f"<armillary.Engine of {len(self.labels)} nodes and {len(self.joint_names)} joints, with {self.up} up>"
