"""Floorboards that tile."""

import numpy as np
from scipy import ndimage

from .colors import ramp, save

SIZE = 512
BOARDS = 8
COLORS: dict[float, str] = {-3: "6b4526", 0: "a4764a", 3: "c9a271"}


def paint() -> None:
    """Writes the texture."""
    random = np.random.default_rng(6)
    boards = []
    for _ in range(BOARDS):
        shape = (SIZE // BOARDS, SIZE)
        fibres, waves = (
            ndimage.gaussian_filter(random.normal(size=shape), blur, mode="wrap") for blur in [(0.6, 14), (9, 70)]
        )
        growth_rings = np.sin(np.arange(shape[0])[:, None] * 0.55 + 4 * waves / waves.std())
        shade = random.normal(0, 0.6) + 0.4 * fibres / fibres.std() + 0.33 * growth_rings
        # The gaps along the board, and at its end.
        shade[0] -= 3
        shade[:, random.integers(SIZE)] -= 3
        boards.append(shade)
    save("wood.jpg", ramp(np.concatenate(boards), COLORS), quality=78)
