"""COCO and BOP files, as pycocotools, OpenCV and trimesh read them."""

import json
import re
import shutil

import cv2
import numpy as np
import pytest
import trimesh
from pycocotools.coco import COCO
from pycocotools.cocoeval import COCOeval
from support import ROOT, SIZE, K, arm_text, box_of, run_python, turned

import armillary
from armillary import BopWriter, CocoWriter, DepthFaults, translation

CATEGORIES = {"crate": "crate", "mug": "mug", "other crate": "crate", "pole": "pole"}


@pytest.fixture
def engine(tmp_path):
    trimesh.creation.cone(100, 250, transform=translation(50, 0, 20)).export(tmp_path / "mug.glb")
    engine = armillary.Engine(up="z")
    engine.add_plane("table", (4, 4))
    engine.add_box("crate", (0.3, 0.2, 0.1), pose=turned((0.2, 0.1, 0.7), (0, 0, 0.2)))
    engine.add_model("mug", tmp_path / "mug.glb")
    # It is in millimetres, and is mirrored.
    engine.set_pose("mug", turned((0.5, 0, 1), (0.1, 0.2, 0.2)) @ np.diag([1e-3, -1e-3, 1e-3, 1]))
    engine.add_box("other crate", (0.3, 0.2, 0.1), pose=turned((0, 1, 0), (-0.75, 0, 0.3)))
    engine.add_cylinder("pole", 0.03, 1.4, pose=translation(0.3, -0.5, 0.7))
    engine.add_camera("eye", K, SIZE, pose=engine.look_at((0, -1.2, 0.6), (0, 0, 0.3)))
    return engine


def read_png(path):
    return cv2.imread(str(path), cv2.IMREAD_UNCHANGED)


def test_pycocotools_reads_the_masks_and_the_boxes(engine, tmp_path):
    frames = []
    for part in ("one", "two"):
        with CocoWriter(engine, tmp_path / part, CATEGORIES if part == "one" else ["pole", "mug"]) as writer:
            for x in (0, 0.3):
                engine.set_pose("eye", engine.look_at((x, -1.2, 0.6), (0, 0, 0.3)))
                frames.append(writer.add("eye", "instances"))
    armillary.merge_coco([tmp_path / part / "annotations.json" for part in ("one", "two")], tmp_path / "all.json")

    coco = COCO(tmp_path / "all.json")
    for image, frame, names in zip(coco.imgs.values(), frames, [CATEGORIES] * 2 + [["mug", "pole"]] * 2, strict=True):
        assert np.array_equal(read_png(tmp_path / image["file_name"])[..., ::-1], frame.color)
        for entry, name in zip(coco.imgToAnns[image["id"]], names, strict=True):
            mask = frame.instances == engine.id_of(name)
            assert np.array_equal(coco.annToMask(entry), mask)
            assert (tuple(entry["bbox"]), entry["area"]) == (box_of(mask), mask.sum())
            assert coco.cats[entry["category_id"]]["name"] == CATEGORIES[name]

    guesses = [{**own, "segmentation": coco.annToRLE(own), "score": 1} for own in coco.anns.values()]
    evaluation = COCOeval(coco, coco.loadRes(guesses), "segm")
    evaluation.evaluate()
    evaluation.accumulate()
    evaluation.summarize()
    assert evaluation.stats[0] == pytest.approx(1)


def test_opencv_projects_each_bop_model_onto_its_mask(engine, tmp_path):
    with BopWriter(engine, tmp_path / "set", CATEGORIES) as writer:
        frame = writer.add("eye", "instances")
        noisy = writer.add("eye", depth_faults=DepthFaults())
    scene = tmp_path / "set/train/000000"
    camera, poses, infos = (
        json.loads((scene / f"scene_{n}.json").read_text())["0"] for n in ("camera", "gt", "gt_info")
    )
    models = json.loads((tmp_path / "set/models/models_info.json").read_text())
    matrix = np.reshape(camera["cam_K"], (3, 3))
    assert [own["obj_id"] for own in poses] == [1, 2, 1, 3]
    for image, metres in (("000000", frame.depth), ("000001", noisy.sensor_depth)):
        assert np.abs(read_png(scene / f"depth/{image}.png") * camera["depth_scale"] - metres * 1000).max() < 0.051
    eye = -np.reshape(camera["cam_R_w2c"], (3, 3)).T @ camera["cam_t_w2c"]
    assert np.allclose(eye, (0, -1200, 600))

    rays = np.dstack([*np.meshgrid(np.arange(-160, 320), np.arange(-120, 240)), np.ones((360, 480))])
    for number, (own, info, name) in enumerate(zip(poses, infos, CATEGORIES, strict=True)):
        model = trimesh.load(tmp_path / f"set/models/obj_{own['obj_id']:06}.ply", process=False)
        assert model.volume > 0
        assert np.allclose(model.bounds.mean(axis=0), 0, atol=1e-3)
        spans = np.linalg.norm(model.vertices[:, None] - model.vertices, axis=-1)
        assert models[str(own["obj_id"])]["diameter"] == pytest.approx(spans.max(), rel=1e-3)
        rotation = np.reshape(own["cam_R_m2c"], (3, 3))
        assert np.linalg.det(rotation) == pytest.approx(1)

        # Each model is convex, so its silhouette is the hull of its corners.
        place = np.array(own["cam_t_m2c"])
        corners, _ = cv2.projectPoints(np.array(model.vertices), cv2.Rodrigues(rotation)[0], place, matrix, None)
        hull = cv2.convexHull(corners.astype(np.float32))[:, 0].astype(float)
        edges = np.cross(np.c_[hull, np.ones(len(hull))], np.roll(np.c_[hull, np.ones(len(hull))], -1, axis=0))
        whole = (rays @ edges.T >= 0).all(axis=-1)
        amodal, visible = (read_png(scene / f"{kind}/000000_{number:06}.png") == 255 for kind in ("mask", "mask_visib"))
        assert (amodal != whole[120:240, 160:320]).sum() <= 2
        assert np.array_equal(visible, frame.instances == engine.id_of(name))
        assert abs(info["px_count_all"] - whole.sum()) <= 3
        assert np.abs(np.add(info["bbox_obj"], (160, 120, 1, 1)) - box_of(whole)).max() <= 1
        assert np.array_equal(np.add(info["bbox_visib"], (0, 0, 1, 1)), box_of(visible))
        assert info["visib_fract"] == pytest.approx(visible.sum() / info["px_count_all"])
    assert infos[2]["bbox_obj"][0] < 0


