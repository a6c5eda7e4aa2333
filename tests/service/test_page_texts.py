"""The page's catalogue translates exactly the texts that its scripts use."""

import re

import polib

from zipopt.service.app import STATIC

SCRIPTS = "\n".join(path.read_text(encoding="utf-8") for path in STATIC.glob("js/**/*.js"))


def test_every_text_is_a_literal():
    assert re.findall(r'(?<!function )\bt\(\s*[^"\s].*', SCRIPTS) == []


def test_every_text_has_a_russian_twin_with_the_same_placeholders():
    entries = polib.pofile(str(STATIC / "locale" / "ru.po"), check_for_duplicates=True)
    russian = {entry.msgid: entry.msgstr for entry in entries.translated_entries()}
    assert russian.keys() == set(re.findall(r'\bt\(\s*"([^"]*)"', SCRIPTS))
    for english, translation in russian.items():
        assert set(re.findall(r"{\w+}", translation)) == set(re.findall(r"{\w+}", english))
        assert re.search("[а-яА-Я]", translation), english


def test_no_script_turns_text_into_markup():
    assert re.findall(r"(?i)innerHTML|outerHTML|insertAdjacentHTML|document\.write", SCRIPTS) == []
