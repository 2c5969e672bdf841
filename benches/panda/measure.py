"""Measures the Python package. Each figure is the median ratio of rounds in which the contenders take turns.

It exits 1 if one falls short of its goal. It needs Linux, to choose the cores.
"""

import argparse
import functools
import gc
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import geometric_mean, median
from typing import Literal

import contenders
import numpy as np
from contenders import Draw, Floats, Size

import armillary

SIZES = [(84, 84), (256, 256), (640, 480)]
SAMPLES: list[Literal[1, 4]] = [1, 4]
ROUNDS = 15
#: Python and the command take turns of about this many frames, of which the first few fill the caches again.
TURN_FRAMES = 60
COLD_FRAMES = 15
CORES = sorted(os.sched_getaffinity(0))

LEAST_SPEED_UP = 30
MOST_OVERHEAD = 0.05
LEAST_SCALING = 1.8
MOST_GROWTH_MB = 1
#: At the smallest size.
MOST_SHADOW_COST = 2.5
#: Of the pixels that either renderer covers, both must cover this share. Else they have not drawn the same thing.
LEAST_AGREEMENT = 0.9


def use_cores(count: int) -> None:
    """Keeps this thread, and all that it starts from now on, to so many cores."""
    os.sched_setaffinity(0, CORES[-count:])
    armillary.set_threads(count)


def timed(call: Callable[[Floats], object], argument: Floats) -> float:
    """The milliseconds that one call takes."""
    start = time.perf_counter()
    call(argument)
    return (time.perf_counter() - start) * 1000


def milliseconds(call: Callable[[Floats], object], arguments: Iterable[Floats]) -> float:
    """The median time of a call."""
    return median(timed(call, argument) for argument in arguments)


def speed() -> bool:
    """Against TinyRenderer and pyrender, on one core."""
    use_cores(1)
    tables = [speed_at(size) for size in SIZES]
    print(f"{'ms (times as fast as TinyRenderer)':36}" + "".join(f"{f'{w}x{h}':>16}" for w, h in SIZES) + "    mean")
    means = {}
    for name in tables[0]:
        cells = [table[name] for table in tables]
        means[name] = geometric_mean(ratio for _, ratio in cells)
        print(f"{name:36}" + "".join(f"{f'{ms:.2f} ({ratio:.1f})':>16}" for ms, ratio in cells) + f"{means[name]:8.1f}")
    return means["Armillary"] >= LEAST_SPEED_UP


def speed_at(size: Size) -> dict[str, tuple[float, float]]:
    """Each contender's time, and its ratio."""
    # When pyrender's last renderer is collected, it closes the display that a new one would be using.
    gc.collect()
    draws: dict[str, Draw] = {
        "TinyRenderer": contenders.tiny_renderer(size),
        "pyrender on llvmpipe": contenders.pyrender_on_llvmpipe(size),
        "Armillary": contenders.ours(size, ("color",), samples=1),
        "  with depth and ids": contenders.ours(size, ("color", "depth", "ids"), samples=1),
        "  with four samples": contenders.ours(size, ("color",), samples=4),
    }
    motion = contenders.motion(5)
    for name, draw in draws.items():
        for joints in motion:
            check_agreement(name, draw(joints), draws["TinyRenderer"](joints))
    times: dict[str, list[float]] = {name: [] for name in draws}
    for _ in range(ROUNDS):
        for name, draw in draws.items():
            repeats = 1 if name.startswith(("Tiny", "pyrender")) else 10
            times[name].append(milliseconds(draw, [*motion] * repeats))
    return {name: (median(own), median(np.divide(times["TinyRenderer"], own))) for name, own in times.items()}


def check_agreement(name: str, one: contenders.Picture, other: contenders.Picture) -> None:
    """Stops unless two pictures show the same outline. Their top left pixels are the background."""
    first, second = ((picture != picture[0, 0]).any(axis=-1) for picture in (one, other))
    # Renderers differ by up to a pixel in where they sample, and smooth edges reach a pixel further.
    near_first, near_second = (
        np.any([np.roll(mask, (x, y), (0, 1)) for x in (-1, 0, 1) for y in (-1, 0, 1)], axis=0)
        for mask in (first, second)
    )
    agreement = min((first & near_second).sum() / first.sum(), (second & near_first).sum() / second.sum())
    if not agreement >= LEAST_AGREEMENT:
        raise SystemExit(f"{name} and TinyRenderer agree on only {agreement:.0%} of the robot")


def overhead() -> bool:
    """A 256x256 frame through Python, against the same frame in the loop of `armillary bench`, on one core."""
    use_cores(1)

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", armillary.SceneWarning)
        scene = Path(folder, "panda.ron")
        scene.write_text(contenders.scene_text())

        words = ["-m", "armillary", "bench", str(scene), "--json", "--frames=2000", "--size=256x256", "--samples=1"]
        # Where its meshes happen to lie in memory moves a frame by a few percent. So each round has a new engine, as it
        # has a new command.
        ratios = [in_turns([sys.executable, *words], armillary.Engine.open(scene)) for _ in range(9)]
    least, middle, most = np.percentile(ratios, (0, 50, 100)) - 1
    print(f"set_joints and render add {middle:.1%} to a 256x256 frame (rounds from {least:.1%} to {most:.1%})")
    return bool(middle < MOST_OVERHEAD)


