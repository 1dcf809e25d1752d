"""The point whose distances to known places best match measured ones."""

import numpy as np

from mclstudy.compiled import kernel

_ITERATIONS = 30


@kernel
def laterate(circles: np.ndarray, width: float, height: float) -> tuple[float, float]:
    """Fit a point of the field to rows of (x, y, distance) by least squares.

    Damped Gauss-Newton from the centres' weighted mean. With fewer than three centres, or centres in a
    line, the fit is not unique, and the damping leaves it at a finite point on their line.
    """
    x = y = total = scale = 0.0
    for circle in circles:
        weight = 1 / (circle[2] ** 2 + 1e-9)
        x, y, total, scale = x + weight * circle[0], y + weight * circle[1], total + weight, scale + circle[2]
    x, y, damping = x / total, y / total, 0.05 * len(circles)
    for _ in range(_ITERATIONS):
        xx, xy, yy, pull_x, pull_y = damping, 0.0, damping, 0.0, 0.0
        for circle in circles:
            dx, dy = x - circle[0], y - circle[1]
            distance = np.sqrt(dx * dx + dy * dy) + 1e-9
            dx, dy, shortfall = dx / distance, dy / distance, circle[2] - distance
            xx, xy, yy = xx + dx * dx, xy + dx * dy, yy + dy * dy
            pull_x, pull_y = pull_x + dx * shortfall, pull_y + dy * shortfall
        determinant = xx * yy - xy * xy
        new_x = min(max(x + (yy * pull_x - xy * pull_y) / determinant, 0.0), width)
        new_y = min(max(y + (xx * pull_y - xy * pull_x) / determinant, 0.0), height)
        moved, x, y = abs(new_x - x) + abs(new_y - y), new_x, new_y
        if moved <= 1e-4 * scale / len(circles):
            break
    return x, y
