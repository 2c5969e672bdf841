"""Changing looks between frames. A changed scene is held to one that was made so from the start, or to a formula."""

import copy
import pickle

import numpy as np
import pytest
from PIL import ExifTags, Image, ImageOps
from support import SIZE, K, arm, arm_text, assert_same, facing_camera, linear, random_joints, square, srgb

import armillary
from armillary import Picture, translation

QUARTERS = np.array([[(255, 0, 0), (0, 255, 0)], [(0, 0, 255), (255, 255, 0)]], np.uint8).repeat(32, 0).repeat(32, 1)


def noise(seed, height, width):
    return np.random.default_rng(seed).integers(0, 256, (height, width, 3), dtype=np.uint8)


def still_life(light=None, **finish):
    engine = armillary.Engine(up="z")
    engine.add_plane("floor", (3, 3))
    engine.add_sphere("ball", 0.3, pose=translation(0, 0, 0.3), **finish)
    engine.add_light("lamp", "spot", pose=engine.look_at((1, -1, 2), (0, 0, 0)), **(light or {"intensity": 6}))
    engine.add_camera("eye", K, SIZE, pose=engine.look_at((0, -1.6, 0.8), (0, 0, 0.4)))
    return engine


def test_a_changed_material_or_light_is_one_that_was_added_so():
    finish = {"color": "orange", "metallic": 0.8, "roughness": 0.2}
    light = {"color": "skyblue", "intensity": 9, "shadows": True, "angle": 0.3}
    engine = still_life(unlit=True)
    before = engine.render()
    engine.set_material("ball", unlit=False, **finish)
    engine.set_light("lamp", **light)
    assert_same(engine.render(), still_life(light, **finish).render())
    assert not np.array_equal(engine.render().color, before.color)


def test_a_texture_is_an_array_a_file_or_a_picture(tmp_path):
    uvs = [(0, 0), (0, 1), (1, 1), (1, 0)]
    added = facing_camera()
    added.add_mesh("wall", *square(), uvs=uvs, texture=QUARTERS, unlit=True)
    Image.fromarray(QUARTERS).save(tmp_path / "quarters.png")
    with_palette = Image.fromarray(QUARTERS).quantize(4)
    for texture in (QUARTERS, QUARTERS / 255, tmp_path / "quarters.png", Picture(QUARTERS), with_palette):
        engine = facing_camera()
        engine.add_mesh("wall", *square(), uvs=uvs, color="navy", unlit=True)
        engine.set_material("wall", texture=texture)
        assert_same(engine.render(), added.render())
    engine.set_material("wall", tint=(0, 1, 1))
    assert engine.render().color[90, 110].tolist() == [0, 255, 0]


def test_an_array_or_a_file_that_has_changed_is_read_again(tmp_path):
    engine = facing_camera()
    pixels = np.zeros((120, 160, 3), np.uint8)
    for level in (10, 20):
        pixels[:] = level
        engine.set_background(pixels)
        assert (engine.render().color == level).all()
        Image.fromarray(pixels + 1).save(tmp_path / "wall.bmp")
        engine.set_background(str(tmp_path / "wall.bmp"))
        assert (engine.render().color == level + 1).all()


def test_a_mesh_with_no_coordinates_shows_the_whole_texture_wherever_its_origin_is():
    engine = facing_camera()
    vertices, faces = square()
    engine.add_mesh("wall", np.add(vertices, (3, 0, 0)), faces, pose=translation(-3, 0, 0), unlit=True)
    engine.set_material("wall", texture=QUARTERS)
    seen = engine.render().color[[30, 30, 90, 90], [50, 110, 50, 110]]
    assert sorted(seen.tolist()) == sorted(QUARTERS[::32, ::32].reshape(4, 3).tolist())


def test_a_links_material_is_its_own_and_a_models_is_that_of_all_its_links():
    engine = arm()
    engine.add_model("twin", armillary.Model(arm_text()), pose=translation(0, 0.4, 0))
    engine.add_box("load", (0.1, 0.1, 0.1), parent="twin/flange", pose=translation(0, 0, 0.1))
    for name, nodes in (("link3", [engine.id_of("link3")]), ("twin", engine.ids_of("twin")[:-1])):
        changed = copy.copy(engine)
        changed.set_material(name, texture=np.full((4, 6, 3), (255, 0, 255), np.uint8), unlit=True)
        frame = changed.render("eye", ("color", "ids"), samples=1)
        is_painted = (frame.color == (255, 0, 255)).all(axis=-1)
        assert is_painted.sum() > 20
        assert np.array_equal(is_painted, np.isin(frame.ids, nodes))


