import random
import shutil

import nibabel
import numpy
import pictures
import pytest
from dicom_files import AXIAL, compress, item, write, write_enhanced, write_mosaic
from program import run
from pydicom import dcmread, uid
from pydicom.fileset import FileSet
from volumes import info, opened, places, refusal, sample

PIXELS = (7 * numpy.arange(48)).astype("i2").reshape(6, 8)


def ramp(folder, heights, name="{}.dcm", base=0, **elements):
    """Slices whose value is `base` and a hundred times their height, in shuffled files."""
    numbers = random.Random(1).sample(range(len(heights)), len(heights))
    return [
        write(
            folder / name.format(number),
            numpy.full((6, 8), base + 100 * z, "i2"),
            (0, 0, z),
            InstanceNumber=number,
            **elements,
        )
        for number, z in zip(numbers, heights)
    ]


def assert_is_ramp(values, affine, base=0):
    assert values.ravel() == pytest.approx(base + 100 * places(values, affine)[:, 2], abs=0.51)


def write_ball(folder, axes, steps, centre_ras, **elements):
    """A ball of radius 10, in slices of 40 rows 1.25 mm apart and 50 columns 1 mm apart."""
    row, column = numpy.array(axes[:3]), numpy.array(axes[3:])
    centre = centre_ras * numpy.array([-1, -1, 1])
    j, i = numpy.indices((40, 50))
    for k in range(-15, 16):
        corner = centre + k * numpy.array(steps) - 23 * row - 26 * column
        distance = numpy.linalg.norm(
            corner + i[..., None] * row + 1.25 * j[..., None] * column - centre, axis=2
        )
        write(
            folder / f"{k}.dcm",
            (1000 * numpy.clip(5.5 - distance / 2, 0, 1)).astype("u2"),
            corner,
            axes,
            PixelSpacing=[1.25, 1],
            **elements,
        )


def assert_is_ball(values, affine, centre):
    points = places(values, affine)
    weights = values.ravel()
    assert numpy.average(points, axis=0, weights=weights) == pytest.approx(centre, abs=0.02)
    assert numpy.cov(points.T, aweights=weights) == pytest.approx(20.2 * numpy.eye(3), abs=0.35)


@pytest.mark.parametrize("degrees, tag", [(20, 0), (20, -20), (-20, 0), (-20, 20)])
def test_a_ball_is_round_under_a_tilted_gantry_whatever_the_tag_says(tmp_path, degrees, tag):
    tilt = numpy.radians(degrees)
    write_ball(
        tmp_path / "in",
        [1, 0, 0, 0, numpy.cos(tilt), numpy.sin(tilt)],
        (0, 0, 1),
        (12, -7, 30),
        GantryDetectorTilt=tag,
    )
    assert_is_ball(*opened(tmp_path, tmp_path / "in"), (12, -7, 30))
    run(
        "render",
        tmp_path / "in",
        "--mode",
        "mip",
        "--eye",
        "400,-7,30",
        "--fov",
        5,
        "--size",
        200,
        "-o",
        tmp_path / "a.png",
    )
    rows, columns = numpy.nonzero(pictures.from_png(tmp_path / "a.png")[..., 0] > 60)
    spread = numpy.linalg.eigvalsh(numpy.cov(rows, columns))
    assert spread[0] / spread[1] > 0.98


@pytest.mark.parametrize(
    "axes, step",
    [
        ([1, 0, 0, 0, 1, 0], (0, 0, -1)),
        ([-1, 0, 0, 0, -1, 0], (0, 0, 1)),
        ([1, 0, 0, 0, 0, -1], (0, 1, 0)),
        ([0, 1, 0, 0, 0, -1], (1, 0, 0)),
    ],
)
def test_axial_prone_coronal_and_sagittal_put_a_marker_in_one_place(tmp_path, axes, step):
    write_ball(tmp_path / "in", axes, step, (12, -7, 30))
    assert_is_ball(*opened(tmp_path, tmp_path / "in"), (12, -7, 30))
    assert info(tmp_path / "in")["warnings"] == []


@pytest.mark.parametrize(
    "heights, slices, warning",
    [
        ([0, 1, 2, 3, 4], 5, None),
        ([0, 1, 2, 5, 8], 9, "resampled"),
        ([0, 2, 4, 8, 10], 6, "resampled"),
        ([0, 1, 2, 2, 3, 4], 5, "repeat"),
    ],
)
def test_misnumbered_uneven_missing_and_doubled_slices_keep_their_places(
    tmp_path, heights, slices, warning
):
    ramp(tmp_path / "in", heights)
    values, affine = opened(tmp_path, tmp_path / "in")
    assert values.shape == (8, 6, slices)
    assert_is_ramp(values, affine)
    assert [warning in text for text in info(tmp_path / "in")["warnings"]] == (
        [True] if warning else []
    )


