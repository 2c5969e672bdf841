"""Opening, adding, changing and removing."""

import json
import math

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose
from PIL import Image
from support import ALL, SIZE, K, arm, assert_same, facing_camera, square

import armillary
from armillary import translation

MIDDLE = (62, 78)
QUADRANTS = np.array([[[255, 0, 0], [0, 255, 0]], [[0, 0, 255], [255, 255, 0]]], dtype=np.uint8)


def test_images_have_the_shapes_and_types_that_are_promised():
    frame = arm().render("eye", ALL)
    layouts = {name: (getattr(frame, name).dtype, getattr(frame, name).shape) for name in ALL}
    assert layouts == {
        "color": (np.uint8, (120, 160, 3)),
        "depth": (np.float32, (120, 160)),
        "ids": (np.uint32, (120, 160)),
        "normals": (np.float32, (120, 160, 3)),
        "points": (np.float64, (120, 160, 3)),
    }
    for name in ALL:
        assert getattr(frame, name).flags.c_contiguous
        assert np.array_equal(getattr(arm().render("eye", name), name), getattr(frame, name))
    assert not frame.points[frame.ids == 0].any()
    with pytest.raises(AttributeError, match="outputs"):
        arm().render("eye").depth  # noqa: B018


def test_points_and_normals_are_in_the_world():
    engine = armillary.Engine(up="z")
    engine.add_box("block", (1, 2, 3), pose=translation(10, 20, 30))
    engine.add_camera("eye", K, SIZE, pose=engine.look_at((14, 23, 34), (10, 20, 30)))
    frame = engine.render(outputs=ALL)
    seen = frame.ids == engine.id_of("block")
    within = (frame.points[seen] - (10, 20, 30)) / (0.5, 1, 1.5)
    assert seen.sum() > 2000
    assert_allclose(within.max(axis=1), 1, atol=1e-5)
    assert_allclose((within * frame.normals[seen]).sum(axis=1), 1, atol=1e-5)
    # The top of the block is at the top of the picture.
    assert_allclose(frame.normals[seen][0], (0, 0, 1), atol=1e-6)


@pytest.mark.parametrize("up", ["y", "z"])
@pytest.mark.parametrize(
    ("kind", "sizes", "top"),
    [("sphere", [0.5], 0.5), ("cylinder", [0.1, 3], 1.5), ("capsule", [0.2, 1], 0.7), ("cone", [1, 2], 1)],
)
def test_shapes_stand_along_the_axis_that_is_up(up, kind, sizes, top):
    engine = armillary.Engine(up=up)
    node = getattr(engine, f"add_{kind}")("shape", *sizes)
    upwards = np.eye(3)["xyz".index(up)]
    hit = engine.cast_rays(upwards * 5 + (1e-9, 0, 0), -upwards)
    assert hit.ids == node
    assert hit.distances == pytest.approx(5 - top, abs=1e-6)


@pytest.mark.parametrize(
    "color", ["#ff8000", (1, 128 / 255, 0), [1, 128 / 255, 0, 1], np.array([255, 128, 0], dtype=np.uint8)]
)
def test_colors_are_srgb(color):
    engine = facing_camera()
    engine.add_mesh("sheet", *square(), color=color, unlit=True)
    assert engine.render().color[MIDDLE].tolist() == [255, 128, 0]


def test_a_node_is_moved_recolored_hidden_and_removed():
    engine = facing_camera()
    engine.set_background("navy")
    empty = engine.render(outputs=ALL)
    assert (empty.color == (0, 0, 128)).all()
    engine.add_node("holder")
    sheet = engine.add_mesh("sheet", *square(), color="red", unlit=True, parent="holder")
    assert engine.labels[sheet] == "sheet"

    engine.set_pose("holder", translation(0, 0, 1.5))
    engine.set_color("holder", "lime")
    frame = engine.render(outputs=ALL)
    assert (frame.color[MIDDLE].tolist(), frame.ids[MIDDLE]) == ([0, 255, 0], sheet)
    assert frame.depth[MIDDLE] == pytest.approx(3.5)

    engine.hide("holder")
    assert_same(engine.render(outputs=ALL), empty)
    engine.show("holder")
    assert_same(engine.render(outputs=ALL), frame)
    engine.remove("holder")
    assert_same(engine.render(outputs=ALL), empty)
    assert engine.names == ["eye"]
    assert engine.add_sphere("sheet", 1) > sheet