def test_a_panorama_lights_shows_and_turns():
    engine = armillary.Engine(up="z")
    engine.add_camera("eye", K, SIZE, pose=engine.look_at((0, 0, 0), (0, 1, 0)))
    engine.set_effects(tone_map="clamp")
    # The middle of the picture is towards +Y, and what is a quarter to its right is towards +X.
    panorama = np.zeros((256, 512, 3), np.float32)
    panorama[:, 224:288] = (0.5, 0, 0)
    panorama[:, 352:416] = (0, 0, 0.25)
    engine.set_environment(panorama)
    assert np.abs(engine.render().color[60, 78] - srgb([0.5, 0, 0])).max() <= 1
    engine.set_environment(rotation=np.pi / 2, intensity=2)
    assert np.abs(engine.render().color[60, 78] - srgb([0, 0, 0.5])).max() <= 1

    # Under even light, a matt white ball is as bright as that light.
    engine.add_sphere("ball", 0.3, color="white", roughness=1, pose=translation(0, 2, 0))
    engine.set_background("navy")
    engine.set_environment(np.full((8, 16, 3), 0.4), visible=False)
    assert np.abs(linear(engine.render().color[60, 78]) - 0.4).max() < 0.03
    assert engine.render().color[0, 0].tolist() == [0, 0, 128]


@pytest.mark.parametrize(
    ("fields", "effects"),
    [
        ("exposure: 2, tone_map: Neutral", {"exposure": 2, "tone_map": "neutral"}),
        ("bloom: (strength: 0.8)", {"bloom": 0.8}),
        ("ambient_occlusion: (radius: 0.5)", {"ambient_occlusion": 0.5}),
        ("focus: (distance: 2, blur: 0.03)", {"focus": 2, "focus_blur": 0.03}),
        ('fog: (color: "red", start: 2, end: 6)', {"fog": (2, 6), "fog_color": "red"}),
    ],
)
def test_effects_are_those_of_a_scene_file(fields, effects, tmp_path):
    nodes = """nodes: [(mesh: Box), (mesh: Plane(size: (4, 4))),
        (light: Directional(intensity: 3), transform: [RotateX(-50)]),
        (camera: Perspective(), transform: [LookAt(eye: (2, 1, 3))])]"""
    (tmp_path / "plain.ron").write_text(f"Scene({nodes})")
    (tmp_path / "with.ron").write_text(f"Scene({fields}, {nodes})")
    engine = armillary.Engine.open(tmp_path / "plain.ron")
    plain = engine.render(size=SIZE)
    engine.set_effects(**effects)
    assert_same(engine.render(size=SIZE), armillary.Engine.open(tmp_path / "with.ron").render(size=SIZE))
    assert not np.array_equal(engine.render(size=SIZE).color, plain.color)
    engine.set_effects(exposure=1, tone_map="clamp", bloom=0, ambient_occlusion=0, focus=0, fog=False)
    assert_same(engine.render(size=SIZE), plain)


def test_a_changed_lens_keeps_what_is_left_out():
    engine = arm()
    engine.render("eye")
    engine.set_lens("eye", size=(100, 80), distortion=(-0.2, 0.05, 0, 0), far=1.6)
    engine.set_lens("eye", K * [[0.6], [0.6], [1]])
    pose = engine.pose("eye")
    engine.add_camera("so", K * [[0.6], [0.6], [1]], (100, 80), distortion=(-0.2, 0.05, 0, 0), far=1.6, pose=pose)
    assert_same(engine.render("eye", ("color", "depth")), engine.render("so", ("color", "depth")))
    engine.set_lens("eye", fov_y=np.pi / 2)
    assert np.allclose(engine.render("eye").K, [[40, 0, 49.5], [0, 40, 39.5], [0, 0, 1]])


def diamond():
    engine = facing_camera()
    engine.add_mesh("red", [(-0.7, 0, 2), (0, 0.6, 2), (0.8, 0, 2), (0, -0.7, 2)], square()[1], color="red", unlit=True)
    return engine


def test_rgba_has_no_background_in_its_edges():
    engine = diamond()
    engine.set_background("lime")
    engine.set_environment(noise(0, 8, 16))
    frame = engine.render(outputs=("rgba", "color"))
    alpha = frame.rgba[..., 3]
    assert set(np.unique(alpha)) == {0, 64, 128, 191, 255}
    assert (frame.rgba[alpha > 0, :3] == (255, 0, 0)).all()
    assert abs(alpha.sum() / 255 / (1.5 * 60 * 1.3 * 61.5 / 2) - 1) < 0.002
    assert np.array_equal(frame.color, engine.render().color)

    engine.set_background((0, 0, 1, 0.4))
    frame = engine.render(outputs=("rgba", "color"))
    assert frame.rgba[0, 0].tolist() == [0, 0, 255, 102]
    assert frame.color[0, 0].tolist() == [0, 0, 255]


