import json
import os
import subprocess

import nibabel
import numpy
import pictures
import pytest
from program import AS_GREY_MIP, BALL_GREY, ROOT, VERGENCE, run


@pytest.fixture
def render(tmp_path):
    def render_picture(*arguments):
        result = run("render", *arguments, "-o", tmp_path / "out.png")
        assert result.stdout == ""
        return pictures.from_png(tmp_path / "out.png")

    return render_picture


def test_render_draws_the_data_alone_in_its_true_grey(render, ball):
    picture = render(ball, *AS_GREY_MIP, "--size", "160x120", "--eye", "0,-100,0", "--fov", 40)
    disc = pictures.grey_patch(picture, BALL_GREY)
    assert picture.shape == (120, 160, 3)
    assert (disc.x, disc.y) == pytest.approx((80, 60), abs=0.1)
    assert disc.radius == pytest.approx(
        60 * numpy.tan(numpy.arcsin(0.15)) / numpy.tan(numpy.radians(20)), abs=1
    )
    assert not picture[:, 115:].any()


def test_legends_are_opt_in(render, ball):
    assert not render(ball, "--size", "300x200")[:, 240:].any()
    assert render(ball, "--size", "300x200", "--set", "sphere.visible=true")[150:, 240:].any()
    assert render(ball, "--size", "300x200", "--set", "labels.visible=true")[:50, 240:].any()


@pytest.mark.parametrize(
    "stereo, shape",
    [
        ("mono", (30, 40)),
        ("side-by-side", (30, 80)),
        ("cross-eyed", (30, 80)),
        ("top-bottom", (60, 40)),
        ("anaglyph", (30, 40)),
        ("interlaced", (30, 40)),
        ("quad-buffer", (30, 80)),
    ],
)
def test_size_is_that_of_one_eye(render, ball, stereo, shape):
    assert render(ball, "--size", "40x30", "--stereo", stereo).shape[:2] == shape


def test_what_is_nearer_than_the_target_has_crossed_disparity(render, ball):
    picture = render(
        ball,
        *AS_GREY_MIP,
        "--size",
        600,
        "--stereo",
        "side-by-side",
        "--eye",
        "0,200,0",
        "--target",
        "0,-100,0",
        "--up",
        "0,0,1",
        "--eye-separation",
        20,
    )
    left, right = (pictures.largest_patch(eye[..., 0] > 100) for eye in numpy.hsplit(picture, 2))
    # Each eye is 10 mm aside; a ball's outline lies a little further off the axis than its centre.
    tangent = 10 * 200 / (200**2 - 16.5**2) - 10 / 300
    assert left.x - right.x == pytest.approx(
        2 * tangent * 300 / numpy.tan(numpy.radians(15)), abs=0.3
    )


def test_the_last_option_wins_and_negative_values_are_values(render, ball):
    picture = render(
        "--set", "window=0,1", "--set", "mode=mip", ball, "--window", "-55,455", "--size", 64
    )
    assert (picture[32, 32] == 128).all()


def test_stats_count_the_fetches_that_skipping_saves(render, tmp_path):
    def fetches(*arguments):
        render("demo:bars", "--size", 64, "--stats", tmp_path / "stats.json", *arguments)
        return json.loads((tmp_path / "stats.json").read_text())["fetches_per_ray"]

    assert 10 < fetches() < fetches("--set", "accelerate=false") / 2


def test_generate_writes_the_phantom_that_demo_shows(render, tmp_path):
    run("generate", "vessels", "-o", tmp_path / "v.nii.gz")
    run("generate", "demo:vessels", "-o", tmp_path / "v.nrrd")
    demo = render("demo:vessels", "--size", 64)
    assert demo.any() and (render(tmp_path / "v.nrrd", "--size", 64) == demo).all()
    scan, info = nibabel.load(tmp_path / "v.nii.gz"), json.loads(
        run("info", "demo:vessels", "--json").stdout
    )
    assert numpy.allclose(scan.affine, info["ras_from_index"], atol=1e-4)
    assert [scan.get_fdata().min(), scan.get_fdata().max()] == info["range"]


