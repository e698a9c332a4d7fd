"""Every public file beside the checkout, against its description or another reader."""

import subprocess

import nibabel
import numpy
import pydicom
import pytest
from PIL import Image, ImageSequence
from volumes import assert_same_voxels, info, opened, read_with_itk, refusal, sample


def loaded(path):
    image = nibabel.load(path)
    return image.get_fdata(), image.affine


def test_nifti_agrees_with_nibabel(real_scans):
    paths = sorted(real_scans.glob("*/*.nii.gz"))
    assert len(paths) >= 14
    for path in paths:
        image, described = nibabel.load(path), info(path)
        stored = numpy.asarray(image.dataobj.get_unscaled())
        assert described["size"] == list(image.shape), path
        assert numpy.allclose(described["ras_from_index"], image.affine, atol=1e-4), path
        assert described["range"] == pytest.approx(
            [
                float(n) * image.dataobj.slope + image.dataobj.inter
                for n in (stored.min(), stored.max())
            ]
        ), path
        assert described["label_map"] == ("mask" in path.name), path


def test_the_same_scan_in_two_formats(real_scans, tmp_path):
    assert_same_voxels(
        opened(tmp_path, real_scans / "angio/avf_float_32.nrrd"),
        loaded(real_scans / "angio/avf_float_32.nii.gz"),
    )
    ct, _ = loaded(real_scans / "head/pat002_ct.nii.gz")
    for name in ("pat002_ct.hdr", "pat002_ct.img"):
        assert (opened(tmp_path, real_scans / "formats/analyze" / name)[0] == ct).all()


def test_masks_in_lps_overlay_their_scan_in_ras(real_scans, tmp_path):
    t1, affine = loaded(real_scans / "head/t1.nii.gz")
    means = {}
    for name in ("brain", "skull"):
        (tmp_path / "mask.nrrd").write_bytes((real_scans / f"head/t1_{name}.nrrd").read_bytes())
        mask = opened(tmp_path, tmp_path / "mask.nrrd")
        assert_same_voxels(mask, read_with_itk(tmp_path / "mask.nrrd"))
        means[name] = sample(
            t1, affine, nibabel.affines.apply_affine(mask[1], numpy.argwhere(mask[0]))
        ).mean()
    assert means["brain"] > 1.5 * means["skull"]


def test_every_encoding_of_the_nrrd_ball(real_scans, tmp_path):
    folder = real_scans / "formats/nrrd"
    ball = numpy.fromfile(folder / "BallBinary30x30x30.raw", "<i2").reshape(30, 30, 30, order="F")
    paths = [*folder.glob("Ball*.nrrd"), *folder.glob("Ball*.nhdr"), *folder.glob("Ball*.nii.gz")]
    assert len(paths) == 10
    for path in paths:
        assert (opened(tmp_path, path)[0] == ball).all(), path
    assert (
        opened(
            tmp_path,
            folder / "BallBinary30x30x30.raw",
            "--set=raw.size=30,30,30",
            "--set=raw.type=int16",
        )[0]
        == ball
    ).all()
    assert info(folder / "test_simple4d_raw.nrrd")["spacing"] == [1.5, 1.5, 1]
    for name, reason in (
        ("test1d_ascii", "1D"),
        ("test2d_ascii", "2D"),
        ("test_customFields", "1D"),
    ):
        assert reason in refusal(folder / f"{name}.nrrd")


def test_metaimage_and_tiff(real_scans, tmp_path):
    aorta = info(real_scans / "angio/aorta.mha")
    assert aorta["size"] == [157, 393, 34] and aorta["spacing"] == pytest.approx(
        [0.88, 0.88, 1.5], abs=0.005
    )
    assert info(real_scans / "formats/metaimage/LIDC2.mha")["size"] == [256, 256, 133]
    for name in ("raw", "labels"):
        path = real_scans / f"em/vnc_{name}.tif"
        assert (
            opened(tmp_path, path)[0]
            == numpy.stack(
                [numpy.array(page) for page in ImageSequence.Iterator(Image.open(path))]
            ).T
        ).all()
        assert info(path)["label_map"] == (name == "labels")