def test_a_photograph_shows_byte_for_byte_and_blends_in_linear_light():
    engine = diamond()
    photograph = noise(1, 120, 160)
    engine.set_background(photograph)
    frame = engine.render(outputs=("color", "rgba"))
    alpha = frame.rgba[..., 3:] / 255
    assert np.array_equal(frame.color[alpha[..., 0] == 0], photograph[alpha[..., 0] == 0])
    assert np.abs(frame.color - srgb(alpha * (1, 0, 0) + (1 - alpha) * linear(photograph))).max() <= 1


@pytest.mark.parametrize("size", [(60, 30), (400, 200)])
def test_a_photograph_of_another_size_fills_the_frame_from_its_middle(size):
    engine = facing_camera()
    ramps = np.dstack([*np.meshgrid(np.arange(200), np.arange(200)), np.zeros((200, 200))]).astype(np.uint8)
    engine.set_background(ramps)
    expected = Image.fromarray(ramps).resize(size, Image.BILINEAR, box=(0, 50, 200, 150))
    assert np.abs(engine.render(size=size).color.astype(int) - np.asarray(expected)).max() <= 1


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_photograph_stands_as_its_exif_tag_says(orientation, tmp_path):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    Image.fromarray(QUARTERS[:, 8:-8]).save(tmp_path / "phone.jpg", exif=exif, quality=100, subsampling=0)
    expected = ImageOps.exif_transpose(Image.open(tmp_path / "phone.jpg"))
    engine = facing_camera()
    engine.set_background(tmp_path / "phone.jpg")
    assert np.abs(engine.render(size=expected.size).color.astype(int) - np.asarray(expected)).max() <= 3


def test_a_batch_varies_looks_as_single_calls_do():
    count = 7
    random = np.random.default_rng(0)
    engine = arm()
    engine.add_light("sun", shadows=True)
    materials = {"color": random.random((count, 3)), "texture": [noise(n, 8, 8) for n in range(count)]}
    lights = {"intensity": random.random(count)}
    lenses = {"fov_y": random.uniform(0.6, 1, count)}
    environment = {"panorama": [noise(n % 2, 8, 16) for n in range(count)], "visible": [True] * count}
    backgrounds = [noise(n, 30, 40) if n % 3 else "navy" for n in range(count)]
    effects = {"exposure": random.uniform(0.5, 2, count), "bloom": [0.5 * (n % 2) for n in range(count)]}
    joints = random_joints(count)
    before = engine.render("eye")
    looks = {"materials": {"link2": materials}, "lights": {"sun": lights}, "lenses": {"eye": lenses}}
    scene = {"environment": environment, "backgrounds": backgrounds, "effects": effects}
    batch = engine.render_batch("eye", ("color", "rgba"), joints=joints, **looks, **scene)
    assert_same(engine.render("eye"), before)

    def row(columns, n):
        return {keyword: values[n] for keyword, values in columns.items()}

    for n, frame in enumerate(batch):
        single = copy.copy(engine)
        single.set_joints(joints[n])
        single.set_material("link2", **row(materials, n))
        single.set_light("sun", **row(lights, n))
        single.set_lens("eye", **row(lenses, n))
        single.set_environment(**row(environment, n))
        single.set_background(backgrounds[n])
        single.set_effects(**row(effects, n))
        assert_same(single.render("eye", ("color", "rgba")), frame)


