"""From the keywords of the `set_` methods to the settings of `python/src/settings.rs`. None leaves a thing as it is."""

import math
import os
from typing import Literal, get_args

import numpy as np

from . import _checks, _native, _pictures
from ._checks import LARGEST_FLOAT32, ArrayLike, Color
from ._contents import WHITE
from ._pictures import Picture, PictureLike

ToneMap = Literal["clamp", "neutral"]
#: Values by name, in the order in which they are to be set.
Settings = dict[str, object]

#: A spot is at its full within this share of its angle.
SPOT_CORE = 0.7


def cone(angle: float) -> tuple[float, float]:
    """A spot's inner and outer half angles."""
    outer = _checks.number("angle", angle, 0, math.pi / 2)
    return outer * SPOT_CORE, outer


def _numbers(most: float, **given: float | None) -> Settings:
    return {name: _checks.number(name, value, 0, most) for name, value in given.items() if value is not None}


def _flags(**given: bool | None) -> Settings:
    return {name: _checks.flag(name, value) for name, value in given.items() if value is not None}


def material(
    color: Color | None = None,
    texture: PictureLike | None = None,
    tint: Color | None = None,
    metallic: float | None = None,
    roughness: float | None = None,
    emissive: Color | None = None,
    unlit: bool | None = None,
) -> Settings:
    """For `Engine.set_material`."""
    settings: Settings = {}
    if color is not None or texture is not None:
        picture = None if texture is None else _pictures.prepared("texture", texture, "texture")
        settings["paint"] = _checks.color(WHITE if color is None else color), picture
    if tint is not None:
        if color is not None:
            raise ValueError("tint: it takes the place of `color`, so give only one of them")
        settings["tint"] = _opaque("tint", tint)
    if emissive is not None:
        settings["emissive"] = _opaque("emissive", emissive)
    return settings | _flags(unlit=unlit) | _numbers(1, metallic=metallic, roughness=roughness)


def _opaque(argument: str, color: Color) -> list[float]:
    rgba = _checks.color(color, argument)
    if rgba[3] < 1:
        raise ValueError(f"{argument}: it can have no alpha")
    return rgba


def light(
    color: Color | None = None, intensity: float | None = None, shadows: bool | None = None, angle: float | None = None
) -> Settings:
    """For `Engine.set_light`."""
    settings = _numbers(LARGEST_FLOAT32, intensity=intensity) | _flags(shadows=shadows)
    if color is not None:
        settings["light_color"] = _checks.color(color)
    if angle is not None:
        settings["cone"] = cone(angle)
    return settings


def environment(
    panorama: PictureLike | None = None,
    rotation: float | None = None,
    intensity: float | None = None,
    blur: float | None = None,
    visible: bool | None = None,
) -> Settings:
    """For `Engine.set_environment`."""
    settings: Settings = {}
    if panorama is not None:
        settings["panorama"] = _pictures.prepared("panorama", panorama, "panorama")
    if rotation is not None:
        settings["rotation"] = math.fmod(_checks.number("rotation", rotation), math.tau)
    if visible is not None:
        settings["show_panorama" if _checks.flag("visible", visible) else "hide_panorama"] = None
    return settings | _numbers(LARGEST_FLOAT32, intensity=intensity) | _numbers(1, blur=blur)


def effects(
    exposure: float | None = None,
    tone_map: ToneMap | None = None,
    bloom: float | None = None,
    ambient_occlusion: float | None = None,
    focus: float | None = None,
    focus_blur: float | None = None,
    fog: ArrayLike | Literal[False] | None = None,
    fog_color: Color | None = None,
) -> Settings:
    """For `Engine.set_effects`."""
    settings = _numbers(LARGEST_FLOAT32, exposure=exposure, bloom=bloom, ambient_occlusion=ambient_occlusion)
    if tone_map is not None:
        settings["is_tone_mapped"] = _checks.choice("tone_map", tone_map, get_args(ToneMap)) == "neutral"
    if focus is not None:
        blur = None if focus_blur is None else _checks.number("focus_blur", focus_blur, 0, 1)
        settings["focus"] = _checks.number("focus", focus, 0, LARGEST_FLOAT32), blur
    elif focus_blur is not None:
        raise ValueError("focus_blur: it goes with `focus`")
    if fog is not None:
        settings["fog"] = None if fog is False else _fog(fog, WHITE if fog_color is None else fog_color)
    elif fog_color is not None:
        raise ValueError("fog_color: it goes with `fog`")
    return settings


def _fog(distances: ArrayLike, color: Color) -> tuple[list[float], float, float]:
    start, end = _checks.singles("fog", distances, (2,)).tolist()
    if not 0 <= start < end:
        raise ValueError(f"fog: expected (start, end), from 0 and with the end further away, not ({start:g}, {end:g})")
    return _opaque("fog_color", color), start, end


def background(color: Color | PictureLike) -> Settings:
    """For `Engine.set_background`."""
    if isinstance(color, str):
        is_picture = _native.named_color(_checks.text("color", color)) is None and bool(os.path.splitext(color)[1])
    else:
        is_picture = isinstance(color, Picture | os.PathLike) or np.ndim(_checks.array("color", color)) > 1
    if is_picture:
        return {"background_picture": _pictures.prepared("color", color, "background")}
    return {"background": _checks.color(color)}  # type: ignore[arg-type]
