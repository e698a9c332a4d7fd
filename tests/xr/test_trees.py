"""A tree is explored in the headset."""

import numpy
from heads import autosaved, numbers
from program import eventually, run
from wearer import SCAN


def test_two_hands_scale_down_to_a_capillary_and_the_trigger_picks_it(wear, tmp_path):
    run("generate", "coronary", "--set", "coronary.segments=2000", "-o", tmp_path / "heart.swc")
    run("convert", tmp_path / "heart.swc", tmp_path / "heart.vtree")
    rows = numpy.loadtxt(tmp_path / "heart.swc")
    finest = rows[rows[:, 5].argmin()]
    middle = (finest[2:5] + rows[int(finest[6]) - 1, 2:5]) / 2
    assert 2 * finest[5] < 0.008
    view = [
        f"--{name}={x},{y},{z}"
        for name, (x, y, z) in (("eye", middle + (0, 350, 0)), ("target", middle))
    ]
    run("case", tmp_path / "heart.vtree", *view, "-o", tmp_path / "heart.json")
    me = wear("--set", "case.autosave=0.1", scans=(tmp_path / "heart.json",))

    def hold(half_span, squeeze):
        me.left.position, me.left.squeeze = tuple(SCAN - (half_span, 0, 0)), squeeze
        me.act(me.right, position=SCAN + (half_span, 0, 0), squeeze=squeeze)

    for _ in range(3):
        for state in ((0.03, 0.0), (0.03, 1.0), (0.3, 1.0), (0.3, 0.0)):
            hold(*state)

    def colour_in(eye):
        x, y = me.project(SCAN, eye).astype(int)
        return me.eyes()[eye][y - 1 : y + 2, x - 1 : x + 2].mean(axis=(0, 1))

    def shows(channel):
        assert [colour_in(eye).argmax() for eye in (0, 1)] == [channel] * 2
        assert colour_in(0)[channel] > 60

    eventually(lambda: shows(0))
    me.act(me.right, position=SCAN + (0.02, -0.05, 0.06))
    me.point(me.right, SCAN)
    me.act()
    me.tap(me.right, "trigger")
    me.act(me.right, position=SCAN + (0.4, -0.3, 0.4))

    def picked():
        me.act()
        case = autosaved(me.program.folder)
        assert numbers(case, "tree.picked") == finest[0]
        return numpy.linalg.norm(numpy.subtract(case["camera"]["eye"], middle))

    assert abs(eventually(picked) - 0.35) < 0.01, "the head has come a thousand times as near"
    eventually(lambda: shows(1))