def test_a_pickle_repeats_changes_that_overlap_in_any_order():
    vertices, faces = square(0.3, 0.2)
    changes = [
        lambda e, r: e.set_color("ball", r.random(4)),
        lambda e, r: e.set_material("ball", texture=noise(r.integers(3), 4, 4)),
        lambda e, r: e.set_material("ball", tint=r.random(3), roughness=r.random()),
        lambda e, r: e.set_material("ball", unlit=bool(r.integers(2))),
        lambda e, r: e.set_material("sheet", texture=noise(r.integers(3), 4, 4)),
        lambda e, r: e.set_material("sheet", tint=r.random(3)),
        lambda e, r: e.set_vertices("sheet", vertices + r.normal(0, 0.1, (4, 3))),
        lambda e, r: e.set_color("lamp", r.random(3)),
        lambda e, r: e.set_light("lamp", color=r.random(3)),
        lambda e, r: e.set_ambient(r.random(3)),
        lambda e, r: e.set_background(r.random(4)),
        lambda e, r: e.set_background(noise(r.integers(3), 4, 4)),
        lambda e, r: e.set_environment(noise(r.integers(2), 8, 16)),
        lambda e, r: e._world.has_panorama() and e.set_environment(rotation=r.random(), visible=bool(r.integers(2))),
        lambda e, r: e.set_lens("eye", fov_y=r.uniform(0.8, 1.2)),
    ]
    random = np.random.default_rng(0)
    engine = still_life()
    engine.add_mesh("sheet", vertices, faces, pose=translation(0.6, 0, 0))
    outputs = {"outputs": ("color", "rgba"), "size": (48, 36)}
    for number in random.integers(len(changes), size=300):
        changes[number](engine, random)
        assert_same(copy.copy(engine).render(**outputs), engine.render(**outputs))
    assert_same(pickle.loads(pickle.dumps(engine)).render(**outputs), engine.render(**outputs))


class Cell(armillary.Engine):
    __slots__ = ("episode", "unset")


class NamedCell(Cell):
    def __init__(self, title):
        super().__init__(up="z")
        self.title = title
        self.episode = [3]
        self.itself = self
        self.add_box("crate", (1, 1, 1))


def test_a_subclass_keeps_its_attributes_in_a_pickle():
    twin = pickle.loads(pickle.dumps(NamedCell("left")))
    assert (type(twin), twin.title, twin.episode, twin.names) == (NamedCell, "left", [3], ["crate"])
    assert twin.itself is twin
    assert not hasattr(twin, "unset")


def test_a_models_own_panorama_is_not_dropped_in_silence(tmp_path):
    Image.fromarray(noise(0, 8, 16)).save(tmp_path / "sky.png")
    (tmp_path / "yard.ron").write_text('Scene(panorama: (file: "sky.png"), nodes: [(mesh: Box)])')
    with pytest.warns(armillary.SceneWarning, match="panorama is left out.*set_environment"):
        armillary.Engine().add_model("yard", tmp_path / "yard.ron")


@pytest.mark.parametrize(
    ("start", "kind", "mistake"),
    [
        ("roughness", ValueError, lambda e: e.set_material("ball", color="red", roughness=2)),
        ("name", ValueError, lambda e: e.set_material("lamp", color="red")),
        ("texture: no.png", FileNotFoundError, lambda e: e.set_material("ball", texture="no.png")),
        ("texture: .*test_looks.py", ValueError, lambda e: e.set_material("ball", texture=__file__)),
        ("texture", ValueError, lambda e: e.set_material("ball", texture=np.zeros((0, 4, 3)))),
        ("texture", ValueError, lambda e: e.set_material("ball", texture=np.full((4, 4, 3), 255))),
        ("name", ValueError, lambda e: e.set_light("ball", intensity=1)),
        ("panorama", ValueError, lambda e: e.set_environment(rotation=1)),
        ("panorama: .*twice as wide", ValueError, lambda e: e.set_environment(noise(0, 20, 20))),
        ("panorama", ValueError, lambda e: e.set_environment(np.full((8, 16, 3), np.nan))),
        ("tone_map", ValueError, lambda e: e.set_effects(exposure=2, tone_map="aces")),
        ("fog", ValueError, lambda e: e.set_effects(fog=(3, 1))),
        ("focus_blur", ValueError, lambda e: e.set_effects(focus_blur=0.1)),
        ("K", ValueError, lambda e: e.set_lens("eye", np.zeros((3, 3)))),
        ("far", ValueError, lambda e: e.set_lens("eye", far=0.001)),
        ("color: no.jpg", FileNotFoundError, lambda e: e.set_background("no.jpg")),
        ("materials", ValueError, lambda e: e.render_batch(materials={"ball": {"colour": ["red"]}})),
        ("materials", TypeError, lambda e: e.render_batch(materials={"ball": {"color": "red"}})),
        ("materials.*frame 1", ValueError, lambda e: e.render_batch(materials={"ball": {"metallic": [0, 2]}})),
        ("materials.*None", ValueError, lambda e: e.render_batch(materials={"ball": {"metallic": [0, None]}})),
        ("effects", ValueError, lambda e: e.render_batch(times=[0, 1], effects={"bloom": [1]})),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(start, kind, mistake):
    engine = still_life()
    before = engine.render()
    with pytest.raises(kind, match=f"^{start}"):
        mistake(engine)
    assert_same(engine.render(), before)
    assert_same(copy.copy(engine).render(), before)
