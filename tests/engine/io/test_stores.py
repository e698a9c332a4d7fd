"""OME-Zarr, against Debian's python3-zarr."""

import gzip
import json
import shutil

import nibabel
import numcodecs
import numpy
import pictures
import pytest
import tifffile
import zarr
from program import ROOT, run
from volumes import assert_same_voxels, info, opened, refusal

# As Zarr has them: z, y, x.
VOXELS = numpy.random.default_rng(0).integers(1, 200, (40, 70, 100))
TURNED = numpy.array([[0, -0.5, 0.1, 7], [0.5, 0, 0, -3], [0, 0, 2, 11], [0, 0, 0, 1]])
AS_MIP = ("--mode", "mip", "--window", "0,255", "--size", 100)


def write_image(path, levels, names="zyx", scale=(3, 2, 1), unit="millimeter", **options):
    group = zarr.open_group(str(path), "w")
    kinds = {"t": "time", "c": "channel"}
    axes = [{"name": name, "type": kinds.get(name, "space"), "unit": unit} for name in names]
    datasets = []
    for number, level in enumerate(levels):
        group.array(f"s{number}", level, **options)
        factors = numpy.round(numpy.divide(levels[0].shape, level.shape))
        steps = [{"type": "scale", "scale": list(factors * scale)}]
        steps += [{"type": "translation", "translation": [10.0] * len(names)}]
        datasets.append({"path": f"s{number}", "coordinateTransformations": steps})
    group.attrs["multiscales"] = [{"version": "0.4", "axes": axes, "datasets": datasets}]
    return path


def picture(folder, *arguments):
    result = run("render", *arguments, *AS_MIP, "-o", folder / "a.png")
    return pictures.from_png(folder / "a.png").astype(int), result.stderr


@pytest.mark.parametrize(
    "compressor, dtype", [("blosc", "i2"), ("zstd", "u1"), ("gzip", "f4"), ("raw", "u4")]
)
def test_zarr_reads_our_stores_and_we_read_them_back(tmp_path, compressor, dtype):
    voxels = VOXELS.astype(dtype)
    nibabel.save(nibabel.Nifti1Image(voxels.T, TURNED), tmp_path / "a.nii")
    run("convert", tmp_path / "a.nii", tmp_path / "a.ome.zarr", "--compressor", compressor)
    group = zarr.open_group(str(tmp_path / "a.ome.zarr"), "r")
    [image] = group.attrs["multiscales"]
    assert image["version"] == "0.4" and [axis["name"] for axis in image["axes"]] == [*"zyx"]
    levels = [group[dataset["path"]] for dataset in image["datasets"]]
    assert getattr(levels[0].compressor, "codec_id", "raw") == compressor
    assert levels[0].dtype == dtype and (levels[0][:] == voxels).all()
    # The thick slices wait until the pixels have caught up with them.
    assert [level.shape for level in levels] == [
        (40, 70, 100),
        (40, 35, 50),
        (40, 18, 25),
        (20, 18, 25),
    ]
    means = voxels.reshape(40, 35, 2, 50, 2).mean(axis=(2, 4))
    assert abs(levels[1][:] - means).max() <= (0 if dtype == "f4" else 0.5)
    scale, shift = image["datasets"][1]["coordinateTransformations"]
    assert numpy.allclose(scale["scale"], [numpy.hypot(2, 0.1), 1, 1])
    assert numpy.allclose(shift["translation"], [11, -2.75, 7.25])
    assert_same_voxels(opened(tmp_path, tmp_path / "a.ome.zarr"), (voxels.T, TURNED))


def test_other_programs_get_the_scans_own_values(tmp_path):
    image = nibabel.Nifti1Image(VOXELS.T.astype("u2"), TURNED)
    image.header.set_slope_inter(2, -1024)
    nibabel.save(image, tmp_path / "a.nii")
    run("convert", tmp_path / "a.nii", tmp_path / "a.zarr")
    assert (zarr.open(str(tmp_path / "a.zarr"), "r")["0"][:] == 2 * VOXELS - 1024).all()


@pytest.mark.parametrize(
    "dtype, options",
    [
        ("u1", {"compressor": numcodecs.Blosc("lz4", shuffle=2), "dimension_separator": "/"}),
        (">i2", {"compressor": numcodecs.Zstd(), "order": "F"}),
        ("f8", {"compressor": numcodecs.GZip()}),
        ("u8", {"compressor": numcodecs.Zlib()}),
        (">f4", {"compressor": None}),
    ],
)
def test_we_read_zarrs_stores(tmp_path, dtype, options):
    levels = [VOXELS.astype(dtype), VOXELS[:, ::2, ::2].astype(dtype)]
    store = write_image(tmp_path / "a", levels, unit="nanometer", chunks=(7, 33, 64), **options)
    affine = nibabel.affines.from_matvec(numpy.diag([1e-6, 2e-6, 3e-6]), [1e-5] * 3)
    assert_same_voxels(opened(tmp_path, store), (VOXELS.T, affine))
    assert info(store)["levels"] == [[100, 70, 40], [50, 35, 40]]


