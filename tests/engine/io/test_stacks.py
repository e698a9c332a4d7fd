"""TIFF, folders of slices, raw, 4D files, label maps, and volumes too large to draw."""

import subprocess

import nibabel
import numpy
import pictures
import pytest
import tifffile
from model_files import VTK_FORMS, Vtk
from PIL import Image
from program import run
from volumes import assert_same_voxels, info, opened, places, read_with_itk, refusal, sample

TYPES = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8"]


def noise(kind, shape=(5, 20, 37), seed=1):
    """Slices of rows, across the whole range of a small type."""
    limits = numpy.iinfo(
        kind if kind[0] != "f" and kind[1] < "4" else "u2" if kind[0] == "u" else "i2"
    )
    return (numpy.random.default_rng(seed).uniform(limits.min, limits.max, shape)).astype(kind)


def save_nifti(path, voxels, affine=None):
    nibabel.save(
        nibabel.Nifti1Image(voxels, numpy.eye(4) if affine is None else affine, dtype=voxels.dtype),
        path,
    )
    return path


@pytest.mark.parametrize("kind", TYPES)
def test_every_type_is_exact_in_tiff_vti_and_raw(tmp_path, kind):
    seed = TYPES.index(kind)
    voxels = noise(kind, seed=seed)
    layouts = [
        {},
        {"tile": (16, 16)},
        {"compression": "zlib", "rowsperstrip": 7},
        {"bigtiff": True, "byteorder": ">"},
    ]
    tifffile.imwrite(tmp_path / "a.tif", voxels, photometric="minisblack", **layouts[seed % 4])
    (tmp_path / "a.vti").write_bytes(Vtk(*VTK_FORMS[seed % 6]).image(voxels.T, numpy.eye(4)))
    (tmp_path / "a.raw").write_bytes(b"abc" + voxels.byteswap().tobytes())
    raw = [
        f"--set=raw.{s}"
        for s in ("size=37,20,5", f"type={voxels.dtype}", "big_endian=true", "offset=3")
    ]
    for name, *options in (["a.tif"], ["a.vti"], ["a.raw", *raw]):
        assert (opened(tmp_path, tmp_path / name, *options)[0] == voxels.T).all(), name


def test_raw_must_be_described_and_must_fit(tmp_path):
    (tmp_path / "a.raw").write_bytes(bytes(range(240)))
    assert "raw.size" in refusal(tmp_path / "a.raw")
    assert "has 240 bytes" in refusal(tmp_path / "a.raw", "--set", "raw.size=4,5,6")


def test_tiff_spacing_is_read_assumed_aloud_or_given(tmp_path):
    path, voxels = tmp_path / "a.tif", noise("u2")
    tifffile.imwrite(path, voxels, resolution=(72, 72))
    [warning] = info(path)["warnings"]
    assert "1×1×1 mm" in warning and "--spacing" in warning
    given = info(path, "--spacing", "4.6e-6,4.6e-6,5e-5")
    assert given["spacing"] == pytest.approx([4.6e-6, 4.6e-6, 5e-5]) and given["warnings"] == []
    tifffile.imwrite(
        path,
        voxels,
        imagej=True,
        resolution=(2, 4),
        metadata={"axes": "ZYX", "unit": "um", "spacing": 3},
    )
    assert info(path)["spacing"] == pytest.approx([0.0005, 0.00025, 0.003])
    tifffile.imwrite(
        path,
        voxels,
        ome=True,
        metadata={
            "axes": "ZYX",
            "PhysicalSizeX": 2,
            "PhysicalSizeY": 3,
            "PhysicalSizeZ": 4,
            "PhysicalSizeZUnit": "nm",
        },
    )
    assert info(path)["spacing"] == pytest.approx([0.002, 0.003, 4e-6])


@pytest.mark.parametrize(
    "extension, kind, mode",
    [
        ("png", "u2", "I"),
        ("PNG", "u1", "RGBA"),
        ("png", "u1", "P"),
        ("tif", "u2", "I;16"),
        ("tif", "u1", "RGB"),
    ],
)
def test_a_folder_of_slices_is_in_natural_order(tmp_path, extension, kind, mode):
    voxels, folder = noise(kind, (12, 9, 7)), tmp_path / "Schnitte ü 切片"
    folder.mkdir()
    for z, pixels in enumerate(voxels):
        Image.fromarray(pixels).convert(mode).save(folder / f"slice{z + 1}.{extension}")
    (folder / "notes.txt").write_text("stained")
    (folder / f"._slice1.{extension}").write_text("left by macOS")
    assert (opened(tmp_path, folder)[0] == voxels.T).all()
    assert len(info(folder)["warnings"]) == 1
    assert "folder" in refusal(folder / f"slice1.{extension}")

    (folder / f"slice7.{extension}").unlink()
    assert any("from slice6" in text for text in info(folder)["warnings"])
    Image.fromarray(voxels[0, 1:]).convert(mode).save(folder / f"slice7.{extension}")
    assert "slice7" in refusal(folder)