@pytest.mark.parametrize(
    "second_phase, shift",
    [({"AcquisitionNumber": 2}, 0), ({"AcquisitionNumber": 2}, 0.3), ({"EchoTime": 9}, 0), ({}, 0)],
)
def test_two_phases_and_a_scout_under_one_uid_are_split(tmp_path, second_phase, shift):
    folder = tmp_path / "in"
    ramp(folder / "a", range(5), SliceThickness=1)
    for z in range(4):
        write(
            folder / "b" / "c" / str(z),
            numpy.full((6, 8), 5000 + 100 * (z + shift), "i2"),
            (0, 0, z + shift),
            InstanceNumber=50 + z,
            SliceThickness=1,
            **second_phase,
        )
    write(
        folder / "scout",
        numpy.zeros((64, 64), "i2"),
        (0, 0, 0),
        [1, 0, 0, 0, 0, -1],
        ImageType=["ORIGINAL", "PRIMARY", "LOCALIZER"],
    )
    write(folder / "report", PIXELS, PixelData=None, Rows=None)
    for stray in ("readme.txt", "Thumbs.db", "viewer.exe"):
        (folder / stray).write_bytes(b"MZ" * 200)

    series = info(folder)["series"]
    assert sorted(one["size"] for one in series) == [[8, 6, 4], [8, 6, 5], [64, 64, 1]]
    assert_is_ramp(*opened(tmp_path, folder))
    [second] = [one["index"] for one in series if one["size"][2] == 4]
    assert_is_ramp(*opened(tmp_path, folder, "--series", second), base=5000)
    assert "no series 4" in refusal(folder, "--series", 4)


@pytest.mark.parametrize(
    "acquisitions", [[1, 1, 1, 2, 2, 2], [1, 2, 1, 2, 1, 2], [1, 2, 3, 4, 5, 6]]
)
def test_consecutive_and_interleaved_acquisitions_are_one_volume(tmp_path, acquisitions):
    for z, number in enumerate(acquisitions):
        write(tmp_path / str(z), PIXELS, (0, 0, z), AcquisitionNumber=number, SliceThickness=1)
    assert [one["size"] for one in info(tmp_path)["series"]] == [[8, 6, 6]]


def sizes(folder):
    return sorted(one["size"][2] for one in info(folder)["series"])


@pytest.mark.parametrize("shift", [0, 0.5])
def test_a_short_second_pass_is_a_volume_of_its_own(tmp_path, shift):
    for name, heights, number in (("a", range(40), 1), ("b", numpy.arange(10, 17) + shift, 2)):
        for z in heights:
            write(
                tmp_path / f"{name}{z}",
                PIXELS,
                (0, 0, z),
                AcquisitionNumber=number,
                SliceThickness=1,
            )
    assert sizes(tmp_path) == [7, 40]


