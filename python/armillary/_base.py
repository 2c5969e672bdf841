"""The state of an engine, which each of its groups of methods works on."""

from collections.abc import Iterable
from types import MemberDescriptorType

from . import _checks, _native, _threads
from ._errors import warn
from ._journal import Journal

#: A node's id or the `SCENE`, the name of one of its settings, and the value.
NodeSetting = tuple[int, str, object]
MADE_FROM_THE_JOURNAL = frozenset({"_journal", "_world", "_up", "_lock", "_checked_draws", "_joint_ids"})


class EngineBase:
    """A native world, the journal of it, and the lock that lets one thread at a time at both."""

    def _start(self, journal: Journal) -> None:
        self._journal = journal
        self._world = journal.replay()
        self._up = self._world.up()
        self._lock = _threads.new_lock()
        #: For arguments of `render` that have been checked before, the camera and the request that they came to.
        self._checked_draws: dict[object, tuple[int | None, _native.Request]] = {}
        self._joint_ids: dict[str, int] = {}
        self._follow_addition(first=0)

    def _follow_addition(self, first: int) -> None:
        """Brings what is remembered by name up to date, after the nodes from this id on have come."""
        self._checked_draws.clear()
        self._joint_ids.update({name: node for node, name, _ in self._world.joints(first)})

    def _node(self, name: str, argument: str = "name") -> int:
        return self._world.node(argument, _checks.text(argument, name))

    def _nodes(self, names: Iterable[str], argument: str) -> list[int]:
        """One name may stand alone, since it would otherwise be taken letter by letter."""
        if not isinstance(names, Iterable):
            raise TypeError(f"{argument}: expected a list of names, not {type(names).__name__}")
        return [self._node(name, argument) for name in ([names] if isinstance(names, str) else names)]

    def _camera(self, name: str | None) -> int | None:
        return None if name is None else self._world.camera(_checks.text("camera", name))

    def _change(self, node: int, method: str, *arguments: object) -> None:
        getattr(self._world, method)(*arguments)
        self._journal.note(node, method, *arguments)

    def _restyle(self, settings: list[NodeSetting]) -> None:
        self._world.restyle(settings)
        for node, topic, value in settings:
            self._journal.note(node, "restyle", [(node, topic, value)], topic=topic)

    def _pass_on_warnings(self) -> None:
        for message in self._world.take_warnings():
            warn(message)

    def __getstate__(self) -> tuple[Journal, dict[str, object]]:
        with self._lock:
            slots = [name for kind in type(self).__mro__ for name in _slots_of(kind) if hasattr(self, name)]
            attributes = {**vars(self), **{name: getattr(self, name) for name in slots}}
            # What is left was set by a subclass, or by the engine's user.
            others = {name: value for name, value in attributes.items() if name not in MADE_FROM_THE_JOURNAL}
            return self._journal.snapshot(self._world), others

    def __setstate__(self, state: tuple[Journal, dict[str, object]]) -> None:
        journal, others = state
        self._start(journal)
        for name, value in others.items():
            object.__setattr__(self, name, value)


def _slots_of(kind: type) -> list[str]:
    return [name for name, member in vars(kind).items() if isinstance(member, MemberDescriptorType)]
