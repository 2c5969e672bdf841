"""Adding nodes to an engine."""

import math
from collections.abc import Iterable, Mapping
from typing import Literal, get_args

import numpy as np

from . import _checks, _contents, _poses, _settings, _trimesh
from ._base import EngineBase
from ._checks import ArrayLike, Color, PathLike
from ._contents import GREY, WHITE, Recipe, Trimesh
from ._errors import warn
from ._journal import Addition
from ._model import Arguments, Choices, Model, as_model

LightKind = Literal["directional", "point", "spot"]

WIDEST_POINT = 256


class Building(EngineBase):
    """Each method here adds a node, and returns the id that its pixels have in `Frame.instances`.

    `name` must be new. `pose` is a 4x4 matrix in the frame of `parent`, or of the world if there is none, and may
    scale. A colour is a name such as "red", "#rrggbb", or three or four sRGB values from 0 to 1.
    """

    def _add(
        self, name: str, pose: ArrayLike | None, parent: str | None, recipe: Recipe, model: Model | None = None
    ) -> int:
        matrix = np.eye(4) if pose is None else _checks.poses("pose", pose)
        with self._lock:
            if not _checks.text("name", name) or self._world.has_name(name):
                raise ValueError(f"name: expected one that no node has yet, not {name!r}")
            parent_id = None if parent is None else self._node(parent, "parent")
            addition = Addition(name, parent_id, matrix.ravel().tolist(), recipe, model)
            node = self._journal.next_id
            addition.apply(self._world, node)
            self._journal.additions[node] = addition
            self._journal.next_id += 1
            if model is not None:
                self._journal.next_id += model._source.node_count()
            self._follow_addition(node)
            return node

    def add_node(self, name: str, *, pose: ArrayLike | None = None, parent: str | None = None) -> int:
        """Adds an empty node, as a parent for others or a tip for `ik`, and returns its id."""
        return self._add(name, pose, parent, Recipe("empty"))

    def add_model(
        self,
        name: str,
        model: PathLike | Model,
        *,
        pose: ArrayLike | None = None,
        parent: str | None = None,
        packages: Mapping[str, PathLike] | None = None,
        arguments: Arguments | None = None,
        collision: bool = False,
        gltf_z_up: bool = False,
        collada_up_axis: bool = False,
        clip: str | int | None = None,
        variant: str | None = None,
        groups: Iterable[int] | None = None,
        folder: PathLike | None = None,
    ) -> int:
        """Adds a file, a URDF's text or a `Model`, standing upright under a new node, and returns that node's id.

        All of the model has that id in `Frame.instances`. In `Frame.ids`, each of its nodes has an id of its own, which
        `ids_of` lists. Their names and those of its joints start with `name`, as in "left/wrist".
        `Model` explains the arguments from `packages` on.
        """
        choices = Choices(packages, arguments, collision, gltf_z_up, collada_up_axis, clip, variant, groups, folder)
        loaded = as_model("model", model, choices)
        if loaded._source.has_panorama():
            warn("model: its panorama is left out, since it would light the whole scene; see `set_environment`")
        return self._add(name, pose, parent, Recipe("empty"), loaded)

    def add_mesh(
        self,
        name: str,
        vertices: ArrayLike | Trimesh,
        faces: ArrayLike | None = None,
        *,
        color: Color | None = None,
        pose: ArrayLike | None = None,
        parent: str | None = None,
        normals: ArrayLike | None = None,
        vertex_colors: ArrayLike | None = None,
        uvs: ArrayLike | None = None,
        texture: ArrayLike | None = None,
        metallic: float = 0.0,
        roughness: float = 0.5,
        unlit: bool = False,
        double_sided: bool = True,
    ) -> int:
        """Adds a mesh of triangles, and returns its id. The arrays are copied.

        Args:
            name: A name that no node has yet.
            vertices: (V, 3) positions. Or a trimesh, whose own colours or texture show unless others are given.
            faces: (F, 3) indices, counter-clockwise from the front.
            color: A name, "#rrggbb", or sRGB values from 0 to 1. A fourth below 1 lets what is behind show through.
            pose: A 4x4 matrix in the parent's frame.
            parent: The node that it moves with.
            normals: (V, 3). Without them it is smooth, but for its sharp edges.
            vertex_colors: (V, 3) or (V, 4), from 0 to 1 or of dtype uint8. They multiply `color`.
            uvs: (V, 2) places in the texture, from (0, 0) at its top left to (1, 1).
            texture: An (H, W, 3) or (H, W, 4) picture. It multiplies `color`.
            metallic: From 0, plastic, to 1, metal.
            roughness: From 0, polished, to 1, matt.
            unlit: Shows its colours as they are, whatever the lights.
            double_sided: Whether faces show from behind too. A closed mesh is drawn faster without.
        """
        positions: object = vertices
        if faces is None:
            is_uncolored = color is None and vertex_colors is None and texture is None
            parts = _trimesh.parts_of(vertices, with_colors=is_uncolored)
            positions, faces = parts.vertices, parts.faces
            uvs = parts.uvs if uvs is None else uvs
            if is_uncolored:
                color, vertex_colors, texture = parts.color, parts.vertex_colors, parts.texture
        if color is None:
            color = GREY if vertex_colors is None and texture is None else WHITE
        surface = _contents.surface(positions, faces, normals, vertex_colors, uvs, texture)
        finish = _contents.finish(color, metallic, roughness, unlit)
        recipe = Recipe("mesh", (surface, finish, _checks.flag("double_sided", double_sided)))
        return self._add(name, pose, parent, recipe)

    def add_points(
        self,
        name: str,
        points: ArrayLike,
        *,
        colors: ArrayLike | None = None,
        color: Color = WHITE,
        point_size: float = 3.0,
        pose: ArrayLike | None = None,
        parent: str | None = None,
    ) -> int:
        """Adds (N, 3) points as unlit dots, `point_size` pixels wide, and returns their node's id.

        `colors` has one for each point, from 0 to 1 or of dtype uint8, and `color` multiplies them. Dots have no
        surface, so they show only in colour images, and rays miss them.
        """
        places = _checks.floats("points", points, ("N", 3))
        own_colors = None if colors is None else _checks.colors("colors", colors, (len(places),))
        width = _checks.number("point_size", point_size, 0, WIDEST_POINT)
        return self._add(name, pose, parent, Recipe("points", (places, own_colors, _checks.color(color), width)))

    def add_light(
        self,
        name: str,
        kind: LightKind = "directional",
        *,
        color: Color = WHITE,
        intensity: float = 1.0,
        shadows: bool = False,
        angle: float = math.pi / 4,
        pose: ArrayLike | None = None,
        parent: str | None = None,
    ) -> int:
        """Adds a light, and returns its id. A scene with none is lit by three that follow the camera.

        Args:
            name: A name that no node has yet.
            kind: "directional" for parallel rays, "point" or "spot".
            color: The colour of its light.
            intensity: What a white matt surface that faces it shows, where 1 is full white. That of a point or a spot
                holds at one metre, and falls with the square of distance.
            shadows: Whether it casts them.
            angle: From a spot's axis to the edge of its beam.
            pose: A 4x4 matrix in the parent's frame. It shines along +Z, so `look_at` aims it. The default shines down.
            parent: The node that it moves with.
        """
        _checks.choice("kind", kind, get_args(LightKind))
        strength = _checks.number("intensity", intensity, 0, _checks.LARGEST_FLOAT32)
        cone = _settings.cone(angle)
        recipe = Recipe("light", (kind, _checks.color(color), strength, _checks.flag("shadows", shadows), cone))
        if pose is None:
            zenith, _ = _poses.UPWARDS[self._up]
            pose = _poses.facing(np.zeros(3), -np.array(zenith, dtype=np.float64), self._up, "pose")
        return self._add(name, pose, parent, recipe)