def test_bench_reports_its_orbit(ball):
    report = json.loads(
        run("bench", ball, "--mode", "mip", "--size", "32x24", "--frames", 5, "--json").stdout
    )
    assert 0 < report["min_ms"] <= report["median_ms"] <= report["p99_ms"]
    assert (report["frames"], report["size"], report["window"]) == (5, [32, 24], [0, BALL_GREY])
    assert report["sampling_rate"] == 1


def test_the_settings_page_is_current_and_every_default_can_be_set(render, ball):
    assert run("settings", "--markdown").stdout == (ROOT / "docs" / "settings.md").read_text()
    settings = json.loads(run("settings", "--json").stdout)["settings"]
    listed = run("settings").stdout
    assert all(f"{s['key']} = {s['default']}\n" in listed for s in settings)
    assert render(ball, "--size", 32, *(f"--set={s['key']}={s['default']}" for s in settings)).any()


def test_doctor_says_what_is_missing_and_what_to_do():
    result = run("doctor")
    lines = {line.split()[0]: line for line in result.stdout.splitlines()}
    assert "found" in lines["OpenGL"] and "vergence render" in lines["Window"]
    assert "SteamVR" in lines["OpenXR"] and "CUDA" in lines
    assert result.stderr == ""


@pytest.mark.parametrize("command", [[], ["info"], ["bench"], ["render", "-o", "out.png"]])
@pytest.mark.parametrize(
    "name, cause",
    [
        ("missing.nii", "no such file"),
        ("cut.nii", "truncated"),
        ("notes.nii", "not a NIfTI"),
        ("empty", "folder"),
        ("demo:nothing", "no such phantom"),
    ],
)
def test_a_bad_file_gets_one_message_and_nothing_is_lost(tmp_path, ball, command, name, cause):
    (tmp_path / "cut.nii").write_bytes(ball.read_bytes()[:5000])
    (tmp_path / "notes.nii").write_text("Dear diary\n" * 100)
    (tmp_path / "empty").mkdir()
    (tmp_path / "out.png").write_text("old")
    result = run(*command, name, status=1, cwd=tmp_path)
    [message] = result.stderr.splitlines()
    assert message.startswith(f"vergence: {name}: ") and cause in message
    assert result.stdout == "" and (tmp_path / "out.png").read_text() == "old"


@pytest.mark.parametrize(
    "arguments",
    [
        ["--mode", "mop"],
        ["--set", "nothing=1"],
        ["--set", "accelerate"],
        ["--window", "9,1"],
        ["--size", "0x5"],
        ["--eye", "1,2"],
        ["--eye", "0,0,0"],
        ["--fov", "200"],
        ["--frobnicate"],
        ["--eye", "0,0,90", "--up", "0,0,1"],
        ["-o", "ball.nii"],
    ],
)
def test_bad_usage_is_status_2(tmp_path, ball, arguments):
    result = run("render", ball, "-o", "out.png", *arguments, status=2, cwd=tmp_path)
    assert len(result.stderr.splitlines()) == 1
    assert os.listdir(tmp_path) == ["ball.nii"]


def test_output_that_cannot_be_written_is_a_failure(ball):
    assert (
        "/nonexistent/a.png"
        in run("render", ball, "--size", 8, "-o", "/nonexistent/a.png", status=1).stderr
    )
    with open("/dev/full", "w") as full:
        assert (
            subprocess.run(
                [VERGENCE, "info", ball], stdout=full, stderr=subprocess.DEVNULL
            ).returncode
            == 1
        )


def test_no_display_is_explained():
    assert "vergence render" in run("demo:bars", status=1).stderr
    [message] = run(
        "demo:bars", status=1, env={"WAYLAND_DISPLAY": "nonexistent"}
    ).stderr.splitlines()
    assert "XWayland" in message
