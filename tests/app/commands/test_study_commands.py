"""Protocols, simulation and analysis."""

import csv
import json
import random
import shutil

import numpy
import pictures
import pytest
from program import ROOT, run
from scipy import stats
from studies import Report, block, read_csv, write_protocol

BARS = [{"name": "bars", "source": "demo:bars"}]
SAMPLE = ROOT / "tests" / "samples" / "study-v1"


def simulate(protocol, out, participants, *more):
    arguments = ("--participants", participants, "--out", out, "--json", "--studies", 0, *more)
    return json.loads(run("study", "simulate", protocol, *arguments).stdout)


@pytest.mark.parametrize("name", ["demip", "vessel-depth", "stereo-acuity"])
def test_shipped_protocols_run_with_no_data_and_say_what_is_simulated(tmp_path, name):
    copy = tmp_path / "copy.json"
    assert "balanced" not in run("study", "check", name, "-o", copy).stderr
    simulate(name, tmp_path / "out", 1)
    simulate(copy, tmp_path / "out", 2)
    report = Report(tmp_path / "out")
    assert "These are simulated observers" in report.text and "svg" in report.tags
    assert "2 simulated observers" in report.text and "articipants" not in report.text
    for table in ("trials", "participants", "summary"):
        assert {row["simulated"] for row in report.table(table)} == {"1"}


@pytest.mark.parametrize(
    "right, wrong, place, cause",
    [
        ('"mip"', '"mipp"', "conditions[0].settings.mode", "mipp"),
        ('"mode"', '"mood"', "conditions[0].settings.mood", "no such setting"),
        ('"mode": "mip"', '"stereo": "mono"', "conditions[0].settings.stereo", "display"),
        ('"repeats": 4', '"repeat": 4', "steps[1].repeat", "repeats"),
        ('"repeats": 4', '"repeats": -4', "steps[1].repeats", "1 to 1000"),
        ('"repeats": 4', '"pause": 4', "steps[1].pause", "twice"),
        ('"repeats": 4', '"levels": [90]', "steps[1].levels", "at most 30"),
        ('"repeats": 4', '"conditions": ["MIP"]', "steps[1].conditions[0]", "among flat"),
        ('"nearer"', '"closer"', "steps[1].task", "closer"),
        ('"demo:vessels"', '"gone.nii"', "stimuli[0].source", "gone.nii"),
    ],
)
def test_a_mistake_is_reported_with_its_place(tmp_path, right, wrong, place, cause):
    path = write_protocol(
        tmp_path / "p.json",
        {"kind": "instructions", "text": "Look."},
        block("nearer", repeats=4),
        stimuli=[{"name": "s", "source": "demo:vessels"}],
        conditions=[{"name": "flat", "settings": {"mode": "mip"}}],
    )
    text = path.read_text()
    path.write_text(text.replace(right, wrong))
    line = text[: text.index(right)].count("\n") + 1
    result = run("study", "simulate", path, "--participants", 1, "--out", tmp_path / "o", status=1)
    [message] = result.stderr.splitlines()
    assert f"p.json: line {line}, {place}: " in message and cause in message
    assert not (tmp_path / "o").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_protocol_reads_however_it_was_saved(tmp_path, encoding):
    path = write_protocol(tmp_path / "p.json", block("eyes"), title="TITLE")
    path.write_text(path.read_text().replace("TITLE", "Größe"), encoding, newline="\r\n")
    result = run("study", "check", path, "-o", tmp_path / "copy.json")
    assert json.loads((tmp_path / "copy.json").read_bytes())["title"] == "Größe"
    assert ("Windows-1252" in result.stderr) == (encoding == "cp1252")


def test_a_stimulus_without_points_is_found_before_the_first_trial(tmp_path, ball):
    stimuli = [{"name": "ball", "source": str(ball)}]
    path = write_protocol(tmp_path / "p.json", block("connected"), stimuli=stimuli)
    assert "steps[0]: ball: no fork" in run("study", "check", path, status=1).stderr


@pytest.mark.parametrize(
    "name", ["../up", "a/b", "/tmp/x", "..", ".", "", "=1+1", "a\nb", "x" * 65]
)
def test_an_id_cannot_leave_the_folder(tmp_path, name):
    result = run("study", "run", "demip", "--participant", name, "--out", tmp_path / "o", status=2)
    assert "participant" in result.stderr and not list(tmp_path.iterdir())


