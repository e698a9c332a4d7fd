"""Runs commands for the benchmarks, and reports on their targets."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

VERGENCE = Path(__file__).resolve().parents[1] / "build" / "vergence"


@dataclass
class Run:
    seconds: float
    peak_mb: float
    output: str

    def __getitem__(self, field: str) -> float:
        return float(json.loads(self.output)[field])


def timed(*command: str | Path) -> Run:
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    output = process.stdout.read() if process.stdout else ""
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command} failed")
    return Run(time.perf_counter() - began, usage.ru_maxrss * 1024 / 1e6, output)


def report(text: str, met: bool = True) -> bool:
    print(text if met else f"{text}  MISSED", flush=True)
    return met
