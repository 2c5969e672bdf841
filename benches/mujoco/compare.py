"""Holds Armillary against MuJoCo's own renderer on llvmpipe, each on one core. It exits 1 where it falls short.

A case is ENVIRONMENT/SIZE/CLIENT:ARGUMENTS, as in `new/84/dmc:finger:spin`; clients.py has the clients. A picture's
time is that of the client's whole call. A wrong picture fails, whatever its speed.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Found = Mapping[str, NDArray[Any]]

CASES = [
    "new/256/renderer:front",
    "old/256/renderer:low:fog+decor",
    "new/256/gym:Ant-v5",
    "new/480/gym:Humanoid-v5",
    "new/84/dmc:walker:walk",
    "new/256/dmc:dog:stand",
    "old/256/gym:FetchPickAndPlace-v4",
    "old/128/metaworld:pick-place-v3:corner2",
    "old/256/robosuite:Lift:Panda:agentview",
    "old/128/robosuite:PickPlaceCan:UR5e:robot0_eye_in_hand",
]
#: A missing shadow or reflection, a shift of one pixel, or a picture 3% darker each breaks one of these.
LIMITS = {"mean levels": 1.5, "% over 16 levels": 1.0, "% depths over 1%": 2.0, "% segments": 0.5}
LLVMPIPE = {"ARMILLARY_MUJOCO": "0", "MUJOCO_GL": "egl", "EGL_PLATFORM": "surfaceless", "LP_NUM_THREADS": "0"}
OUT = Path(tempfile.gettempdir()) / "armillary-mujoco"
ENVIRONMENTS = Path(sys.prefix).parent


def drawn(is_ours: bool, case: str, seed: int, resets: int, folder: Path) -> Found:
    """What side.py finds, in a process of its own."""
    environment, size, client = case.split("/")
    variables = {name: value for name, value in os.environ.items() if name != "MUJOCO_GL"}
    if not is_ours:
        variables |= LLVMPIPE
    python = [str(ENVIRONMENTS / environment / "bin/python"), "-B", *(["-m", "armillary.mujoco"] if is_ours else [])]
    out = folder / ("ours.npz" if is_ours else "llvmpipe.npz")
    command = [
        *python,
        str(Path(__file__).resolve().with_name("side.py")),
        client,
        size,
        str(seed),
        str(resets),
        str(out),
    ]
    done = subprocess.run(command, env=variables, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{out.stem} exited {done.returncode}: {done.stderr[-1500:]}")
    return dict(np.load(out))


def errors(ours: Found, peer: Found) -> dict[str, float]:
    """How far the pictures differ, by the names of LIMITS."""
    for key in ("pictures", "depth", "segments"):
        if (ours[key].shape, ours[key].dtype) != (peer[key].shape, peer[key].dtype):
            raise RuntimeError(f"{key} is {ours[key].dtype}{ours[key].shape}, not {peer[key].dtype}{peer[key].shape}")
    if ours["drivers"].size:
        raise RuntimeError(f"an OpenGL driver was loaded: {ours['drivers']}")
    levels = np.abs(ours["pictures"].astype(int) - peer["pictures"])
    # Some clients return the raw depth buffer, in which 1 - depth goes as 1 / distance.
    own_depths, depths = (1 - side["depth"] if peer["depth"].max() <= 1 else side["depth"] for side in (ours, peer))
    shares = [
        (levels.max(3) > 16).mean(),
        1 - np.isclose(own_depths, depths, rtol=0.01, atol=2e-6).mean(),
        (ours["segments"] != peer["segments"]).any(-1).mean(),
    ]
    return dict(zip(LIMITS, [levels.mean(), *np.multiply(100, shares)], strict=True))


def report(ours: Found, peer: Found) -> tuple[float, float]:
    """Prints the times and the memory, ours first. Returns the ratios for a picture, and for a step with one."""
    sides = ours, peer
    pictures = [1000 * np.median(side["seconds"][:, 1]) for side in sides]
    steps = [1000 * np.median(side["seconds"].sum(1)) for side in sides]
    for name, (own, other) in (("picture", pictures), ("step and picture", steps)):
        print(f"  {name}: {own:.2f} against {other:.1f} ms, {other / own:.1f} times")
    for number, name in enumerate(("first", "second")):
        own, other = ("{:.0f} + {:.0f}".format(*1000 * side["contexts"][number]) for side in sides)
        print(f"  {name} context + its first picture: {own} against {other} ms")
    print(f"  peak memory: {ours['peak']:.0f} against {peer['peak']:.0f} MB")
    if (resident := ours["resident"]).size:
        tenths = ", ".join(f"{part.max():.0f}" for part in np.array_split(resident, min(resident.size, 10)))
        print(f"  our memory over {resident.size} resets: {tenths} MB")
    return float(pictures[1] / pictures[0]), float(steps[1] / steps[0])


def save_side_by_side(ours: Found, peer: Found, file: Path) -> None:
    """Ours, llvmpipe's, and four times their difference."""
    own, other = ours["pictures"][-1], peer["pictures"][-1]
    difference = (4 * np.abs(own.astype(int) - other)).clip(0, 255).astype(np.uint8)
    Image.fromarray(np.hstack([own, other, difference])).save(file)


def main() -> int:
    """Runs the cases, and returns the exit status."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", nargs="+", default=CASES, metavar="CASE")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--resets", type=int, default=0, help="reset this often, and watch our memory")
    parser.add_argument("--mean", type=float, default=0.0, help="the geometric mean of the pictures' ratios to reach")
    parser.add_argument("--least", type=float, default=0.0, help="the ratio for every case to reach")
    arguments = parser.parse_args()

    ratios, matching = [], 0
    for case in arguments.only:
        print(case, flush=True)
        folder = OUT / case.replace("/", "-").replace(":", "-")
        folder.mkdir(parents=True, exist_ok=True)
        try:
            ours = drawn(True, case, arguments.seed, 0, folder)
            peer = drawn(False, case, arguments.seed, 0, folder)
            if arguments.resets:
                ours = {**ours, "resident": drawn(True, case, arguments.seed, arguments.resets, folder)["resident"]}
            found = errors(ours, peer)
        except RuntimeError as error:
            print(f"  {error}")
            continue
        ratios.append(report(ours, peer))
        save_side_by_side(ours, peer, folder / "ours-llvmpipe-difference.png")
        matches = all(found[name] <= limit for name, limit in LIMITS.items())
        matching += matches
        print(" ", ", ".join(f"{value:.2f} {name}" for name, value in found.items()), "" if matches else "DIFFERS")

    print(f"{matching} of {len(arguments.only)} cases match. Their pictures are in {OUT}")
    if not ratios:
        return 1
    pictures, steps = zip(*ratios, strict=True)
    mean, least = geometric_mean(pictures), min(pictures)
    print(f"A picture is {mean:.1f} times as fast (least {least:.1f}), and a step with it {geometric_mean(steps):.1f}")
    return int(matching < len(arguments.only) or mean < arguments.mean or least < arguments.least)


if __name__ == "__main__":
    sys.exit(main())
