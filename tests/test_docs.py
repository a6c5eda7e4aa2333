"""The manual's examples run as they stand, and its links lead somewhere.

Each page's `sh` and `python` blocks run in order, at first in a folder that holds only `datasets/`.
A block that begins with `zipopt example` moves to an empty one.
"""

import re
import shlex
import shutil

import pytest

from tests.support import ROOT
from zipopt.cli import main

PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda p: p.name)
def test_examples_run(page, tmp_path, tmp_path_factory, monkeypatch, capsys):
    shutil.copytree(ROOT / "datasets", tmp_path / "datasets")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in blocks(page):
        if code.startswith("zipopt example"):
            monkeypatch.chdir(tmp_path_factory.mktemp("example"))
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
            continue
        for line in code.replace("\\\n", " ").splitlines():
            words = shlex.split(line.removeprefix("python run.py "), comments=True)
            if words and words != ["pytest"]:
                assert words[0] == "zipopt", line
                assert main(words[1:]) == 0, f"{line}\n{capsys.readouterr().err}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
