#!/usr/bin/python3
"""Times Vergence and VTK's two volume mappers on the same orbit, and prints the manual's table.

    scripts/compare_with_vtk.py [--mode mip|dvr] [--rounds 5] FILE.nii.gz...

A time is an orbit's median frame. The programs take turns, so that a busy spell slows both, and
each cell is the median over the rounds. A target that is missed is marked. The exit status is 1
unless Vergence is the fastest on every file.
"""

import argparse
import json
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from timing import VERGENCE, timed

SCRIPTS = Path(__file__).resolve().parent
# VTK closes its window between mappers, and an X server that resets then would refuse the next.
VTK = ["xvfb-run", "-a", "-s", "-noreset -screen 0 1024x1024x24", SCRIPTS / "peers/vtk_frames.py"]

Round = dict[str, float]


@dataclass
class Row:
    title: str
    above: str
    below: str = ""
    least: float = 0.0
    most: float = 0.0
    unit: str = "×"

    def value(self, rounds: list[Round]) -> float:
        return statistics.median(one[self.above] / one.get(self.below, 1.0) for one in rounds)

    def cell(self, rounds: list[Round], name: str) -> str:
        value = self.value(rounds)
        least = SPARSE_TARGETS.get((self.above, name), self.least)
        missed = value < least or 0.0 < self.most < value
        return f"{value:.{2 if self.below else 0}f}{self.unit}" + (" (missed)" if missed else "")

    def target(self) -> str:
        special = [
            f"; {at:g} on {name}" for (key, name), at in SPARSE_TARGETS.items() if key == self.above
        ]
        if self.least:
            return f"at least {self.least:g}" + "".join(special)
        return f"at most {self.most:g}" if self.most else ""


# More is asked where most of the volume is empty.
SPARSE_TARGETS = {("mip vtk_gl", "CT_AVM"): 4.0}
ROWS = [
    Row("MIP", "mip", unit=" ms"),
    Row("VTK's GL mapper against it", "mip vtk_gl", "mip", least=2.5),
    Row("VTK's CPU mapper against it", "mip vtk_cpu", "mip"),
    Row("Fetches per ray", "fetches", unit=""),
    Row("Those against `accelerate=false`", "fetches", "plain fetches", most=0.25),
    Row("DEMIP with the sphere against MIP", "demip-sphere", "mip", most=1.15),
    Row("Analytic MIP against MIP", "analytic-mip", "mip", most=1.5),
    Row("A stereo pair against one eye", "pair", "mip", most=1.8),
    Row("Shaded DVR", "dvr", unit=" ms"),
    Row("VTK's GL mapper against it", "dvr vtk_gl", "dvr", least=10),
    Row("VTK's CPU mapper against it", "dvr vtk_cpu", "dvr", least=1.5),
]


def measure(modes: list[str], file: str) -> Round:
    found: Round = {}
    for mode in modes:
        bench = (VERGENCE, "bench", file, "--json", "--mode")
        theirs = json.loads(subprocess.check_output([*map(str, VTK), mode, file]))
        found |= {f"{mode} {mapper}": time for mapper, time in theirs.items()}
        ours = timed(*bench, mode)
        found[mode] = ours["median_ms"]
        if mode != "mip":
            continue
        found["pair"] = timed(*bench, mode, "--stereo", "side-by-side")["median_ms"]
        found |= {
            other: timed(*bench, other)["median_ms"] for other in ("demip-sphere", "analytic-mip")
        }
        found["fetches"] = ours["fetches_per_ray"]
        plain = timed(*bench, mode, "--set", "accelerate=false", "--frames", "1")
        found["plain fetches"] = plain["fetches_per_ray"]
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--mode", choices=["mip", "dvr"], help="only this half of the table")
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()
    subprocess.run([SCRIPTS / "install-packages", "compare"], check=True)
    subprocess.run([SCRIPTS / "build"], check=True)

    modes = [args.mode] if args.mode else ["mip", "dvr"]
    names = [Path(file).name.split(".")[0] for file in args.files]
    results = [[measure(modes, file) for _ in range(args.rounds)] for file in args.files]
    rows = [row for row in ROWS if row.above in results[0][0]]
    print("| Measure | Target | " + " | ".join(names) + " |\n|---|---|" + "---|" * len(names))
    for row in rows:
        cells = [row.cell(rounds, name) for rounds, name in zip(results, names)]
        print("| " + " | ".join([row.title, row.target(), *cells]) + " |")
    peers = [row.value(rounds) for row in rows if "vtk" in row.above for rounds in results]
    return 0 if min(peers) > 1.0 else 1


if __name__ == "__main__":
    sys.exit(main())
