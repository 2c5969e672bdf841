"""The threads that draw, and keeping engines whole across `fork`."""

import os
import threading
import weakref
from contextlib import AbstractContextManager

from . import _checks, _native

MOST_THREADS = 1024


def threads() -> int:
    """How many threads draw."""
    return _native.threads()


def set_threads(count: int | None) -> None:
    """Chooses how many threads draw, for all engines of this process. The pictures are the same with any number.

    With None there is one for each core that the process may use, or as many as `RAYON_NUM_THREADS` says.
    """
    _native.set_threads(0 if count is None else _checks.whole("count", count, 1, MOST_THREADS))


# A child has only the thread that forked. An engine that another thread was using would stay locked there, and
# perhaps half changed. So a fork waits until no engine is in use.
_locks: "weakref.WeakSet[threading.RLock]" = weakref.WeakSet()
_registering = threading.RLock()
_held_for_fork: "list[threading.RLock]" = []


def new_lock() -> AbstractContextManager[bool]:
    """A lock for one engine, which no other thread holds while the process forks."""
    lock = threading.RLock()
    with _registering:
        _locks.add(lock)
    return lock


def _before_fork() -> None:
    _registering.acquire()
    for lock in list(_locks):
        lock.acquire()
        _held_for_fork.append(lock)


def _after_fork() -> None:
    while _held_for_fork:
        _held_for_fork.pop().release()
    _registering.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_parent=_after_fork, after_in_child=_after_fork)