def test_damaged_protocols_and_logs_get_one_message(tmp_path):
    dice = random.Random(5)
    folder = shutil.copytree(SAMPLE, tmp_path / "study")
    odd = [b"", b"null", b"[]", b"{}", b"-1", b"1e308", b'"', b",", b"\xff", b"\n", b"[0]"]
    refused = 0
    for name in ("protocol.json", "P1/trials.csv", "P1/participant.json"):
        whole = (folder / name).read_bytes()
        for _ in range(40):
            at = dice.randrange(len(whole))
            (folder / name).write_bytes(
                whole[:at] + dice.choice(odd) + whole[at + dice.randrange(4) :]
            )
            result = run("study", "analyze", folder, "-o", tmp_path / "r.html", status=None)
            assert result.returncode in (0, 1)
            if result.returncode == 1:
                [message] = result.stderr.splitlines()
                assert name in message
                refused += 1
        (folder / name).write_bytes(whole)
    assert refused > 40


def test_the_analysis_of_logs_is_scipys(tmp_path):
    models = [{"accuracy": a, "rating": r} for a, r in ((0.6, 3), (0.7, 4), (0.85, 5))]
    conditions = [{"name": name, "model": model} for name, model in zip("abc", models)]
    protocol = write_protocol(
        tmp_path / "p.json",
        block("facing", "practice", practice=True),
        block("facing", "two", conditions=["a", "c"], repeats=20, time_limit=2.5),
        block("rating", "rated", conditions=list("abc"), reference="a", repeats=3),
        block("preference", "liked"),
        stimuli=BARS,
        conditions=conditions,
    )
    simulate(protocol, tmp_path / "out", 9)
    report = Report(tmp_path / "out")
    rows = report.table("trials")
    assert "timeout" in {row["status"] for row in rows}

    def table(step, column, names, reduce=numpy.mean):
        def cell(*key):
            own = [r for r in rows if (r["step"], r["participant"], r["condition"]) == (step, *key)]
            return reduce([float(r[column]) for r in own if r[column]])

        people = sorted({row["participant"] for row in rows})
        return numpy.array([[cell(person, name) for person in people] for name in names])

    def given(kind, *key):
        columns = ("step", "measure", "condition", "versus")
        [row] = [r for r in report.table(kind) if tuple(map(r.get, columns[: len(key)])) == key]
        return lambda column: pytest.approx(float(row[column]), rel=1e-9)

    accuracy = table("two", "correct", "ac")
    assert accuracy[1].mean() == given("summary", "two", "accuracy", "c")("mean")
    assert stats.ttest_rel(*accuracy).pvalue == given("tests", "two", "accuracy", "", "")("p")
    times = numpy.log(table("two", "response_ms", "ac", numpy.median) / 1000)
    assert stats.ttest_rel(*times).statistic == given("tests", "two", "seconds", "a")("statistic")
    low, _ = stats.t.interval(0.95, 8, times[0].mean(), stats.sem(times[0]))
    assert numpy.exp(low) == given("summary", "two", "seconds", "a")("low")
    ratings = table("rated", "value", "abc").round(9)
    assert stats.friedmanchisquare(*ratings).pvalue == given("tests", "rated", "rating", "")("p")
    half = stats.t.ppf(0.975, 24) * numpy.sqrt(ratings.var(axis=1, ddof=1).mean() / 9)
    assert ratings[2].mean() + half == given("summary", "rated", "rating", "c")("pooled_high")
    met = [r for r in rows if r["step"] == "liked" and "c" in (r["first"], r["condition"])]
    wins = [r["first" if r["answer"] == "first" else "condition"] == "c" for r in met]
    assert numpy.mean(wins) == given("summary", "liked", "preferred", "c")("mean")
    assert "practice" not in {row["step"] for row in report.table("summary")}


def test_staircases_recover_the_models_threshold(tmp_path):
    conditions = [{"name": str(t), "model": {"threshold": t}} for t in (30, 150)]
    step = block("acuity", conditions=["30", "150"], staircase={"count": 2})
    simulate(write_protocol(tmp_path / "p.json", step, conditions=conditions), tmp_path / "o", 150)
    found = [
        row for row in Report(tmp_path / "o").table("summary") if "threshold" in row["measure"]
    ]
    assert len(found) == 4
    for row in found:
        print(row)
        assert float(row["mean"]) == pytest.approx(float(row["condition"]), rel=0.1)


