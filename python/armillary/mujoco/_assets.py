"""A model's meshes and textures, as they were when they were uploaded. Contexts share those that are equal."""

import weakref
from collections.abc import Callable
from typing import Any, TypeVar, cast

import mujoco
import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._native import MeshAsset, Primitives, TextureAsset
from . import _layout, _planes, _versions
from ._strides import mended
from ._warnings import warn_once

Asset = TypeVar("Asset")

# Before 3.2.1, a material's colours were its first or only texture.
_COLOR_ROLE = int(mujoco.mjtTextureRole.mjTEXROLE_RGB) if hasattr(mujoco, "mjtTextureRole") else 0

_alive: "weakref.WeakValueDictionary[tuple[object, ...], object]" = weakref.WeakValueDictionary()


def _shared(make: Callable[..., Asset], arrays: list[NDArray[Any] | None], *others: object) -> Asset:
    """What `make` gives for these arguments, which may have been made before."""
    arrays = [None if array is None else np.ascontiguousarray(array) for array in arrays]
    contents = [np.empty(0, np.uint8) if array is None else array.reshape(-1).view(np.uint8) for array in arrays]
    key = (make.__name__, _native.digest(contents), *others)
    asset = _alive.get(key)
    if asset is None:
        asset = _alive[key] = make(*arrays, *others)
    return cast(Asset, asset)


def _rows(array: NDArray[Any], first: int, count: int) -> NDArray[Any] | None:
    """Some rows of one of the model's arrays. An address of -1 stands for none."""
    return array[first : first + count] if first >= 0 else None


class Assets:
    """By MuJoCo's ids. `MujocoAssets` reads these attributes."""

    def __init__(self, model: mujoco.MjModel) -> None:
        quality = model.vis.quality
        counts = tuple(max(count, 0) for count in (quality.numslices, quality.numstacks, quality.numquads))
        planes = np.flatnonzero(model.geom_type == int(mujoco.mjtGeom.mjGEOM_PLANE))
        skyboxes = np.flatnonzero(model.tex_type == int(mujoco.mjtTexture.mjTEXTURE_SKYBOX))
        haze_color = tuple(mended(model.vis.rgba).haze[:3].tolist())
        self.layout = _layout.layout()
        self.kinds = [(name, int(number)) for name, number in mujoco.mjtGeom.__members__.items()]
        self.behaviour = _versions.BEHAVIOUR
        self.primitives = _shared(Primitives, [], counts, model.vis.map.haze, haze_color)
        self.meshes = [asset for mesh in range(model.nmesh) for asset in mesh_and_hull(model, mesh)]
        self.planes = [plane(model, int(geom)) for geom in planes]
        self.height_fields = [height_field(model, field) for field in range(model.nhfield)]
        self.skins = [skin(model, number) for number in range(model.nskin)]
        self.textures = [texture(model, number) for number in range(model.ntex)]
        self.skybox = int(skyboxes[0]) if len(skyboxes) else None
        textures = model.mat_texid.reshape(model.nmat, -1)[:, _COLOR_ROLE].tolist() if model.nmat else []
        uniform = model.mat_texuniform.astype(bool).tolist()
        repeats = np.trunc(model.mat_texrepeat) if self.behaviour.truncates_repeats else model.mat_texrepeat
        self.materials = list(zip(textures, uniform, repeats.tolist(), strict=True))


def mesh_and_hull(model: mujoco.MjModel, mesh: int) -> list[MeshAsset | None]:
    faces = model.mesh_faceadr[mesh], model.mesh_facenum[mesh]
    positions = _rows(model.mesh_vert, model.mesh_vertadr[mesh], model.mesh_vertnum[mesh])
    normals = _rows(model.mesh_normal, model.mesh_normaladr[mesh], model.mesh_normalnum[mesh])
    uvs = _rows(model.mesh_texcoord, model.mesh_texcoordadr[mesh], model.mesh_texcoordnum[mesh])
    face_uvs = None if uvs is None else _rows(model.mesh_facetexcoord, *faces)
    arrays = [positions, _rows(model.mesh_face, *faces), normals, _rows(model.mesh_facenormal, *faces), uvs, face_uvs]
    surface = _shared(MeshAsset.of_faces, arrays)
    if model.mesh_graphadr[mesh] < 0:
        return [surface, None]

    # A hull's graph has two counts, and then three numbers for each vertex and each face before the faces' corners.
    graph = model.mesh_graph[model.mesh_graphadr[mesh] :]
    vertex_count, face_count = graph[:2]
    hull = _rows(graph, 2 + 3 * vertex_count + 3 * face_count, 3 * face_count)
    has_uv_for_each_vertex = uvs is not None and len(uvs) >= model.mesh_vertnum[mesh]
    hull_uvs = uvs if has_uv_for_each_vertex else None
    return [surface, _shared(MeshAsset.of_faces, [positions, hull, None, None, hull_uvs, hull])]


def plane(model: mujoco.MjModel, geom: int) -> MeshAsset:
    return _shared(MeshAsset.of_plane, [_planes.grid_lines(model, geom, axis) for axis in (0, 1)])


def height_field(model: mujoco.MjModel, field: int) -> MeshAsset:
    columns = int(model.hfield_ncol[field])
    heights = _rows(model.hfield_data, model.hfield_adr[field], model.hfield_nrow[field] * columns)
    counts = columns, max(model.vis.quality.numquads, 0)
    return _shared(MeshAsset.of_height_field, [heights], tuple(model.hfield_size[field].tolist()), counts)


def skin(model: mujoco.MjModel, number: int) -> MeshAsset:
    count = model.skin_vertnum[number]
    positions = _rows(model.skin_vert, model.skin_vertadr[number], count)
    faces = _rows(model.skin_face, model.skin_faceadr[number], model.skin_facenum[number])
    uvs = _rows(model.skin_texcoord, model.skin_texcoordadr[number], count)
    return _shared(MeshAsset.of_skin, [positions, faces, uvs])


def texture(model: mujoco.MjModel, number: int) -> TextureAsset | None:
    try:
        pixels, color_space = _pixels(model, number)
    except (ValueError, RuntimeError, mujoco.FatalError) as cause:
        warn_once(f"texture {number} cannot be loaded, and is left out: {cause}")
        return None
    is_cube = bool(model.tex_type[number] != int(mujoco.mjtTexture.mjTEXTURE_2D))
    if pixels.shape[2] not in (3, 4):
        warn_once(f"texture {number} has {pixels.shape[2]} channels, and is left out as it is by MuJoCo")
        return None
    # MuJoCo decodes only flat textures.
    is_srgb = color_space is not None and color_space == int(mujoco.mjtColorSpace.mjCOLORSPACE_SRGB) and not is_cube
    return _shared(TextureAsset, [pixels], pixels.shape, is_cube, is_srgb)


def _pixels(model: mujoco.MjModel, number: int) -> tuple[NDArray[np.uint8], int | None]:
    """A texture's rows, columns and channels, and its colour space if this version has those."""
    start = int(model.tex_adr[number])
    if start < 0:
        # The model has only the file's name.
        pixels, color_space = mujoco.mj_loadTexture(model, number)
        return pixels, int(color_space)
    # Before 3.2.1, every texture had three channels.
    data, channels = (model.tex_data, model.tex_nchannel[number]) if hasattr(model, "tex_data") else (model.tex_rgb, 3)
    shape = int(model.tex_height[number]), int(model.tex_width[number]), int(channels)
    pixels = data[start : start + shape[0] * shape[1] * shape[2]].reshape(shape)
    return pixels, int(model.tex_colorspace[number]) if hasattr(model, "tex_colorspace") else None
