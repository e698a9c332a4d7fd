"""Streaming, filtering and tracing in the window, by mouse."""

import numpy
import pictures
from heads import autosaved
from program import PANEL_WIDTH, eventually, run
from tubes import TUBE_RADIUS, save_tube, tube_centre

SMALL = ("--size", "300x860", "--xr", "off")


def test_a_store_sharpens_to_the_picture_of_render_and_names_its_damage(start, tmp_path):
    store = tmp_path / "a.ome.zarr"
    run("generate", "bars", "-o", store)
    (store / "0" / "0" / "0" / "0").write_bytes(b"damaged")
    options = ("--mode=mip", "--set=gpu.memory=3", "--set=labels.visible=false", "--size=300x860")
    run("render", store, *options, "-o", tmp_path / "a.png")
    final = pictures.from_png(tmp_path / "a.png").astype(int)
    program = start(store, *options, "--xr", "off")

    def sharp():
        assert abs(program.picture()[:860, :300] - final).max() <= 1

    eventually(sharp)
    program.find("bricks;")
    assert final.max() > 200 and ["0/0/0/0" in line for line in program.messages()] == [True]


def test_a_filter_is_chosen_and_a_process_is_outlined_followed_and_exported(start, tmp_path):
    program = start(save_tube(tmp_path), *SMALL, "--set=case.autosave=0.1", "--set=trace.speed=100")
    middle = numpy.array([PANEL_WIDTH + 150, 430])

    def grain():
        return program.screen()[
            middle[1] - 8 : middle[1] + 8, middle[0] - 138 : middle[0] - 110
        ].std()

    program.click("Filter")
    noisy = eventually(lambda: check(grain(), lambda value: value > 8))
    program.click("None")
    program.click("Gaussian")
    eventually(lambda: check(grain(), lambda value: 0 < value < 0.7 * noisy))
    program.click("Raw")

    program.click("Plan")
    program.click("Trace")
    program.click("Outline")
    # The slice is 63 voxels across.
    angles = numpy.arange(7) * 0.9
    program.drag(*middle + 55 * numpy.column_stack([numpy.cos(angles), numpy.sin(angles)]))

    def followed():
        [trace] = autosaved(program.folder)["scans"][0].get("traces", [{"sections": []}])
        assert len(trace["sections"]) == 12

    eventually(followed)
    program.click("Export")
    rows = numpy.loadtxt(eventually(lambda: check([*program.folder.glob("**/*.swc")], len))[0])
    assert abs(rows[:, 2:4] - tube_centre(rows[:, 4])).max() < 1e-5
    assert abs(rows[:, 5] - TUBE_RADIUS).max() < 1e-5


def check(value, holds):
    assert holds(value), value
    return value