def test_two_passes_that_number_each_rotation_are_two_volumes(tmp_path):
    for n in range(32):
        write(tmp_path / str(n), PIXELS, (0, 0, n % 16), AcquisitionNumber=n // 4, InstanceNumber=n)
    assert sizes(tmp_path) == [16, 16]


def test_stations_shifted_in_their_plane_are_not_woven_together(tmp_path):
    for n in range(10):
        write(tmp_path / str(n), PIXELS, (200 * (n % 2), 0, n))
    assert sizes(tmp_path) == [5, 5]


def test_diffusion_volumes_are_told_apart_by_b_value_not_by_number(tmp_path):
    for b in (0, 1000):
        ramp(tmp_path / "in" / str(b), range(6 if b else 5), base=b, DiffusionBValue=float(b))
    assert_is_ramp(*opened(tmp_path, tmp_path / "in"), base=1000)


def test_nuclear_medicine_has_its_geometry_with_its_detector(tmp_path):
    frames = numpy.stack([numpy.full((6, 8), 100 * z, "i2") for z in (9, 7, 5)])
    detector = item(ImagePositionPatient=[0, 0, 9], ImageOrientationPatient=AXIAL)
    kind = ["ORIGINAL", "PRIMARY", "RECON TOMO", "EMISSION"]
    write(
        tmp_path / "a.dcm",
        frames,
        axes=None,
        DetectorInformationSequence=[detector],
        SpacingBetweenSlices=-2,
        ImageType=kind,
    )
    assert_is_ramp(*opened(tmp_path, tmp_path / "a.dcm"))


def test_a_binary_segmentation_is_a_label_map(tmp_path):
    mask = numpy.random.default_rng(1).integers(0, 2, (3, 5, 7)).astype("u1")
    bits = dict(
        BitsAllocated=1,
        BitsStored=1,
        HighBit=0,
        PixelData=numpy.packbits(mask, bitorder="little").tobytes(),
    )
    path = write_enhanced(
        tmp_path / "a.dcm", mask, [(0, 0, z) for z in range(3)], SegmentationType="BINARY", **bits
    )
    assert info(path)["label_map"] and (opened(tmp_path, path)[0] == mask.T).all()


def test_a_padding_value_among_the_data_changes_no_voxel(tmp_path):
    frames = numpy.stack([PIXELS - 70] * 2)
    assert (
        opened(tmp_path, write(tmp_path / "a.dcm", frames, PixelPaddingValue=0))[0] == frames.T
    ).all()


def test_nor_does_it_when_each_slice_has_its_own_rescale(tmp_path):
    pixels = PIXELS - PIXELS.flat[20]
    for z in range(2):
        scale = dict(RescaleSlope=z + 1, RescaleIntercept=0, PixelPaddingValue=0)
        write(tmp_path / "in" / str(z), pixels, (0, 0, z), **scale)
    assert (opened(tmp_path, tmp_path / "in")[0] == pixels.T[..., None] * [1, 2]).all()
    assert "lies among its data" in info(tmp_path / "in")["warnings"][0]


def test_one_file_opens_its_own_series_and_a_dicomdir_the_largest(tmp_path):
    study = dict(StudyInstanceUID="1.2", StudyDate="20200101", StudyTime="10", StudyID="1")
    small = ramp(tmp_path / "in", range(3), "s{}", SeriesInstanceUID="1.2.4", **study)
    large = ramp(tmp_path / "in", range(7), "l{}", **study)
    assert info(small[1])["size"] == [8, 6, 3]
    assert run("info", small[1].name, cwd=tmp_path / "in").stdout == run("info", small[1]).stdout
    disc = FileSet()
    for path in small + large:
        disc.add(dcmread(path))
    disc.write(tmp_path / "disc")
    assert (
        info(tmp_path / "disc" / "DICOMDIR")["size"] == info(tmp_path / "disc")["size"] == [8, 6, 7]
    )


def test_each_slice_has_its_own_rescale(tmp_path):
    for z, slope in enumerate([1, 0.4, 0.01]):
        write(tmp_path / "in" / str(z), PIXELS, (0, 0, z), RescaleSlope=slope, RescaleIntercept=-z)
    values, _ = opened(tmp_path, tmp_path / "in")
    assert values == pytest.approx(PIXELS.T[..., None] * [1, 0.4, 0.01] - [0, 1, 2], rel=1e-6)


@pytest.mark.parametrize("kind", ["u1", "i2", "u2"])
@pytest.mark.parametrize(
    "syntax",
    [
        uid.ImplicitVRLittleEndian,
        uid.ExplicitVRBigEndian,
        uid.DeflatedExplicitVRLittleEndian,
        "--rle",
        "--jpeg",
        "--jpegls",
        "--j2k",
    ],
)
def test_every_transfer_syntax_gives_the_stored_values(tmp_path, syntax, kind):
    limits = numpy.iinfo(kind)
    frames = numpy.random.default_rng(1).integers(limits.min, limits.max, (3, 32, 40)).astype(kind)
    frames[:, 8:] = limits.min  # JPEG-LS in GDCM cannot hold noise alone.
    if syntax.startswith("--"):
        compress(write(tmp_path / "a.dcm", frames), syntax)
    else:
        write(tmp_path / "a.dcm", frames, syntax=syntax)
    assert (opened(tmp_path, tmp_path / "a.dcm")[0] == frames.T).all()


def test_unused_bits_are_ignored_and_the_sign_is_extended(tmp_path):
    frames = numpy.array([[[-2048, -1, 0, 2047]]] * 2, "i2")
    write(tmp_path / "a.dcm", (frames & 0x0FFF) | 0x5000, BitsStored=12, HighBit=11)
    assert (opened(tmp_path, tmp_path / "a.dcm")[0] == frames.T).all()


def test_a_multi_frame_file_with_no_positions_names_what_it_assumes(tmp_path):
    path = write(tmp_path / "a.dcm", numpy.stack([PIXELS] * 3), axes=None, PixelSpacing=[0.5, 0.25])
    assert any("0.25×0.5×1 mm" in text and "--spacing" in text for text in info(path)["warnings"])
    given = info(path, "--spacing", "2,3,4")
    assert given["spacing"] == [2, 3, 4] and not any(
        "--spacing" in text for text in given["warnings"]
    )


@pytest.mark.parametrize("delimited", [False, True])
@pytest.mark.parametrize("syntax", [uid.ImplicitVRLittleEndian, uid.ExplicitVRLittleEndian])
def test_enhanced_frames_have_their_own_places_and_scales(tmp_path, syntax, delimited):
    heights = [3, 1, 4, 2]
    write_enhanced(
        tmp_path / "a.dcm",
        numpy.full((4, 6, 8), 100, "u2"),
        [(5, 6, z) for z in heights],
        heights,
        delimited,
        syntax=syntax,
    )
    values, affine = opened(tmp_path, tmp_path / "a.dcm")
    assert_is_ramp(values, affine)
    assert affine[:2] == pytest.approx(numpy.array([[-0.5, 0, 0, -5], [0, -2, 0, -6]]))


@pytest.mark.parametrize("descending", [False, True])
def test_a_mosaic_runs_the_way_that_its_private_header_says(tmp_path, descending):
    slices = numpy.stack([PIXELS + 1000 * k for k in range(5)])
    volume = opened(tmp_path, write_mosaic(tmp_path / "a.dcm", slices, descending))
    assert sample(
        *volume, [(-3, -2, (-2 if descending else 2) * k) for k in range(5)]
    ) == pytest.approx(slices[:, 2, 3])


def test_monochrome1_is_turned_so_that_bright_is_high(tmp_path):
    path = write(
        tmp_path / "a.dcm", numpy.stack([PIXELS + 10] * 2), PhotometricInterpretation="MONOCHROME1"
    )
    assert (opened(tmp_path, path)[0][..., 0] == 10 + PIXELS.max() - PIXELS.T).all()
    assert any("MONOCHROME1" in text for text in info(path)["warnings"])


@pytest.mark.parametrize("padding, tagged", [(-2000, True), (-2000, False), (30000, True)])
def test_padding_is_left_out_of_the_window_and_of_resampling(tmp_path, padding, tagged):
    j, i = numpy.indices((40, 40)) - 20
    for name, outside in (("padded", padding), ("plain", -1000)):
        for z in (0, 1, 2, 5, 8):
            disc = numpy.select(
                [numpy.hypot(i, j) < r for r in (4, 10, 12 + z)], [900, 40, -1000], outside
            )
            write(
                tmp_path / name / str(z),
                disc.astype("i2"),
                (0, 0, z),
                PixelPaddingValue=padding if tagged else None,
            )
    assert info(tmp_path / "padded")["window"] == info(tmp_path / "plain")["window"]
    assert set(numpy.unique(opened(tmp_path, tmp_path / "padded")[0])) <= {-2000, -1000, 40, 900}
    shown = []
    for name in ("padded", "plain"):
        run(
            "render",
            tmp_path / name,
            "--mode",
            "mip",
            "--window",
            "-1500,0",
            "--eye",
            "-20,-20,150",
            "--size",
            64,
            "-o",
            tmp_path / "a.png",
        )
        shown.append(pictures.from_png(tmp_path / "a.png"))
    assert (shown[0] == shown[1]).all()


def test_a_damaged_slice_is_named_and_the_rest_still_opens(tmp_path):
    files = ramp(tmp_path / "in", range(6))
    files[2].write_bytes(files[2].read_bytes()[:-10])
    warnings = " ".join(info(tmp_path / "in")["warnings"])
    assert files[2].name in warnings and "truncated" in warnings and "resampled" in warnings
    assert "truncated" in refusal(files[2])


def test_the_patient_is_never_named(tmp_path):
    folder = tmp_path / "QUIXOTEalonso MRN40711"
    files = ramp(folder, [0, 1, 2, 5], SeriesDescription="Head of Quixote, MRN-40711")
    shutil.copy(files[0], folder / "alonso.dcm")
    (folder / "quixote2.dcm").write_bytes(files[0].read_bytes()[:400])
    (tmp_path / "Quixote.dcm").write_bytes(files[0].read_bytes()[:-9])
    results = [
        run("info", tmp_path / "Quixote.dcm", status=1),
        run("info", folder),
        run("info", folder, "--json"),
        run("info", folder, "--series", 9, status=1),
        run("convert", folder, tmp_path / "a.nii"),
        run("convert", folder, tmp_path / "a.nrrd"),
        run("bench", folder, "--size", 8),
        run(
            "render", folder, "--size", 8, "-o", tmp_path / "a.png", "--stats", tmp_path / "a.json"
        ),
    ]
    said = "".join(result.stdout + result.stderr for result in results).encode()
    everything = (said + b"".join(path.read_bytes() for path in tmp_path.glob("a.*"))).lower()
    assert b"head of ***" in everything and nibabel.load(tmp_path / "a.nii").shape == (8, 6, 6)
    assert not any(secret in everything for secret in (b"quixote", b"alonso", b"40711"))
