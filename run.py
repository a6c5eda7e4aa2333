"""Runs a command in the project's own environment, which it sets up first if need be.

    python run.py zipopt optimize datasets/pamir1.xlsx --availability 0.95 -o kit.xlsx
    python run.py pytest

The environment is `.venv` beside this file, or the folder that ZIPOPT_VENV names.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("ZIPOPT_VENV") or ROOT / ".venv").resolve()
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")


def set_up(extra: str) -> None:
    """Install the checkout with an extra, unless that is done for this pyproject.toml."""
    stamp = ENVIRONMENT / f"zipopt-{extra}.stamp"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.is_file() and stamp.read_text(encoding="ascii") == wanted:
        return
    print(f"Setting up {ENVIRONMENT} (once; about a minute) ...", file=sys.stderr)
    if not shutil.which("pip", path=SCRIPTS):
        venv.create(ENVIRONMENT, with_pip=True)
    install = [SCRIPTS / "python", "-m", "pip", "install", "--quiet", "-e", f".[{extra}]"]
    if subprocess.run(install, cwd=ROOT, stdout=sys.stderr, check=False).returncode:
        sys.exit("The installation failed. For a closed network, see docs/install.md.")
    stamp.write_text(wanted, encoding="ascii")


def main(command: list[str]) -> int:
    if not command:
        sys.exit(__doc__)
    if sys.version_info < (3, 11):  # noqa: UP036 - this file runs before anything checks it
        sys.exit("zipopt needs Python 3.11 or later.")
    set_up("web" if command[0] == "zipopt" else "dev")
    program = shutil.which(command[0], path=SCRIPTS)
    if program is None:
        sys.exit(f"There is no program «{command[0]}» in {SCRIPTS}.\n\n{__doc__}")
    try:
        return subprocess.run([program, *command[1:]], check=False).returncode
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