def test_trees_and_meshes(real_scans):
    for name, nodes, roots in (
        ("brava_BG0002.swc", 3514, 1),
        ("hemibrain_754538881.swc", 4881, 2),
        ("mouselight_AA0905.swc", 2260, 1),
        ("allen_539748835.swc", 2497, 1),
        ("vmtk_aorta-centerline.vtp", 409 - 62, 1),  # Its two lines begin with the same 62 points.
    ):
        described = info(real_scans / "trees" / name)
        assert (described["nodes"], described["roots"], described["warnings"]) == (nodes, roots, [])
    assert info(real_scans / "trees/vmtk_aorta-surface.vtp")["triangles"] == 12932
    midline = info(real_scans / "colon/atlas_centerline.csv")
    assert midline["nodes"] == 4338 and midline["total_length"] == pytest.approx(2390, abs=1)


@pytest.mark.parametrize("number", range(1, 10))
def test_a_mosaic_in_nine_transfer_syntaxes(real_scans, tmp_path, number):
    ours = opened(tmp_path, real_scans / f"formats/dcm_qa_ts/In/{number}.dcm")
    assert ours[0].sum() == 38036663
    assert_same_voxels(ours, loaded(real_scans / "formats/dcm_qa_ts/Ref/1.nii"))


@pytest.mark.parametrize("series, suffix", [(1, "e1"), (2, "e2_fieldmaphz")])
def test_the_two_volumes_of_an_enhanced_file(real_scans, tmp_path, series, suffix):
    folder = real_scans / "formats/dcm_qa_enh"
    values, affine = opened(tmp_path, folder / "In", "--series", series)
    reference = nibabel.load(folder / f"Ref/Philips_WIP_B0_NS_801_{suffix}.nii")
    # The reference is scaled by a private element of Philips, and ours by the standard ones.
    slope, intercept = [(1.27985347985347, 0), (0.24420024420024, -500)][series - 1]
    assert_same_voxels(
        (values, affine),
        (reference.dataobj.get_unscaled() * slope + intercept, reference.affine),
        1e-3,
    )


def test_a_tilted_uneven_ct_agrees_with_its_slices_and_with_dcm2niix(real_scans, tmp_path):
    folder = real_scans / "formats/dcm_qa_ct/In/GE"
    ours = opened(tmp_path, folder)
    assert info(folder)["padding"] == -1500

    def best_shift(points, values, half_voxel):
        """How far along each axis, in half voxels, our volume fits the values best."""
        errors = [
            [numpy.abs(sample(*ours, points + n * step) - values).mean() for n in range(-3, 4)]
            for step in numpy.diag(half_voxel)
        ]
        return numpy.abs(numpy.argmin(errors, axis=1) - 3).max()

    pixels = numpy.argwhere(numpy.ones((60, 60))) * 5 + 100
    points, values = [], []
    for dataset in map(pydicom.dcmread, folder.iterdir()):
        axes = numpy.array(dataset.ImageOrientationPatient, float).reshape(2, 3) * float(
            dataset.PixelSpacing[0]
        )
        points.append(
            (numpy.array(dataset.ImagePositionPatient, float) + pixels @ axes) * [-1, -1, 1]
        )
        values.append(dataset.pixel_array[pixels[:, 1], pixels[:, 0]])
    half_voxel = numpy.linalg.norm(ours[1][:3, :3], axis=0) / 2
    assert best_shift(numpy.concatenate(points), numpy.concatenate(values), half_voxel) == 0

    # dcm2niix 1.0.20220720 misplaces the whole uneven series, but not its two even halves.
    files = sorted(folder.iterdir())
    for name, half in (("thin", files[:14]), ("thick", files[14:])):
        (tmp_path / name).mkdir()
        for path in half:
            (tmp_path / name / path.name).write_bytes(path.read_bytes())
        subprocess.run(
            ["dcm2niix", "-f", name, "-o", tmp_path, tmp_path / name],
            check=True,
            capture_output=True,
        )
        values, affine = loaded(tmp_path / f"{name}_Tilt_1.nii")
        bone = numpy.argwhere(values > 100)[::20]
        assert (
            best_shift(
                nibabel.affines.apply_affine(affine, bone), values[tuple(bone.T)], half_voxel
            )
            == 0
        )
