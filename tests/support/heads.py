"""A small round head: brain out to 18 mm, skull from 21 to 25, and skin out to 30."""

import json

import nibabel
import numpy

SKIN_MM = 30


def save_head(folder):
    """Its CT, MR and labels, each on a grid of its own. The label is a ball in the brain."""
    folder.mkdir(parents=True, exist_ok=True)

    def save(name, spacing, value_at):
        size = int(72 / spacing) + 1
        corner = -spacing * (size - 1) / 2
        points = numpy.indices((size,) * 3) * spacing + corner
        affine = nibabel.affines.from_matvec(numpy.eye(3) * spacing, [corner] * 3)
        nibabel.save(nibabel.Nifti1Image(value_at(points).astype("i2"), affine), folder / name)
        return folder / name

    def shells(*values):
        radii = [17, 19, 20.2, 21.8, 24.2, 25.8, 29, 31]
        steps = numpy.repeat(values, 2)[1:-1]
        return lambda points: numpy.interp(numpy.linalg.norm(points, axis=0), radii, steps)

    def ball(points):
        return 5 * (numpy.linalg.norm(points.T - (8, 0, 4), axis=-1).T < 7)

    return (
        save("ct.nii.gz", 1.5, shells(30, 10, 1500, 40, -1000)),
        save("mr.nii.gz", 1.8, shells(600, 60, 30, 480, 0)),
        save("labels.nii.gz", 1.2, ball),
    )


def autosaved(home):
    """The one autosave there is."""
    paths = list(home.glob(".local/share/vergence/autosaves/*/case.json"))
    assert len(paths) == 1
    return json.loads(paths[0].read_text())


def numbers(case, key):
    """A setting's numbers, with a row for each point if it has several."""
    assert case["settings"][key] not in ("none", "auto")
    rows = [row.split(",") for row in case["settings"][key].split(";")]
    return numpy.array(rows, float).squeeze()
