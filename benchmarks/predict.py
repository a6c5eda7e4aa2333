"""Times the whole `zipopt predict` command on a large tree in which nearly every row differs.

python -m benchmarks.predict [--parts 100000] [--reports]
"""

import argparse
import csv
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from xlsxwriter import Workbook

PARTS_IN_MODULE, MODULES_IN_UNIT = 100, 20
HEADINGS = (
    *("designator", "name", "parent", "quantity", "type", "load", "temperature_c", "parameters"),
    *("rate_per_1e6h", "reserve", "redundancy", "unit_cost"),
)
FLAGS = ("--environment", "GM; 1.3", "--quality", "commercial; ВП", "--standby-ratio", "0.01")
SUPPLY = ("--strategy", "3", "--time-h", "720")


def part(chance: random.Random) -> dict[str, object]:
    def between(low: float, high: float) -> float:
        return round(chance.uniform(low, high), 4)

    watts, pins = between(0.05, 1), chance.randint(8, 200)
    kinds: list[tuple[str, str]] = [
        ("resistor_RM", f"rated_power_w={watts}"),
        ("capacitor_CDR", f"capacitance_uf={between(0.001, 10)}"),
        ("eri_resistor_metal_film", f"resistance_ohm={between(10, 1e6)}; rated_power_w=0.25"),
        ("eri_capacitor_ceramic", f"capacitance_pf={between(10, 1e5)}"),
        ("bjt", f"application=linear; rated_power_w=2; power_w={watts}; theta_jc=20"),
        ("ic_digital_mos", f"gates={chance.randint(10, 60_000)}; pins={pins}; power_w={watts}"),
    ]
    if chance.random() < 0.1:
        return {"rate_per_1e6h": between(0.001, 1)}
    kind, parameters = chance.choice(kinds)
    stresses = {"load": between(0.1, 0.7), "temperature_c": between(25, 70)}
    return {"type": kind, "parameters": parameters, **stresses}


def rows(parts: int) -> Iterator[dict[str, object]]:
    """Units of modules of parts. One module in ten and one unit in ten have a reserve."""
    chance = random.Random(6)
    for number in range(parts):
        module, unit = number // PARTS_IN_MODULE, number // (PARTS_IN_MODULE * MODULES_IN_UNIT)
        if number % (PARTS_IN_MODULE * MODULES_IN_UNIT) == 0:
            yield {"designator": f"U{unit}", "name": f"Unit {unit}", **reserve(unit, "hot")}
        if number % PARTS_IN_MODULE == 0:
            own = {"designator": f"A{module}", "name": f"Module {module}", "parent": f"U{unit}"}
            yield {**own, "unit_cost": chance.randint(1000, 99_000), **reserve(module, "cold")}
        own = {"designator": f"E{number}", "name": f"Part {number}", "parent": f"A{module}"}
        yield {**own, "quantity": chance.randint(1, 4), **part(chance)}


def reserve(number: int, kind: str) -> dict[str, object]:
    return {"reserve": 1, "redundancy": kind} if number % 10 == 0 else {}


def write(folder: Path, parts: int) -> None:
    table = [HEADINGS, *([row.get(key) for key in HEADINGS] for row in rows(parts))]
    with (folder / "parts.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(table)
    with Workbook(folder / "parts.xlsx") as book:
        sheet = book.add_worksheet()
        for number, cells in enumerate(table):
            sheet.write_row(number, 0, cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", type=int, default=100_000)
    parser.add_argument("--reports", action="store_true", help="also time the documents")
    options = parser.parse_args()
    cases = [
        ["parts.csv"],
        ["parts.xlsx"],
        ["parts.csv", "--json"],
        ["parts.csv", "--spares", "form.xlsx", *SUPPLY],
    ]
    if options.reports:
        cases += [["parts.csv", "-o", f"out.{kind}"] for kind in ("csv", "html", "docx", "xlsx")]
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder), options.parts)
        for case in cases:
            command = [sys.executable, "-m", "zipopt", "predict", *case, *FLAGS]
            start, used = time.perf_counter(), os.times()
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
            seconds, processor = time.perf_counter() - start, sum(os.times()[2:4]) - sum(used[2:4])
            print(f"{' '.join(case[:3]):32} {seconds:6.1f} s  (processor {processor:.1f} s)")


if __name__ == "__main__":
    main()
