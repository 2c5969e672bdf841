"""Users' programs, one for each client of MuJoCo. None of them knows who draws."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import mujoco
import numpy as np
from numpy.typing import NDArray

Image = NDArray[Any]

ZOO = Path(__file__).with_name("zoo.xml")
#: Those of its four free bodies.
THROWN_SPEEDS = 24
PHYSICS_STEPS = 30


class Client(NamedTuple):
    """What a program does with an environment."""

    step: Callable[[], object]
    color: Callable[[], Image]
    #: The depths, and the segments if the client has them.
    sensors: Callable[[], tuple[Image, Image | None]]
    reset: Callable[[], object]


class Clients:
    """Each method opens one kind, with the arguments that a case names."""

    def __init__(self, size: int, seed: int) -> None:
        self.size = size
        self.seed = seed
        self.random = np.random.default_rng(seed)

    def _action(self, low: Image, high: Image) -> Image:
        return self.random.uniform(np.maximum(low, -1), np.minimum(high, 1))

    def renderer(self, camera: str, extras: str = "") -> Client:
        """`mujoco.Renderer`. The extras are `fog`, and `decor` for contact points and joint axes."""
        model = mujoco.MjModel.from_xml_path(str(ZOO))
        data, option = mujoco.MjData(model), mujoco.MjvOption()
        data.qvel[:THROWN_SPEEDS] = self.random.normal(size=THROWN_SPEEDS)
        mujoco.mj_forward(model, data)
        for flag in (mujoco.mjtVisFlag.mjVIS_CONTACTPOINT, mujoco.mjtVisFlag.mjVIS_JOINT):
            option.flags[flag] = "decor" in extras
        renderer = mujoco.Renderer(model, self.size, self.size)

        def color() -> Image:
            renderer.scene.flags[mujoco.mjtRndFlag.mjRND_FOG] = "fog" in extras
            renderer.update_scene(data, camera, option)
            return np.asarray(renderer.render())

        def sensors() -> tuple[Image, Image]:
            renderer.enable_depth_rendering()
            depth = renderer.render()
            renderer.enable_segmentation_rendering()
            return depth, renderer.render()

        def reset() -> None:
            nonlocal renderer
            renderer.close()
            renderer = mujoco.Renderer(model, self.size, self.size)

        return Client(lambda: mujoco.mj_step(model, data, PHYSICS_STEPS), color, sensors, reset)

    def gym(self, name: str) -> Client:
        """gymnasium, and gymnasium-robotics."""
        import gymnasium

        if name not in gymnasium.registry:
            import gymnasium_robotics  # noqa: F401
        env = gymnasium.make(name, render_mode="rgb_array", width=self.size, height=self.size)
        env.reset(seed=self.seed)
        return self._of_gymnasium(env)

    def metaworld(self, name: str, camera: str) -> Client:
        """Meta-World."""
        import metaworld

        tasks = metaworld.MT1(name, seed=self.seed)
        env = tasks.train_classes[name](render_mode="rgb_array", camera_name=camera, width=self.size, height=self.size)
        env.set_task(tasks.train_tasks[0])
        env.reset()
        return self._of_gymnasium(env)

    def _of_gymnasium(self, env: Any) -> Client:  # noqa: ANN401
        return Client(
            step=lambda: env.step(self._action(env.action_space.low, env.action_space.high)),
            color=env.render,
            sensors=lambda: (env.unwrapped.mujoco_renderer.render("depth_array"), None),
            reset=env.reset,
        )

    def dmc(self, domain: str, task: str) -> Client:
        """dm_control's suite."""
        from dm_control import suite

        env = suite.load(domain, task, task_kwargs={"random": self.seed})
        env.reset()
        spec = env.action_spec()

        def look(**kind: bool) -> Image:
            return np.asarray(env.physics.render(self.size, self.size, camera_id=0, **kind))

        return Client(
            step=lambda: env.step(self._action(spec.minimum, spec.maximum)),
            color=look,
            sensors=lambda: (look(depth=True), look(segmentation=True)),
            reset=env.reset,
        )

    def robosuite(self, task: str, robot: str, camera: str, extras: str = "") -> Client:
        """robosuite, whose resets build the model anew. With the extra `shadow`, its light casts one."""
        import robosuite

        # It still takes some of its numbers from there.
        np.random.seed(self.seed)  # noqa: NPY002
        env = robosuite.make(
            task, robots=robot, has_offscreen_renderer=True, use_camera_obs=False, hard_reset=False, seed=self.seed
        )
        env.reset()
        env.hard_reset = True
        env.sim.model.light_castshadow[0] = "shadow" in extras

        def look(**kind: bool) -> Image:
            return env.sim.render(self.size, self.size, camera_name=camera, **kind)  # type: ignore[no-any-return]

        return Client(
            step=lambda: env.step(self._action(*env.action_spec)),
            color=look,
            sensors=lambda: (look(depth=True)[1], None),
            reset=env.reset,
        )