def test_times_channels_named_axes_and_bare_arrays(tmp_path):
    frames = numpy.array([[VOXELS + 3 * t + c for c in range(3)] for t in range(2)], "u1")
    store = write_image(tmp_path / "a.zarr", [frames], "tczyx", [1] * 5, chunks=(1, 2, 9, 50, 50))
    assert (opened(tmp_path, store, "--set", "open.frame=5")[0] == VOXELS.T + 4).all()
    zarr.open(str(store)).attrs["omero"] = {"min": numpy.nan, "max": numpy.inf, 'a"NaN': "\\"}
    assert info(store)["frames"] == 6
    assert info(write_image(tmp_path / "b.zarr", [VOXELS], "xyz"))["size"] == [40, 70, 100]
    zarr.save_array(str(tmp_path / "c.zarr"), VOXELS > 100)
    assert "--spacing" in info(tmp_path / "c.zarr")["warnings"][0]
    assert (opened(tmp_path, tmp_path / "c.zarr")[0] == (VOXELS.T > 100)).all()


def test_a_missing_chunk_is_the_fill_value(tmp_path):
    store = write_image(tmp_path / "a.zarr", [VOXELS], chunks=(20, 35, 50), fill_value=222)
    (store / "s0" / "1.0.1").unlink()
    expected = VOXELS.copy()
    expected[20:, :35, 50:] = 222
    assert (opened(tmp_path, store)[0] == expected.T).all() and not info(store)["warnings"]


@pytest.mark.parametrize("budget", [[], ["--set=gpu.memory=2"]])
@pytest.mark.parametrize("codec", [numcodecs.Blosc(), numcodecs.Zstd(), numcodecs.GZip(), None])
def test_a_damaged_chunk_is_named_and_the_rest_shows(tmp_path, codec, budget):
    voxels = numpy.full((120, 80, 120), 100, "u1")
    store = write_image(
        tmp_path / "a.zarr", [voxels], scale=[1] * 3, chunks=(60, 80, 60), compressor=codec
    )
    chunk = store / "s0" / "1.0.0"
    chunk.write_bytes(chunk.read_bytes()[:-3])
    drawn, warnings = picture(tmp_path, store, *budget)
    [warning] = warnings.splitlines()
    assert str(chunk) in warning and "damaged" in warning
    assert drawn[[30, 30, 70, 70], [30, 70, 30, 70], 0].tolist() == [100, 0, 100, 100]
    # What is to be kept must not have a hole in it.
    assert str(chunk) in run("convert", store, tmp_path / "b.zarr", status=1).stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.png", "a.zarr"]


@pytest.mark.parametrize(
    "file, change, cause",
    [
        ("s0/.zarray", {"shape": [40, 70]}, "differ in length"),
        ("s0/.zarray", {"chunks": [0, 1, 1]}, "impossible"),
        ("s0/.zarray", {"chunks": [9000] * 3}, "1 GiB"),
        ("s0/.zarray", {"shape": [900000] * 3}, "limit"),
        ("s0/.zarray", {"dtype": "<c8"}, "<c8"),
        ("s0/.zarray", {"compressor": {"id": "jpeg"}}, "jpeg"),
        ("s0/.zarray", {"filters": [{"id": "delta"}]}, "delta"),
        ("s0/.zarray", {"fill_value": []}, "does not describe"),
        (".zattrs", {"multiscales": []}, "does not describe"),
        (".zattrs", {"multiscales": [{"datasets": [{"path": "../b"}]}]}, "outside"),
        (".zattrs", {"multiscales": [{"datasets": [{"path": "s9"}]}]}, "missing"),
        (".zattrs", {"vergence": {"version": 2}}, "later format"),
    ],
)
def test_a_bad_description_is_refused_with_its_cause(tmp_path, file, change, cause):
    store = write_image(tmp_path / "a.zarr", [VOXELS])
    (store / file).write_text(json.dumps({**json.loads((store / file).read_text()), **change}))
    message = refusal(store)
    assert str(store) in message and cause in message