def test_recoloring_one_copy_of_a_model_leaves_the_other(tmp_path):
    trimesh.creation.box().export(tmp_path / "box.stl")
    model = armillary.Model(tmp_path / "box.stl")
    engine = facing_camera()
    engine.add_model("one", model, pose=translation(-1, 0, 4))
    engine.add_model("other", model, pose=translation(1, 0, 4))
    before = engine.render().color
    engine.set_color("one", "red")
    after = engine.render().color
    assert np.array_equal(before[:, 80:], after[:, 80:])
    assert after[62, 45, 0] > 2 * after[62, 45, 1].astype(int)


def test_a_variant_of_a_gltf_file_is_chosen_by_name(tmp_path):
    for name, content in trimesh.exchange.gltf.export_gltf(trimesh.Trimesh(*square())).items():
        (tmp_path / name).write_bytes(content)
    file = tmp_path / "model.gltf"
    gltf = json.loads(file.read_text())
    gltf["materials"] = [
        {"pbrMetallicRoughness": {"baseColorFactor": color}, "extensions": {"KHR_materials_unlit": {}}}
        for color in ([1, 0, 0, 1], [0, 1, 0, 1])
    ]
    gltf["extensions"] = {"KHR_materials_variants": {"variants": [{"name": "Lime"}]}}
    mappings = {"KHR_materials_variants": {"mappings": [{"material": 1, "variants": [0]}]}}
    gltf["meshes"][0]["primitives"][0].update(material=0, extensions=mappings)
    file.write_text(json.dumps(gltf))

    for variant, expected in (None, [255, 0, 0]), ("Lime", [0, 255, 0]):
        engine = armillary.Engine.open(file, variant=variant)
        engine.add_camera("eye", K, SIZE)
        assert engine.render("eye").color[MIDDLE].tolist() == expected
    with pytest.raises(ValueError, match=r"model\.gltf.*Lima.*Lime"):
        armillary.Engine.open(file, variant="Lima")


def test_lights_follow_the_inverse_square_and_cast_shadows():
    engine = armillary.Engine(up="z")
    engine.set_ambient("black")
    engine.add_plane("floor", (9, 9), color="white", roughness=1)
    engine.add_camera("eye", K, SIZE, pose=engine.look_at((0, 0, 9), (0, 0, 0)))

    def brightness(**options):
        return int(engine.render(**options).color[MIDDLE][0])

    engine.add_light("lamp", intensity=0.4)
    sunlit = brightness()
    assert sunlit > 100
    for kind in ("point", "spot"):
        engine.remove("lamp")
        engine.add_light("lamp", kind, intensity=0.4 * 9, shadows=True, pose=engine.look_at((0, 0, 3), (0, 0, 0)))
        assert brightness() == pytest.approx(sunlit, abs=1)

    engine.set_pose("lamp", engine.look_at((2, 0, 2), (0, 0, 0)))
    engine.add_sphere("ball", 0.3, pose=translation(1, 0, 1))
    assert brightness() == 0
    assert brightness(shadows=False) > 100
    engine.set_color("lamp", "blue")
    assert brightness(shadows=False) == 0


def test_a_point_cloud_lands_where_the_camera_matrix_says():
    engine = facing_camera()
    engine.set_background("black")
    pixels = np.array([(20, 30), (140, 100)])
    points = np.column_stack([pixels, (1, 1)]) @ np.linalg.inv(K).T * 3
    engine.add_points("cloud", points, colors=[(1, 0, 0), (0, 0, 1)], point_size=4)
    color = engine.render().color
    assert color[pixels[:, 1], pixels[:, 0]].tolist() == [[255, 0, 0], [0, 0, 255]]
    assert color.any(axis=-1).sum() < 50


def test_a_texture_starts_at_its_top_left_in_arrays_and_in_a_trimesh():
    texture = QUADRANTS.repeat(8, axis=0).repeat(8, axis=1)
    uvs = np.array([(0, 0), (0, 1), (1, 1), (1, 0)])
    visual = trimesh.visual.TextureVisuals(uv=uvs * (1, -1) + (0, 1), image=Image.fromarray(texture))
    engine = facing_camera()
    engine.add_mesh("arrays", *square(), uvs=uvs, texture=texture, unlit=True)
    assert np.array_equal(engine.render().color[32::60, 48:120:60], QUADRANTS)
    engine.remove("arrays")
    engine.add_mesh("trimesh", trimesh.Trimesh(*square(), visual=visual), unlit=True)
    assert np.array_equal(engine.render().color[32::60, 48:120:60], QUADRANTS)


