"""How time and memory grow. Each ratio is the median over pairs of runs that follow one another."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import workloads as w

PAIRS = 7


def measured(binary, *args):
    """Standard output, wall seconds and peak megabytes. A small launcher keeps this process's memory out of the peak."""
    launcher = ("import resource, subprocess, sys, time; start = time.perf_counter(); subprocess.run(sys.argv[1:], check=True); "
                "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024, file=sys.stderr)")
    done = subprocess.run([sys.executable, "-S", "-c", launcher, binary, *map(str, args)], capture_output=True, text=True, check=True)
    return done.stdout, *map(float, done.stderr.split()[-2:])


def scaling(args):
    def frame(*flags, frames=20):
        out, _, megabytes = measured(args.binary, "bench", *flags, "--frames", frames, "--json")
        return np.array([np.median(json.loads(out)["frame_ms"]), megabytes])

    def ratio(one, other):
        return np.median([frame(*one) / frame(*other) for _ in range(PAIRS)], 0)

    def start_to_file(*flags):
        return np.median([measured(args.binary, "render", *flags, "-o", folder / "out.png")[1:] for _ in range(PAIRS)], 0)

    with tempfile.TemporaryDirectory() as folder:
        folder, hd, holds = Path(folder), {}, []
        for name in ("hall", "dense", "swarm", "city", "studio"):
            hd[name] = [w.SPEED[name](args.seed).write(folder / name), "--size", "1920x1080", "--samples"]
            threads = ratio([*hd[name], 1, "--threads", 1], [*hd[name], 1, "--threads", 2])[0]
            samples = ratio([*hd[name], 4], [*hd[name], 1])[0]
            holds += [threads >= 1.7, samples <= 1.6 or name in ("dense", "swarm")]
            print(f"{name:8} two threads are {threads:.2f}x one; four samples cost {samples:.2f}x one", flush=True)

        few_triangles, few_entities = w.dense(args.seed), w.swarm(args.seed)
        few_triangles.meshes["knot"], few_entities.nodes = w.knot(1000, 50, 2, 1 + 2 * args.seed), few_entities.nodes[180:]
        for what, many, few in [("triangles", hd["dense"], [few_triangles.write(folder / "few-triangles"), *hd["dense"][1:]]),
                                ("entities", hd["swarm"], [few_entities.write(folder / "few-entities"), *hd["swarm"][1:]]),
                                ("pixels", [hd["hall"][0], "--size", "6072x3415", "--samples"], hd["hall"])]:
            growth = ratio([*many, 1], [*few, 1])
            holds.append(growth.max() <= 11)
            print(f"ten times the {what}: {growth[0]:.2f}x the time, {growth[1]:.2f}x the memory", flush=True)

        seconds, megabytes = start_to_file(*hd["dense"], 1)
        early, late = (frame(*hd["swarm"], 1, frames=frames)[1] for frames in (20, 1000))
        holds += [seconds < 3, megabytes < 400, late < 1.1 * early]
        print(f"dense loads and draws in {seconds:.2f} s, peaking at {megabytes:.0f} MB")
        print(f"swarm peaks at {early:.0f} MB after 20 frames, and {late:.0f} MB after 1,000")
        for scene in (["robot-arm"], ["solar-system"], ["solar-system-true"], ["solar-system-true", "--camera", "moon-view"]):
            start, each = 1000 * start_to_file(*scene, "--size", "640x480")[0], np.median([frame(*scene, frames=60)[0] for _ in range(3)])
            holds += [start < 100, each < 16]
            print(f"{' '.join(scene)}: {start:.0f} ms from start to a 640x480 PNG; {each:.1f} ms a frame at 1280x720", flush=True)
    return all(holds), f"{sum(holds)} of {len(holds)} targets hold"
