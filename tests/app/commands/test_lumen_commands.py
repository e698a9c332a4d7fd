import csv
import json
import shutil
import subprocess

import numpy
import pictures
import pytest
from lumens import save_tube, wall_share
from program import ROOT, VERGENCE, run


@pytest.fixture
def tube(tmp_path):
    return save_tube(tmp_path / "tube.nii")


def test_centerline_leaves_a_gap_open_and_can_be_opened_again(tmp_path):
    out = tmp_path / "path.csv"
    result = run("centerline", save_tube(tmp_path / "a.nii", gap=True), "-o", out, "--json")
    [gap] = json.loads(result.stdout)["gaps"]
    assert gap["length_mm"] == pytest.approx(13, abs=1.5)
    assert "a.nii: the path crosses a gap" in result.stderr
    rows = numpy.genfromtxt(out, delimiter=",", names=True)
    assert rows.dtype.names == ("x", "y", "z", "radius", "branch")
    assert (numpy.diff(rows["z"]) > 0).all() and (abs(rows["z"]) > 6).all()
    assert (rows["branch"] == (rows["z"] > 0)).all()
    assert numpy.median(rows["radius"]) == pytest.approx(10, abs=0.7)
    assert json.loads(run("info", out, "--json").stdout)["roots"] == 2


def test_the_report_of_the_phantom(tmp_path):
    out = tmp_path / "report.json"
    result = run(
        "flythrough", "demo:colon", "--size", 128, "--report", out, "--measure", "72,1,-28"
    )
    report = json.loads(out.read_text())
    assert "electronically cleansed" in result.stderr
    assert report["gaps"] == [] and 500 < report["length_mm"] < 560 and report["cells"] > 30
    assert report["triangles_drawn_mean"] < 0.2 * report["triangles_total"]
    assert 0.5 < report["coverage_one_way"] < 0.85 < report["coverage_both_ways"] < 1
    areas = [patch["area_mm2"] for patch in report["missed_patches"]]
    assert areas and areas == sorted(areas, reverse=True)
    [polyp] = report["bookmarks"]
    assert polyp["size_mm"] == pytest.approx(12, abs=1)
    assert polyp["size_class"] == "10 mm and more"


@pytest.mark.parametrize("stereo, width", [("mono", 66), ("side-by-side", 130)])
def test_video_holds_the_flight_both_ways(tube, tmp_path, stereo, width):
    name = "-a: $(b) ü.mp4"
    options = ("--size", "65x48", "--stereo", stereo, "--fps", 5, "--set", "flight.speed=50")
    run("flythrough", tube, f"--video={name}", "--report", "r.json", *options, cwd=tmp_path)
    decode = ["ffmpeg", "-v", "error", "-i", tmp_path / name, "-f", "rawvideo", "-pix_fmt", "rgb24"]
    frames = numpy.frombuffer(subprocess.check_output([*decode, "-"]), "u1")
    frames = frames.reshape(-1, 48, width, 3)
    assert len(frames) == json.loads((tmp_path / "r.json").read_text())["frames"] >= 20
    run("render", tube, "--mode", "lumen", *options[:4], "-o", tmp_path / "first.png")
    first = pictures.from_png(tmp_path / "first.png")
    assert wall_share(first) > 0.95
    assert abs(frames[0, :, :64] - first[:, :64]).mean() < 4


@pytest.mark.parametrize(
    "name, env, cause",
    [
        ("old.mp4", {"PATH": "/nonexistent"}, "cannot be started"),
        ("old.xyz", {}, "could not write"),
    ],
)
def test_a_video_that_fails_leaves_the_old_file(tube, tmp_path, name, env, cause):
    (tmp_path / name).write_text("old")
    result = run("flythrough", tube, "--size", 64, "--video", tmp_path / name, status=1, env=env)
    [line] = result.stderr.splitlines()
    assert name in line and cause in line
    assert (tmp_path / name).read_text() == "old" and not list(tmp_path.glob(".vergence*"))


