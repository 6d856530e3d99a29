"""Each section of the guides to warranty terms and campaigns, followed to the letter."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.command import warrantycast

DOCS = Path(__file__).parents[2] / "docs"
GUIDES = "".join((DOCS / page).read_text(encoding="utf-8") for page in ("warranty-terms.md", "campaigns.md"))
_, *PARTS = re.split(r"^## (.+)\n", GUIDES, flags=re.M)
SECTIONS = {title: text for title, text in zip(PARTS[::2], PARTS[1::2], strict=True) if "```sh" in text}


def follow(command):
    match shlex.split(command):
        case "cp", "-r", source, target:
            shutil.copytree(source, target, dirs_exist_ok=True)
        case "warrantycast", *arguments:
            return warrantycast(*arguments).stdout
        case _:
            assert command.startswith("python -m benchmarks")
    return ""


@pytest.mark.parametrize("title", SECTIONS)
def test_the_commands_print_what_the_guide_quotes(title, tmp_path, monkeypatch):
    (tmp_path / "docs").symlink_to(DOCS)
    monkeypatch.chdir(tmp_path)
    seen = ""
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", SECTIONS[title], re.M | re.S):
        if language == "sh":
            seen = " ".join("".join(map(follow, block.splitlines())).split())
        elif language == "text":
            for line in block.splitlines():
                assert re.search(".*".join(re.escape(part.strip()) for part in line.split("...")), seen)
