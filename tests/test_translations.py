"""Every text that is marked for translation has a Russian twin with the same placeholders."""

import ast
import re
from collections import defaultdict
from functools import cache
from string import Formatter

import polib
import pytest

from tests.support import ROOT

CATALOGUES = ROOT / "zipopt" / "locale" / "ru"


def calls_to(name, tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == name:
            yield node


@cache
def marked_texts():
    texts = defaultdict(set)
    for path in [*ROOT.glob("zipopt/**/*.py"), *ROOT.glob("relcore/**/*.py")]:
        tree = ast.parse(path.read_text(encoding="utf-8"))
        domains = [call.args[0].value for call in calls_to("Catalogue", tree)]
        for call in calls_to("_", tree):
            where = f"{path}:{call.lineno}"
            assert len(domains) == 1, f'{where}: define _ = Catalogue("domain") once'
            assert isinstance(call.args[0], ast.Constant), f"{where}: the text must be a literal"
            texts[domains[0]].add(call.args[0].value)
    return texts


def placeholders(template):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(template) if name}


DOMAINS = sorted(marked_texts().keys() | {path.stem for path in CATALOGUES.glob("*.po")})


@pytest.mark.parametrize("domain", DOMAINS)
def test_catalogue_translates_exactly_the_marked_texts(domain):
    entries = polib.pofile(str(CATALOGUES / f"{domain}.po"), check_for_duplicates=True)
    russian = {entry.msgid: entry.msgstr for entry in entries.translated_entries()}
    assert sorted(marked_texts()[domain] - russian.keys()) == [], "not translated"
    assert sorted(russian.keys() - marked_texts()[domain]) == [], "no longer used"
    for english, translation in russian.items():
        assert placeholders(translation) == placeholders(english), english
        if len(re.findall(r"\b[a-z]{3,}\b", re.sub(r"{.*?}", "", english))) >= 3:
            assert re.search("[а-я]", translation), english
