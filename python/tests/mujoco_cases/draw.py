"""Draws each case through MuJoCo's own functions, and saves the pictures. Run once with Armillary and once without.

draw.py OUT.npz [CASE...]
"""

import re
import sys
import tempfile
from pathlib import Path

import mujoco
import numpy as np
from PIL import Image

WIDTH, HEIGHT = 200, 150
YARD = Path(__file__).with_name("yard.xml").read_text()
ONE_SAMPLE = 'shadowsize="1024"', 'shadowsize="1024" offsamples="0"'
SKIN = """<deformable>
  <skin material="cloth" vertex="-1.1 -0.1 0.1  -0.8 -0.1 0.1  -0.8 0 0.6  -1.1 0 0.5" face="0 1 2  0 2 3"
        texcoord="0 0  1 0  1 1  0 1">
    <bone body="left" bindpos="-1 -0.5 0.3" bindquat="1 0 0 0" vertid="0 1 2 3" vertweight="1 1 1 1"/>
  </skin>
</deformable>"""
CASES = {}

VERSION = tuple(int(number) for number in re.findall(r"\d+", mujoco.mj_versionString()))
#: For some versions, what they added to the yard, and the cases that need it.
ADDED_IN = {
    (3, 0): (
        '<flexcomp.*</flexcomp>|sensorsize=".*?"|focal=".*?"|principal=".*?"|resolution=".*?"',
        {"calibrated", "flex_frame", "flex_faces", "bounding_boxes"},
    ),
    (3, 1, 3): (' elevation="0 2.*?"|texcoord=".*?"', set()),
    (3, 2, 1): ("", {"orthographic", "texture_with_alpha"}),
}
for version, (pattern, _) in ADDED_IN.items():
    if version > VERSION:
        YARD = re.sub(pattern, "", YARD, flags=re.DOTALL)


def whole(array):
    """Under NumPy 2, the oldest bindings send every write to a short array's first element."""
    return np.lib.stride_tricks.as_strided(array, strides=(array.itemsize,))


class Yard:
    def __init__(self, *replacements):
        text = YARD
        for old, new in replacements:
            assert old in text
            text = text.replace(old, new)
        self.model = mujoco.MjModel.from_xml_string(text)
        self.data = mujoco.MjData(self.model)
        self.data.joint(self.model.body("left").jntadr[0]).qpos = 0.3
        mujoco.mj_forward(self.model, self.data)
        self.scene = mujoco.MjvScene(self.model, 2000)
        self.option = mujoco.MjvOption()
        self.viewport = mujoco.MjrRect(0, 0, WIDTH, HEIGHT)
        self.open()

    def open(self):
        self.context = mujoco.MjrContext(self.model, mujoco.mjtFontScale.mjFONTSCALE_100)
        mujoco.mjr_setBuffer(mujoco.mjtFramebuffer.mjFB_OFFSCREEN, self.context)
        return self

    def show(self, **flags):
        for name, value in flags.items():
            if hasattr(mujoco.mjtRndFlag, f"mjRND_{name.upper()}"):
                whole(self.scene.flags)[getattr(mujoco.mjtRndFlag, f"mjRND_{name.upper()}")] = value
            else:
                whole(self.option.flags)[getattr(mujoco.mjtVisFlag, f"mjVIS_{name.upper()}")] = value
        return self

    def update(self, name="front"):
        camera = mujoco.MjvCamera()
        mujoco.mjv_defaultFreeCamera(self.model, camera)
        if name != "free":
            camera.type, camera.fixedcamid = mujoco.mjtCamera.mjCAMERA_FIXED, self.model.camera(name).id
        mujoco.mj_forward(self.model, self.data)
        mujoco.mjv_updateScene(self.model, self.data, self.option, None, camera, mujoco.mjtCatBit.mjCAT_ALL, self.scene)
        return self

    def add(self, kind, size, position, rgba=(0.9, 0.3, 0.6, 1), turn=(0.8, 0.5, 0.1, 0.3)):
        matrix = np.empty(9)
        mujoco.mju_quat2Mat(matrix, np.divide(turn, np.linalg.norm(turn)))
        geom = self.scene.geoms[self.scene.ngeom]
        kind = getattr(mujoco.mjtGeom, f"mjGEOM_{kind}")
        mujoco.mjv_initGeom(geom, kind, np.array(size, float), np.array(position, float), matrix, np.float32(rgba))
        # MuJoCo leaves this as the memory happened to be, and it decides the order of transparent geoms.
        geom.objtype = mujoco.mjtObj.mjOBJ_UNKNOWN
        geom.category, geom.segid = mujoco.mjtCatBit.mjCAT_DECOR, self.scene.ngeom
        self.scene.ngeom += 1
        return geom

    def render(self):
        mujoco.mjr_render(self.viewport, self.scene, self.context)
        return self

    def read(self):
        rgb = np.zeros((self.viewport.height, self.viewport.width, 3), np.uint8)
        depth = np.zeros(rgb.shape[:2], np.float32)
        mujoco.mjr_readPixels(rgb, depth, self.viewport, self.context)
        self.context.free()
        return rgb, depth

    def look(self, camera="front"):
        return self.update(camera).render().read()