def test_only_a_store_of_our_own_is_replaced(tmp_path, ball):
    ours, theirs = tmp_path / "a.zarr", write_image(tmp_path / "b.zarr", [VOXELS])
    run("generate", "bars", "-o", ours)
    run("convert", ball, ours)
    assert info(ours)["size"] == [41] * 3
    assert "to be read" in run("convert", ours / "1", ours, status=2).stderr
    noted = shutil.copytree(ours, tmp_path / "c.zarr")
    zarr.open(str(noted)).attrs["omero"] = {}
    zarr.open(str(ours)).array("7", VOXELS)
    for store in (ours, noted, theirs):
        assert "did not write" in run("convert", "demo:bars", store, status=1).stderr
    assert info(ours)["size"] == [41] * 3 and info(theirs)["size"] == [100, 70, 40]


@pytest.mark.parametrize("name", ["a.nii", "a.nii.gz", "a.tif"])
def test_a_large_file_goes_slab_by_slab_to_the_same_voxels(tmp_path, name):
    z, y, x = (numpy.arange(n, dtype="u2") for n in (67, 1000, 1001))
    voxels = 900 * z[:, None, None] + 3 * y[:, None] + x
    if name == "a.tif":
        tifffile.imwrite(tmp_path / name, voxels)
    else:
        stored = nibabel.Nifti1Image(voxels.T, numpy.eye(4)).to_bytes()
        (tmp_path / name).write_bytes(gzip.compress(stored, 0) if "gz" in name else stored)
    run("convert", tmp_path / name, tmp_path / "a.zarr")
    assert (zarr.open(str(tmp_path / "a.zarr"), "r")["0"][:] == voxels).all()
    if name == "a.nii.gz":
        run("filter", tmp_path / name, tmp_path / "a.zarr", "--set=filter.denoise=mean")
        means = zarr.open(str(tmp_path / "a.zarr"), "r")["0"][1:-1, 1:70, 1:70]
        assert abs(means - voxels[1:-1, 1:70, 1:70]).max() < 0.05


def test_a_store_in_bricks_looks_as_its_scan_does_whoever_wrote_it(tmp_path):
    run("generate", "vessels", "-o", tmp_path / "a.zarr")
    close = ("--eye=0,90,0", "--target=0,0,0", "--fov=8", "--set=bricks.voxel_pixels=0.25")
    whole, _ = picture(tmp_path, "demo:vessels", *close)
    bricks = (*close, "--set=gpu.memory=8", "--stats", tmp_path / "a.json")
    assert abs(picture(tmp_path, tmp_path / "a.zarr", *bricks)[0] - whole).max() <= 1
    assert json.loads((tmp_path / "a.json").read_text())["bricks"] > 10 and whole.max() == 255
    # With one level and no summary, the rest is worked out as it is needed.
    shutil.rmtree(tmp_path / "a.zarr" / "summary")
    for level in "1234":
        shutil.rmtree(tmp_path / "a.zarr" / level, ignore_errors=True)
    drawn, warnings = picture(tmp_path, tmp_path / "a.zarr", *bricks)
    assert abs(drawn - whole).max() <= 1 and "summary" in warnings


def test_labels_in_a_store_are_drawn_from_bricks_beside_their_scan(tmp_path):
    for name in ("mr", "labels"):
        run("generate", f"head-{name}", "-o", tmp_path / f"{name}.zarr")
    assert info(tmp_path / "labels.zarr")["label_map"]
    drawn = []
    for memory in (1000, 4):
        options = ("--size", 64, f"--set=gpu.memory={memory}", "--stats", tmp_path / "a.json")
        run(
            "render",
            tmp_path / "mr.zarr",
            tmp_path / "labels.zarr",
            *options,
            "-o",
            tmp_path / "a.png",
        )
        drawn.append(pictures.from_png(tmp_path / "a.png").astype(int))
    report = json.loads((tmp_path / "a.json").read_text())
    assert report["mode"] == "objects" and 0 < report["brick_bytes"] <= 4e6
    assert abs(drawn[0] - drawn[1]).mean() < 0.15 * drawn[0].mean()


def test_a_store_says_for_itself_that_it_is_no_label_map(tmp_path):
    run("convert", "demo:head-labels", tmp_path / "a.nii")
    run("convert", tmp_path / "a.nii", tmp_path / "a.zarr", "--set=open.labels=false")
    assert not info(tmp_path / "a.zarr")["label_map"]


def test_the_first_format_still_opens(tmp_path):
    store = ROOT / "tests" / "samples" / "ramp-v1.ome.zarr"
    x, y, z = numpy.indices((40, 6, 5))
    assert_same_voxels(opened(tmp_path, store), (x + 40 * y + 240 * z, TURNED))
    assert info(store)["levels"] == [[40, 6, 5], [20, 6, 5]] and not info(store)["warnings"]
