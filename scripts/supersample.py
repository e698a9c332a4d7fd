"""A picture of every segment of a tree, by point sampling on the CPU, and ours to compare with it.

It shares no code with the program: a sample is covered if its ray passes through any ball along a
segment, the ball being found by a ternary search.
"""

import json
import math
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy
from numpy.typing import NDArray
from PIL import Image

Floats = NDArray[numpy.float64]
HALF_VIEW = math.tan(math.radians(15))


@dataclass
class Shot:
    """A square picture with the usual 30 degrees of view, looking along -y with z up."""

    eye: tuple[float, float, float]
    pixels: int


def segments_of(swc: Path, shot: Shot) -> tuple[Floats, Floats]:
    """Each end as right, down, depth and radius. The nodes must be numbered in order."""
    rows = numpy.loadtxt(swc, usecols=range(2, 7))
    x, y, z = (rows[:, :3] - shot.eye).T
    balls = numpy.column_stack([-x, -z, -y, rows[:, 3]])
    children = rows[:, 4] > 0
    return balls[rows[children, 4].astype(int) - 1], balls[children]


def hits(start: Floats, end: Floats, tangents: Floats) -> NDArray[numpy.bool_]:
    ray = numpy.column_stack([tangents, numpy.ones(len(tangents))])
    ray /= numpy.linalg.norm(ray, axis=1)[:, None]
    first, step = numpy.cross(start[:, :3], ray), numpy.cross((end - start)[:, :3], ray)
    a, b, c = (
        numpy.einsum("ij,ij->i", *pair) for pair in ((step, step), (first, step), (first, first))
    )
    radius, growth = start[:, 3].copy(), end[:, 3] - start[:, 3]

    def gap(s: Floats) -> Floats:
        return numpy.array(numpy.sqrt(abs((a * s + 2 * b) * s + c)) - radius - s * growth)

    low, span = numpy.zeros(len(a)), 1.0
    for _ in range(14):
        low += (gap(low + 0.49 * span) > gap(low + 0.51 * span)) * 0.49 * span
        span *= 0.51
    return gap(low + 0.5 * span) < 0


def covered(start: Floats, end: Floats, pixels: int, samples: int = 4) -> Floats:
    """The share of each pixel's samples × samples rays that meet a segment ahead of the eye."""
    side = pixels * samples
    scale = side / (2 * HALF_VIEW)
    centres = [scale * ball[:, :2] / ball[:, 2:3] + (side - 1) / 2 for ball in (start, end)]
    reach = 1.1 * scale * numpy.maximum(start[:, 3:] / start[:, 2:3], end[:, 3:] / end[:, 2:3])
    low = numpy.ceil(numpy.minimum(*centres) - reach).clip(0, side).astype(int)
    size = (numpy.maximum(*centres) + reach + 1).clip(0, side).astype(int) - low
    counts = size.clip(0).prod(axis=1)
    grid = numpy.zeros((side, side), bool)
    for batch in numpy.array_split(numpy.arange(len(start)), 1 + counts.sum() // 200_000):
        which = numpy.repeat(batch, counts[batch])
        place = numpy.arange(len(which)) - numpy.repeat(
            counts[batch].cumsum() - counts[batch], counts[batch]
        )
        at = low[which] + numpy.column_stack(divmod(place, size[which, 1]))
        fresh = ~grid[at[:, 1], at[:, 0]]
        at, which = at[fresh], which[fresh]
        at = at[hits(start[which], end[which], (at - (side - 1) / 2) / scale)]
        grid[at[:, 1], at[:, 0]] = True
    return numpy.array(grid.reshape(pixels, samples, pixels, samples).mean(axis=(1, 3)))


def drawn(vergence: Path, tree: Path, shot: Shot, folder: Path, *options: str) -> Floats:
    """The share of each pixel that the program covers: what it hides of a wall behind the tree."""
    x, y, z = shot.eye
    corners = [(x - 9e4, z - 9e4), (x + 9e4, z - 9e4), (x, z + 9e4)]
    (folder / "wall.obj").write_text(
        "".join(f"v {u} {y - 9e4} {v}\n" for u, v in corners) + "f 1 2 3\n"
    )

    def picture(*models: Path) -> Floats:
        parts = [{"path": str(one), "colour": [int(one != tree)] * 3} for one in models]
        case = {"format": "vergence-case", "version": 1, "models": parts}
        (folder / "shot.json").write_text(json.dumps(case))
        view = [f"--eye={x},{y},{z}", f"--target={x},{y - 100},{z}", "--size", str(shot.pixels)]
        subprocess.run(
            [
                vergence,
                "render",
                folder / "shot.json",
                *view,
                "--set",
                "antialias=off",
                *options,
                "-o",
                folder / "shot.png",
            ],
            check=True,
        )
        return numpy.array(Image.open(folder / "shot.png"), float)[..., 0]

    wall = folder / "wall.obj"
    return numpy.array(1 - (picture(tree, wall) - picture(tree)) / picture(wall))


def compare(
    vergence: Path, tree: Path, swc: Path, shot: Shot, folder: Path, *options: str
) -> tuple[float, float]:
    """Our covered area over the true one; and how much we cover, at the least, of a pixel that
    vessels wider than a pixel cover nine tenths of."""
    start, end = segments_of(swc, shot)
    ours = drawn(vergence, tree, shot, folder, *options)
    pixel_mm = 2 * HALF_VIEW * end[:, 2] / shot.pixels
    wide = 2 * numpy.minimum(start[:, 3], end[:, 3]) > pixel_mm
    filled = covered(start[wide], end[wide], shot.pixels) >= 0.9
    return ours.sum() / covered(start, end, shot.pixels).sum(), ours[filled].min()
