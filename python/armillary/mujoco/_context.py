"""What stands for an `MjrContext`."""

import functools
import threading
import weakref
from typing import Any, ClassVar

import mujoco
import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._threads import new_lock
from ._assets import Assets
from ._framebuffer import Framebuffer, Rect
from ._strides import mended

GL_RGB = 0x1907
# Of `mjtDepthMap`, which came with 3.0.
ZERO_IS_NEAR = 0
# llvmpipe gives this many for any number that is asked for but 0.
SAMPLES = 4
FONT_SCALES = range(100, 301, 50)
# The height of a line of normal and of big text, at each of those scales.
LINE_HEIGHTS = dict(zip(FONT_SCALES, [(18, 37), (28, 54), (37, 71), (45, 89), (54, 106)], strict=True))
# Letters fill this share of a line's height, which makes them about as wide as MuJoCo's.
LETTER_SHARE = 0.9

# These name OpenGL's objects or give their sizes. There are none here, so each is 0 or holds zeros.
_HANDLES = (
    *("offFBO", "offFBO_r", "offColor", "offColor_r", "offDepthStencil", "offDepthStencil_r", "shadowFBO", "shadowTex"),
    *("basePlane", "baseMesh", "baseHField", "baseBuiltin", "baseFontNormal", "baseFontShadow", "baseFontBig"),
    *("rangePlane", "rangeMesh", "rangeHField", "rangeBuiltin", "rangeFont"),
)
_FOR_EACH_AUXILIARY = ("auxWidth", "auxHeight", "auxSamples", "auxFBO", "auxFBO_r", "auxColor", "auxColor_r")
_FOR_EACH_SKIN = ("skinvertVBO", "skinnormalVBO", "skintexcoordVBO", "skinfaceVBO")
_OF_A_MODEL = ("offSamples", "lineWidth", "shadowSize", "shadowClip", "shadowScale", "fogStart", "fogEnd", "ntexture")
# The lengths of its arrays: of auxiliary buffers, of textures, and of the letters of ASCII.
_AUXILIARIES = 10
_TEXTURES = 1000
_LETTERS = 127

_last_used = threading.local()


