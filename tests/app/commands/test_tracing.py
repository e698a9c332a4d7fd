"""`trace`, and traces in cases."""

import json

import numpy
import pictures
from micrographs import WITH_SPACING, largest_processes, read_stack, rough_outline, share_inside
from program import ROOT, run

AXON = "-0.00108,-0.00108,0"


def test_of_ten_large_profiles_at_least_eight_are_kept_to_for_ten_sections(tmp_path, real_scans):
    processes = largest_processes(read_stack(real_scans / "em" / "vnc_labels.tif")[:11], 10)
    assert len(processes) == 10
    seeds = [f"--at={rough_outline(masks[0], 0)}" for masks in processes]
    options = (*WITH_SPACING, *seeds, "--sections", 10, "--json", "-o", tmp_path / "a.swc")
    traces = json.loads(run("trace", real_scans / "em" / "vnc_raw.tif", *options).stdout)["traces"]
    kept = [
        len(trace["sections"]) == 11 and min(map(share_inside, trace["sections"], masks)) >= 0.5
        for trace, masks in zip(traces, processes)
    ]
    print(f"{sum(kept)} of 10: {kept}")
    assert sum(kept) >= 8


def test_traces_stay_in_a_case_move_with_their_scan_and_export_as_swc(tmp_path):
    case, swc = tmp_path / "a.json", tmp_path / "a.swc"
    [trace] = json.loads(run("trace", "demo:em", f"--at={AXON}", "--json", "-o", case).stdout)[
        "traces"
    ]
    assert trace["ends"] == ["volume", "volume"]
    assert "is a case" in run("trace", "demo:em", f"--at={AXON}", "-o", case, status=2).stderr
    run("case", case, "--set", "scan.1.shift=0.001,0,0", "-o", tmp_path / "b.json")
    run("trace", tmp_path / "b.json", "-o", swc)
    rows = numpy.loadtxt(swc)
    centres = numpy.array([section["centre"] for section in trace["sections"]])
    radii = [
        numpy.linalg.norm(numpy.cross(s["major"], s["minor"])) ** 0.5 for s in trace["sections"]
    ]
    assert numpy.allclose(rows[:, 2:5], centres + (0.001, 0, 0), rtol=0, atol=1e-9)
    assert numpy.allclose(rows[:, 5], radii, rtol=1e-6, atol=0)
    assert rows[:, 6].tolist() == [-1, *range(1, 96)]


def test_the_traces_of_a_stored_case_show_in_the_volume_and_in_slices(tmp_path):
    for options in ([], ["--set=slices.show=axial"]):
        run(
            "render",
            ROOT / "tests/samples/traces-v1.json",
            "--size",
            160,
            *options,
            "-o",
            tmp_path / "a.png",
        )
        picture = pictures.from_png(tmp_path / "a.png").astype(int)[4:-4, 4:-4]
        assert (picture[..., 0] > picture[..., 2] + 60).sum() > 30


def test_what_cannot_be_traced_is_refused(tmp_path):
    out = ("-o", tmp_path / "a.swc")
    assert "does not reach" in run("trace", "demo:em", "--at=1,0,0", *out, status=1).stderr
    assert (
        "no closed membrane" in run("trace", "demo:bars", "--at=-20,30,55", *out, status=1).stderr
    )
    assert "no traces" in run("trace", "demo:em", *out, status=2).stderr
    case = json.loads((ROOT / "tests/samples/traces-v1.json").read_text())
    case["scans"][0]["traces"][0]["sections"][1]["minor"] = [0, 0, 0]
    (tmp_path / "a.json").write_text(json.dumps(case))
    assert "no area" in run("trace", tmp_path / "a.json", *out, status=1).stderr
    assert not (tmp_path / "a.swc").exists()
