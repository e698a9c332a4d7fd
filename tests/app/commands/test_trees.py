"""Trees from the command line."""

import json
import math

import numpy
import pictures
import pytest
import supersample
from program import VERGENCE, run
from samples import STORED


def info(path, node=0):
    return json.loads(run("info", path, "--json", "--set", f"tree.picked={node}").stdout)


def render(path, folder, *settings, size=128):
    options = [word for setting in settings for word in ("--set", setting)]
    result = run("render", path, "--size", size, *options, "-o", folder / "a.png")
    return pictures.from_png(folder / "a.png").astype(int), result.stderr


def generate(path, segments, seed=1):
    counts = ("--set", f"coronary.segments={segments}", "--set", f"coronary.seed={seed}")
    run("generate", "coronary", *counts, "-o", path)
    return path


def test_the_coronary_tree_is_seeded_says_it_is_synthetic_and_converts_both_ways(tmp_path):
    swc = generate(tmp_path / "a.swc", 5000)
    assert swc.read_bytes() == generate(tmp_path / "b.swc", 5000).read_bytes()
    assert swc.read_bytes() != generate(tmp_path / "c.swc", 5000, 2).read_bytes()
    run("convert", swc, tmp_path / "a.vtree")
    run("convert", tmp_path / "a.vtree", tmp_path / "back.swc")
    assert (tmp_path / "back.swc").read_bytes() == swc.read_bytes()
    assert (tmp_path / "a.vtree").stat().st_size <= 40 * 5000
    assert info(tmp_path / "a.vtree")["description"].startswith("Synthetic")


def test_version_1_files_open_whole(tmp_path):
    segment = info(STORED / "fork-v1.vtree", 4)["segment"]
    assert (segment["diameters"], segment["values"]) == ([1.5, 0.5], {"flow": 2.5})
    assert (segment["length"], segment["path_length"], segment["parent"]) == (5, 10, 2)
    assert segment["volume"] == pytest.approx(
        5 * math.pi * (0.75**2 + 0.75 * 0.25 + 0.25**2) / 3
    )
    assert segment["surface_area"] == pytest.approx(math.pi * math.hypot(5, 0.5))
    pages = info(STORED / "pages-v1.vtree")
    assert (pages["segments"], pages["columns"]) == (1100, ["branch", "flow", "pressure"])
    coarse, _ = render(STORED / "pages-v1.vtree", tmp_path, size=12)
    fine, _ = render(STORED / "pages-v1.vtree", tmp_path, "accelerate=false", size=12)
    assert (coarse != fine).any() and coarse.sum() == pytest.approx(fine.sum(), rel=0.1)


def test_a_picked_node_shows_the_id_that_its_file_gave_it(tmp_path):
    (tmp_path / "a.swc").write_text("70 3 0 0 5 1 20\n20 1 0 0 0 1 -1\n")
    assert info(tmp_path / "a.swc", 2)["segment"]["values"] == {"type": 3, "id": 70}


def test_a_path_whose_branch_starts_at_an_earlier_point_forks_there(tmp_path):
    rows = ["x,y,z,r,branch", "0,0,0,1,0", "0,0,4,1,0", "0,0,9,1,0", "0,0,4,1,1", "3,0,4,1,1"]
    (tmp_path / "a.csv").write_text("\n".join(rows))
    described = info(tmp_path / "a.csv", 5)
    assert (described["roots"], described["segment"]["path_length"]) == (1, 7)


def test_a_case_keeps_its_edits_out_of_another_tree(tmp_path):
    edit = {"node": 2, "position": [0, 0, 99], "radius": 1}
    model = {"path": "a.swc", "signature": "3 nodes, 2 tips", "node_edits": [edit]}
    (tmp_path / "a.json").write_text(
        json.dumps({"format": "vergence-case", "version": 1, "models": [model]})
    )
    (tmp_path / "a.swc").write_text("1 1 0 0 0 1 -1\n2 1 0 0 5 1 1\n")
    assert "left out" in run("convert", tmp_path / "a.json", tmp_path / "b.swc").stderr
    assert info(tmp_path / "b.swc")["total_length"] == 5
    picture, messages = render(tmp_path / "a.json", tmp_path)
    assert "left out" in messages and (picture == render(tmp_path / "a.swc", tmp_path)[0]).all()


def test_a_damaged_file_gets_one_clear_message(tmp_path):
    good = (STORED / "pages-v1.vtree").read_bytes()
    for bad, cause in (
        (good[:-9], "truncated"),
        (good[:20000] + b"oops" + good[20004:], "do not match their checksum"),
        (good[:8] + b"\2" + good[9:], "later format"),
    ):
        (tmp_path / "bad.vtree").write_bytes(bad)
        for command in (["info"], ["render", "-o", tmp_path / "a.png"]):
            [message] = run(*command, tmp_path / "bad.vtree", status=1).stderr.splitlines()
            assert "bad.vtree" in message and cause in message
    assert not (tmp_path / "a.png").exists()


def test_the_picture_covers_what_a_supersampled_one_of_every_segment_does(tmp_path):
    swc = generate(tmp_path / "a.swc", 20000)
    shot = supersample.Shot((4, 250, -8), 128)
    area, least = supersample.compare(VERGENCE, swc, swc, shot, tmp_path)
    assert area == pytest.approx(1, abs=0.05) and least > 0.6


def test_the_legend_names_the_column_and_has_the_colours_of_the_tree(tmp_path):
    picture, _ = render(STORED / "pages-v1.vtree", tmp_path, "tree.colour=branch", size=900)
    legend, _ = render(
        STORED / "pages-v1.vtree", tmp_path, "tree.colour=branch", "tree.legend=on", size=900
    )
    assert (picture[:740] == legend[:740]).all()
    x, y = pictures.find_word(legend[700:, :200].astype("u1"), "LAD")
    assert tuple(legend[700 + round(y), 26]) == (0x56, 0xB4, 0xE9)
    assert (picture[..., 2] > picture[..., 0] + 60).sum() > 2000


def test_what_a_tree_lacks_is_reported(tmp_path):
    fork = STORED / "fork-v1.vtree"
    _, messages = render(fork, tmp_path, "tree.colour=speed", "tree.picked=5")
    assert "no such column; there are plain, diameter, order, branch, flow" in messages
    assert "the last node is 4" in messages
    assert "no node 5" in run("info", fork, "--set", "tree.picked=5", status=2).stderr


def test_every_real_tree_covers_its_true_area(real_scans, tmp_path):
    paths = [path for path in (real_scans / "trees").iterdir() if "surface" not in path.name]
    assert len(paths) >= 5
    for path in paths:
        run("convert", path, tmp_path / "a.swc")
        low, high = numpy.array(info(path)["bounds"])
        eye = (low + high) / 2 + numpy.linalg.norm(high - low) * numpy.array([0.03, 1.8, 0.1])
        # An axon needs more pixels before it lights any by more than a grey level or two.
        for pixels in (64, 400):
            shot = supersample.Shot(tuple(eye), pixels)
            true = supersample.covered(*supersample.segments_of(tmp_path / "a.swc", shot), pixels)
            if true.sum() > 100:
                break
        ours = supersample.drawn(VERGENCE, path, shot, tmp_path, "--set", "tree.least_width=0")
        assert ours.sum() == pytest.approx(true.sum(), rel=0.1), path