def test_power_is_alpha_without_an_effect_and_grows_with_one(tmp_path):
    protocol = write_protocol(
        tmp_path / "p.json",
        block("facing", "same", conditions=["a", "b"], repeats=20),
        block("facing", "other", conditions=["a", "c"], repeats=20),
        stimuli=BARS,
        conditions=[{"name": "a"}, {"name": "b"}, {"name": "c", "model": {"accuracy": 0.87}}],
    )

    def power(participants):
        found = simulate(protocol, tmp_path / "out", participants, "--studies", 600)["power"]
        return {row["step"]: row["power"] for row in found if row["measure"] == "accuracy"}

    few, many = power(5), power(20)
    assert many["same"] == pytest.approx(0.05, abs=0.03)
    assert 0.1 < few["other"] < 0.5 and many["other"] > 0.7


def test_features_on_both_sides_are_asked_for_equally_and_one_side_is_warned_of(tmp_path):
    def protocol(*xs):
        stimuli = [{**BARS[0], "features": [{"at": [x, x, 0]} for x in xs]}]
        return write_protocol(tmp_path / "p.json", block("side"), stimuli=stimuli)

    assert "always the same" in run("study", "check", protocol(20, 40)).stderr
    simulate(protocol(-20, 20, 40), tmp_path / "out", 6)
    for log in (tmp_path / "out").glob("*/trials.csv"):
        assert sorted(row["truth"] for row in read_csv(log)) == ["left", "right"]
    assert len(Report(tmp_path / "out").table("trials")) == 12


def test_a_trial_is_drawn_again_after_its_project_has_moved(tmp_path, ball):
    (tmp_path / "here").mkdir()
    ball.rename(tmp_path / "here" / "ball.nii")
    stimuli = [{"name": "s", "source": "ball.nii"}]
    protocol = write_protocol(tmp_path / "here" / "p.json", block("facing"), stimuli=stimuli)
    simulate(protocol, tmp_path / "here" / "out", 1)
    there = (tmp_path / "here").rename(tmp_path / "there")
    render = ("study", "render", there / "out", "--participant", "model-001", "--row", 1)
    run(*render, "-o", tmp_path / "a.png")
    assert pictures.from_png(tmp_path / "a.png").any()
    with open(there / "ball.nii", "r+b") as file:
        file.seek(1000)
        file.write(b"changed")
    assert "data has changed" in run(*render, "-o", tmp_path / "b.png", status=1).stderr


def test_the_flat_observer_is_at_chance(tmp_path):
    stimuli = [{"name": "s", "source": "demo:vessels"}]
    protocol = write_protocol(tmp_path / "p.json", block("nearer", repeats=32), stimuli=stimuli)
    simulate(protocol, tmp_path / "out", 2, "--observer", "flat")
    accuracy = Report(tmp_path / "out").table("summary")[0]
    assert float(accuracy["mean"]) == pytest.approx(0.5, abs=0.05)


def test_version_1_of_a_study_opens_even_after_a_spreadsheet(tmp_path):
    folder = shutil.copytree(SAMPLE, tmp_path / "study")
    report = Report(folder)
    answers = report.answers()
    assert [row["Answer"] for row in answers] == ["left"] * 8 + ["3", '=a, "b"']
    # So its schedule is still dealt as it was.
    assert "Rows are missing" not in report.text and "Not finished" not in report.text
    run("study", "render", folder, "--participant", "P1", "--row", 1, "-o", tmp_path / "t.png")
    refusal = run(
        "study",
        "simulate",
        SAMPLE / "protocol.json",
        "--participants",
        1,
        "--out",
        folder,
        status=1,
    )
    assert "cannot share a folder" in refusal.stderr

    log = folder / "P1" / "trials.csv"
    rows = read_csv(log)
    with open(log, "w", newline="", encoding="utf-8-sig") as file:
        writer = csv.DictWriter(file, rows[0], delimiter=";")
        writer.writeheader()
        writer.writerows(
            {**r, "response_ms": r["response_ms"].replace(".", ",")} for r in rows[::-1]
        )
    assert Report(folder).answers() == answers
