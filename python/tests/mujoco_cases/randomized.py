"""Lifts a cube in robosuite under its domain randomisation, and saves the pictures. Run with Armillary and without.

randomized.py OUT.npy
"""

import os
import sys

import numpy as np
import robosuite
from robosuite.wrappers import DomainRandomizationWrapper

np.random.seed(1)  # noqa: NPY002
cameras = {"camera_names": "agentview", "camera_heights": 128, "camera_widths": 128}
plain = robosuite.make("Lift", robots="Panda", has_offscreen_renderer=True, hard_reset=False, **cameras)
env = DomainRandomizationWrapper(plain, seed=1, randomize_dynamics=False, randomize_every_n_steps=1)
env.reset()
np.save(sys.argv[1], [env.step(np.zeros(plain.action_dim))[0]["agentview_image"] for _ in range(3)])
# Its destructors fail once OpenGL has been shut down.
os._exit(0)
