import pytest

from warrantycast.readers.values.claim_types import type_of
from warrantycast.schemas.settings.claim_types import ClaimTypeSettings

USUAL = {
    "ordinary": [
        "Warranty",
        "01 - Standard warranty",
        "GARANTIA",
        "Garantía de fábrica",
        "Conserto em garantia",
    ],
    "campaign": ["Recall", "RECALL 23V-101", "Service campaign", "Campanha", "Campaña", "Llamado a revisión"],
    "goodwill": ["Goodwill", "Good will", "Goodwill, out of warranty", "Cortesia", "Buena voluntad"],
    "pre-delivery": ["PDI", "Pre-delivery", "PreDelivery", "Pré-entrega", "Preventa", "Antes de la entrega"],
    None: ["ZW", "3", "Non-recall", "Out of warranty", "Customer pay", "Sem garantia", "Update"],
}


@pytest.mark.parametrize(("meaning", "texts"), USUAL.items())
def test_the_usual_words_of_three_languages(meaning, texts):
    assert [type_of(text, ClaimTypeSettings()) for text in texts] == [meaning] * len(texts)


def test_the_settings_go_first_and_a_whole_type_before_a_pattern():
    settings = ClaimTypeSettings(ordinary=("z-1", "Retrofit"), campaign=("Z*",), ignored=("CP",))
    meanings = [type_of(text, settings) for text in ("Z1", "Z2", "retrofit", "cp", "CP2", "Goodwill")]
    assert meanings == ["ordinary", "campaign", "ordinary", "ignored", None, "goodwill"]


def test_a_type_has_one_meaning():
    with pytest.raises(ValueError, match="under both `ordinary` and `goodwill`"):
        ClaimTypeSettings(ordinary=("GW",), goodwill=("gw",))
