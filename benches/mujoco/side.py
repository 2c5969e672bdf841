"""Runs one case on one core, with whichever renderer this process has, and saves what it got.

side.py CLIENT:ARGUMENTS SIZE SEED RESETS OUT.npz
"""

import contextlib
import gc
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import mujoco
import numpy as np
from clients import Client, Clients

FRAMES = 10
DRIVERS = ("libEGL", "OSMesa", "swrast", "libgallium")


class FirstFrame:
    """Times the making of a context, and its first picture. Armillary leaves most of the work to that."""

    def __init__(self) -> None:
        self.make, self.render = mujoco.MjrContext, mujoco.mjr_render
        self.context_seconds = self.render_seconds = 0.0
        self.arguments: tuple[Any, ...] = ()
        self.last_drawn: tuple[Any, ...] = ()

    def timed_context(self, *arguments: object) -> object:
        """As `MjrContext`."""
        start = time.perf_counter()
        context = self.make(*arguments)
        if not self.arguments:
            self.context_seconds = time.perf_counter() - start
        self.arguments = arguments
        return context

    def timed_render(self, viewport: object, scn: object, con: object) -> None:
        """As `mjr_render`."""
        start = time.perf_counter()
        self.render(viewport, scn, con)
        mujoco.mjr_finish()
        self.render_seconds = time.perf_counter() - start
        self.last_drawn = viewport, scn

    @contextlib.contextmanager
    def watching(self) -> Iterator[None]:
        """Within this, clients call the timed functions."""
        self._put(self.timed_context, self.timed_render)
        yield
        self._put(self.make, self.render)

    @staticmethod
    def _put(make: object, render: object) -> None:
        for module in (mujoco, mujoco._render):
            module.MjrContext, module.mjr_render = make, render

    def again(self) -> "FirstFrame":
        """The same for a second context of the same model."""
        second = FirstFrame()
        viewport, scene = self.last_drawn
        second.timed_render(viewport, scene, second.timed_context(*self.arguments))
        return second


def megabytes(field: str) -> float:
    """One of the sizes in this process's status."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1000


def frames(client: Client) -> dict[str, Any]:
    """The pictures of some steps, and the seconds that each step and each picture took."""
    pictures, seconds = [], []
    for _ in range(FRAMES):
        start = time.perf_counter()
        client.step()
        stepped = time.perf_counter()
        picture = client.color()
        seconds.append((stepped - start, time.perf_counter() - stepped))
        pictures.append(picture.copy())
    return {"pictures": pictures, "seconds": seconds}


def main(case: str, size: int, seed: int, resets: int, out: str) -> None:
    """Measures it all."""
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    kind, *arguments = case.split(":")
    first = FirstFrame()
    with first.watching():
        client: Client = getattr(Clients(size, seed), kind)(*arguments)
        client.color()
    found = frames(client)
    found["peak"] = megabytes("VmHWM")
    found["resident"] = []
    for _ in range(resets):
        client.reset()
        client.color()
        # robosuite leaves its old models to the collector, whoever draws. They would hide a leak.
        gc.collect()
        found["resident"].append(megabytes("VmRSS"))
    found["depth"], segments = client.sensors()
    found["segments"] = [] if segments is None else segments
    found["contexts"] = [(each.context_seconds, each.render_seconds) for each in (first, first.again())]
    found["drivers"] = [word for word in DRIVERS if word in Path("/proc/self/maps").read_text()]
    np.savez(out, **found)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]), sys.argv[5])
    # The clients' own destructors are not what is being measured.
    os._exit(0)
