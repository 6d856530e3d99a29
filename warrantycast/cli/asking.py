"""Puts an open question to the person at the terminal."""

from dataclasses import replace
from pathlib import Path

import typer

from warrantycast.cli.terminal import complain, say
from warrantycast.errors import InputError
from warrantycast.schemas.settings.answers import write_answer
from warrantycast.schemas.settings.questions import Choice, Question, ToFill, table_header


def settle(question: Question, settings_file: Path) -> bool:
    """Whether an answer was written. No choice is the default, so that Enter never settles anything."""
    say(question.text, "bold")
    for number, choice in enumerate(question.choices, start=1):
        say(f"  {number}. {_in_words(choice)}")
    while chosen := _chosen(question):
        answer = question.placed(_filled_in(chosen))
        try:
            write_answer(settings_file, answer)
        except InputError as error:
            complain(str(error))
        else:
            say(f"Written under {table_header(answer.table)}: {'; '.join(answer.lines)}\n")
            return True
    say()
    return False


def _in_words(choice: Choice) -> str:
    settings = "; ".join(
        f"{key} = ..." if isinstance(value, ToFill) else line
        for (key, value), line in zip(choice.settings.items(), choice.lines, strict=True)
    )
    return f"{choice.meaning} ({settings})" if choice.meaning else settings


def _chosen(question: Question) -> Choice | None:
    by_number = {str(number): choice for number, choice in enumerate(question.choices, start=1)}
    prompt = f"Type 1 to {len(by_number)}, or Enter to leave it open"
    while typed := typer.prompt(prompt, default="", show_default=False).strip(" ."):
        if typed in by_number:
            return by_number[typed]
    return None


def _filled_in(choice: Choice) -> Choice:
    settings = {
        key: typer.prompt(value.prompt, type=type(value.example)) if isinstance(value, ToFill) else value
        for key, value in choice.settings.items()
    }
    return replace(choice, settings=settings)
