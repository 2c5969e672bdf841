"""Holds an armillary binary against independent references. Exits 1 where it falls short.

pictures    small scenes against llvmpipe, pixel by pixel
speed       frame times against llvmpipe, side by side; a wrong picture fails
transforms  every transform step and camera against NumPy
scaling     the binary against itself: threads, samples, size, memory and start-up
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

import scene as s
import workloads
from scaling import scaling

OUT = Path(tempfile.gettempdir()) / "armillary-llvmpipe"

# Mesa's other rasterizer, softpipe, is off on at most 0.007% of pixels; a one-pixel shift on at least 0.28%.
LEVELS, MOST_PIXELS_OFF = 8, 0.1


def run(binary, *args):
    done = subprocess.run([binary, *map(str, args)], capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{args[0]} {args[1]} exited {done.returncode}: {' '.join(done.stderr.split())[:300]}")
    return done.stdout


def worlds(report):
    return {node["name"]: np.array(node["world"]) for node in report["nodes"] if node.get("name")}


def percent_off(folder, expected):
    off = np.abs(np.asarray(Image.open(folder / "ours.png").convert("RGB")).astype(int) - expected).max(2) > LEVELS
    Image.fromarray(expected).save(folder / "peer.png")
    Image.fromarray(off).save(folder / "off.png")
    return 100 * off.mean()


def prepared(table, args):
    from peer import Peer

    for name in args.only or table:
        scene, folder = table[name](args.seed), OUT / f"{name}-{args.seed}"
        (folder / "ours.png").unlink(missing_ok=True)
        yield name, Peer(scene), folder, [scene.write(folder), "--size", "%dx%d" % scene.size, "--samples", 1, "-o", folder / "ours.png"]


def pictures(args):
    worst = 0
    for name, peer, folder, call in prepared(workloads.PICTURES, args):
        run(args.binary, "render", *call)
        peer.draw(0)
        off = percent_off(folder, peer.image())
        worst = max(worst, off)
        print(f"{name:12} {off:.3f}% of pixels off  {folder}")
    return worst <= MOST_PIXELS_OFF, f"worst picture: {worst:.3f}% of pixels off (at most {MOST_PIXELS_OFF}%)"


def speed(args):
    frames, fps, ratios, sound = 7, 2, {}, True
    for name, peer, folder, call in prepared(workloads.SPEED, args):
        start = time.perf_counter()
        ours = json.loads(run(args.binary, "bench", *call, "--frames", frames, "--fps", fps, "--simd", args.simd, "--json"))["frame_ms"]
        if len(ours) != frames or sum(ours) > 1000 * (time.perf_counter() - start):
            sys.exit(f"{name}: frame_ms does not agree with --frames and the clock")
        theirs = [peer.draw(k / fps, 2)[1] for k in range(frames)]  # the first of each pair warms up
        off = percent_off(folder, peer.image())
        sound &= off <= MOST_PIXELS_OFF
        ratios[name] = np.median(np.divide(theirs, ours))
        print(f"{name:8} ours {np.median(ours):7.2f} ms  peer {np.median(theirs):7.2f} ms  {ratios[name]:5.2f}x  {off:.3f}% of pixels off", flush=True)
    mean, least = np.exp(np.log(list(ratios.values())).mean()), min(ratios.values())
    print(peer.name)
    return (sound and mean >= args.mean and least >= args.least,
            f"{mean:.2f}x llvmpipe (wanted {args.mean}), least {least:.2f}x (wanted {args.least})" + ("" if sound else ", pictures differ"))


def transforms(args):
    rng = np.random.default_rng(args.seed)

    def vector():
        return tuple(rng.uniform(-2, 2, 3))

    def angle():
        return rng.uniform(-180, 180)

    makers = [lambda: s.translate(*vector()), lambda: s.scale(*vector()), lambda: s.turn(rng.choice(list("XYZ")), angle()),
              lambda: s.rotate(vector(), angle(), vector()), lambda: s.reflect(vector(), vector()), lambda: s.flatten(vector(), vector()),
              lambda: s.shear(**dict(zip(["xy", "xz", "yx", "yz", "zx", "zy"], vector() + vector()))),
              lambda: s.yaw_pitch_roll(angle(), angle(), angle()), lambda: s.polar(3, angle(), angle()),
              lambda: s.polar_view(4, angle(), angle() / 2, angle()), lambda: s.look_at(vector(), vector(), vector())]

    def tree(name, depth):
        return s.Node([makers[i]() for i in rng.integers(len(makers), size=3)], name, spin=(vector(), angle()),
                      children=[tree(f"{name}_{i}", depth - 1) for i in range(3 if depth else 0)])

    errors = []
    for name, make in workloads.PICTURES.items():
        scene = make(args.seed)
        scene.nodes.append(tree("n", 3))
        report = json.loads(run(args.binary, "inspect", scene.write(OUT / "transforms"), "--size", "640x480", "--time", 1.25, "--json"))
        got = worlds(report)
        for node, world in scene.posed(1.25):
            pairs = [(got[node.name], world)] if node.name else []
            if node.camera:
                pairs += [(report["camera"]["view"], np.linalg.inv(world)), (report["camera"]["projection"], node.camera[1](640 / 480))]
            errors += [(np.abs(a - b).max() / np.abs(b).max(), f"{name}/{node.name}") for a, b in pairs]
    worst, where = max(errors)
    return worst <= 1e-9, f"{len(errors)} matrices, worst relative error {worst:.1e} at {where} (at most 1e-9)"


def main():
    checks = {f.__name__: f for f in (pictures, speed, transforms, scaling)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("check", choices=checks)
    parser.add_argument("binary")
    parser.add_argument("--only", nargs="+", help="scene names, for pictures and speed")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--simd", default="auto", help="for speed: auto, avx2 or baseline")
    parser.add_argument("--mean", type=float, default=1.0, help="geometric mean of the speed ratios to reach")
    parser.add_argument("--least", type=float, default=0.0, help="ratio for every scene to reach")
    args = parser.parse_args()
    holds, figure = checks[args.check](args)
    print(figure)
    sys.exit(not holds)


if __name__ == "__main__":
    main()
