#!/usr/bin/python3
"""Converts and explores 8.6 gigavoxels within 1 GB, and times transitions and filters.

    scripts/benchmark_large.py [--side 2048] [volume] [transitions] [filters]

It takes about ten minutes and 17 GB in the temporary folder, and needs Debian's python3-nibabel,
python3-scipy and xvfb. The exit status is 1 unless every target is met.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any, Callable

import nibabel
import numpy
from scipy import ndimage
from timing import VERGENCE, report, timed

# The kernel refuses the process more private memory than this. Software OpenGL's textures count.
CAPPED = ("prlimit", "--data=1000000000", VERGENCE)
BUDGET = ("--set=gpu.memory=250", "--set=bricks.ram=128")
SCREEN = (1400, 900)
PICTURE = numpy.s_[100:400, 480:780]


def micrograph(folder: Path) -> Any:
    timed(VERGENCE, "generate", "em", "-o", folder / "em.nii")
    return numpy.asarray(nibabel.load(folder / "em.nii").dataobj)


def write_raw(folder: Path, side: int) -> None:
    """The phantom, mirrored at its faces until it fills the cube."""
    tile = micrograph(folder).T
    z, y, x = (numpy.pad(range(n), (0, side), "symmetric")[:side] for n in tile.shape)
    with open(folder / "big.raw", "wb") as file:
        for section in z:
            file.write(tile[section][y][:, x].tobytes())


def forget(store: Path) -> None:
    """Drops it from the page cache."""
    os.sync()
    for path in store.rglob("*"):
        if path.is_file():
            with open(path) as file:
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def first_picture(store: Path, folder: Path) -> bool:
    """By the pixels on the screen, which is an X server's of our own."""
    screen = ("-screen", "0", f"{SCREEN[0]}x{SCREEN[1]}x24", "-fbdir", str(folder))
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", *screen]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        display = {**os.environ, "DISPLAY": ":" + (server.stdout or sys.stdin).readline().strip()}
        memory = numpy.memmap(folder / "Xvfb_screen0", "u1", "r")[-4 * SCREEN[0] * SCREEN[1] :]
        grey = memory.reshape(SCREEN[1], SCREEN[0], 4)[..., 1][PICTURE]
        forget(store)
        began = time.perf_counter()
        window = subprocess.Popen([*CAPPED, store, "--xr=off", "--size=512", *BUDGET], env=display)

        def when(shows: Callable[[], Any]) -> float:
            while not shows():
                if window.poll() is not None or time.perf_counter() > began + 120:
                    return numpy.inf
                time.sleep(0.02)
            return time.perf_counter() - began

        # A blank brick is black and even. The coarsest level is grey, and varies only a little.
        first = when(lambda: grey.min() > 0 and grey.std() > 0)
        finer = when(lambda: grey.std() > 5)
        window.terminate()
        window.wait()
        server.terminate()
    return report(f"The window's first picture: {first:.2f} s; detail: {finer:.1f} s", first <= 2)


def volume(folder: Path, side: int) -> bool:
    write_raw(folder, side)
    store = folder / "big.ome.zarr"
    raw = (f"--set=raw.size={side},{side},{side}", "--spacing=1e-5,1e-5,1e-5")
    run = timed(*CAPPED, "convert", folder / "big.raw", store, *raw)
    (folder / "big.raw").unlink()
    text = f"Converting {side**3 / 1e9:.1f} gigavoxels: {run.seconds:.0f} s, {run.peak_mb:.0f} MB"
    met = report(text, run.peak_mb < 1000) & first_picture(store, folder)
    middle = side * 0.5e-5
    within = (f"--eye={middle},{middle - 0.002},{middle}", f"--target={middle},{middle},{middle}")
    views = {
        "from outside": ("--set=dvr.preset=em",),
        "within, 2 µm from the point looked at": (*within, "--set=dvr.preset=em-membranes"),
        "from outside, as MIP": ("--mode=mip", "--window=0,255"),
    }
    for name, options in views.items():
        run = timed(
            *CAPPED, "bench", store, "--frames=4", "--size=256", "--json", *BUDGET, *options
        )
        text = f"An orbit {name}: {run['median_ms']:.0f} ms a final picture, "
        text += f"{run['bricks_uploaded']:.0f} bricks uploaded, {run.peak_mb:.0f} MB"
        met &= report(text, run.peak_mb < 1000)
    return met


def transitions(folder: Path, side: int) -> bool:
    """Every frame is from a new side, so it pays for joining the bricks that it brings in too."""
    met = True
    bricks = ("--set=gpu.memory=6", "--set=bricks.voxel_pixels=0.25")
    for name, options in {
        "MIP": ("--mode=mip",),
        "Unshaded": ("--mode=dvr", "--set=dvr.shading=false"),
        "Shaded": ("--mode=dvr",),
    }.items():
        bench = partial(timed, VERGENCE, "bench", "demo:vessels", "--frames=6", "--json", *options)
        ratios = []
        for _ in range(3):
            on, off = (bench(*bricks, f"--set=bricks.smooth={one}") for one in ("true", "false"))
            ratios.append(on["median_ms"] / off["median_ms"])
        whole, full = (bench(f"--set=bricks.always={one}") for one in ("false", "true"))
        text = f"{name}: smooth transitions cost {median(ratios):.2f}× ({on['median_ms']:.0f} ms, "
        text += f"{on['fetches_per_ray']:.0f} fetches a ray against {off['fetches_per_ray']:.0f}); "
        text += f"bricks cost {full['median_ms'] / whole['median_ms']:.1f}× one texture"
        met &= report(text, on["bricks_limited"] == 1 and median(ratios) <= 1.5)
    return met


def filters(folder: Path, side: int) -> bool:
    voxels = micrograph(folder).T
    met = True

    def ours(*settings: str) -> float:
        command = (VERGENCE, "filter", folder / "em.nii", folder / "out.nii", "--json")
        return timed(*command, *(f"--set=filter.{one}" for one in settings))["filter_seconds"]

    for dimensions, radius in (("2d", 1), ("3d", 1), ("2d", 4), ("3d", 2)):
        reach = numpy.array([radius * (dimensions == "3d"), radius, radius])
        theirs = {
            "gaussian": partial(ndimage.gaussian_filter, sigma=reach / 2, truncate=2, output="f4"),
            "mean": partial(ndimage.uniform_filter, size=2 * reach + 1, output="f4"),
            "median": partial(ndimage.median_filter, size=2 * reach + 1),
        }
        for name, scipy in theirs.items():
            pairs = []
            for _ in range(1 if name == "median" else 5):
                began = time.perf_counter()
                scipy(voxels)
                seconds = time.perf_counter() - began
                pairs.append(
                    (
                        seconds,
                        ours(f"denoise={name}", f"dimensions={dimensions}", f"radius={radius}"),
                    )
                )
            slow, fast = numpy.median(pairs, axis=0)
            text = f"{name} {dimensions} radius {radius}: {1e3 * fast:.0f} ms"
            met &= report(f"{text}, {slow / fast:.1f}× SciPy", slow >= 2 * fast)
    for setting in ("denoise=bilateral", "denoise=diffusion", "edges=true"):
        flat, full = (1e3 * ours(setting, f"dimensions={one}") for one in ("2d", "3d"))
        report(f"{setting}: {flat:.0f} ms in 2D, {full:.0f} ms in 3D")
    return met


def main() -> int:
    parts = {part.__name__: part for part in (volume, transitions, filters)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=2048)
    parser.add_argument("parts", nargs="*", choices=[[], *parts])
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        met = [parts[name](Path(folder), given.side) for name in given.parts or parts]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
