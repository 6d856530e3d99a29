import pickle

import pytest

from warrantycast.errors import InputError
from warrantycast.schemas.settings.answers import write_answer
from warrantycast.schemas.settings.loading import load_settings
from warrantycast.schemas.settings.questions import Choice, OpenQuestionError, Question, choice, file_table

ANSWER = Choice({"columns.cost": ["Labour", "Peças"]}, table=file_table("a.csv"))


@pytest.mark.parametrize(
    "before",
    [
        "warranty_months = 12",
        '[reading.files."*"]\ncolumns.cost = "Total"',
        '[reading.files."a.csv"]\nkind = "claims"\n\n# Money\n[cost]\ncurrency = "EUR"',
        '[reading.files."a.csv"]\ncolumns.cost = "Total"\ncolumns.serial = "SN"',
        '[reading.files."a.csv"]\ncolumns.serial = "SN"\nkind = "claims"\ncolumns.status = ""',
        '[reading.files."a.csv"]\ncolumns = { serial = "SN" }',
        '[reading.files."a.csv".columns]\nserial = "SN"',
        '[reading]\nfiles = { "b.csv" = { ignore = true } }',
        '[reading]\nfiles."a.csv".kind = "claims"',
        '[reading.files."a.csv"]\nkind = "claims"\n[cost]\n[reading.files."b.csv"]\nignore = true',
    ],
)
def test_an_answer_is_added_to_settings_of_any_layout(tmp_path, before):
    path = tmp_path / "warrantycast.toml"
    path.write_text(f"# Ours\n{before}  # checked\n")
    was = load_settings(path)
    write_answer(path, ANSWER)
    now = load_settings(path)
    expected = was.reading.of_file("a.csv").columns | {"cost": ["Labour", "Peças"]}
    assert now.reading.of_file("a.csv").columns == expected
    assert (now.cost, now.reading.of_file("a.csv").kind) == (was.cost, was.reading.of_file("a.csv").kind)
    assert all(comment in path.read_text(encoding="utf-8") for comment in ("# Ours\n", "# checked\n"))


def test_windows_line_ends_stay_and_a_missing_file_is_made(tmp_path):
    path = tmp_path / "warrantycast.toml"
    write_answer(path, Choice({"fiscal_year_starts": 4}, table=("books",)))
    path.write_bytes(path.read_text().replace("\n", "\r\n").encode("utf-16"))
    write_answer(path, Choice({"fiscal_year_starts": 7}, table=("books",)))
    assert path.read_bytes() == b"[books]\r\nfiscal_year_starts = 7\r\n"


def test_a_wrong_answer_changes_nothing(tmp_path):
    path = tmp_path / "warrantycast.toml"
    path.write_text("# Ours\n")
    with pytest.raises(InputError, match="less than or equal to 12"):
        write_answer(path, Choice({"fiscal_year_starts": 13}, table=("books",)))
    assert path.read_text() == "# Ours\n"


def test_a_question_survives_the_way_back_from_a_worker():
    error = OpenQuestionError(Question.about_file("a.csv", "", "Which?", choice("kind", "sales")))
    assert pickle.loads(pickle.dumps(error)).question == error.question


@pytest.mark.parametrize("own", ['kind = "claims"\n', 'columns.serial = "SN"\n', ""])
def test_a_comment_stays_with_the_table_below_it(tmp_path, own):
    path = tmp_path / "warrantycast.toml"
    path.write_text(f'[reading.files."a.csv"]\n{own}\n# Money\n[cost]\n')
    write_answer(path, Choice({"fill_down": True}, table=file_table("a.csv")))
    assert path.read_text() == f'[reading.files."a.csv"]\n{own}fill_down = true\n\n# Money\n[cost]\n'
