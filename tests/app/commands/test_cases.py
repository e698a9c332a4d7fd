"""Several scans on the command line, and the cases that hold them."""

import json
import os
import shutil
import subprocess

import nibabel
import numpy
import pictures
import pytest
from heads import save_head
from program import ROOT, run

SAMPLES = ROOT / "tests" / "samples"
PLAN = (
    *("--mode", "skull-peel", "--eye", "60,110,50", "--target", "1,2,3", "--up", "0.2,0,1"),
    *("--stereo", "anaglyph", "--set", "slices.show=beside", "--set", "objects.overlay=on"),
    *("--set", "scan.2.turn=3.3,0,-7", "--set", 'object.5.name=Tumör "A"'),
    *("--set", "scan.2.transfer=250.5:#c08070:0;400:#ffffff:0.7;0,200,20,90:#2040ff:0.05"),
    *("--set", "peel.incision=-18,20,-14;18,20,-14;18,20,18;-18,20,18"),
    *("--set", "peel.window=-9,25,-6;9,25,-6;0,25,12"),
)


@pytest.fixture
def picture(tmp_path):
    def render(*arguments, **options):
        run("render", *arguments, "--size", "96x80", "-o", tmp_path / "out.png", **options)
        return pictures.from_png(tmp_path / "out.png")

    return render


def test_a_case_moved_with_its_scans_renders_the_same_pixels(tmp_path, picture):
    files = save_head(tmp_path / "before" / "scans ü")
    odd = files[0].with_name(os.fsdecode(b"ct \xff.nii.gz"))
    files = (files[0].rename(odd), *files[1:], tmp_path / "before" / "tree.swc")
    files[-1].write_text("1 0 0 30 30 3 -1\n2 0 20 20 30 2 1\n")
    wanted = picture(*files, *PLAN)
    (tmp_path / "before" / "plans").mkdir()
    run("case", *files, *PLAN, "-o", "plans/plan.json", cwd=tmp_path / "before")
    case = (tmp_path / "before").rename(tmp_path / "after") / "plans" / "plan.json"
    assert (picture(case) == wanted).all()
    assert len(numpy.unique(wanted.reshape(-1, 3), axis=0)) > 500

    stored = json.loads(case.read_text())
    assert stored["scans"][1]["path"] == "../scans ü/mr.nii.gz"
    assert stored["settings"]["object.5.name"] == 'Tumör "A"'
    run("case", case, "-o", case.with_name("again.json"))
    assert json.loads(case.with_name("again.json").read_text())["settings"] == stored["settings"]


def test_a_missing_or_changed_scan_is_named(tmp_path):
    ct, mr, labels = save_head(tmp_path)
    case, out = tmp_path / "plan.json", ("--mode", "mip", "--size", 8, "-o", tmp_path / "a.png")
    run("case", ct, mr, labels, "-o", case)
    assert "file to be read" in run("convert", case, ct, status=2).stderr
    assert "it is a case" in run("register", ct, mr, "-o", case, status=2).stderr
    assert "no such scan" in run("render", case, *out, "--set", "scan.3.kind=pet").stderr
    (tmp_path / "away").mkdir()
    moved = mr.rename(tmp_path / "away" / mr.name)
    [message] = run("render", case, *out, status=1).stderr.splitlines()
    assert str(mr) in message and "--look-in" in message
    assert json.loads(run("info", case, "--json").stdout)["missing"] == [str(mr)]
    assert run("render", case, *out, "--look-in", moved.parent).stderr == ""
    shutil.copy(ct, mr)
    assert "not the scan that the case was saved with" in run("render", case, *out).stderr


def test_the_first_format_opens_whole(tmp_path):
    sample = json.loads((SAMPLES / "case-v1.json").read_text())
    assert run("case", SAMPLES / "case-v1.json", "-o", tmp_path / "now.json").stderr == ""
    now = json.loads((tmp_path / "now.json").read_text())
    assert sample["settings"].items() <= now["settings"].items()
    assert [scan["signature"] for scan in now["scans"]] == [s["signature"] for s in sample["scans"]]
    assert now["camera"]["eye"] == pytest.approx(sample["camera"]["eye"])
    for old, new in zip(sample["scope_path"], now["scope_path"], strict=True):
        assert all(new[key] == pytest.approx(value) for key, value in old.items())
    for name, labels in (
        ("old", SAMPLES / "case-v1.labels.nrrd"),
        ("new", now["labels"][0]["path"]),
    ):
        run("convert", tmp_path / labels, tmp_path / f"{name}.nii")
    assert (tmp_path / "old.nii").read_bytes() == (tmp_path / "new.nii").read_bytes()


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"version": 2}, "later format"),
        ({"format": "other"}, "not a case"),
        ({"scans": []}, "names no file"),
        ({"scans": [{"path": 3}]}, "damaged"),
        ({"scans": [{"path": "plan.json"}]}, "part of another"),
        ({"scans": [{"path": "demo:bars", "number": 1}] * 2}, "numbers of their own"),
        ({"settings": {"scan.1.weight": 7}}, "scan.1.weight"),
        ({"camera": {"eye": [0, 0, 9], "target": [0, 0, 0], "up": [0, 0, 1]}}, "camera"),
    ],
)
def test_a_bad_case_gets_one_message_that_names_it(tmp_path, change, cause):
    case = {"format": "vergence-case", "version": 1, "scans": [{"path": "demo:bars"}], **change}
    (tmp_path / "plan.json").write_text(json.dumps(case))
    [message] = run(
        "render", "plan.json", "-o", "a.png", cwd=tmp_path, status=1
    ).stderr.splitlines()
    assert "plan.json" in message and cause in message


