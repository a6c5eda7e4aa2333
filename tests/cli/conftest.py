import csv
import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.support import DATA
from zipopt.cli import main


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)

    @property
    def text(self):
        """stdout as one line, however it was wrapped."""
        return " ".join(self.out.split())


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An English system, and a current folder that holds «Памир-1» under canonical headings."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.setenv("ZIPOPT_DEBUG", "1")
    monkeypatch.setattr("zipopt.cli.progress._FIRST_LINE_AFTER_S", 600)  # however busy the machine
    for name in ("ZIPOPT_LANG", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)
    shutil.copy(DATA / "pamir1.csv", "pamir1.csv")
    return tmp_path


@pytest.fixture
def zipopt(capsys):
    """Runs a command line in this process, and checks its exit status."""

    def run(line, *more, status=0):
        done = Run(main([*line.split(), *more]), *capsys.readouterr())
        assert done.status == status, done.err
        return done

    return run


@pytest.fixture
def write_form():
    """Writes a CSV form. Each line is its differences from an ordinary line."""
    plain = {"quantity": 2, "rate_per_1e6h": 50, "unit_cost": 100, "strategy": 3, "time_h": 1000}

    def write(name, *lines):
        rows = [{"name": f"part {n}"} | plain | line for n, line in enumerate(lines, 1)]
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        with Path(name).open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, dict.fromkeys(key for row in rows for key in row))
            writer.writeheader()
            writer.writerows(rows)

    return write
