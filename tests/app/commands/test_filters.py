"""`filter` against SciPy, ITK and plain definitions, and on a real micrograph."""

import itertools
import json
import subprocess

import nibabel
import numpy
import pytest
import zarr
from micrographs import area_under_roc, read_stack
from program import BUILD, run
from scipy import ndimage

# Wider than the tiles that a volume is cut into, along every axis.
NOISE = numpy.random.default_rng(0).integers(-300, 900, (135, 70, 37)).astype("i2")
SMALL = NOISE[:19, :12, :9]


def filtered(folder, voxels, **settings):
    nibabel.save(nibabel.Nifti1Image(voxels, numpy.diag([1, 2, 3, 1])), folder / "in.nii")
    options = [f"--set=filter.{key}={value}" for key, value in settings.items()]
    run("filter", folder / "in.nii", folder / "out.nii", *options)
    image = nibabel.load(folder / "out.nii", mmap=False)
    assert (image.affine == numpy.diag([1, 2, 3, 1])).all()
    return numpy.asarray(image.dataobj)


@pytest.mark.parametrize("radius", [1, 3])
@pytest.mark.parametrize("dimensions", ["2d", "3d"])
def test_gaussian_mean_and_median_are_scipys(tmp_path, dimensions, radius):
    reach = numpy.array([radius, radius, radius * (dimensions == "3d")])
    common = {"dimensions": dimensions, "radius": radius}
    gaussian = ndimage.gaussian_filter(NOISE.astype(float), reach / 2, truncate=2)
    assert abs(filtered(tmp_path, NOISE, denoise="gaussian", **common) - gaussian).max() < 1e-3
    mean = ndimage.uniform_filter(NOISE.astype(float), 2 * reach + 1)
    assert abs(filtered(tmp_path, NOISE, denoise="mean", **common) - mean).max() < 1e-3
    median = filtered(tmp_path, NOISE, denoise="median", **common)
    assert median.dtype == NOISE.dtype
    assert (median == ndimage.median_filter(NOISE, 2 * reach + 1)).all()


def test_the_median_of_floats_is_exact_however_they_are_spread(tmp_path):
    wild = (numpy.sign(SMALL) * 10.0 ** (SMALL / 30)).astype("f4")
    wild[::2, ::2] = numpy.nextafter(numpy.float32(1), numpy.float32(2))
    wild[1::2, ::2] = 1
    assert (filtered(tmp_path, wild, denoise="median") == ndimage.median_filter(wild, 3)).all()


def by_itk(name, voxels, radius, sigma, contrast):
    size = (*voxels.shape, 1)[:3]
    command = [BUILD / "itk_filter", name, voxels.ndim, *size, radius, sigma, contrast]
    raw = subprocess.check_output(list(map(str, command)), input=voxels.astype("f4").tobytes("F"))
    return numpy.frombuffer(raw, "f4").reshape(voxels.shape, order="F")


@pytest.mark.parametrize("dimensions", ["2d", "3d"])
def test_bilateral_and_diffusion_are_itks(tmp_path, dimensions):
    part = numpy.s_[:, :, 4] if dimensions == "2d" else numpy.s_[...]
    common = {"dimensions": dimensions, "contrast": 320}
    ours = filtered(tmp_path, SMALL, denoise="diffusion", iterations=4, **common)[part]
    assert abs(ours - by_itk("diffusion", SMALL[part], 4, 0, 320)).max() < 0.01
    assert abs(ours - SMALL[part]).max() > 50
    # ITK repeats the last voxel where we mirror, so it is given the mirrored border.
    ours = filtered(tmp_path, SMALL, denoise="bilateral", radius=2, sigma=1.5, **common)[part]
    theirs = by_itk("bilateral", numpy.pad(SMALL[part], 2, "symmetric"), 2, 1.5, 320)
    assert abs(ours - theirs[(slice(2, -2),) * ours.ndim]).max() < 0.05