def case(function):
    CASES[function.__name__] = function
    return function


def flags_case(name, camera="front", **flags):
    CASES[name] = lambda: Yard().show(**flags).look(camera)


def changed_case(name, *replacements, camera="front"):
    CASES[name] = lambda: Yard(*replacements).look(camera)


flags_case("plain")
flags_case("horizon", "low")
flags_case("from_below", "under")
flags_case("calibrated", "calibrated")
flags_case("fog", "low", fog=True)
flags_case("no_effects", "low", shadow=False, reflection=False, skybox=False)
flags_case("no_haze", "low", haze=False)
flags_case("both_sides", cull_face=False, transparent=True)
flags_case("all_transparent", transparent=True)
flags_case("additive", additive=True)
flags_case("hulls", convexhull=True)
flags_case("no_textures", texture=False)
flags_case("ids", segment=True, idcolor=True)
flags_case("random_ids", segment=True)
flags_case("wireframe", wireframe=True)
flags_case("decor", joint=True, contactpoint=True, contactforce=True, com=True, light=True)
flags_case("inertia", inertia=True, static=False)
flags_case("flex_frame", flexskin=False, flexvert=True, flexedge=True)
flags_case("flex_faces", flexskin=False, flexface=True)
flags_case("bounding_boxes", bodybvh=True)
changed_case("box_mirror", ('reflectance="0.25"', ""))
changed_case("one_sample", ONE_SAMPLE)
changed_case("coarse", ('shadowsize="1024"', 'shadowsize="200" numslices="7" numstacks="5" numquads="1"'))
changed_case("bounded_ground", ('size="0 0 0.1"', 'size="1.3 0.9 0.15"'), camera="low")
changed_case("endless_strip", ('size="0 0 0.1"', 'size="0 0.9 0.15"'), camera="low")
changed_case("orthographic", ('elevation="-25"', 'elevation="-25" orthographic="true" fovy="2"'), camera="free")
changed_case("unlit", ("<light ", '<light active="false" '), ("<headlight ", '<headlight active="0" '))
changed_case("cube_map_on_a_mesh", ('euler="0 0 200" material="cloth"', 'euler="0 0 200" material="crate"'))


@case
def skin():
    if VERSION < (3, 0):
        return Yard(("<tendon>", SKIN.replace("deformable", "asset") + "<tendon>")).look()
    # Older versions lose a flex that is drawn before a skin.
    return Yard(("<tendon>", SKIN + "<tendon>")).show(flexskin=False, flexedge=False).look()


def with_shapes(yard):
    yard.add("ARROW", (0.03, 0.03, 1), (-0.8, -0.3, 0.6))
    yard.add("ARROW1", (0.03, 0.03, 1), (-0.5, -0.3, 0.6))
    yard.add("ARROW2", (0.03, 0.03, 0.5), (-0.2, -0.3, 0.7))
    # Older versions give a triangle the last normal that was drawn, which after a plane is the right one.
    yard.add("PLANE", (0.15, 0.1, 0), (0.6, 0, 0.7))
    if hasattr(mujoco.mjtGeom, "mjGEOM_TRIANGLE"):
        yard.add("TRIANGLE", (0.3, 0.3, 0), (0.2, -0.3, 0.6))
        yard.add("TRIANGLE", (0.3, 0.3, 0), (0.9, -0.3, 0.6), turn=(0.1, 0.9, 0, 0))
    if hasattr(mujoco.mjtGeom, "mjGEOM_LINEBOX"):
        yard.add("LINEBOX", (0.1, 0.2, 0.1), (0.1, -1, 0.5), (0.1, 0.1, 0.3, 1))
    yard.add("LINE", (3, 3, 1), (-0.3, 0.5, 0.8), (0.1, 0.3, 0.1, 1))
    return yard


