"""Writes a labelled data set of a robot in random poses, spread over a Dask cluster.

    pip install "dask[distributed]"
    python examples/dataset.py out --frames 1000

Each shard is an .npz file of colour, depth, ids, joint values and camera poses, and `labels.json` names the ids. The
files hold the same bytes however the work is spread, since a shard depends only on the seed and its own number.
"""

import argparse
import io
import json
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from distributed import Client, LocalCluster, as_completed

import armillary

SHARD_FRAMES = 32
SIZE = (160, 120)
#: Each camera stands somewhere in this box, and looks at this point.
EYE_LOW = (0.8, -1.2, 0.4)
EYE_HIGH = (1.6, 1.2, 1.4)
TARGET = (0, 0, 0.4)


def build(robot: str) -> armillary.Engine:
    """The robot, and a camera with a real lens."""
    engine = armillary.Engine.open(robot, up="z")
    matrix = np.array([[140, 0, 79.5], [0, 140, 59.5], [0, 0, 1]])
    engine.add_camera("sensor", matrix, SIZE, distortion=(-0.2, 0.05, 0, 0))
    return engine


def draw_shard(engine: armillary.Engine, seed: int, shard: int, frames: int) -> tuple[str, bytes]:
    """One file's name and contents. They go back to the client, so the workers need no shared disk."""
    random = np.random.default_rng((seed, shard))
    # A joint with no limits takes any angle.
    low, high = np.nan_to_num(engine.joint_limits, neginf=-math.pi, posinf=math.pi).T
    joints = random.uniform(low, high, (frames, len(low)))
    cameras = [engine.look_at(eye, TARGET) for eye in random.uniform(EYE_LOW, EYE_HIGH, (frames, 3))]
    batch = engine.render_batch("sensor", ("color", "depth", "ids"), joints=joints, poses={"sensor": cameras})

    file = io.BytesIO()
    np.savez_compressed(
        file, color=batch.color, depth=batch.depth, ids=batch.ids, joints=joints, pose=batch.pose, K=batch.K
    )
    return f"shard-{shard:05}.npz", file.getvalue()


def draw_on_cluster(
    client: Client, engine: armillary.Engine, seed: int, shards: list[tuple[int, int]]
) -> Iterator[tuple[str, bytes]]:
    """The shards, as they are finished."""
    # The engine is pickled with all of its files, and sent to each worker once.
    sent = client.scatter(engine, broadcast=True)
    for future in as_completed([client.submit(draw_shard, sent, seed, *shard) for shard in shards]):
        yield future.result()


def write(folder: Path, files: Iterator[tuple[str, bytes]]) -> None:
    """Writes files as they come."""
    for name, contents in files:
        (folder / name).write_bytes(contents)


def main() -> None:
    """Reads the arguments, and writes the data set."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--robot", default="robot-arm", help="a URDF, or any other scene")
    parser.add_argument("--frames", type=int, default=256)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=2, help="of a cluster on this machine; 0 uses none")
    parser.add_argument("--scheduler", help="the address of a cluster that is running already")
    arguments = parser.parse_args()

    engine = build(arguments.robot)
    arguments.folder.mkdir(parents=True, exist_ok=True)
    (arguments.folder / "labels.json").write_text(json.dumps(engine.labels, indent=1))
    starts = range(0, arguments.frames, SHARD_FRAMES)
    shards = [(number, min(SHARD_FRAMES, arguments.frames - start)) for number, start in enumerate(starts)]

    if arguments.scheduler:
        with Client(arguments.scheduler) as client:
            write(arguments.folder, draw_on_cluster(client, engine, arguments.seed, shards))
    elif arguments.workers:
        # One task at a time on each worker is enough, since a batch uses every core.
        cluster = LocalCluster(
            host="127.0.0.1", n_workers=arguments.workers, threads_per_worker=1, dashboard_address="127.0.0.1:0"
        )
        with cluster, Client(cluster) as client:
            write(arguments.folder, draw_on_cluster(client, engine, arguments.seed, shards))
    else:
        write(arguments.folder, (draw_shard(engine, arguments.seed, *shard) for shard in shards))


if __name__ == "__main__":
    main()