def test_nothing_is_overwritten_and_no_half_scene_shows(engine, tmp_path):
    def interrupted():
        with BopWriter(engine, tmp_path, ["crate"]) as writer:
            writer.add("eye")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert not (tmp_path / "train/000000").exists()
    BopWriter(engine, tmp_path, ["crate"]).close()
    assert not list((tmp_path / "train/000000/rgb").iterdir())
    with pytest.raises(FileExistsError, match=r"^scene"):
        BopWriter(engine, tmp_path, ["crate"])
    with pytest.raises(ValueError, match="another model"):
        BopWriter(engine, tmp_path, ["pole"], scene=1)
    CocoWriter(engine, tmp_path, ["crate"]).close()
    with pytest.raises(FileExistsError, match=r"^folder"):
        CocoWriter(engine, tmp_path, ["crate"])


def test_bop_refuses_what_it_cannot_describe(engine, tmp_path):
    with pytest.raises(ValueError, match="`pole` differs in shape"):
        BopWriter(engine, tmp_path, {"crate": "thing", "pole": "thing"})
    writer = BopWriter(engine, tmp_path, ["crate"])
    engine.set_pose("crate", engine.pose("crate") @ np.diag([2, 2, 2, 1]))
    with pytest.raises(ValueError, match="`crate` has changed its scale"):
        writer.add("eye")
    engine.set_lens("eye", distortion=(-0.1, 0, 0, 0))
    with pytest.raises(ValueError, match=r"^camera.*pinhole"):
        writer.add("eye")
    (tmp_path / "broken.json").write_text('{"images": []}')
    with pytest.raises(ValueError, match=r"broken.json: this is not a COCO file: it lacks 'categories'"):
        armillary.merge_coco([tmp_path / "broken.json"], tmp_path / "all.json")


def test_merging_keeps_what_another_tool_has_written(tmp_path):
    category = {"id": 7, "name": "mug", "supercategory": "crockery"}
    (tmp_path / "other.json").write_text(json.dumps({"categories": [category], "images": [], "annotations": []}))
    armillary.merge_coco([tmp_path / "other.json"] * 2, tmp_path / "all.json")
    assert COCO(tmp_path / "all.json").cats == {1: category | {"id": 1}}
    (tmp_path / "other.json").write_text('{"annotations": [{"area": NaN}]}')
    with pytest.raises(ValueError, match=r"other.json: this is not a COCO file: it has NaN"):
        armillary.merge_coco([tmp_path / "other.json"], tmp_path / "all.json")


def test_the_example_writes_the_same_bytes_with_any_workers_and_resumes(tmp_path):
    example = ROOT / "examples/dataset.py"
    assert len(example.read_text().splitlines()) < 100
    # No joint moves the last link, which is also the furthest.
    plate = """<link name="plate"/><joint name="bolts" type="fixed">
        <parent link="link0"/><child link="plate"/><origin xyz="3 0 0"/></joint>"""
    (tmp_path / "arm.urdf").write_text(arm_text().replace("</robot>", f"{plate}</robot>"))

    def files(folder, workers):
        words = f"{folder} --robot arm.urdf --frames 40 --workers {workers}".split()
        assert "100% Completed" in run_python(example, *words, cwd=tmp_path)
        found = (path for path in (tmp_path / folder).rglob("*") if path.is_file())
        return {path.relative_to(tmp_path / folder): path.read_bytes() for path in found}

    whole = files("cluster", 2)
    shutil.copytree(tmp_path / "cluster", tmp_path / "resumed")
    shutil.rmtree(tmp_path / "resumed/train/000001")
    kept = tmp_path / "resumed/train/000000/scene_gt.json"
    written = kept.stat().st_mtime_ns
    assert files("resumed", 0) == whole
    assert kept.stat().st_mtime_ns == written
    coco = COCO(tmp_path / "cluster/coco.json")
    assert (len(coco.imgs), len(coco.cats)) == (40, 4)
    assert len(coco.anns) > 5 * 40


def test_the_manuals_code_runs(tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/data-sets.md").read_text(), re.DOTALL)
    assert "crate (" in run_python("-W", "error", "-c", "\n".join(blocks), cwd=tmp_path)
    assert len(COCO(tmp_path / "coco/annotations.json").anns) == 2
    assert np.load(tmp_path / "bop/train/000000/flow.npy").any()
