"""Where the versions of MuJoCo draw differently. What a version adds to its structures is found by looking there."""

import re
from typing import NamedTuple

import mujoco

from ._warnings import warn_once

VERSION = tuple(int(number) for number in re.findall(r"\d+", mujoco.mj_versionString())[:3])
OLDEST_TRIED = (2, 3, 7)
NEWEST_TRIED = (4, 2)


class Behaviour(NamedTuple):
    has_flexes: bool = VERSION >= (3, 0)
    decor_casts_no_shadow: bool = VERSION >= (3, 0, 1)
    # Before, the renderer put the headlight at the camera.
    scene_places_headlight: bool = VERSION >= (3, 1)
    # In these, a context keeps `texrepeat` as whole numbers.
    truncates_repeats: bool = (3, 2) <= VERSION < (3, 2, 6)
    # Before, only the faces that are turned from a light cast its shadow, and so needed no offset.
    offsets_shadows: bool = VERSION >= (3, 3)
    triangles_have_two_sides: bool = VERSION >= (3, 3, 5)
    # Before, a flat texture was projected along z, and `texrepeat` did not apply to a mesh's own coordinates.
    primitives_have_uvs: bool = VERSION >= (3, 12)
    # Before, a point light that is not drawn still kept away the ambient light of a scene with no lights.
    counts_only_drawn_lights: bool = VERSION >= (3, 12)

    # Before, the frame of a stereo picture went around the right eye's half.
    frames_both_eyes: bool = VERSION >= (4, 0)


BEHAVIOUR = Behaviour()


def check() -> None:
    if VERSION < OLDEST_TRIED or VERSION[:2] > NEWEST_TRIED:
        warn_once(f"MuJoCo {mujoco.mj_versionString()} is outside the versions tried, so its pictures may differ")
