"""Changing how a scene looks."""

from typing import Literal

from . import _checks, _settings
from ._base import EngineBase, NodeSetting
from ._checks import ArrayLike, Color
from ._journal import SCENE
from ._pictures import PictureLike
from ._settings import Settings, ToneMap


class Looks(EngineBase):
    """What is left out stays as it is. Once its picture is loaded, each change costs less than a small frame.

    A picture is a `Picture`, or anything that one can be made from.
    """

    def set_color(self, name: str, color: Color) -> None:
        """Recolours a node's own meshes or light, or if it has neither, all the meshes under it.

        The colour takes the place of a texture, and multiplies the colours of vertices and points.
        """
        rgba = _checks.color(color)
        with self._lock:
            nodes = self._world.colored_by(self._node(name))
            self._restyle(for_each(nodes, {"paint": (rgba, None), "light_color": rgba}))

    def set_material(
        self,
        name: str,
        *,
        color: Color | None = None,
        texture: PictureLike | None = None,
        tint: Color | None = None,
        metallic: float | None = None,
        roughness: float | None = None,
        emissive: Color | None = None,
        unlit: bool | None = None,
    ) -> None:
        """Changes the material of a shape, a mesh, one link of a robot or a whole model.

        Args:
            name: The node. What has been added under it stays as it is.
            color: With `texture`, it replaces the old colour and the old texture, even if only one of them is given.
            texture: A picture, which `color` multiplies. A mesh with no texture coordinates gets the square in its
                middle, from each side of the mesh's box.
            tint: A colour in place of the old one, which keeps the old texture and multiplies it.
            metallic: From 0, plastic, to 1, metal. It multiplies a glTF's own map of that.
            roughness: From 0, polished, to 1, matt. So does this.
            emissive: The light that it gives off, which falls on nothing else.
            unlit: Whether it shows its colours as they are, whatever the lights.
        """
        settings = _settings.material(color, texture, tint, metallic, roughness, emissive, unlit)
        with self._lock:
            self._restyle(self._for_meshes(name, settings))

    def set_light(
        self,
        name: str,
        *,
        color: Color | None = None,
        intensity: float | None = None,
        shadows: bool | None = None,
        angle: float | None = None,
    ) -> None:
        """Changes a light. `add_light` explains the arguments, and `set_pose` aims it."""
        settings = _settings.light(color, intensity, shadows, angle)
        with self._lock:
            self._restyle(self._for_light(name, settings))

    def set_environment(
        self,
        panorama: PictureLike | None = None,
        *,
        rotation: float | None = None,
        intensity: float | None = None,
        blur: float | None = None,
        visible: bool | None = None,
    ) -> None:
        """Lights the scene with a picture of all that lies around it. `set_ambient` takes that away again.

        Args:
            panorama: An equirectangular picture, twice as wide as it is high. It takes the place of the sky, the
                ambient light and the three lights of a scene that has none. It starts unturned, sharp and visible, at
                an intensity of 1.
            rotation: About the vertical, counter-clockwise from above.
            intensity: Multiplies its light.
            blur: From 0 to 1: how blurred it shows behind the scene.
            visible: Whether it shows there. A background picture stays in front of it unless this is given as True.
        """
        settings = _settings.environment(panorama, rotation, intensity, blur, visible)
        with self._lock:
            self._restyle(self._for_environment(settings))

    def set_effects(
        self,
        *,
        exposure: float | None = None,
        tone_map: ToneMap | None = None,
        bloom: float | None = None,
        ambient_occlusion: float | None = None,
        focus: float | None = None,
        focus_blur: float | None = None,
        fog: ArrayLike | Literal[False] | None = None,
        fog_color: Color | None = None,
    ) -> None:
        """Changes what happens to the light on its way to the picture. No label is affected.

        Args:
            exposure: Multiplies the light.
            tone_map: "neutral" rolls highlights off to white, and "clamp" cuts them off.
            bloom: The share of what is brighter than white that spreads around it, or 0 for none.
            ambient_occlusion: How many metres the shade in creases and corners reaches, or 0 for none.
            focus: The distance that is sharp, or 0 for everything.
            focus_blur: With that, the radius of the blur far away, as a share of the height. The default is 0.012.
            fog: The distances (start, end) between which it thickens, or False for none.
            fog_color: With that, its colour. The default is white.
        """
        settings = _settings.effects(exposure, tone_map, bloom, ambient_occlusion, focus, focus_blur, fog, fog_color)
        with self._lock:
            self._restyle(for_each([SCENE], settings))

    def set_background(self, color: Color | PictureLike) -> None:
        """Shows a colour where nothing is, or a picture, which is scaled and cropped to fill the frame.

        `Frame.rgba` has nothing there, unless this is a colour with an alpha below 1. `Frame.color` has no alpha, so
        it shows such a colour in full.
        """
        settings = _settings.background(color)
        with self._lock:
            self._restyle(for_each([SCENE], settings))

    def set_ambient(self, color: Color) -> None:
        """Sheds this light on every surface alike, in place of the sky's. With "black", only the lights shine."""
        rgba = _checks.color(color)
        with self._lock:
            self._restyle([(SCENE, "ambient", rgba)])

    def _for_meshes(self, name: str, settings: Settings) -> list[NodeSetting]:
        return for_each(self._world.meshes_of(self._node(name)), settings)

    def _for_light(self, name: str, settings: Settings) -> list[NodeSetting]:
        node = self._node(name)
        if not self._world.is_spot(node) and "cone" in settings:
            raise ValueError(f"angle: only a spot has one, and `{name}` is not a spot")
        return for_each([node], settings)

    def _for_environment(self, settings: Settings) -> list[NodeSetting]:
        if settings and "panorama" not in settings and not self._world.has_panorama():
            raise ValueError("panorama: it is needed, since the scene has none yet")
        return for_each([SCENE], settings)


def for_each(nodes: list[int], settings: Settings) -> list[NodeSetting]:
    """The same settings for each of these nodes."""
    return [(node, topic, value) for node in nodes for topic, value in settings.items()]
