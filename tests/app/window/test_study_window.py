"""Studies on a monitor."""

import json
import math
import random
import resource
import signal
import time

import nibabel
import numpy
import pictures
import pytest
from program import eventually, run
from scipy import ndimage, optimize
from studies import Report, Screens, block, check_demip, numbers, read_csv, take_demip
from studies import write_protocol

MEASURED = ("--set", "screen.width=500")
PAIR = ("--stereo", "side-by-side")


@pytest.fixture
def sit(start, tmp_path):
    """Starts a run, whose log is tmp_path/out/P1/trials.csv."""

    def begin(protocol, *arguments, size="320x240", **options):
        where = ("--participant", "P1", "--out", tmp_path / "out", "--xr", "off", "--size", size)
        program = start("study", "run", protocol, *where, *PAIR, *MEASURED, *arguments, **options)
        return program, Screens(program)

    return begin


@pytest.fixture
def log(tmp_path):
    return tmp_path / "out" / "P1" / "trials.csv"


def dots(tmp_path, **members):
    return write_protocol(tmp_path / "p.json", block("acuity", **members))


def test_a_participant_takes_demip_by_keys(sit, log):
    program, screens = sit("demip")

    def choose(index, count, _):
        program.xdotool("key", ["Left", "Right"][index] if count == 2 else index + 1)

    given = take_demip(
        screens, random.Random(1), lambda _: program.xdotool("key", "Return"), choose
    )
    assert program.process.wait(60) == 0
    rows = check_demip(log.parents[1], given, "key")
    assert all((row["stereo"] == "1") == ("stereo" in row["step"]) for row in rows[:53])
    described = json.loads((log.parent / "run-1.json").read_text())
    assert described["display"]["eye_pixels"] == [320, 240]
    assert {shown["data_hash"] for shown in described["shown"]} == {
        r["data_hash"] for r in rows[:53]
    }
    assert len(described["shown"][0]["settings"]) > 140


def test_kills_at_50_random_moments_lose_no_finished_trial(sit, log, tmp_path):
    protocol = dots(tmp_path, levels=[100, 200], repeats=1000)
    dice = random.Random(2)
    kept = b""
    for kill in range(50):
        program, screens = sit(protocol, size="64x64", status=-signal.SIGKILL)
        if kill % 5 == 0:  # While it starts, and takes up its log.
            time.sleep(dice.uniform(0, 0.5))
        else:
            assert f"trial {kept.count(b'acuity') + 1} of" in screens.next()
            keys = program.xdotool_later("key", "--delay", 8, *["Left", "Right"] * 12)
            time.sleep(dice.uniform(0, 0.2))
        program.process.kill()
        program.process.wait()
        if kill % 5 != 0:
            keys.wait()
        now = log.read_bytes() if log.exists() else b""
        assert now.startswith(kept)
        kept = now[: now.rfind(b"\n") + 1]
        # A trial that has been displayed follows one that had finished.
        shown = [int(line.split()[-3]) for line in screens.all()]
        assert kept.count(b"acuity") >= max(shown, default=1) - 1
    rows = read_csv(log)
    assert len(rows) > 50 and [int(row["row"]) for row in rows] == list(range(1, len(rows) + 1))
    assert "Rows are missing" not in Report(log.parents[1]).text