class MjrContext:
    """A model's meshes and textures, and an offscreen buffer. Its public attributes are named as MuJoCo's are."""

    # A hard reset frees a context just before it makes one for the same assets, so the last ones are kept.
    _last_freed: ClassVar[Assets | None] = None

    def __init__(self, model: mujoco.MjModel | None = None, fontscale: int = 150, /) -> None:
        if model is not None and not isinstance(model, mujoco.MjModel):
            raise TypeError(f"MjrContext: the model must be an MjModel, and not {type(model).__name__}")
        self.lock = new_lock()
        self.framebuffer = Framebuffer()
        self.viewport = Rect(0, 0, 0, 0)
        self.exponents: dict[int, float] = {}
        self._assets: Assets | None = None
        self._drawer: _native.MujocoAssets | None = None

        self.glInitialized = 1
        self.windowAvailable = self.windowSamples = self.windowStereo = self.windowDoublebuffer = 0
        self.currentBuffer = int(mujoco.mjtFramebuffer.mjFB_OFFSCREEN)
        self.readPixelFormat = GL_RGB
        self.readDepthMap = ZERO_IS_NEAR
        self.offWidth = self.offHeight = self.nskin = 0
        self.fogRGBA = np.zeros(4, np.float32)
        vars(self).update(dict.fromkeys((*_HANDLES, *_OF_A_MODEL), 0))
        vars(self).update({name: np.zeros(_AUXILIARIES, np.int32) for name in _FOR_EACH_AUXILIARY})
        self._list_assets(model)
        self.set_font(fontscale)
        if model is not None:
            self._read(model)

    def _list_assets(self, model: mujoco.MjModel | None) -> None:
        def listed(name: str, length: int, kind: type = np.int32) -> NDArray[Any]:
            """One of the model's arrays, with the zeros that fill MuJoCo's fixed ones."""
            own: NDArray[Any] = np.ravel(getattr(model, name, ())).astype(kind)
            return np.pad(own, (0, max(length - len(own), 0)))

        self.textureType = listed("tex_type", _TEXTURES)
        self.texture = np.zeros(len(self.textureType), np.uint32)
        self.mat_texid = listed("mat_texid", 0)
        self.mat_texuniform = listed("mat_texuniform", 0)
        self.mat_texrepeat = listed("mat_texrepeat", 0, np.float32)
        vars(self).update({name: np.zeros(getattr(model, "nskin", 0), np.uint32) for name in _FOR_EACH_SKIN})

    @property
    def charWidth(self) -> NDArray[np.int32]:
        """Of each letter of ASCII, in pixels."""
        return _widths(self.charHeight)

    @property
    def charWidthBig(self) -> NDArray[np.int32]:
        """The same, in the big font."""
        return _widths(self.charHeightBig)

    def _read(self, model: mujoco.MjModel) -> None:
        visual, extent = model.vis, model.stat.extent
        self.offWidth = visual.global_.offwidth
        self.offHeight = visual.global_.offheight
        self.offSamples = SAMPLES if visual.quality.offsamples else 0
        self.lineWidth = visual.global_.linewidth
        self.shadowSize = visual.quality.shadowsize
        self.shadowClip = float(np.float32(extent * visual.map.shadowclip))
        self.shadowScale = visual.map.shadowscale
        self.fogStart = extent * visual.map.fogstart
        self.fogEnd = extent * visual.map.fogend
        self.fogRGBA = mended(visual.rgba).fog.copy()
        self.ntexture = model.ntex
        self.nskin = model.nskin
        self._assets = Assets(model)
        _last_used.context = weakref.ref(self)

    def set_font(self, scale: int) -> None:
        self.fontScale = min(FONT_SCALES, key=lambda known: abs(known - int(scale)))
        self.charHeight, self.charHeightBig = LINE_HEIGHTS[self.fontScale]

    def assets_to_change(self, call: str) -> Assets:
        self._drawer = None
        return self._live_assets(call)

    def drawer(self) -> _native.MujocoAssets:
        if self._drawer is None:
            self._drawer = _native.MujocoAssets(self._live_assets("mjr_render"))
        return self._drawer

    def _live_assets(self, call: str) -> Assets:
        if self._assets is None:
            raise mujoco.FatalError(f"{call}: the context has been freed, or was made for no model")
        return self._assets

    def free(self) -> None:
        """Lets go of the meshes, the textures and the buffer."""
        with self.lock:
            MjrContext._last_freed = self._assets or MjrContext._last_freed
            self._assets = self._drawer = None
            self.framebuffer = Framebuffer()
            self.offWidth = self.offHeight = 0

    def __del__(self) -> None:
        type(self)._last_freed = getattr(self, "_assets", None) or type(self)._last_freed

    def __reduce__(self) -> tuple[object, ...]:
        raise TypeError("cannot pickle an MjrContext: make a new one for the model")


def _widths(line_height: int) -> NDArray[np.int32]:
    return np.array([lettering(chr(code), line_height).shape[1] for code in range(_LETTERS)], np.int32)


@functools.lru_cache(maxsize=256)
def lettering(text: str, line_height: int) -> NDArray[np.float32]:
    """How much of each pixel a line of text covers."""
    return _native.lettering(text[: mujoco.mjMAXOVERLAY], round(line_height * LETTER_SHARE))


def used(call: str, context: object) -> MjrContext:
    """Checks an argument, and notes it for the calls that take no context."""
    if not isinstance(context, MjrContext):
        kind = type(context).__name__
        cause = "it was made before armillary.mujoco.install()" if kind == "MjrContext" else f"it is a {kind}"
        raise TypeError(f"{call}: `con` must be one of Armillary's contexts, but {cause}")
    _last_used.context = weakref.ref(context)
    return context


def last_used(call: str) -> MjrContext:
    """This thread's nearest thing to OpenGL's current context."""
    context: MjrContext | None = getattr(_last_used, "context", lambda: None)()
    if context is None:
        raise mujoco.FatalError(f"{call}: this thread has used no context yet")
    return context
