#!/usr/bin/python3
"""Times preparing each colon, and a flight through it with portals against drawing everything.

    scripts/benchmark_lumen.py SCAN... [--rounds 5] [--frames 40]

The first scan is also prepared at every second voxel along one, two and three axes, to show how
the time grows. The exit status is 1 unless each is prepared within 30 s and 3 GB, and each flight
draws at most a tenth of the triangles and is at least five times as fast.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parent
VERGENCE = SCRIPTS.parent / "build" / "vergence"


def prepare(scan: Path, folder: Path) -> tuple[float, float]:
    """Seconds and peak gigabytes, reading the file included."""
    command: list[str | Path] = [VERGENCE, "centerline", scan, "-o", folder / "path.csv"]
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise subprocess.CalledProcessError(status, command)
    return time.perf_counter() - began, usage.ru_maxrss / 1e6


def fly(scan: Path, frames: int, *settings: str) -> dict[str, float]:
    options = [word for setting in settings for word in ("--set", setting)]
    command = [str(VERGENCE), "bench", str(scan), "--mode", "lumen", "--frames", str(frames)]
    output = subprocess.check_output([*command, *options, "--json"], stderr=subprocess.DEVNULL)
    return dict(json.loads(output))


def compare(scan: Path, rounds: int, frames: int, *settings: str) -> tuple[float, float, float]:
    """The share of triangles drawn, the time of a frame, and how much faster that is than all."""
    pairs = [
        (fly(scan, frames, *settings), fly(scan, frames, *settings, "accelerate=false"))
        for _ in range(rounds)
    ]
    return (
        pairs[0][0]["triangles_drawn_mean"] / pairs[0][0]["triangles_total"],
        statistics.median(culled["median_ms"] for culled, _ in pairs),
        statistics.median(every["median_ms"] / culled["median_ms"] for culled, every in pairs),
    )


def print_growth(scan: Path, folder: Path) -> None:
    import nibabel  # Here, once its package has been installed.

    image = nibabel.load(scan)
    print("\n| Voxels | Prepared in | For each million |\n|---|---|---|")
    for steps in ((2, 2, 2), (2, 1, 2), (1, 1, 2), (1, 1, 1)):
        part = image.slicer[:: steps[0], :: steps[1], :: steps[2]]
        part.set_data_dtype("i2")
        nibabel.save(part, folder / "part.nii")
        seconds, _ = prepare(folder / "part.nii", folder)
        millions = part.shape[0] * part.shape[1] * part.shape[2] / 1e6
        print(f"| {millions:.0f} million | {seconds:.1f} s | {1000 * seconds / millions:.0f} ms |")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scans", nargs="+", type=Path)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--frames", type=int, default=40)
    given = parser.parse_args()
    subprocess.run([SCRIPTS / "install-packages", "test"], check=True)
    subprocess.run([SCRIPTS / "build"], check=True)
    met = True
    with tempfile.TemporaryDirectory() as name:
        os.environ["XDG_CACHE_HOME"] = name
        print("| Scan | Prepared in | Peak | From the cache | Drawn | Frame | Against all ", end="")
        print("| Without `antialias` |\n|---|---|---|---|---|---|---|---|")
        for scan in given.scans:
            seconds, gigabytes = prepare(scan, Path(name))
            again, _ = prepare(scan, Path(name))
            share, frame_ms, factor = compare(scan, given.rounds, given.frames)
            _, _, plain = compare(scan, given.rounds, given.frames, "antialias=false")
            print(
                f"| {scan.name} | {seconds:.1f} s | {gigabytes:.2f} GB | {again:.1f} s "
                f"| {share:.1%} | {frame_ms:.0f} ms | {factor:.1f}× | {plain:.1f}× |",
                flush=True,
            )
            met = met and seconds <= 30 and gigabytes <= 3 and share <= 0.1 and factor >= 5
        print_growth(given.scans[0], Path(name))
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