def test_after_a_kill_or_a_full_disk_it_resumes_at_trial_4(sit, log, tmp_path):
    protocol = dots(tmp_path, repeats=5)
    program, screens = sit(protocol, status=-signal.SIGKILL)
    for _ in range(3):
        screens.next()
        program.xdotool("key", "Left")
    screens.next()
    program.process.kill()
    program.process.wait()
    three = log.read_bytes()
    assert len(read_csv(log)) == 3

    # As after a power cut.
    torn = three + b'"P1",0,1,4,"ma'
    log.write_bytes(torn)
    program, screens = sit(protocol, status=1)
    assert "trial 4 of 5" in screens.next()
    assert (log.parent / "trials-before-run-2.txt").read_bytes() == torn
    program.xdotool("key", "Escape")
    assert "paused" in screens.next()
    program.xdotool("key", "Return")
    screens.next()
    before = log.read_bytes()
    resource.prlimit(program.process.pid, resource.RLIMIT_FSIZE, (len(before) + 40,) * 2)
    (program.folder / "trace").write_text("")
    program.xdotool("key", "Left")
    assert program.process.wait(60) == 1
    assert "trials.csv: it cannot be written" in program.output() and log.read_bytes() == before

    program, screens = sit(protocol)
    for trial in (4, 5):
        assert f"trial {trial} of 5" in screens.next()
        program.xdotool("key", "Right")
    assert "finished" in screens.next() and log.read_bytes().startswith(three)
    assert [row["answer"] for row in read_csv(log)] == ["left"] * 3 + ["", "right", "right"]


def test_one_id_used_twice_overwrites_nothing(sit, log, tmp_path):
    protocol = dots(tmp_path, repeats=1)
    first, screens = sit(protocol)
    screens.next()

    def refused(protocol, cause):
        before = {path: path.read_bytes() for path in log.parents[1].rglob("*") if path.is_file()}
        program, _ = sit(protocol, status=1)
        assert program.process.wait(60) == 1 and cause in program.output()
        assert before == {p: p.read_bytes() for p in log.parents[1].rglob("*") if p.is_file()}

    refused(protocol, "is being run just now")
    first.xdotool("key", "Left")
    screens.next()
    first.finish()
    refused(protocol, "has finished")
    refused("stereo-acuity", "another protocol")


def test_numbers_go_to_those_who_answer_and_changes_are_warned_of(sit, log, tmp_path):
    protocol = dots(tmp_path)
    program, screens = sit(protocol, "--participant", "typo")
    screens.next()
    program.status = -signal.SIGKILL
    program.process.kill()
    program.process.wait()
    program, screens = sit(protocol)
    screens.next()
    program.xdotool("key", "Left")
    screens.next()
    program.finish()
    assert json.loads(log.with_name("participant.json").read_text())["number"] == 1

    program, _ = sit(protocol, "--participant", "p1", status=1)
    assert program.process.wait(60) == 1 and "only in case" in program.output()
    program, screens = sit(protocol, "--set", "screen.distance=900")
    assert "warnings" in screens.next() and "screen.distance (700; 900)" in program.output()
    program.xdotool("key", "Return")
    screens.next()
    program.finish()
    assert "screen.distance (700; 900)" in Report(log.parents[1]).text


def test_a_trial_in_which_focus_is_lost_is_void_and_repeated(sit, log, tmp_path):
    program, screens = sit(dots(tmp_path), "--console")
    screens.next()
    window = program.xdotool("getwindowfocus")
    program.xdotool("windowfocus", program.xdotool("search", "--name", "Experimenter"))
    assert "paused" in screens.next()
    eventually(lambda: pictures.find_word(program.screen()[:460, :720], "void"))
    program.xdotool("windowraise", window, "windowfocus", "--sync", window, "key", "Return")
    for trial in (1, 2):
        assert f"trial {trial} of 2" in screens.next()
        program.xdotool("key", "Left")
    screens.next()
    void, _, again = read_csv(log)
    assert (void["status"], again["status"]) == ("void", "ok")
    assert void["variant"] == again["variant"] and void["seed"] != again["seed"]


def test_depth_colours_with_anaglyph_glasses_are_warned_of_first(sit, log):
    program, screens = sit("demip", "--stereo", "anaglyph", size="900x700")
    assert "warnings" in screens.next() and read_csv(log) == []
    eventually(lambda: pictures.find_word(program.screen()[:700, :900], "Anaglyph"))
    assert "DEMIP with sphere" in program.messages()[0]


