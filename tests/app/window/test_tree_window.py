"""A tree in the window, by mouse."""

import json

from heads import autosaved
from program import PANEL_WIDTH, eventually, run

FORK = "1 1 0 0 -9 1 -1\n2 3 0 0 0 1 1\n3 3 8 0 9 0.5 2\n4 3 -8 0 9 0.25 2\n"
MIDDLE = PANEL_WIDTH + 200


def test_a_segment_is_picked_moved_and_saved_without_touching_the_original(start, tmp_path):
    (tmp_path / "fork.swc").write_text(FORK)
    view = ("--size", "400x860", "--eye", "0,100,0", "--target", "0,0,0")
    program = start(tmp_path / "fork.swc", *view, "--xr", "off", "--set", "case.autosave=0.1")
    program.find("Tree")
    program.drag((MIDDLE, 500))
    program.find("Strahler")
    program.click("Edit")
    program.click("moves")
    program.drag((MIDDLE, 430), (MIDDLE, 400), (MIDDLE, 382))  # 16 pixels are a millimetre
    program.click("Write")

    def lengths():
        paths = list(program.folder.glob("**/*.vtree"))
        assert paths and autosaved(program.folder)["models"][0]["node_edits"]
        for path in (*paths, *program.folder.glob("**/case.json")):
            run("convert", path, tmp_path / "copy.swc")
            report = run("info", tmp_path / "copy.swc", "--json", "--set", "tree.picked=2").stdout
            assert abs(json.loads(report)["segment"]["length"] - 12) < 0.05, path

    eventually(lengths)
    assert (tmp_path / "fork.swc").read_text() == FORK
