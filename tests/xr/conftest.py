import os
import re
import subprocess
from pathlib import Path

import pytest
from headset import Headset
from program import AS_GREY_MIP, eventually
from wearer import Wearer


class Monado:
    def __init__(self, reprojects):
        # Only the compute compositor looks at the poses and angles that are submitted.
        self.env = {"XRT_COMPOSITOR_COMPUTE": str(int(reprojects))}

    def start(self):
        log = Path(os.environ["XR_LOG"])
        log.write_text("")
        self.process = subprocess.Popen([os.environ["XR_START"]], env={**os.environ, **self.env})

        def started():
            assert "service has started" in log.read_text()

        eventually(started)
        self.headset = Headset()
        self.headset.send()

    def kill(self):
        self.headset.close()
        self.process.kill()
        self.process.wait()


@pytest.fixture(scope="session")
def display():
    return os.environ["DISPLAY"]


@pytest.fixture
def monado(request):
    """A runtime of its own for each test."""
    runtime = Monado(request.node.get_closest_marker("reprojects") is not None)
    runtime.start()
    yield runtime
    runtime.kill()


@pytest.fixture
def start_validated(monado, start, ball):
    """Starts the program on the test ball, under the validation layer, which must stay silent."""
    programs = []

    def start_program(*arguments, scan=ball, scans=(), faults=()):
        layer = {
            "XR_ENABLE_API_LAYERS": "XR_APILAYER_LUNARG_core_validation",
            "XR_CORE_VALIDATION_EXPORT_TYPE": "text",
        }
        cheap = ("--size", "320x700", "--set", "sampling.rate=0.5", "--set", "antialias=off")
        shown = scans or (scan, *AS_GREY_MIP)
        programs.append((start(*shown, *cheap, *arguments, faults=faults, env=layer), faults))
        return programs[-1][0]

    yield start_program
    for program, faults in programs:
        program.finish()
        # The layer announces its own start and end as VALID_DEBUG.
        complaints = re.findall(r"VALID_(?!DEBUG).*", program.output())
        assert bool(complaints) == ("invalid-call" in faults), complaints


@pytest.fixture
def wear(monado, start_validated):
    def put_on(*arguments, **options):
        wearer = Wearer(start_validated("--xr", "on", *arguments, **options), monado.headset)
        wearer.act()
        return wearer

    return put_on
