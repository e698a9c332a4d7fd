"""Protocols, logs and reports, and a participant who follows what the terminal says."""

import csv
import json
from html.parser import HTMLParser

from program import eventually, run

HEADER = {"format": "vergence-protocol", "version": 1}


def write_protocol(path, *steps, **members):
    path.write_text(json.dumps({**HEADER, **members, "steps": steps}, indent=1))
    return path


def block(task, name="main", **members):
    return {"kind": "block", "name": name, "task": task, "pause": 0, **members}


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def numbers(cell):
    return [float(part) for part in cell.strip("[]").split()]


class Report(HTMLParser):
    """The page that `analyze` writes: its tags, its text and its tables."""

    def __init__(self, folder):
        super().__init__()
        self.tags, self.text, self.tables, self.in_cell = set(), "", [], False
        self.path = folder.parent / "report.html"
        self.warnings = run("study", "analyze", folder, "-o", self.path).stderr
        self.feed(self.path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags |= {tag, *(name for name, _ in attributes)}
        self.in_cell = tag in ("td", "th")
        if tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.tables[-1].append([])
        elif self.in_cell:
            self.tables[-1][-1].append("")

    def handle_endtag(self, tag):
        self.in_cell = False

    def handle_data(self, data):
        self.text += data
        if self.in_cell:
            self.tables[-1][-1][-1] += data

    def answers(self):
        """Those of the last participant."""
        head, *rows = self.tables[-1]
        return [dict(zip(head, row)) for row in rows]

    def table(self, name):
        return read_csv(self.path.with_name(f"report-{name}.csv"))


class Screens:
    """Each screen that has been displayed, as "Step 2 of 5, name: trial 1 of 4"."""

    def __init__(self, program):
        self.program = program
        self.taken = 0

    def all(self):
        return [line for line in self.program.output().split("\n")[:-1] if line.startswith("Step ")]

    def next(self):
        def shown():
            if self.program.process.poll() is not None:
                raise RuntimeError(self.program.output())
            assert len(self.all()) > self.taken, self.program.output()

        eventually(shown, every=0.01)
        self.taken += 1
        return self.all()[self.taken - 1]


def take_demip(screens, dice, go_on, choose):
    """Answers at random through `choose(index, count)`, and returns what it meant to say."""
    questions = {"most-helpful": ["Plain grey", "Shaded grey", "Coloured"]}
    given = []
    while True:
        where, what = screens.next().rsplit(": ", 1)
        if what.startswith("question"):
            choices = questions.get(what.split()[1], ["Yes", "No"])
        elif what.startswith("trial") and "stereo" in where:
            choices = list("1234567")
        elif what.startswith("trial"):
            choices = ["left", "right"] if "Jaw" in where else ["towards", "away"]
        elif what == "feedback":
            continue
        else:
            go_on(what)
            if what == "finished":
                return given
            continue
        given.append(dice.choice(choices))
        choose(choices.index(given[-1]), len(choices), what)


def check_demip(folder, given, device):
    report = Report(folder)
    assert len(given) == 56 and [row["Answer"] for row in report.answers()] == given
    rows = report.table("trials")
    assert {row["device"] for row in rows} == {device}
    for summary in report.table("summary"):
        own = [r for r in rows if r["condition"] == summary["condition"]]
        own = [r for r in own if summary["step"] in (r["step"], "(all ratings)")]
        said = [(given[int(row["row"]) - 1], row["truth"]) for row in own]
        if summary["measure"] == "accuracy":
            assert float(summary["mean"]) == sum(a == truth for a, truth in said) / len(said)
        if summary["measure"] == "rating":
            assert float(summary["mean"]) == sum(int(a) for a, _ in said) / len(said)
    assert "Simulated" not in report.text and "Not finished" not in report.text
    return rows
