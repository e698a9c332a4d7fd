"""A small micrograph of one slanting process, centred on the origin."""

import nibabel
import numpy

TUBE_RADIUS = 12e-5


def tube_centre(z):
    return numpy.multiply.outer(z, (0.2, -0.1))


def save_tube(folder):
    shape, spacing = numpy.array([64, 64, 12]), numpy.array([1e-5, 1e-5, 3e-5])
    corner = -spacing * (shape - 1) / 2
    points = numpy.moveaxis(numpy.indices(shape), 0, -1) * spacing + corner
    away = numpy.linalg.norm(points[..., :2] - tube_centre(points[..., 2]), axis=-1) - TUBE_RADIUS
    noise = numpy.random.default_rng(0).normal(0, 12, shape)
    voxels = (190 - 140 * numpy.exp(-((away / 1.5e-5) ** 2)) + noise).clip(0, 255).astype("u1")
    affine = nibabel.affines.from_matvec(numpy.diag(spacing), corner)
    nibabel.save(nibabel.Nifti1Image(voxels, affine), folder / "tube.nii")
    return folder / "tube.nii"
