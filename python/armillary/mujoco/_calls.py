"""MuJoCo's `mjr_` functions, with its own names for them and for their arguments. Any that is not here is refused."""

from typing import Any

import mujoco
import numpy as np
from numpy.typing import NDArray

from . import _assets, _scene, _text
from ._context import GL_RGB, ZERO_IS_NEAR, MjrContext, last_used, used
from ._framebuffer import Rect
from ._warnings import warn_once

GL_BGR = 0x80E0


def _rect(rect: mujoco.MjrRect) -> Rect:
    return Rect(rect.left, rect.bottom, rect.width, rect.height)


def _string(text: str | bytes | None) -> str:
    return text.decode(errors="replace") if isinstance(text, bytes) else text or ""


def _image(call: str, name: str, array: object, dtype: type, shape: tuple[int, ...]) -> NDArray[Any]:
    """The start of an array of any shape, as an image."""
    if not isinstance(array, np.ndarray) or array.dtype != dtype or not array.flags.c_contiguous:
        raise TypeError(f"{call}: `{name}` must be a contiguous array of {np.dtype(dtype)}")
    if array.shape == shape:
        return array
    count = shape[0] * shape[1] * (shape[2] if len(shape) > 2 else 1)
    if array.size < count:
        raise ValueError(f"{call}: `{name}` holds {array.size} numbers, but the viewport takes {count}")
    return array.reshape(-1)[:count].reshape(shape)


def _check_id(call: str, number: int, in_model: int, in_context: int) -> None:
    if not 0 <= number < min(in_model, in_context):
        raise mujoco.FatalError(f"{call}: {number} is not an id: the model has {in_model}, its context {in_context}")


def mjr_render(viewport: mujoco.MjrRect, scn: mujoco.MjvScene, con: MjrContext) -> None:
    with used("mjr_render", con).lock:
        _scene.render(_rect(viewport), scn, con)


def mjr_readPixels(
    rgb: NDArray[np.uint8] | None, depth: NDArray[np.float32] | None, viewport: mujoco.MjrRect, con: MjrContext
) -> None:
    call, rect = "mjr_readPixels", _rect(viewport)
    with used(call, con).lock:
        if rect.is_empty():
            return
        if con.readPixelFormat not in (GL_RGB, GL_BGR):
            raise NotImplementedError(f"armillary.mujoco does not cover a readPixelFormat of {con.readPixelFormat}")
        rgb = None if rgb is None else _image(call, "rgb", rgb, np.uint8, (rect.height, rect.width, 3))
        depth = None if depth is None else _image(call, "depth", depth, np.float32, (rect.height, rect.width))
        framebuffer = con.framebuffer
        framebuffer.grow_to_hold(rect)
        here, there = framebuffer.overlap(rect)
        if rgb is not None:
            rgb[there] = framebuffer.rgb[here] if con.readPixelFormat == GL_RGB else framebuffer.rgb[here][..., ::-1]
        if depth is not None and int(con.readDepthMap) == ZERO_IS_NEAR:
            np.subtract(np.float32(1), framebuffer.depths[here], out=depth[there])
        elif depth is not None:
            depth[there] = framebuffer.depths[here]


def mjr_drawPixels(
    rgb: NDArray[np.uint8] | None, depth: NDArray[np.float32] | None, viewport: mujoco.MjrRect, con: MjrContext
) -> None:
    call, rect = "mjr_drawPixels", _rect(viewport)
    with used(call, con).lock:
        if depth is not None:
            raise NotImplementedError("armillary.mujoco does not cover mjr_drawPixels with depths")
        if rgb is not None and not rect.is_empty():
            rgb = np.ascontiguousarray(rgb, np.uint8)
            con.framebuffer.paste(rect, _image(call, "rgb", rgb, np.uint8, (rect.height, rect.width, 3)), None)


def mjr_uploadTexture(m: mujoco.MjModel, con: MjrContext, texid: int) -> None:
    call = "mjr_uploadTexture"
    with used(call, con).lock:
        textures = con.assets_to_change(call).textures
        _check_id(call, texid, m.ntex, len(textures))
        textures[texid] = _assets.texture(m, texid)


def mjr_uploadMesh(m: mujoco.MjModel, con: MjrContext, meshid: int) -> None:
    call = "mjr_uploadMesh"
    with used(call, con).lock:
        meshes = con.assets_to_change(call).meshes
        _check_id(call, meshid, m.nmesh, len(meshes) // 2)
        meshes[2 * meshid : 2 * meshid + 2] = _assets.mesh_and_hull(m, meshid)


def mjr_uploadHField(m: mujoco.MjModel, con: MjrContext, hfieldid: int) -> None:
    call = "mjr_uploadHField"
    with used(call, con).lock:
        fields = con.assets_to_change(call).height_fields
        _check_id(call, hfieldid, m.nhfield, len(fields))
        fields[hfieldid] = _assets.height_field(m, hfieldid)


def mjr_setBuffer(framebuffer: int, con: MjrContext) -> None:
    used("mjr_setBuffer", con)
    if int(framebuffer) == int(mujoco.mjtFramebuffer.mjFB_WINDOW):
        warn_once("mjr_setBuffer cannot choose a window, so pictures go to the offscreen buffer")


def mjr_restoreBuffer(con: MjrContext) -> None:
    used("mjr_restoreBuffer", con)


def mjr_resizeOffscreen(width: int, height: int, con: MjrContext) -> None:
    used("mjr_resizeOffscreen", con)
    con.offWidth, con.offHeight = width, height


def mjr_maxViewport(con: MjrContext) -> mujoco.MjrRect:
    used("mjr_maxViewport", con)
    return mujoco.MjrRect(0, 0, con.offWidth, con.offHeight)


def mjr_changeFont(fontscale: int, con: MjrContext) -> None:
    used("mjr_changeFont", con).set_font(fontscale)


def mjr_overlay(
    font: int, gridpos: int, viewport: mujoco.MjrRect, overlay: str, overlay2: str | None, con: MjrContext
) -> None:
    with used("mjr_overlay", con).lock:
        if not _rect(viewport).is_empty():
            _text.overlay(con, font, int(gridpos), _rect(viewport), _string(overlay), _string(overlay2))


def mjr_text(font: int, txt: str, con: MjrContext, x: float, y: float, r: float, g: float, b: float) -> None:
    with used("mjr_text", con).lock:
        left, bottom, width, height = con.viewport
        if 0 <= x <= 1 and 0 <= y <= 1:
            _text.write(con, font, _string(txt), (left + int(x * width), bottom + int(y * height)), (r, g, b))


def mjr_rectangle(viewport: mujoco.MjrRect, r: float, g: float, b: float, a: float) -> None:
    context = last_used("mjr_rectangle")
    with context.lock:
        context.viewport = _rect(viewport)
        context.framebuffer.blend(context.viewport, (r, g, b), a)


def mjr_label(
    viewport: mujoco.MjrRect,
    font: int,
    txt: str,
    r: float,
    g: float,
    b: float,
    a: float,
    rt: float,
    gt: float,
    bt: float,
    con: MjrContext,
) -> None:
    with used("mjr_label", con).lock:
        mjr_rectangle(viewport, r, g, b, a)
        if txt and not con.viewport.is_empty():
            _text.write_centred(con, font, _string(txt), con.viewport, (rt, gt, bt))


def mjr_finish() -> None:
    """Every call has finished when it returns."""


def mjr_getError() -> int:
    """Errors are raised where they happen."""
    return 0
