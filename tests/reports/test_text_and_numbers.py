import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from zipopt.i18n import Message
from zipopt.reports.document import symbol
from zipopt.reports.numbers import (
    COUNT,
    GENERAL,
    PERCENT,
    SCIENTIFIC,
    fixed,
    measured,
    money,
    percent_at_most,
    probability,
    signed,
)
from zipopt.reports.render.text import Run, Typesetter


@pytest.mark.parametrize(
    ("value", "shown", "english", "russian"),
    [
        (1914000, fixed(2), "1,914,000.00", "1\xa0914\xa0000,00"),
        (0.3452, PERCENT, "34.5%", "34,5\xa0%"),
        (1.5e-5, SCIENTIFIC, "1.500·10⁻⁵", "1,500·10⁻⁵"),
        (2.5, SCIENTIFIC, "2.500", "2,500"),
        (3e-9, measured(4), "3.00·10⁻⁹", "3,00·10⁻⁹"),
        (0.0, measured(4), "0", "0"),
        (-3, signed(COUNT), "−3", "−3"),
        (3, signed(COUNT), "+3", "+3"),
        (math.inf, GENERAL, "∞", "∞"),
        (math.nan, COUNT, "—", "—"),
    ],
)
def test_figures_in_both_languages(value, shown, english, russian):
    assert Typesetter("en").plain(value, shown) == english
    assert Typesetter("ru").plain(value, shown) == russian


def test_kopecks_are_shown_only_if_there_are_any():
    assert money([100, math.nan]) == COUNT
    assert money([100, 0.5]) == fixed(2)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.sampled_from([0.95, 0.95719, 0.999999, 1.0]), st.floats(-15, -1), st.booleans())
def test_an_availability_is_never_rounded_across_the_requirement_or_to_one(mark, power, above):
    value = min(mark + 10**power * (1 if above else -1), 1.0)
    read = float(probability([value], mark).show(value, "en"))
    assert (read >= mark) == (value >= mark)
    assert (read == 1) == (value == 1)


def test_symbols_get_subscripts_and_superscripts():
    runs = Typesetter("en").runs(symbol("K_г = a^(k+2)"))
    assert runs == [Run("K"), Run("г", "sub"), Run(" = a"), Run("k+2", "sup")]


@pytest.mark.parametrize("text", [Message("", "{name}", {"name": "R_1^2"}), "R_1^2"])
def test_users_text_is_not_markup(text):
    assert Typesetter("en").runs(text) == [Run("R_1^2")]


def test_a_key_in_a_message_is_not_a_symbol():
    assert Typesetter("en").runs(symbol("give max_stock")) == [Run("give max_stock")]


def test_an_abbreviation_ends_a_sentence_with_one_stop():
    assert Typesetter("ru").plain(symbol("5 руб.. Далее 1...3 шт..")) == "5 руб. Далее 1...3 шт."


def test_a_gap_is_rounded_up():
    assert [percent_at_most(gap) for gap in (0, 0.01, 0.012341, 1.0001e-6)] == [0, 1, 1.24, 1.01e-4]
