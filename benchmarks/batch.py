"""`zipopt batch` on workbooks of 30 lines, as a whole command. Run: python -m benchmarks.batch"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from zipopt.forms.examples import example_path
from zipopt.forms.reader import read_form
from zipopt.forms.writer import form_bytes


def write_forms(folder: Path, count: int) -> None:
    """«Памир-1» with each rate and price multiplied by its own log-normal factor."""
    base = read_form(example_path("pamir1")).with_settings(availability=0.95)
    random = np.random.default_rng(0)
    for number in range(count):
        varied = {
            key: (base.parts[key] * random.lognormal(0, 0.5, len(base.parts))).round(2)
            for key in ("rate_per_1e6h", "unit_cost")
        }
        form = replace(base, parts=base.parts.with_columns(**varied))
        (folder / f"form-{number:04}.xlsx").write_bytes(form_bytes(form, "ru"))


def run_batch(label: str, *arguments: str) -> None:
    command = [sys.executable, "-m", "zipopt", "batch", "--json", *arguments]
    before, started = os.times(), time.perf_counter()
    document = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    seconds, after = time.perf_counter() - started, os.times()
    processor = sum(after[2:4]) - sum(before[2:4])  # of children; Windows reports 0
    proven = sum(form["optimal"] for form in document["forms"])
    print(
        f"{label}: {seconds:.1f} s ({processor:.1f} s of processor time); "
        f"{proven} proven optimal, {document['skipped']} skipped"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--forms", type=int, default=1000)
    count = parser.parse_args().forms
    with tempfile.TemporaryDirectory() as folder:
        write_forms(Path(folder), count)
        arguments = (folder, "--out", str(Path(folder, "results")))
        run_batch(f"{count} forms", *arguments)
        run_batch("again with --skip-done", *arguments, "--skip-done")


if __name__ == "__main__":
    main()