@case
def added_shapes():
    return with_shapes(Yard().update()).render().read()


@case
def ids_of_added_shapes():
    return with_shapes(Yard().show(segment=True, idcolor=True).update()).render().read()


@case
def changed_colours_and_lights():
    yard = Yard().update().render()
    yard.model.geom("glass").rgba = (1, 1, 0, 1)
    yard.model.material("crate").rgba = (0.2, 1, 0.2, 1)
    yard.model.light("sun").dir = (-0.6, 0, -0.8)
    yard.model.light("spot").diffuse = (1, 0.1, 0.1)
    yard.model.light("spot").castshadow = 0
    return yard.look()


def repainted(yard):
    model, texture = yard.model, yard.model.texture("paving")
    pixels = model.tex_data if hasattr(model, "tex_data") else model.tex_rgb
    pixels[texture.adr[0] :][: texture.width[0] * texture.height[0] * 3 : 3] = 255
    model.hfield_data[:] = model.hfield_data[::-1] * 2
    model.mesh_vert[: model.mesh_vertnum[0]] *= 1.5
    return yard


@case
def changes_not_uploaded():
    return repainted(Yard()).look()


@case
def changes_uploaded():
    yard = repainted(Yard().update().render())
    mujoco.mjr_uploadTexture(yard.model, yard.context, yard.model.texture("paving").id)
    mujoco.mjr_uploadHField(yard.model, yard.context, 0)
    mujoco.mjr_uploadMesh(yard.model, yard.context, 0)
    return yard.look()


@case
def another_texture_for_a_material():
    yard = Yard()
    yard.model.material("ground").texid[1 if VERSION >= (3, 2, 1) else 0] = yard.model.texture("cloth").id
    yard.model.material("cloth").texrepeat = (5, 5)
    return yard.look()


@case
def stereo_in_a_frame():
    yard = Yard().update("free")
    yard.scene.stereo = mujoco.mjtStereo.mjSTEREO_SIDEBYSIDE
    yard.scene.framewidth = 4
    whole(yard.scene.framergb)[:] = 0.2, 1, 0.4
    return yard.render().read()


@case
def moved_in_the_room():
    yard = Yard().show(fog=True).update()
    yard.scene.enabletransform, yard.scene.scale = True, 0.7
    whole(yard.scene.translate)[:] = 0.1, -0.3, 0.2
    whole(yard.scene.rotate)[:] = np.cos(0.2), 0, 0, np.sin(0.2)
    return yard.render().read()


@case
def inset_and_flat_drawing():
    yard = Yard().update().render()
    mujoco.mjr_render(mujoco.MjrRect(130, 90, 90, 50), yard.update("low").scene, yard.context)
    mujoco.mjr_rectangle(mujoco.MjrRect(-10, 10, 60, 30), 1, 0.2, 0, 0.6)
    ramp = np.arange(40 * 20 * 3).astype(np.uint8)
    mujoco.mjr_drawPixels(ramp, None, mujoco.MjrRect(60, 5, 40, 20), yard.context)
    return yard.read()


@case
def text():
    yard = Yard().update()
    yard.add("LABEL", (0, 0, 0), (0.3, -0.5, 0.1)).label = "label"
    yard.render()
    font = mujoco.mjtFont.mjFONT_NORMAL
    mujoco.mjr_overlay(font, mujoco.mjtGridPos.mjGRID_TOPLEFT, yard.viewport, "Time\nReward", "1.5\n20", yard.context)
    mujoco.mjr_overlay(font, mujoco.mjtGridPos.mjGRID_BOTTOMRIGHT, yard.viewport, "Step", "", yard.context)
    mujoco.mjr_label(mujoco.MjrRect(5, 5, 70, 24), font, "Go", 0, 0, 0.5, 0.8, 1, 1, 0, yard.context)
    return yard.read()


TWINS = """<geom type="box" size="0.3 0.2 0.2" pos="0.3 -0.7 0.3" material="cloth" contype="0" conaffinity="0"/>
<geom type="box" size="0.3 0.2 0.2" pos="0.3 -0.7 0.3" rgba="0.3 0.1 0.1 1" contype="0" conaffinity="0"/>
<geom type="mesh" mesh="tent" pos="-0.8 -1 0.1" rgba="0.1 0.3 0.1 1"/>
<geom type="mesh" mesh="tent" pos="-0.8 -1 0.1" rgba="0.2 0.2 0.2 1"/>
<geom type="mesh" mesh="tent" pos="-0.8 -1 0.1" material="crate"/>"""
changed_case("twins", ('<site name="hook"', TWINS + '<site name="hook"'))


