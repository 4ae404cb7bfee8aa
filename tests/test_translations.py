"""Every text is there in every language, and shows the same figures."""

import json
from string import Formatter

import pytest

from tests.home import prices
from tests.test_packaging import TRANSLATIONS, leaves

TEXTS = {path.stem: dict(leaves(json.loads(path.read_text(encoding="utf-8")))) for path in TRANSLATIONS}
ENGLISH = TEXTS["en"]

each_language = pytest.mark.parametrize("language", sorted(TEXTS.keys() - {"en"}))


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


def markup(text):
    return text.count("**"), text.count("`")


@each_language
def test_a_language_has_a_text_for_each_english_one_and_no_others(language):
    assert TEXTS[language].keys() == ENGLISH.keys()
    assert [key for key, text in TEXTS[language].items() if not text.strip()] == []


@each_language
def test_a_translation_keeps_the_placeholders_and_the_markup(language):
    for key, text in TEXTS[language].items():
        assert placeholders(text) == placeholders(ENGLISH[key]), key
        assert markup(text) == markup(ENGLISH[key]), key


@pytest.mark.parametrize("language", TEXTS)
def test_no_apostrophe_hides_a_placeholder_from_the_frontend(language):
    assert [key for key, text in TEXTS[language].items() if "'{" in text or "'}" in text] == []


@pytest.mark.parametrize(
    ("language", "said"),
    [
        ("de", "Wartet bis morgen 02:00: 1.05 EUR günstiger als jetzt"),
        ("nl", "Wacht tot morgen 02:00: 1.05 EUR goedkoper dan nu"),
        ("fr", "Attend jusqu\u2019à 02:00 demain\u00a0: 1.05 EUR de moins que maintenant"),
    ],
)
async def test_a_home_gives_its_reasons_in_its_own_language(home, language, said):
    home.hass.config.language = language
    await home.begin("2027-01-12 12:00", prices(26, 27))
    await home.add("shiftable", "washer", power_kw=1.5, run_time={"hours": 2})
    await home.request("washer", deadline="2027-01-13 07:00")

    assert home.reason("washer") == said