def test_typed_text_stays_text(sit, log, tmp_path):
    said = '=1+1,"<script>x</script>'
    step = {"kind": "questionnaire", "name": "<b>", "questions": [{"name": "@q", "text": "<i>"}]}
    program, screens = sit(write_protocol(tmp_path / "p.json", step, title="<img src=x>"))
    screens.next()
    program.xdotool("type", said)
    program.xdotool("key", "Return")
    screens.next()
    report = Report(log.parents[1])
    assert not report.tags & {"script", "b", "i", "img", "src", "href"}
    assert report.answers()[0]["Answer"] == said
    for [row] in (read_csv(log), report.table("trials")):
        assert (row["answer"], row["question"]) == ("'" + said, "'@q")


def seen_trials(sit, log, protocol, count):
    """Each row, with what its two eyes saw. Both are 700 pixels square."""
    program, screens = sit(protocol, size="700x700")
    seen = []
    for _ in range(count):
        if "warnings" in screens.next():  # Equal rods cannot be matched in thickness.
            program.xdotool("key", "Return")
            screens.next()
        seen.append(program.screen()[:700, :1400])
        program.xdotool("key", "Left")
    screens.next()
    again = log.with_name("again.png")
    run("study", "render", log.parents[1], "--participant", "P1", "--row", 2, "-o", again)
    # All but the strip with the question.
    assert numpy.array_equal(pictures.from_png(again)[:610], seen[1][:610]) and seen[1][:610].any()
    return zip(read_csv(log), (numpy.hsplit(picture, 2) for picture in seen))


ARCSEC_PER_PIXEL = math.degrees(500 / 1400 / 700) * 3600


def ridge_by(eye, x, y):
    """The column of the upright rod in a ring, from just above and below that."""
    first = round(x) - 12
    rows = eye[[round(y) + off for off in (-17, -16, 16, 17)], first : first + 25, 1]
    profile = rows.mean(axis=0)
    peak = 8 + profile[8:17].argmax()
    columns = numpy.arange(peak - 2, peak + 3)
    square, linear, _ = numpy.polyfit(columns, numpy.log(profile[columns]), 2)
    return first - linear / (2 * square)


def test_the_disparity_of_vessels_is_as_logged(sit, log, tmp_path):
    x, y = numpy.indices((200, 200))
    depths = random.Random(3).sample(range(50, 150, 10), 10)
    rods = sum(
        numpy.exp(-((x - 19 - 18 * i) ** 2 + (y - d) ** 2) / 3) for i, d in enumerate(depths)
    )
    voxels = numpy.repeat(200 * rods[..., None], 160, axis=2).astype("f4")
    nibabel.save(nibabel.Nifti1Image(voxels, numpy.eye(4)), tmp_path / "rods.nii")
    protocol = write_protocol(
        tmp_path / "p.json",
        block("nearer", levels=[1, 10], turn=0),
        stimuli=[{"name": "rods", "source": "rods.nii"}],
        settings={"mode": "analytic-mip", "window": [0, 200]},
    )
    for row, eyes in seen_trials(sit, log, protocol, 4):
        columns = []
        for eye in eyes:
            rings = ndimage.binary_fill_holes(eye[:610, :, 0] - eye[:610, :, 2] > 20)
            labels, count = ndimage.label(rings)
            assert count == 2
            middles = sorted(ndimage.center_of_mass(labels == n)[::-1] for n in (1, 2))
            columns += [[ridge_by(eye, x, y) for x, y in middles], [x for x, _ in middles]]
        vessels, rings = (numpy.subtract(columns[i], columns[i + 2]) for i in (0, 1))
        logged = float(row["disparity_px"])
        print(f"vessels {vessels[0] - vessels[1]:.3f}, logged {logged:.3f}, rings {rings}")
        assert vessels[0] - vessels[1] == pytest.approx(logged, abs=0.2)
        assert (logged > 0) == (row["truth"] == "left") and abs(logged) > 0.4
        assert float(row["disparity_arcsec"]) == pytest.approx(logged * ARCSEC_PER_PIXEL, rel=0.03)
        assert rings[0] == pytest.approx(rings[1], abs=0.3)
        assert len(numbers(row["views"])) == 24