def test_a_script_can_write_a_case_and_film_its_path(tmp_path):
    save_head(tmp_path)
    path = [
        {"seconds": t, "keyhole": [0, 70, 0], "direction": [0, -1, 0], "depth": 60 * t}
        for t in (0, 0.5)
    ]
    settings = {"scope.fov": 100, "scope.round": True, "scan.1.shift": [0, 1, 0], "later.key": "x"}
    case = {"format": "vergence-case", "version": 1, "scans": [{"path": "mr.nii.gz"}]}
    text = json.dumps({**case, "settings": settings, "scope_path": path}, indent=1)
    (tmp_path / "PLAN.JSON").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    film = ("--video", "a.mkv", "--fps", 8, "--size", 48, "--json")
    result = run("flythrough", "PLAN.JSON", *film, cwd=tmp_path)
    assert json.loads(result.stdout)["frames"] == 5 and "later.key" in result.stderr
    decode = "ffmpeg -v error -i a.mkv -f rawvideo -pix_fmt gray -".split()
    frames = numpy.frombuffer(subprocess.check_output(decode, cwd=tmp_path), "u1").reshape(5, -1)
    assert (numpy.diff(frames.mean(axis=1)) > 1).all(), "it comes nearer"


def test_register_writes_the_motion_and_the_moved_scan(tmp_path, real_scans):
    fixed = real_scans / "head" / "t1.nii.gz"
    image = nibabel.load(fixed)
    offset = nibabel.affines.from_matvec(
        nibabel.eulerangles.euler2mat(0.1, -0.05, 0.08), [9, 30, -12]
    )
    squared = (image.get_fdata()[::2, ::2, ::2] ** 2 / 10).astype("i2")
    coarse = image.affine @ numpy.diag([2, 2, 2, 1])
    nibabel.save(nibabel.Nifti1Image(squared, offset @ coarse), tmp_path / "moving.nii")
    run("register", fixed, "moving.nii", "-o", "r.json", "--moved", "moved.nii", cwd=tmp_path)
    found = numpy.array(json.loads((tmp_path / "r.json").read_text())["fixed_from_moving"])
    corners = numpy.array([[0, 0, 0, 1], [79, 115, 79, 1], [79, 0, 79, 1]]).T
    for affine in (found @ offset @ coarse, nibabel.load(tmp_path / "moved.nii").affine):
        assert abs((affine - coarse) @ corners).max() < 1


def test_two_masks_in_another_frame_overlay_their_scan(real_scans, picture):
    t1, *masks = (real_scans / "head" / n for n in ("t1.nii.gz", "t1_skull.nrrd", "t1_brain.nrrd"))
    for plane in ("axial", "sagittal"):
        view = ("--set", f"slices.show={plane}", "--set", "slices.cursor=-325,20,490")
        colours = ("--set", "object.1.colour=#ff0000", "--set", "object.2.colour=#0000ff")
        grey = picture(t1, "--mode", "dvr", *view)[2:-2, 10:-10, 1]
        tinted = picture(t1, *masks, *view, *colours)[2:-2, 10:-10].astype(int)
        skull, brain = (tinted[..., c] > tinted[..., 1] + 20 for c in (0, 2))
        assert skull.sum() > 100 and brain.sum() > 1000
        assert numpy.median(grey[skull]) < 0.6 * numpy.median(grey[brain]), "bone is dark in MR"
        assert (grey[brain] < 15).mean() < 0.01, "none of the brain is in the air"


def test_the_head_demo_and_a_ninth_scan(tmp_path):
    stats = ("--size", 32, "-o", tmp_path / "a.png", "--stats", tmp_path / "s.json")
    run("render", "demo:head", *stats)
    drawn = json.loads((tmp_path / "s.json").read_text())
    assert (drawn["mode"], drawn["scans"]) == ("objects", 5)
    ct = save_head(tmp_path)[0]
    assert "at most 8 scans" in run("render", *[ct] * 9, *stats, status=1).stderr


def test_merged_masks_keep_their_labels_when_one_is_left_out(tmp_path, picture):
    _, mr, first = save_head(tmp_path)
    image = nibabel.load(first)
    nibabel.save(nibabel.Nifti1Image(image.dataobj[::-1], image.affine), tmp_path / "second.nii")
    run("case", mr, first, tmp_path / "second.nii", "-o", tmp_path / "plan.json")
    case = json.loads((tmp_path / "plan.json").read_text())
    assert case["settings"]["object.1.name"] == "second"
    wanted = picture(
        tmp_path / "plan.json", "--set", "object.5.draw=blend", "--set", "object.5.opacity=0.004"
    )
    (tmp_path / "plan.json").write_text(json.dumps({**case, "labels": case["labels"][1:]}))
    assert abs(picture(tmp_path / "plan.json") - wanted).max() <= 1
