"""Small inputs for the lumen's tests, and ways to judge its pictures."""

import json

import nibabel
import numpy


def save_tube(path, gap=False):
    """A mask of radius 10 mm along z, from -50 to 50; with `gap`, but for -6 to 6."""
    x, y, z = numpy.indices((31, 31, 131)) - numpy.reshape([15, 15, 65], (3, 1, 1, 1))
    inside = numpy.hypot(numpy.hypot(x, y), z - numpy.clip(z, -50, 50)) < 10
    if gap:
        inside &= abs(z) > 6
    affine = nibabel.affines.from_matvec(numpy.eye(3), [-15, -15, -65])
    nibabel.save(nibabel.Nifti1Image(inside.astype("u1"), affine), path)
    return path


def wall_share(picture):
    red, green, blue = numpy.moveaxis(picture.astype(int), -1, 0)
    return ((red > 1.3 * green) & (green >= blue)).mean()


def saved_bookmarks(home):
    files = list(home.glob(".local/share/vergence/bookmarks/*.json"))
    return json.loads(files[0].read_text())["bookmarks"] if files else []
