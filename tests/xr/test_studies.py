"""Studies in the headset."""

import random

import numpy
import pictures
import pytest
from program import eventually
from studies import Screens, block, check_demip, read_csv, take_demip, write_protocol
from wearer import SCAN, SEAT, Wearer


@pytest.fixture
def sit(monado, start_validated, tmp_path):
    def begin(protocol, *arguments, **options):
        where = ("--participant", "P1", "--out", tmp_path / "out", "--xr", "on")
        program = start_validated(*where, *arguments, scans=("study", "run", protocol), **options)
        me = Wearer(program, monado.headset)
        me.act()
        return me, Screens(program), tmp_path / "out" / "P1" / "trials.csv"

    return begin


def button(index, count, strip):
    """Cards are 1200 units wide, which is 0.72 m."""
    across = min(320, 1140 / count) * (index + 0.5 - count / 2)
    return SCAN + (0.0006 * across, -0.27 + 0.0006 * 38 if strip else -0.0006 * 254, 0)


def test_a_participant_takes_demip_by_controller(sit):
    me, screens, log = sit("demip", "--set", "headset.resolution=0.4")
    dice = random.Random(4)

    def choose(index, count, what):
        me.act()  # What comes before a picture can be seen is dropped.
        if count == 2 and dice.random() < 0.5:
            me.act(me.left, thumbstick=(2.0 * index - 1, 0.0))
            me.act(me.left, thumbstick=(0.0, 0.0))
        else:
            me.point(me.right, button(index, count, what.startswith("trial")))
            me.tap(me.right, "trigger")

    def go_on(what):
        me.act()
        if what != "finished":
            return me.tap(me.right, "trigger")
        me.right.trigger = 1.0
        me.headset.send()

    given = take_demip(screens, dice, go_on, choose)
    assert me.program.process.wait(60) == 0
    rows = check_demip(log.parents[1], given, "controller")
    assert {row["display"] for row in rows} == {"headset"}
    track = read_csv(log.with_name("tracks-1.csv"))
    assert {sample["row"] for sample in track} == {row["row"] for row in rows[:53]}
    assert float(track[0]["left_x"]) == pytest.approx(-0.2, abs=1e-3)


def test_stereo_and_parallax_are_separate_switches(sit, tmp_path):
    switches = [(True, True), (True, False), (False, True), (False, False)]
    protocol = write_protocol(
        tmp_path / "p.json",
        block("facing", repeats=1, order="fixed", turn=0),
        stimuli=[{"name": "s", "source": "demo:bars"}],
        conditions=[{"name": f"{s} {p}", "stereo": s, "parallax": p} for s, p in switches],
        settings={"mode": "mip"},
    )
    me, screens, log = sit(protocol)
    for stereo, parallax in switches:
        screens.next()
        me.act()
        # The focus plane's own disparity is 23.6 pixels.
        left, right = (eye[190:330, :, 1] > 60 for eye in me.eyes())
        unlike = (left != numpy.roll(right, 24, axis=1)).sum() / left.sum()
        me.act(me.head, position=numpy.add(me.head.position, (0.06, 0, 0)))
        moved = (left != (me.eyes()[0][190:330, :, 1] > 60)).sum() / left.sum()
        print(stereo, parallax, unlike, moved)
        assert (unlike > 0.25) == stereo and (moved > 0.25) == parallax
        me.act(me.left, thumbstick=(1.0, 0.0))
        me.act(me.left, thumbstick=(0.0, 0.0))
    screens.next()
    assert [(r["stereo"] == "1", r["parallax"] == "1") for r in read_csv(log)] == switches


def test_trials_are_void_if_the_wearer_tracking_or_the_runtime_is_lost(sit, monado, tmp_path):
    protocol = write_protocol(
        tmp_path / "p.json", block("acuity", conditions="Secret"), conditions=[{"name": "Secret"}]
    )
    me, screens, log = sit(protocol, "--size", "1200x600")
    screens.next()
    eventually(lambda: pictures.find_word(me.program.screen()[:600, :600], "Secret"))
    me.program.play("off-head")
    me.program.wait_for("end")
    me.program.play("off-head", False)
    assert "paused" in screens.next()
    me.act(me.head, position=SEAT + (0, -0.1, -0.4))
    eventually(lambda: pictures.find_word(me.eyes()[0], "Paused"))
    me.tap(me.right, "trigger")
    assert "trial 1 of 2" in screens.next()
    me.program.play("untracked")
    assert "paused" in screens.next()
    me.program.play("untracked", False)
    me.tap(me.right, "trigger")
    assert "trial 1 of 2" in screens.next()
    me.program.status = 1
    monado.kill()
    assert me.program.process.wait(60) == 1
    assert [row["status"] for row in read_csv(log)] == ["void"] * 3


def test_the_headsets_panel_previews_a_protocol(wear):
    me = wear()
    screens = Screens(me.program)
    me.lean_to_panel()
    for word in ("Study", "stereo-acuity", "Run"):
        me.click(word)
    me.click("Preview")
    assert "page" in screens.next()
    me.sit_back()
    me.tap(me.right, "trigger")
    assert "Eye check: trial 1" in screens.next()
    me.act()
    left, right = (eye[200:340, :, 1].astype(int) for eye in me.eyes())
    assert numpy.abs(left - numpy.roll(right, 24, axis=1)).mean() > 3
    me.tap(me.right, "b")
    me.act(me.right, position=(0.2, 1.3, -0.5))
    me.sees_ball_at(SCAN)
    me.lean_to_panel()
    me.read("Preview")
    assert me.program.messages() == ["vergence: Nothing was logged."]