def in_turns(command: list[str], engine: armillary.Engine) -> float:
    """The time of a call over that of the command's frame. The command is stopped and resumed, so that both meet the
    same noise."""

    def call(joints: Floats) -> None:
        engine.set_joints(joints)
        engine.render(size=(256, 256), samples=1)

    our_turns = []
    with tempfile.TemporaryFile() as report:
        process = subprocess.Popen(command, stdout=report, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            process.send_signal(signal.SIGSTOP)
            our_turns.append([timed(call, contenders.READY) for _ in range(TURN_FRAMES)])
            process.send_signal(signal.SIGCONT)
            time.sleep(sum(our_turns[-1]) / 1000)
        report.seek(0)
        frames = np.array(json.load(report)["frame_ms"])
    # A frame in which the command was stopped has lasted for one of our turns. It spent its own first turns loading.
    stops = np.flatnonzero(frames > min(map(sum, our_turns)))
    pairs = zip(reversed(our_turns), reversed(np.split(frames, stops)), strict=False)
    ratios = [median(ours[COLD_FRAMES:]) / median(its[COLD_FRAMES:]) for ours, its in pairs if len(its) > COLD_FRAMES]
    return float(median(ratios))


def batch() -> bool:
    """A batch of 84x84 frames on two cores, against one."""
    if len(CORES) < 2:
        raise SystemExit("A batch needs two cores to be measured.")
    engine = contenders.open_panda(SIZES[0])
    draw = functools.partial(engine.render_batch, "eye", samples=1, shadows=False)
    motion = contenders.motion(512)
    times: dict[int, list[float]] = {1: [], 2: []}
    for _ in range(5 * ROUNDS):
        for cores, own in times.items():
            use_cores(cores)
            own.append(timed(lambda joints: draw(joints=joints), motion))
    ratio = float(median(np.divide(times[1], times[2])))
    rate = len(motion) / median(times[2]) * 1000
    print(f"A batch of {len(motion)} is {ratio:.2f} times as fast on two cores as on one: {rate:.0f} frames a second")
    return ratio >= LEAST_SCALING


def lenses() -> bool:
    """Real lenses against a pinhole, at 640x480 on one core. It has no goal."""
    use_cores(1)
    engine = contenders.open_panda(SIZES[-1])
    engine.add_plane("floor", (6, 6))
    matrix = np.array([[400, 0, 319.5], [0, 400, 239.5], [0, 0, 1]])
    kinds = {"pinhole": (None, False), "radial": ((-0.3, 0.1, 0, 0), False), "fisheye": ((-0.02, 0, 0, 0), True)}
    for name, (distortion, fisheye) in kinds.items():
        engine.add_camera(name, matrix, SIZES[-1], pose=engine.pose("eye"), distortion=distortion, fisheye=fisheye)

    def draw(camera: str, outputs: contenders.Outputs, joints: Floats) -> None:
        engine.set_joints(joints)
        engine.render(camera, outputs, shadows=False)

    choices: list[contenders.Outputs] = [("color",), ("depth", "ids")]
    for outputs in choices:
        times = {name: milliseconds(functools.partial(draw, name, outputs), contenders.motion(30)) for name in kinds}
        cells = [f"{name} {ms:.1f} ms ({ms / times['pinhole']:.1f})" for name, ms in times.items()]
        print(f"{' and '.join(outputs)}: {', '.join(cells)}")
    return True


def shadows() -> bool:
    """A frame with one shadow against one without, on one core. The robot moves, so each frame needs a new map."""
    use_cores(1)
    ratios = []
    for size in SIZES:
        for samples in SAMPLES:
            draws = [contenders.ours(size, ("color",), samples, shadows=shadows) for shadows in (False, True)]
            times = [[milliseconds(draw, contenders.motion(20)) for draw in draws] for _ in range(ROUNDS)]
            without, with_one = np.median(times, axis=0)
            ratios.append(median(second / first for first, second in times))
            print(f"{size[0]}x{size[1]}, samples {samples}: {without:.2f} ms, with a shadow {with_one:.2f} ms", end="")
            print(f" ({ratios[-1]:.2f} times)")
    return max(ratios[: len(SAMPLES)]) < MOST_SHADOW_COST


def memory() -> bool:
    """Resident memory over 100,000 frames, in which a part is also moved, recoloured, removed and added again."""
    use_cores(len(CORES))
    engine = contenders.open_panda(SIZES[0])
    motion = contenders.motion(100)
    megabytes = []
    for turn in range(1000):
        engine.add_box("part", (0.1, 0.1, 0.1))
        engine.set_color("part", (turn / 1000, 0, 0))
        for joints in motion[:80]:
            engine.set_joints(joints)
            engine.set_pose("part", armillary.translation(joints[0], 0, 0))
            engine.render("eye", ("color", "points"), samples=1, shadows=False)
        engine.render_batch("eye", joints=motion[80:], samples=1, shadows=False)
        engine.remove("part")
        pages = int(Path("/proc/self/statm").read_text().split()[1])
        megabytes.append(pages * os.sysconf("SC_PAGE_SIZE") / 1e6)
    print(f"Resident memory is {megabytes[99]:.1f} MB after 10,000 frames, and {megabytes[-1]:.1f} MB after 100,000")
    return megabytes[-1] - megabytes[99] < MOST_GROWTH_MB


def main() -> int:
    """Runs the measures that are named, or all."""
    measures = {measure.__name__: measure for measure in (memory, speed, overhead, batch, lenses, shadows)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=", ".join(measures))
    names = parser.parse_args().names or list(measures)
    if unknown := set(names) - set(measures):
        parser.error(f"unknown measure {unknown.pop()!r}")
    short = [name for name in names if not measures[name]()]
    if short:
        print(f"Short of the goal: {', '.join(short)}")
    return 1 if short else 0


if __name__ == "__main__":
    sys.exit(main())
