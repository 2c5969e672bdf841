"""Camera images of robots and scenes, drawn on the CPU: no GPU, OpenGL or ROS.

    engine = armillary.Engine.open("panda.urdf", up="z")
    engine.set_joints({"panda_joint4": -1.5})
    frame = engine.render(outputs=("color", "depth"))

All is in metres, seconds and radians. Poses are 4x4 float64 arrays, and images run from the top left. Cameras and
lights have OpenCV's axes: +Z ahead, x right and y down. `Engine` is the place to start.
"""

from . import _native
from ._bop import BopWriter
from ._coco import CocoWriter, merge_coco
from ._contacts import Contact
from ._engine import Engine
from ._errors import SceneWarning, UnknownNameError
from ._frame import Batch, Frame
from ._labels import Annotation, DepthFaults, Snapshot
from ._model import Model
from ._pictures import Picture
from ._poses import translation
from ._queries import Solution
from ._rays import Hits, Sweep
from ._threads import set_threads, threads

__version__: str = _native.VERSION

__all__ = [
    "Annotation",
    "Batch",
    "BopWriter",
    "CocoWriter",
    "Contact",
    "DepthFaults",
    "Engine",
    "Frame",
    "Hits",
    "Model",
    "Picture",
    "SceneWarning",
    "Snapshot",
    "Solution",
    "Sweep",
    "UnknownNameError",
    "merge_coco",
    "set_threads",
    "threads",
    "translation",
]

# Pickles and tracebacks then name what is public, and not the files that it happens to be in.
for _name in __all__:
    globals()[_name].__module__ = __name__