@pytest.mark.parametrize(
    ("painting", "options", "expected"),
    [
        ({"face_colors": [(255, 0, 0), (0, 0, 255)]}, {}, [[255, 0, 0], [0, 0, 255]]),
        ({"vertex_colors": [(0, 200, 0)] * 4}, {}, [[0, 200, 0]] * 2),
        ({"vertex_colors": [(0, 200, 0)] * 4}, {"color": "white"}, [[255] * 3] * 2),
    ],
)
def test_a_trimesh_brings_its_colors(painting, options, expected):
    engine = facing_camera()
    engine.add_mesh("sheet", trimesh.Trimesh(*square(), **painting), unlit=True, **options)
    assert engine.render().color[(90, 30), (50, 110)].tolist() == expected


def test_strided_arrays_lists_and_other_types_give_the_same_and_are_copied():
    vertices, faces = square()
    plain = facing_camera()
    plain.add_mesh("sheet", vertices, faces, pose=translation(0.25, 0, 0).tolist())

    odd = armillary.Engine(up="z")
    odd.add_camera("eye", np.asfortranarray(K), np.array(SIZE))
    strided = np.repeat(np.array(vertices, dtype=">f4"), 2, axis=0)[::2]
    odd.add_mesh("sheet", strided, np.array(faces, dtype=np.int8, order="F"), pose=translation(0.25, 0, 0).T.copy().T)
    strided[:] = 0
    assert_same(odd.render(outputs=ALL), plain.render(outputs=ALL))


def test_a_mesh_in_map_coordinates_keeps_its_shape():
    origin = np.array([500_000.1, 5_000_000.2, 0])
    vertices, faces = square(half=0.1)
    near, far = facing_camera(), facing_camera()
    near.add_mesh("sheet", vertices, faces)
    far.add_mesh("sheet", vertices + origin, faces)
    far.set_pose("eye", translation(*origin))
    assert np.array_equal(far.render(outputs="ids").ids, near.render(outputs="ids").ids)


def test_a_urdf_string_finds_its_meshes_and_warns_of_those_that_are_missing(tmp_path):
    trimesh.creation.box().export(tmp_path / "box.stl")
    text = """
        <?xml version="1.0"?>
        <robot name="r"><link name="a"><visual><geometry><mesh filename="{}"/></geometry></visual></link></robot>"""
    for engine in (
        armillary.Engine.open(text.format("box.stl"), folder=tmp_path),
        armillary.Engine.open(text.format("package://parts/box.stl"), packages={"parts": tmp_path}),
    ):
        assert engine.cast_rays((0, 0, 2), (0, 0, -1)).distances == pytest.approx(1.5)
    with pytest.warns(armillary.SceneWarning, match="gone.stl"):
        armillary.Engine.open(text.format("gone.stl"))


def test_a_scene_files_camera_and_time_are_used(tmp_path):
    (tmp_path / "scene.ron").write_text("""Scene(up: Z, nodes: [
        (name: "eye", camera: Perspective(fov_y: 90), transform: [LookAt(eye: (0, -3, 0))]),
        (spin: (rate: 90), children: [(name: "ball", mesh: Sphere, transform: [Translate(1, 0, 0)])])])""")
    engine = armillary.Engine.open(tmp_path / "scene.ron")
    engine.set_time(1)
    frame = engine.render(size=(200, 100))
    assert (engine.up, engine.time, engine.camera_names) == ("z", 1, ["eye"])
    assert_allclose(engine.pose("ball")[:3, 3], (0, 1, 0), atol=1e-15)
    assert_allclose(frame.K, [[50, 0, 99.5], [0, 50, 49.5], [0, 0, 1]], atol=1e-12)
    assert_allclose(frame.pose, [[1, 0, 0, 0], [0, 0, 1, -3], [0, -1, 0, 0], [0, 0, 0, 1]], atol=1e-15)
    assert np.array_equal(engine.pose("eye"), frame.pose)
    engine.add_camera("same", fov_y=math.pi / 2, size=(200, 100))
    assert_allclose(engine.render("same").K, frame.K, atol=1e-12)