def test_the_disparity_of_dots_is_as_logged_far_below_a_pixel(sit, log, tmp_path):
    for row, eyes in seen_trials(sit, log, dots(tmp_path, levels=[5, 40, 300]), 6):
        left, right = (((eye[250:450, :, 1] / 255 + 0.055) / 1.055) ** 2.4 for eye in eyes)

        def mismatch(shift, patch):
            moved = [
                numpy.fft.ifft2(ndimage.fourier_shift(numpy.fft.fft2(eye), (0, by))).real
                for eye, by in ((left, -shift / 2), (right, shift / 2))
            ]
            return ((moved[0] - moved[1])[:, patch] ** 2).sum()

        first, second = (
            optimize.minimize_scalar(mismatch, bounds=(-2, 2), args=(patch,), method="bounded").x
            for patch in (slice(140, 310), slice(390, 560))
        )
        print(f"dots {first - second:.4f}, logged {float(row['disparity_px']):.4f}")
        assert first - second == pytest.approx(float(row["disparity_px"]), rel=0.02, abs=0.003)
        signed = float(row["level"]) * (1 if row["truth"] == "left" else -1)
        assert (first - second) * ARCSEC_PER_PIXEL == pytest.approx(signed, rel=0.02, abs=0.5)
        assert float(row["disparity_arcsec"]) == pytest.approx(signed, rel=0.01)


@pytest.mark.parametrize("swapped", [False, True])
def test_one_who_shuts_the_eye_asked_for_finds_swapped_eyes(sit, log, tmp_path, swapped):
    protocol = write_protocol(tmp_path / "p.json", block("eyes", repeats=4))
    program, screens = sit(protocol, "--set", f"stereo.swap_eyes={swapped}", size="700x500")
    for _ in range(4):
        screens.next()
        eyes = numpy.hsplit(program.screen()[:500, :1400], 2)
        try:
            pictures.find_word(eyes[0][430:], "RIGHT")
        except AssertionError:
            eyes.reverse()
        left, right = numpy.hsplit(eyes[0][:400], 2)
        program.xdotool("key", "Left" if left.sum() > right.sum() else "Right")
    screens.next()
    assert {row["correct"] for row in read_csv(log)} == {"0" if swapped else "1"}
    assert ("may have been swapped" in Report(log.parents[1]).warnings) == swapped


def test_the_panel_builds_previews_saves_and_runs_a_protocol(start):
    program = start("demo:vessels", "--xr", "off", "--mode", "mip", *PAIR, "--size", "300x700")
    screens = Screens(program)
    program.find("Window")
    for word in "Study Stimuli what Looks present Steps Block Preview".split():
        program.click(word)
    assert "trial 1 of 2" in screens.next()
    program.xdotool("key", "Escape")
    for word in "Start Save Run Begin".split():
        program.click(word)
    [saved] = program.folder.glob("*.json")
    assert json.loads(saved.read_text())["conditions"][0]["settings"] == {"mode": "mip"}
    assert "2 trials" in run("study", "check", saved).stdout
    for x in (190, 290):  # The two buttons, in the left eye's picture.
        screens.next()
        program.drag((x, 680))
    assert "finished" in screens.next()
    program.xdotool("key", "Return")
    program.click("report")
    folder = program.folder / "vergence-study"
    program.find("Wrote")
    assert "My study" in (folder / "report.html").read_text()
    rows = read_csv(folder / "P01" / "trials.csv")
    assert [(row["answer"], row["device"]) for row in rows] == [
        ("left", "mouse"),
        ("right", "mouse"),
    ]