def test_imagejs_signed_values_and_a_bottom_up_stack(tmp_path):
    voxels = noise("i2")
    calibration = {"axes": "ZYX", "cf": 0, "c0": -32768.0, "c1": 1.0}
    tifffile.imwrite(
        tmp_path / "a.tif", voxels.view("u2") ^ 0x8000, imagej=True, metadata=calibration
    )
    assert (opened(tmp_path, tmp_path / "a.tif")[0] == voxels.T).all()
    tifffile.imwrite(tmp_path / "b.tif", voxels[:, ::-1], extratags=[(274, "H", 1, 4, False)])
    assert_same_voxels(opened(tmp_path, tmp_path / "b.tif"), (voxels.T, numpy.eye(4)))


def test_one_frame_of_a_4d_file(tmp_path):
    frames = noise("u2", (3, 5, 6, 7))
    mixed = numpy.moveaxis(frames, 0, -1).tobytes()
    save_nifti(tmp_path / "a.nii.gz", frames.T)
    nrrd = "NRRD0004\ntype: ushort\ndimension: 4\nsizes: {}\nkinds: {}\n"
    nrrd += "endian: little\nencoding: raw\n\n"
    (tmp_path / "last.nrrd").write_bytes(
        nrrd.format("7 6 5 3", "space space space time").encode() + frames.tobytes()
    )
    (tmp_path / "first.nrrd").write_bytes(
        nrrd.format("3 7 6 5", "list space space space").encode() + mixed
    )
    meta = "NDims = {}\nDimSize = {}\nElementNumberOfChannels = {}\n"
    meta += "ElementType = MET_USHORT\nElementDataFile = LOCAL\n"
    (tmp_path / "last.mha").write_bytes(meta.format(4, "7 6 5 3", 1).encode() + frames.tobytes())
    (tmp_path / "first.mha").write_bytes(meta.format(3, "7 6 5", 3).encode() + mixed)
    tifffile.imwrite(tmp_path / "time.tif", frames, imagej=True, metadata={"axes": "TZYX"})
    tifffile.imwrite(
        tmp_path / "channels.tif", frames.swapaxes(0, 1), imagej=True, metadata={"axes": "ZCYX"}
    )
    tifffile.imwrite(
        tmp_path / "ome.tif", frames, ome=True, photometric="minisblack", metadata={"axes": "CZYX"}
    )
    tifffile.imwrite(
        tmp_path / "shaped.tif",
        frames.swapaxes(0, 1),
        photometric="minisblack",
        metadata={"axes": "ZCYX"},
    )
    for path in list(tmp_path.iterdir()):
        assert info(path)["frames"] == 3 and any(
            "open.frame" in text for text in info(path)["warnings"]
        )
        for frame in (1, 3):
            assert (
                opened(tmp_path, path, f"--set=open.frame={frame}")[0] == frames[frame - 1].T
            ).all(), path
        assert "no frame 4" in refusal(path, "--set=open.frame=4")


def test_nrrd_with_spacings_only(tmp_path):
    (tmp_path / "a.nrrd").write_bytes(
        b"NRRD0001\ntype: uchar\ndimension: 3\nsizes: 2 2 2\nspacings: 0.5 2 3\n"
        b"encoding: raw\n\nabcdefgh"
    )
    assert info(tmp_path / "a.nrrd")["ras_from_index"] == numpy.diag([0.5, 2, 3, 1]).tolist()


def test_a_detached_nrrd_header_from_any_editor(tmp_path):
    (tmp_path / "1.raw").write_bytes(b"abcd")
    (tmp_path / "2.raw").write_bytes(b"efgh")
    (tmp_path / "all.raw").write_bytes(b"abcdefgh")
    for data in ("all.raw", "%d.raw 1 2 1", "LIST\r\n1.raw\r\n2.raw"):
        header = "NRRD0004 \r\ntype: uchar\r\n \r\ndimension: 3\r\nsizes: 2 2 2\r\n"
        header += f"encoding: raw\r\ndata file: {data}"
        (tmp_path / "a.nhdr").write_bytes(header.encode("utf-16"))
        assert opened(tmp_path, tmp_path / "a.nhdr")[0].ravel("F").tolist() == list(b"abcdefgh")


def test_labels_are_recognised_and_never_blended(tmp_path):
    voxels = numpy.zeros((40, 40, 40), "u2")
    voxels[5:20, 10:30, 10:30], voxels[20:35, 10:30, 10:30] = 2, 60000
    path = save_nifti(tmp_path / "a.nii", voxels)
    assert info(path)["label_map"] and not info(path, "--set=open.labels=false")["label_map"]
    assert not info(save_nifti(tmp_path / "b.nii", noise("u1")))["label_map"]
    run("render", path, "--size", 200, "-o", tmp_path / "a.png")
    row = pictures.from_png(tmp_path / "a.png")[100, 70:130]
    assert len(numpy.unique(row.argmax(axis=1) * 3 + row.argmin(axis=1))) == 2


