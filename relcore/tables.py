"""The tables that ship with the package; data/README.md gives their provenance."""

import csv
from functools import cache
from importlib.resources import files


@cache
def table(name: str) -> tuple[dict[str, str], ...]:
    text = files("relcore").joinpath("data", *f"{name}.csv".split("/")).read_text("utf-8")
    return tuple(csv.DictReader(text.splitlines()))
