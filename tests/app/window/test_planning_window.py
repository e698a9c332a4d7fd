"""Planning in the window, by mouse."""

import json

import nibabel
import numpy
import pictures
from heads import autosaved, numbers, save_head
from program import PANEL_WIDTH, eventually, run

SMALL = ("--size", "240x860", "--xr", "off", "--set", "sampling.rate=0.5")
MIDDLE = numpy.array([PANEL_WIDTH + 120, 430])


def test_what_is_edited_is_saved_and_drawn_again(start, tmp_path):
    ct, mr, _ = save_head(tmp_path)
    run(
        "case",
        mr,
        ct,
        "--size",
        "240x860",
        "--set",
        "slices.show=axial",
        "-o",
        tmp_path / "plan.json",
    )
    program = start(tmp_path / "plan.json", *SMALL)
    program.click("Plan")
    x, y = program.find("Colours")
    program.drag((x + 60, y + 80), (x + 70, y + 90))
    program.find("own")
    program.click("Segment")
    program.click("Brush")
    program.drag(MIDDLE - (40, 0), MIDDLE + (40, 0))
    program.click("Done")
    program.click("Case")
    program.click("Save")
    program.find("Saved")

    case = json.loads((tmp_path / "plan.json").read_text())
    assert case["settings"]["scan.1.transfer"].count(";") == 4
    run("convert", tmp_path / case["labels"][0]["path"], tmp_path / "painted.nii")
    image = nibabel.load(tmp_path / "painted.nii")
    painted = nibabel.affines.apply_affine(image.affine, numpy.argwhere(image.get_fdata()))
    assert abs(abs(painted).max(axis=0) - (15, 3, 3)).max() < 1.8
    run("render", tmp_path / "plan.json", *SMALL[:2], "-o", tmp_path / "again.png")
    assert abs(program.picture()[:860, :240] - pictures.from_png(tmp_path / "again.png")).max() <= 1


def test_a_missing_scan_keeps_its_place_until_it_is_located(start, tmp_path):
    ct, mr, labels = save_head(tmp_path / "plan")
    style = ("--mode", "mip", "--set", "scan.1.shift=1,2,3", "--set", "scan.2.weight=0.5")
    run("case", ct, mr, labels, *style, "-o", tmp_path / "plan" / "plan.json")
    ct.rename(tmp_path / "plan" / "renamed.nii.gz")
    program = start(tmp_path / "plan" / "plan.json", *SMALL, "--set", "case.autosave=0.1")
    program.click("Dismiss")
    assert "ct.nii.gz: this file" in program.messages()[0]
    program.click("Plan")
    program.click("Case")
    program.click("Save")
    program.click("Dismiss")
    scans = json.loads((tmp_path / "plan" / "plan.json").read_text())["scans"]
    assert {scan["number"]: scan["path"] for scan in scans} == {1: "ct.nii.gz", 2: "mr.nii.gz"}
    program.click("Locate")
    program.click("renamed.nii.gz")

    def located():
        case = autosaved(program.folder)
        assert [scan["path"].split("/")[-1] for scan in case["scans"]] == [
            "renamed.nii.gz",
            "mr.nii.gz",
        ]
        assert list(numbers(case, "scan.1.shift")) == [1, 2, 3] and len(case["labels"]) == 1

    eventually(located)
