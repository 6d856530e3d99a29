import re

import pytest

from warrantycast.errors import InputError
from warrantycast.months import parse_month
from warrantycast.samples.starter import sample
from warrantycast.schemas.settings.loading import load_settings
from warrantycast.schemas.settings.root import Settings


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "warrantycast.toml").write_text(text, encoding=encoding)
        return load_settings(tmp_path / "warrantycast.toml")

    return load


def test_no_file_means_the_defaults(tmp_path):
    assert load_settings(tmp_path / "warrantycast.toml") == Settings()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_any_editors_encoding_is_read(load, encoding):
    assert load('title = "Válvulas"', encoding).title == "Válvulas"


@pytest.mark.parametrize("written", ['"2024-03"', '"2024-3"', "2024-03-15"])
def test_a_month_is_text_or_a_date(load, written):
    assert load(f"claims_from = {written}").claims_from == parse_month("2024-03")


def test_a_product_is_found_under_any_case_or_spacing(load):
    settings = load('[products."pump  40"]\nfamily = "Pumps"')
    assert settings.of_product("Pump 40").family == "Pumps"
    assert settings.of_product("Pump 60").family is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("waranty_months = 12", "`waranty_months` is not a setting. Did you mean `warranty_months`?"),
        ('currency = "EUR"', "Did you mean `currency`? It goes under [cost]."),
        ("[cost]\nwarranty_months = 12", "It goes at the top of the file, before any [section]."),
        ('[products.A]\nfamly = "x"', "`products.A.famly` is not a setting. Did you mean `family`?"),
        ("warranty_months = 0", "`warranty_months`: Input should be greater than or equal to 1."),
        ("warranty_months = 7.5", "`warranty_months`: Input should be a valid integer."),
        ('claims_from = "March"', "'March' is not a month; write it as YYYY-MM"),
        ("claims_from = 2024-03", "Text and months go in quotes"),
        ("[products.A]\n[products.a]", "'A' and 'a' are the same product"),
    ],
)
def test_a_mistake_is_named_with_its_fix(load, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(text)


@pytest.mark.parametrize("text", ["[cost]\nspecific_reserve = 5", "[origins.claims]\nurl = 1"])
def test_only_what_is_close_is_suggested(load, text):
    with pytest.raises(InputError, match=r"is not a setting\. docs/settings\.md lists them all"):
        load(text)


def test_ordinary_typing_is_taken(load):
    settings = load(
        'warranty_months\xa0=\xa0"12"\nunit_cost = "7.5"\ntitle = \u201cAcme\u201d\nremark = "5\xa0kg"'
    )
    assert (settings.warranty_months, settings.unit_cost) == (12, 7.5)
    assert (settings.title, settings.remark) == ("Acme", "5\xa0kg")


def test_every_suggestion_in_the_starter_file_is_valid(load):
    uncommented = re.sub(r"^# (?=\[|[\w.]+ = )", "", sample("starter.toml").decode(), flags=re.MULTILINE)
    settings = load(uncommented)
    assert (settings.warranty_months, settings.cost.currency) == (12, "EUR")
