#!/usr/bin/python3
"""Times the synthetic coronary tree with one and ten million segments, beside VTK's tubes.

    scripts/benchmark_trees.py [--frames 12] [--peer scripts/peers/vtk_frames.py]

It takes about six minutes, 2 GB of disk and 4 GB of memory, and needs Debian's python3-vtk9,
python3-nibabel, python3-pil and xvfb. The exit status is 1 unless every target is met.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import mean
from typing import Any

import supersample
from timing import VERGENCE, Run, report, timed

SCRIPTS = Path(__file__).resolve().parent
OVERVIEW = supersample.Shot((4, 250, -8), 512)
SHARP = ("--set", "tree.tuft_size=10")
BUDGET = ("--set", "tree.memory=64")


def make(folder: Path) -> bool:
    runs: dict[str, list[tuple[Run, Run]]] = {"1e6": [], "1e7": []}
    # The small one is timed on both sides of the large one, as a machine's speed drifts.
    for name in ["1e6"] * 4 + ["1e7"] + ["1e6"] * 4:
        swc, size = folder / f"{name}.swc", f"coronary.segments={name}"
        grown = timed(VERGENCE, "generate", "coronary", "--set", size, "-o", swc)
        runs[name].append((grown, timed(VERGENCE, "convert", swc, swc.with_suffix(".vtree"))))
    growth = []
    for job, title in enumerate(("Generating", "Converting")):
        small, large = (mean(pair[job].seconds for pair in pairs) for pairs in runs.values())
        growth.append(large / small)
        report(f"{title}: {small:.1f} s; {large:.1f} s and {runs['1e7'][0][job].peak_mb:.0f} MB")
    # SWC has one attribute, the type.
    each = (folder / "1e7.vtree").stat().st_size / 1e7
    return report(
        f"Ten times the segments take {growth[0]:.1f}× and {growth[1]:.1f}× as long",
        max(growth) < 13,
    ) & report(f"{each:.1f} bytes a segment, with one attribute", each <= 40)


def frames(folder: Path, count: str, peer: Path) -> bool:
    vtk = timed(
        "xvfb-run", "-a", "/usr/bin/python3", peer, "tubes", folder / "1e6.swc", "--frames", count
    )
    report(f"VTK, 1e6.swc: {vtk['vtk_gl']:.0f} ms, {vtk.peak_mb:.0f} MB")
    times = []
    for name, *options in (
        ["1e6.swc"],
        ["1e7.vtree"],
        ["1e7.vtree", *SHARP],
        ["1e7.vtree", *SHARP, "--set", "tree.occlusion=off"],
        ["1e6.swc", "--set", "accelerate=false"],
    ):
        ours = timed(VERGENCE, "bench", folder / name, "--frames", count, "--json", *options)
        times.append(ours["median_ms"])
        report(
            f"{name} {' '.join(options[1:])}: {times[-1]:.0f} ms, "
            f"{ours['tree_strands_drawn']:.0f} strands, {ours.peak_mb:.0f} MB"
        )
    faster, dearer = vtk["vtk_gl"] / times[0], times[1] / times[0]
    return report(f"{faster:.1f}× as fast as VTK", faster >= 10) & report(
        f"Ten million cost {dearer:.2f}× one million", dearer <= 2
    )


def explore(folder: Path) -> bool:
    tree = folder / "1e7.vtree"
    with open(tree) as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    first = timed(VERGENCE, "render", tree, "--size", "512", *BUDGET, "-o", folder / "a.png")
    met = report(f"The first picture, from the disk: {first.seconds:.2f} s", first.seconds <= 2)

    def segment(node: int) -> Any:
        found = timed(VERGENCE, "info", tree, "--json", "--set", f"tree.picked={node}")
        return json.loads(found.output)["segment"]

    x, y, z = segment(segment(1)["finest_beyond"])["position"]
    for away in (250, 25, 2.5, 0.25):
        view = (f"--target={x},{y},{z}", f"--eye={x},{y + away},{z}")
        orbit = timed(VERGENCE, "bench", tree, *view, *BUDGET, "--json")
        met &= report(
            f"Round a capillary from {away} mm: {orbit['median_ms']:.0f} ms, "
            f"{orbit['tree_bytes'] / 1e6:.1f} MB of tree data, {orbit.peak_mb:.0f} MB in all",
            orbit["tree_bytes"] <= 64e6,
        )
    return met


def cover(folder: Path) -> bool:
    met = True
    for name, shot in (
        ("1e6", OVERVIEW),
        ("1e6", supersample.Shot((4, 90, -8), 512)),
        ("1e7", OVERVIEW),
    ):
        area, least = supersample.compare(
            VERGENCE, folder / f"{name}.vtree", folder / f"{name}.swc", shot, folder, *BUDGET
        )
        met &= report(
            f"{name} from {shot.eye[1]} mm: {area:.3f} of the true area; "
            f"wide vessels' pixels at least {least:.2f} covered",
            abs(area - 1) <= 0.1 and least >= 1 / 3,
        )
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", default="12")
    parser.add_argument("--peer", type=Path, default=SCRIPTS / "peers" / "vtk_frames.py")
    given = parser.parse_args()
    subprocess.run([SCRIPTS / "build"], check=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        met = [
            make(folder),
            frames(folder, given.frames, given.peer),
            explore(folder),
            cover(folder),
        ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