@case
def spot_exponent_out_of_range():
    yard = Yard(('exponent="3"', 'exponent="30"')).update().render()
    yard.model.light("spot").exponent = 200
    return yard.look()


@case
def shininess_out_of_range():
    yard = Yard().update()
    for x, shininess in ((-0.6, 0.02), (0, 30), (0.6, -1)):
        ball = yard.add("SPHERE", (0.28, 0.28, 0.28), (x, -0.7, 0.5), (0.1, 0.1, 0.3, 1))
        ball.specular, ball.shininess = 1, shininess
    return yard.render().read()


@case
def thin_lines():
    yard = Yard().update()
    for number, width in enumerate((0, 0.05, 0.3, 0.6) * 4):
        yard.add("LINE", (width, width, 1), (number / 10 - 1, -0.6, 0.2), (1, 1, 1, 1))
    return yard.render().read()


@case
def flat_markers():
    yard = Yard().update()
    yard.add("BOX", (0.25, 0.15, 0), (-0.6, -0.7, 0.6))
    yard.add("CYLINDER", (0.2, 0, 0), (0, -0.7, 0.6), (0.2, 0.9, 0.3, 0.6))
    yard.add("ELLIPSOID", (0.25, 0, 0.2), (0.6, -0.7, 0.6), turn=(1, 0, 0, 0.2))
    return yard.render().read()


def with_picture(attributes, compiler=""):
    """The cloth as a file with an alpha, on a ground that is seen through."""
    ramp = np.linspace(0, 255, 60).astype(np.uint8)
    rows, columns = np.meshgrid(ramp, ramp, indexing="ij")
    with tempfile.TemporaryDirectory() as folder:
        Image.fromarray(np.dstack([rows, columns, 255 - rows, np.where(columns > 90, 255, rows)])).save(
            f"{folder}/a.png"
        )
        old = 'builtin="checker" rgb1="0.9 0.9 0.2" rgb2="0.1 0.4 0.8" width="64" height="64"'
        glass = 'rgba="0.3 0.7 1 0.35"', 'rgba="1 1 1 0.8" material="cloth"'
        return Yard((old, f'file="{folder}/a.png" {attributes}'), glass, ("<asset>", compiler + "<asset>")).look()


CASES["texture_with_alpha"] = lambda: with_picture('nchannel="4"')

# What later versions have added.
if hasattr(mujoco, "mjtColorSpace"):
    CASES["srgb_texture"] = lambda: with_picture('colorspace="sRGB"')
    changed_case("point_light", ('cutoff="40"', 'type="point"'))
if hasattr(mujoco.mjtRndFlag, "mjRND_DEPTH"):
    # With more samples, llvmpipe cannot read the depths for this.
    CASES["depths_as_grey"] = lambda: Yard(ONE_SAMPLE).show(depth=True).look("low")
if hasattr(mujoco, "mj_loadTexture"):
    CASES["texture_by_reference"] = lambda: with_picture('embed="false"')
if hasattr(mujoco.MjvGeom, "castshadow"):
    changed_case("geoms_that_cast_no_shadow", ("<geom name", '<geom castshadow="false" name'))
if hasattr(mujoco.mjtGeom, "mjGEOM_DISC"):
    changed_case("flex_of_two_materials", ('radius="0.012" material="cloth"', f'material="{"cloth table " * 9}"'))

    @case
    def discs():
        yard = Yard().update()
        yard.add("DISC", (0.3, 0, 0), (-0.6, -0.6, 0.6))
        yard.add("DISC", (0.3, 0.15, 0), (0, -0.6, 0.6), (0.2, 0.9, 0.3, 0.6))
        yard.add("DISC", (0.3, 0.1, 0), (0.7, -0.6, 0.6), turn=(0.1, 0.9, 0, 0))
        return yard.render().read()


for version, (_, names) in ADDED_IN.items():
    for name in names if version > VERSION else ():
        del CASES[name]

if __name__ == "__main__":
    gl_context = mujoco.GLContext(WIDTH, HEIGHT)
    gl_context.make_current()
    images = {}
    for name in sys.argv[2:] or CASES:
        images[f"{name}/rgb"], images[f"{name}/depth"] = CASES[name]()
    np.savez(sys.argv[1], **images)
    gl_context.free()