@pytest.mark.parametrize("dimensions", ["2d", "3d"])
def test_the_edge_measure_is_its_definition(tmp_path, dimensions):
    denoised = ndimage.median_filter(SMALL, (3, 3, 3 if dimensions == "3d" else 1))
    bins = numpy.clip(denoised // 8, 0, 63)
    offsets = numpy.mgrid[-2:3, -2:3, -2:3]
    offsets = offsets if dimensions == "3d" else offsets[..., 2:3]
    chi, means = [], []
    for normal in itertools.product((-1, 0, 1), repeat=3):
        if not 0 < numpy.count_nonzero(normal) < 3 or (dimensions == "2d" and normal[2]):
            continue
        half = numpy.tensordot(normal, offsets, 1) > 0
        g, h = (
            numpy.array(
                [ndimage.correlate(1.0 * (bins == i), side / half.sum()) for i in range(64)]
            )
            for side in (half, half[::-1, ::-1, ::-1])
        )
        chi.append(((g - h) ** 2 / (g + h + 1e-30)).sum(0) / 2)
        means.append(abs(numpy.tensordot(range(64), g - h, 1)) / 63)
    common = {"dimensions": dimensions, "denoise": "median", "edges": "true", "range": "0,512"}
    for metric, expected in (("chi-squared", chi), ("means", means)):
        ours = filtered(tmp_path, SMALL, edge_metric=metric, edge_radius=2, **common)
        assert abs(ours - numpy.max(expected, axis=0)).max() < 1e-5


def test_edges_find_membranes_better_than_the_gradient_does(tmp_path, real_scans):
    raw = read_stack(real_scans / "em" / "vnc_raw.tif")
    membrane = read_stack(real_scans / "em" / "vnc_labels.tif") <= 128
    gradient = numpy.hypot(*numpy.gradient(raw.astype(float), axis=(1, 2)))
    edges = filtered(tmp_path, raw.T, edges="true", dimensions="2d").T
    ours, plain = area_under_roc(edges, membrane), area_under_roc(gradient, membrane)
    print(f"Areas under the ROC curve: {ours:.3f} for the edge measure, {plain:.3f} for gradients")
    assert ours > plain + 0.05


def test_voxels_with_no_value_stay_so_and_spoil_no_others(tmp_path):
    holed = SMALL.astype("f4")
    holed[4, 5, 6] = numpy.nan
    result = filtered(tmp_path, holed, denoise="gaussian")
    assert (numpy.isnan(result) == numpy.isnan(holed)).all()


def test_a_store_is_filtered_into_a_store_with_or_without_cuda_built_in(tmp_path):
    zarr.save_array(str(tmp_path / "in.zarr"), NOISE.T, chunks=(10, 30, 50))
    for program in ("vergence", "vergence_without_cuda"):
        command = [BUILD / program, "filter", tmp_path / "in.zarr", tmp_path / "out.ome.zarr"]
        command += ["--set=filter.denoise=median", "--set=filter.radius=1", "--json"]
        report = json.loads(subprocess.check_output(command))
        result = zarr.open(str(tmp_path / "out.ome.zarr"), "r")["0"][:].T
        assert (result == ndimage.median_filter(NOISE, 3)).all()
    assert report["device"] == "cpu"


def test_no_filter_or_no_volume_is_refused(tmp_path, ball):
    assert "filter.denoise" in run("filter", ball, tmp_path / "a.nii", status=2).stderr
    edges = ("--set", "filter.edges=true")
    assert "to be read" in run("filter", ball, ball, *edges, status=2).stderr
    (tmp_path / "a.swc").write_text("1 1 0 0 0 1 -1\n2 1 0 0 1 1 1\n")
    assert "a.swc" in run("filter", tmp_path / "a.swc", tmp_path / "a.nii", *edges, status=1).stderr
    assert not (tmp_path / "a.nii").exists()
