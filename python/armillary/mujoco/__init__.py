"""MuJoCo's pictures without OpenGL.

    import armillary.mujoco
    armillary.mujoco.install()

After that, `mujoco.Renderer`, gymnasium, dm_control, Meta-World and robosuite draw with Armillary, and need no other
change. `python -m armillary.mujoco train.py` does the same for a script that stays as it is.
"""

from ._install import install
from ._warnings import NotCoveredWarning

__all__ = ["NotCoveredWarning", "install"]

NotCoveredWarning.__module__ = __name__
