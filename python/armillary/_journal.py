"""What has been done to an engine since it was opened, so that a pickle can do it again.

Only what still matters is kept: a later change of the same thing replaces the earlier one, and a node that is removed
takes its entries with it. So it does not grow while a program runs.
"""

from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._contents import Recipe
from ._model import Model

#: Stands for the scene as a whole, since no node has this id.
SCENE = 0

#: The name of a native method, and its arguments.
Call = tuple[str, tuple[Any, ...]]


@dataclass(frozen=True)
class Addition:
    """A node that was added, and perhaps a model under it."""

    name: str
    parent: int | None
    pose: list[float]
    recipe: Recipe
    model: Model | None

    def apply(self, world: _native.World, node: int) -> None:
        """Adds it, with this id."""
        source = None if self.model is None else self.model._source
        world.add((node, self.name, self.parent, self.pose), self.recipe.build(), source)


@dataclass
class Journal:
    """All the state of an engine."""

    opened: Model | None
    up: str | None
    #: No id is used twice, so a label means one thing throughout a data set.
    next_id: int
    #: By id, and so in the order of adding.
    additions: dict[int, Addition] = field(default_factory=dict)
    #: For each node, the last call that has changed each thing about it, in the order of those calls.
    changes: dict[int, dict[str, Call]] = field(default_factory=dict)
    #: The value that each joint is held at. They change in every frame, so the world keeps them until a `snapshot`.
    joints: dict[int, float] = field(default_factory=dict)
    #: The nodes that were removed from a file's scene, in order.
    removals: list[int] = field(default_factory=list)

    def replay(self) -> _native.World:
        """A new world in that state."""
        world = _native.World(None if self.opened is None else self.opened._source, self.up)
        for node, addition in self.additions.items():
            addition.apply(world, node)
        for node in self.removals:
            world.remove(node)
        for calls in self.changes.values():
            for method, arguments in calls.values():
                getattr(world, method)(*arguments)
        world.set_joints(list(self.joints), list(self.joints.values()))
        return world

    def note(self, node: int, method: str, *arguments: object, topic: str | None = None) -> None:
        """Notes a change of a node, or of the `SCENE`. It replaces the last of its topic, or else of its method."""
        calls = self.changes.setdefault(node, {})
        # Two topics may overlap, as a colour and a tint do, so the later must stay the later.
        calls.pop(topic or method, None)
        calls[topic or method] = method, arguments

    def note_removal(self, root: int, removed: list[int]) -> None:
        """Notes that a node has gone, with all that was under it."""
        if root not in self.additions:
            self.removals.append(root)
        for node in removed:
            self.changes.pop(node, None)

            addition = self.additions.pop(node, None)
            if addition is not None and addition.model is not None:
                own = range(node + 1, node + 1 + addition.model._source.node_count())
                self.removals = [other for other in self.removals if other not in own]

    def snapshot(self, world: _native.World) -> "Journal":
        """A copy that later changes do not reach."""
        changes = {node: dict(calls) for node, calls in self.changes.items()}
        return Journal(
            self.opened, self.up, self.next_id, dict(self.additions), changes, world.held_joints(), list(self.removals)
        )