def test_the_cache_is_used_and_never_trusted_blindly(tube, tmp_path, home):
    def path_of(*arguments):
        run("centerline", tube, "-o", tmp_path / "path.csv", *arguments)
        return (tmp_path / "path.csv").read_text()

    first = path_of("--set", "lumen.cache=off")
    assert not (home / ".cache" / "vergence").exists()
    assert path_of() == first
    [entry] = (home / ".cache" / "vergence").iterdir()
    whole, inode = entry.read_bytes(), entry.stat().st_ino
    assert path_of() == first and entry.stat().st_ino == inode
    middle = len(whole) // 2
    for damaged in (b"", whole[:middle], whole[:middle] + b"?!" + whole[middle + 2 :]):
        entry.write_bytes(damaged)
        assert path_of() == first and len(entry.read_bytes()) == len(whole)
        assert entry.read_bytes() != damaged
    assert path_of("--set", "lumen.start=0,0,20") != first
    save_tube(tube, gap=True)
    assert path_of() != first
    run("centerline", tube, "-o", tmp_path / "path.csv", env={"XDG_CACHE_HOME": str(tube)})


def test_bookmarks_of_version_1_are_exported_with_their_notes_as_text(tmp_path, home):
    run("centerline", "demo:colon", "-o", tmp_path / "path.csv")
    [entry] = (home / ".cache" / "vergence").iterdir()
    folder = home / ".local/share/vergence/bookmarks"
    folder.mkdir(parents=True)
    shutil.copy(ROOT / "tests/samples/bookmarks-v1.json", folder / f"{entry.name[:16]}.json")
    run("flythrough", "demo:colon", "--bookmarks", tmp_path / "marks.csv")
    with open(tmp_path / "marks.csv", encoding="utf-8-sig") as file:
        polyp, plain = csv.DictReader(file)
    assert (polyp["size_mm"], polyp["size_class"]) == ("8.00", "6 to 9 mm")
    assert polyp["note"] == '\'=sessile, "größer"'
    assert float(polyp["distance_mm"]) < 200 < float(plain["distance_mm"])
    assert (plain["x"], plain["size_mm"], plain["note"]) == ("85.00", "", "")


def test_a_point_far_from_the_wall_is_not_measured(tube):
    assert (
        "from the lumen's wall" in run("flythrough", tube, "--measure", "99,0,0", status=1).stderr
    )
    [plain] = json.loads(run("flythrough", tube, "--measure", "9,0,0", "--json").stdout)[
        "bookmarks"
    ]
    assert plain["size_mm"] is None and plain["distance_mm"] == pytest.approx(50, abs=4)


def test_bench_flies_the_centerline(tube):
    command = ("bench", tube, "--mode", "lumen", "--size", 48, "--json")
    culled = json.loads(run(*command).stdout)
    every = json.loads(run(*command, "--set", "accelerate=false").stdout)
    assert every["triangles_drawn_mean"] == every["triangles_total"] == culled["triangles_total"]
    assert 0.3 < culled["triangles_drawn_mean"] / culled["triangles_total"] < 0.7


def test_a_scan_with_no_lumen_gets_one_message_and_no_file(ball, tmp_path):
    for command in (("centerline", "-o", "a.csv"), ("render", "--mode", "lumen", "-o", "a.png")):
        [line] = run(*command, ball, status=1, cwd=tmp_path).stderr.splitlines()
        assert "ball.nii: it has no lumen" in line
    assert not list(tmp_path.glob("a.*"))
    run("centerline", ball, "-o", ball, status=2)


def test_an_output_that_is_a_link_stays_one(tube, tmp_path):
    (tmp_path / "real.csv").write_text("old")
    (tmp_path / "link.csv").symlink_to("real.csv")
    run("centerline", tube, "-o", tmp_path / "link.csv")
    assert (tmp_path / "link.csv").is_symlink()
    assert (tmp_path / "real.csv").read_text().startswith("x,y,z")
    with open(tmp_path / "log", "a") as log:
        subprocess.run(
            [VERGENCE, "centerline", tube, "-o", "/proc/self/fd/1"], stdout=log, check=True
        )
    text = (tmp_path / "log").read_text()
    assert text.startswith("x,y,z") and "length_mm" in text
