"""Which language the user has asked for, and which the system speaks."""

import os
import sys
from collections.abc import Sequence
from itertools import pairwise, takewhile

from zipopt.i18n import LANGUAGES, Language

_WINDOWS_RUSSIAN = 0x19


def requested_language(arguments: Sequence[str]) -> Language | None:
    """--lang or ZIPOPT_LANG. It is read ahead of parsing, for --help and usage errors."""
    words = [
        part
        for word in takewhile("--".__ne__, arguments)
        for part in (word.split("=", 1) if word.startswith("--lang=") else [word])
    ]
    flags = [value for name, value in pairwise(words) if name == "--lang"]
    return _language(flags[-1] if flags else "") or _language(os.environ.get("ZIPOPT_LANG", ""))


def system_language() -> Language:
    for variable in ("LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(variable):
            return _language(value) or "en"
    if sys.platform == "win32":
        import ctypes

        kernel = ctypes.windll.kernel32
        identifiers = (kernel.GetUserDefaultUILanguage(), kernel.GetUserDefaultLCID())
        if any(identifier & 0x3FF == _WINDOWS_RUSSIAN for identifier in identifiers):
            return "ru"
    return "en"


def _language(name: str) -> Language | None:
    """Of a name such as ru, ru_RU.UTF-8 or Russian_Russia.1251."""
    return next((known for known in LANGUAGES if name.strip().lower().startswith(known)), None)
