"""How long forms take to read, after imports. `python -m benchmarks.reading [LINES]`"""

import csv
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.generator import random_form, write_csv
from zipopt.forms.examples import example_path
from zipopt.forms.reader import read_form
from zipopt.forms.writer import form_bytes, input_columns
from zipopt.i18n import format_number
from zipopt.model.form import Form


def write_russian_csv(form: Form, path: Path) -> None:
    """As Russian Excel saves it: semicolons, decimal commas, spaced thousands and a total."""
    columns = input_columns(form, "ru")
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=";")
        writer.writerow(columns)
        for line in zip(*columns.values(), strict=True):
            writer.writerow(
                format_number(cell, ",.12g", "ru") if isinstance(cell, float) else cell
                for cell in line
            )
        writer.writerow(["Итого"])


def report(title: str, path: Path, repeats: int) -> None:
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        lines = len(read_form(path).parts)
        seconds.append(time.perf_counter() - start)
    print(f"{title:<12} {lines:>9,} lines {min(seconds):8.3f} s (best of {repeats})")


def main(lines: int = 100_000) -> None:
    report("«Памир-1»", example_path("pamir1"), 20)
    form = random_form(lines)
    with tempfile.TemporaryDirectory() as name:
        plain, russian, workbook = (Path(name) / file for file in ("a.csv", "b.csv", "c.xlsx"))
        write_csv(form, plain)
        report("CSV", plain, 3)
        write_russian_csv(form, russian)
        report("Russian CSV", russian, 3)
        workbook.write_bytes(form_bytes(form, "ru"))
        report("xlsx", workbook, 3)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
