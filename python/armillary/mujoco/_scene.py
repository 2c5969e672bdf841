"""`mjr_render`: gathers what an `MjvScene` says, has it drawn, and adds what MuJoCo lays over the picture."""

from typing import NamedTuple

import mujoco
import numpy as np

from .. import _native
from . import _layout, _text
from ._context import MjrContext
from ._framebuffer import Rect
from ._strides import mended
from ._versions import BEHAVIOUR
from ._warnings import warn_once

# OpenGL has no more.
MOST_LIGHTS = 8
GREATEST_EXPONENT = 128
AMBIENT_WITHOUT_LIGHTS = 0.3
# Of `mjtLightType`. The classic renderer draws no others.
SPOT, DIRECTIONAL = 0, 1


class Effects(NamedTuple):
    shadow: bool
    wireframe: bool
    reflection: bool
    additive: bool
    skybox: bool
    fog: bool
    haze: bool
    depth: bool
    segment: bool
    idcolor: bool
    cull_face: bool


# Where each lies in a scene's `flags`, if this version has it.
_FLAGS = [getattr(mujoco.mjtRndFlag, f"mjRND_{name.upper()}", None) for name in Effects._fields]
_FLAG_PLACES = [None if flag is None else int(flag) for flag in _FLAGS]


class View(NamedTuple):
    """`python/src/mujoco/inputs.rs` reads these, and the attributes of each."""

    size: tuple[int, int]
    effects: Effects
    camera: mujoco.MjvGLCamera
    head: list[float]
    placement: mujoco.MjvScene | None
    lights: list[tuple[mujoco.MjvLight, float | None]]
    ambient: float
    flexes: mujoco.MjvScene | None
    skins: mujoco.MjvScene | None


def render(viewport: Rect, scene: mujoco.MjvScene, context: MjrContext) -> None:
    if viewport.is_empty():
        return
    if max(viewport.width, viewport.height) > _native.LARGEST_SIDE:
        size = f"{viewport.width}x{viewport.height}"
        raise ValueError(f"mjr_render: a viewport of {size} is beyond the limit of {_native.LARGEST_SIDE} a side")
    camera = mujoco.mjv_averageCamera(*scene.camera)
    if camera.frustum_near < mujoco.mjMINVAL:
        if scene.ngeom:
            raise mujoco.FatalError("mjr_render: the scene's frustum_near is too small; has it been updated?")
        return

    view = _view(scene, camera, viewport, context)
    if view.effects.wireframe and not view.effects.segment:
        warn_once("a wireframe is dimmer than MuJoCo's, and shows in a mirror only along the mirror's own lines")
    if scene.stereo:
        # With no window, every kind of stereo is side by side.
        context.framebuffer.blend(viewport, (0, 0, 0), 1)
        half = viewport.width // 2
        for eye, own_camera in enumerate(scene.camera if half else ()):
            context.viewport = viewport._replace(left=viewport.left + eye * half, width=half)
            _draw(view._replace(camera=mended(own_camera), size=(half, viewport.height)), scene, context)
    else:
        context.viewport = viewport
        _draw(view, scene, context)
    if scene.framewidth:
        _draw_border(scene, context, viewport if BEHAVIOUR.frames_both_eyes else context.viewport)
    if view.effects.depth:
        _show_depths(context)


def _view(scene: mujoco.MjvScene, camera: mujoco.MjvGLCamera, viewport: Rect, context: MjrContext) -> View:
    flags = mended(scene).flags.tolist()
    effects = Effects(*[place is not None and flags[place] != 0 for place in _FLAG_PLACES])
    head, forward, up = np.empty((3, 3), getattr(mujoco, "MJTNUM_DTYPE", np.float64))
    mujoco.mjv_cameraInModel(head, forward, up, scene)

    kinds = [(mended(light), _kind_of(light)) for light in scene.lights[: max(scene.nlight, 0)]]
    if kinds and not BEHAVIOUR.scene_places_headlight and scene.lights[0].headlight:
        headlight = mended(scene.lights[0])
        headlight.pos[:], headlight.dir[:] = head, forward
    if len(kinds) > MOST_LIGHTS:
        warn_once(f"only the first {MOST_LIGHTS} lights are drawn, as in MuJoCo's own renderer")
    drawn = [(light, kind) for light, kind in kinds[:MOST_LIGHTS] if kind in (SPOT, DIRECTIONAL)]
    lights = [(light, _exponent(context, number, light, kind)) for number, (light, kind) in enumerate(drawn)]
    if len(lights) < len(kinds[:MOST_LIGHTS]):
        warn_once("point lights and image lights are left out, as they are by MuJoCo's own renderer since 3.12")
    is_lit = bool(lights if BEHAVIOUR.counts_only_drawn_lights else kinds)
    return View(
        size=(viewport.width, viewport.height),
        effects=effects,
        camera=mended(camera),
        head=head.tolist(),
        placement=mended(scene) if scene.enabletransform else None,
        lights=lights,
        ambient=0.0 if is_lit else AMBIENT_WITHOUT_LIGHTS,
        flexes=scene if BEHAVIOUR.has_flexes and scene.nflex else None,
        skins=scene if scene.nskin else None,
    )


def _exponent(context: MjrContext, number: int, light: mujoco.MjvLight, kind: int) -> float | None:
    """None for a directional light. OpenGL refuses one that is out of range, and keeps what that light had."""
    wanted = light.exponent if kind == SPOT else 0
    if 0 <= wanted <= GREATEST_EXPONENT:
        context.exponents[number] = wanted
    return context.exponents.get(number, 0) if kind == SPOT else None


_LIGHTS_HAVE_TYPES = hasattr(mujoco.MjvLight, "type")


def _kind_of(light: mujoco.MjvLight) -> int:
    return int(light.type if _LIGHTS_HAVE_TYPES else light.directional)


def _draw(view: View, scene: mujoco.MjvScene, context: MjrContext) -> None:
    viewport, framebuffer = context.viewport, context.framebuffer
    drawer, geoms = context.drawer(), _layout.geom_bytes(scene)
    framebuffer.grow_to_hold(viewport)
    if framebuffer.is_exactly(viewport):
        labels, unknown_types = drawer.draw(geoms, view, context, framebuffer.rgb, framebuffer.depths)
    else:
        rgb = np.empty((viewport.height, viewport.width, 3), np.uint8)
        depths = np.empty((viewport.height, viewport.width), np.float32)
        labels, unknown_types = drawer.draw(geoms, view, context, rgb, depths)
        framebuffer.paste(viewport, rgb, depths)
    for number in unknown_types:
        warn_once(f"geoms of type {number} are left out")
    for text, x, y in labels:
        place = viewport.left + int(x), viewport.bottom + int(y)
        _text.write(context, mujoco.mjtFont.mjFONT_SHADOW, text, place, _text.WHITE)


def _draw_border(scene: mujoco.MjvScene, context: MjrContext, whole: Rect) -> None:
    thickness = scene.framewidth
    lower, left = whole._replace(height=thickness), whole._replace(width=thickness)
    upper = lower._replace(bottom=whole.bottom + whole.height - thickness)
    right = left._replace(left=whole.left + whole.width - thickness)
    for side in (lower, upper, left, right):
        context.framebuffer.blend(side, tuple(mended(scene).framergb), 1)


def _show_depths(context: MjrContext) -> None:
    here, _ = context.framebuffer.overlap(context.viewport)
    context.framebuffer.rgb[here] = np.rint(context.framebuffer.depths[here].clip(0, 1) * 255)[..., None]
