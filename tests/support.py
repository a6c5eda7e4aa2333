"""Forms for tests, built without the reader."""

import csv
from pathlib import Path

import numpy as np

from zipopt.model.form import Form
from zipopt.model.parts import PartsList
from zipopt.model.settings import Settings

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"


def make_form(lines, **settings):
    """A form from dictionaries with canonical keys. A missing key is an empty cell."""
    keys = dict.fromkeys(key for line in lines for key in line if key != "name")
    numbers = {key: np.array([float(line.get(key, "nan")) for line in lines]) for key in keys}
    names = [line.get("name", f"part {index + 1}") for index, line in enumerate(lines)]
    return Form(PartsList(names, numbers), Settings(**settings))


def read_rows(name):
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def pamir(**settings):
    return make_form(read_rows("pamir1.csv"), **settings)