@pytest.mark.parametrize(
    "shape, options", [((2049, 4, 4), []), ((120, 120, 120), ["--set=gpu.memory=1"])]
)
def test_a_volume_too_large_for_the_gpu_shows_whole(tmp_path, shape, options):
    voxels = numpy.full(shape, 100, "i2")
    voxels[shape[0] // 2 :] = 200
    path = save_nifti(tmp_path / "a.nii", voxels, numpy.diag([*(100 / numpy.array(shape)), 1]))
    result = run(
        "render",
        path,
        "--mode",
        "mip",
        "--window",
        "0,255",
        "--size",
        100,
        "-o",
        tmp_path / "a.png",
        *options,
    )
    assert result.stderr == ""
    assert pictures.from_png(tmp_path / "a.png")[50, [30, 70], 0].tolist() == [200, 100]


def test_a_path_in_any_script_under_a_comma_decimal_locale(tmp_path):
    folder = tmp_path / "Gefäße 血管"
    folder.mkdir()
    path = save_nifti(tmp_path / "a.nii.gz", noise("i2"), numpy.diag([0.5, 0.25, 1.5, 1])).rename(
        folder / "Ü 1.NII.GZ"
    )
    (folder / "numbers").write_text(
        'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n'
    )
    subprocess.run(["localedef", "--quiet", "-c", "-i", folder / "numbers", tmp_path / "comma"])
    german = {"LOCPATH": str(tmp_path), "LC_NUMERIC": "comma", "LC_ALL": ""}
    assert subprocess.check_output(["locale", "decimal_point"], env=german, text=True) == ",\n"
    run("convert", path, folder / "Ü.NRRD", env=german)
    assert run("info", folder / "Ü.NRRD", env=german).stdout == run("info", path).stdout


@pytest.mark.parametrize("kind", ["u1", "i2", "u2", "i4", "f4", "f8", "scaled"])
@pytest.mark.parametrize("seed", range(2))
def test_nibabel_and_itk_read_what_convert_writes(tmp_path, kind, seed):
    random = numpy.random.default_rng(seed)
    axes = numpy.linalg.qr(random.normal(size=(3, 3)))[0] * random.uniform(0.3, 3, 3) * (-1) ** seed
    image = nibabel.Nifti1Image(
        noise("i2" if kind == "scaled" else kind),
        nibabel.affines.from_matvec(axes, random.normal(0, 90, 3)),
    )
    if kind == "scaled":
        image.header.set_slope_inter(0.25, -1024)
    nibabel.save(image, tmp_path / "in.nii")
    original = nibabel.load(tmp_path / "in.nii")
    for name in ("a.nii.gz", "a.nrrd"):
        run("convert", tmp_path / "in.nii", tmp_path / name)
        assert_same_voxels(read_with_itk(tmp_path / name), (original.get_fdata(), original.affine))
    written = nibabel.load(tmp_path / "a.nii.gz")
    for affine in (written.get_sform(), written.get_qform()):
        assert_same_voxels((written.get_fdata(), affine), (original.get_fdata(), original.affine))


def test_a_sheared_scan_is_kept_in_nrrd_and_straightened_for_nifti(tmp_path):
    affine = nibabel.affines.from_matvec(
        numpy.array([[1, 0, 0], [0, 1, -0.7], [0, 0, 2]]), [5, 6, 7]
    )
    field = places(numpy.zeros((6, 30, 9)), affine) @ [1, 10, 100]
    path = save_nifti(tmp_path / "in.nii", field.reshape(6, 30, 9), affine)
    run("convert", path, tmp_path / "a.nrrd")
    assert_same_voxels(read_with_itk(tmp_path / "a.nrrd"), (field.reshape(6, 30, 9), affine))
    assert "--keep-shear" in run("convert", path, tmp_path / "a.nii.gz").stderr
    inner = nibabel.affines.apply_affine(
        affine, [(2, j, k) for j in range(2, 28) for k in range(9)]
    )
    assert sample(*read_with_itk(tmp_path / "a.nii.gz"), inner) == pytest.approx(
        inner @ [1, 10, 100], abs=1e-3
    )


def test_convert_never_replaces_its_input_or_writes_the_wrong_kind(tmp_path, ball):
    before = ball.read_bytes()
    run("convert", ball, ball, status=2)
    run("convert", ball, tmp_path / "a.png", status=2)
    run("convert", ball, tmp_path / "a.swc", status=1)
    assert list(tmp_path.iterdir()) == [ball] and ball.read_bytes() == before
