"""A flight in the window, worked by mouse and keys."""

import csv

import pictures
import pytest
from lumens import save_tube, saved_bookmarks, wall_share
from program import BALL_GREY, PANEL_WIDTH, eventually, run

SIZE = ("--size", "400x760", "--xr", "off")


def shown(program):
    return program.picture()[:760, :400]


def is_inside(program):
    assert wall_share(shown(program)) > 0.9


def test_a_polyp_is_bookmarked_noted_and_exported(start):
    aim = ("--eye", "-72,8,-34", "--target", "-72,18,-23")
    program = start("demo:colon", "--mode", "lumen", *SIZE, *aim)
    program.find("cleansed")
    program.click("Read")
    for _ in range(2):
        program.drag((PANEL_WIDTH + 200, 380))
    program.click("Export")
    program.find("Saved")
    [row] = csv.DictReader(next(program.folder.glob("*.csv")).read_text("utf-8-sig").splitlines())
    assert float(row["size_mm"]) == pytest.approx(8, abs=1)
    program.click("Delete", right=-150)
    for key in ("b", "w", "Return"):
        program.send("key", key)

    def noted():
        assert [one["note"] for one in saved_bookmarks(program.folder)] == ["bw"]

    eventually(noted)


def test_lumen_is_entered_from_the_panel_flown_to_its_end_and_left(start, tmp_path, ball):
    tube = save_tube(tmp_path / "tube.nii")
    program = start(tube, *SIZE, "--set", "labels.visible=off", "--set", "flight.speed=100")
    program.click("Lumen")
    program.click("Play")
    end = ("--mode", "lumen", "--set", "flight.position=1000", "-o", tmp_path / "end.png")
    run("render", tube, *SIZE[:2], *end)

    def at_the_end():
        assert abs(shown(program) - pictures.from_png(tmp_path / "end.png")).max() <= 1

    eventually(at_the_end)
    program.press("1")

    def outside():
        assert 0.05 < wall_share(shown(program)) < 0.5

    eventually(outside)
    program.press("r")
    eventually(at_the_end)

    program.drop(ball)
    program.find("Dismiss")
    assert "ball.nii: it has no lumen" in program.messages()[-1]
    program.click("MIP")
    eventually(lambda: pictures.largest_patch(shown(program).min(axis=2) > BALL_GREY / 2))


def test_a_dropped_piece_goes_and_what_was_missed_is_painted(start, tmp_path):
    program = start(save_tube(tmp_path / "gap.nii", gap=True), "--mode", "lumen", *SIZE)
    program.click("Dismiss")
    eventually(lambda: is_inside(program))
    program.click("Read")
    program.click("Paint")
    program.send("mousemove", PANEL_WIDTH + 20, 20)
    program.find("patches")
    program.press("n")

    def painted():
        picture = shown(program)
        assert (picture[..., 2] > picture[..., 0]).mean() > 0.9

    eventually(painted)
    program.click("View")
    program.send("mousemove", 60, 300, "click", "--repeat", 20, 5)
    program.click("63")
    program.click("Fly")
    program.find("Play")

    def one_piece():
        assert len(list(program.folder.glob(".cache/vergence/*.lumen"))) == 2

    eventually(one_piece)
    assert len(program.messages()) == 1, "the gap is gone"
