"""The fly's nerve cord, and what its labels say."""

import itertools

import numpy
from PIL import Image, ImageSequence
from scipy import ndimage, stats

SPACING = numpy.array([4.6e-6, 4.6e-6, 50e-6])
WITH_SPACING = ("--spacing", ",".join(map(str, SPACING)))


def read_stack(path):
    """Sections first."""
    with Image.open(path) as stack:
        return numpy.array([numpy.array(page) for page in ImageSequence.Iterator(stack)])


def area_under_roc(scores, wanted):
    ranks, count = stats.rankdata(scores), wanted.sum()
    return (ranks[wanted.ravel()].sum() - count * (count + 1) / 2) / count / (wanted.size - count)


def profiles_of(labels):
    """Numbers the profiles of each section: what is neither membrane nor glia."""
    return numpy.array([ndimage.label(section > 159)[0] for section in labels])


def follow_labels(profiles, first):
    """The same process in each later section, or None if no profile overlaps it by a third."""
    masks = [profiles[0] == first]
    for section in profiles[1:]:
        sizes = numpy.bincount(section.ravel())
        shared = numpy.bincount(section[masks[-1]], minlength=len(sizes))
        overlap = (shared / (sizes + masks[-1].sum() - shared))[1:]
        if overlap.max() < 1 / 3:
            return None
        masks.append(section == 1 + overlap.argmax())
    return masks


def largest_processes(labels, count):
    """The largest in the first section whose course the labels make plain, as a mask for each."""
    profiles = profiles_of(labels)
    by_size = 1 + numpy.argsort(-numpy.bincount(profiles[0].ravel())[1:], kind="stable")
    followed = (follow_labels(profiles, first) for first in by_size)
    return list(itertools.islice(filter(None, followed), count))


def rough_outline(mask, section):
    """Twelve points, each up to a fifth too near or too far, as `trace --at` takes them."""
    depth = ndimage.distance_transform_edt(numpy.pad(mask, 1))[1:-1, 1:-1]
    middle = numpy.array(numpy.unravel_index(depth.argmax(), mask.shape))
    random, points = numpy.random.default_rng(1), []
    for angle in numpy.arange(12) * numpy.pi / 6:
        way = numpy.array([numpy.sin(angle), numpy.cos(angle)])
        inside = ndimage.map_coordinates(mask, (middle + numpy.outer(range(512), way)).T, order=0)
        y, x = middle + way * inside.argmin() * random.uniform(0.8, 1.2)
        points.append(",".join(map(str, SPACING * (x, y, section))))
    return " ".join(points)


def share_inside(ellipse, mask):
    """Of the ellipse's area; but 0 if its centre is outside."""
    centre, major, minor = (
        numpy.array(ellipse[key][:2]) / SPACING[:2] for key in ("centre", "major", "minor")
    )
    if not mask[tuple(numpy.clip(centre[::-1].round().astype(int), 0, len(mask) - 1))]:
        return 0.0
    pixels = numpy.indices(mask.shape)[::-1].reshape(2, -1).T - centre
    within = numpy.linalg.norm(pixels @ numpy.linalg.inv([major, minor]), axis=1) <= 1
    return mask.ravel()[within].mean()
