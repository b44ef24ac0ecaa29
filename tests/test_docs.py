"""The examples in the README and the manual run, and print what they say."""

import re
from pathlib import Path

import symplast

ROOT = Path(__file__).parent.parent


def block(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.search(rf"```{language}\n(.*?)```", text, re.DOTALL)[1]


def test_the_readme_shows_the_formulas_of_its_model():
    names = {}
    exec(block("README.md", "python"), names)
    printed = [line.strip() for line in symplast.to_text(names["result"]).splitlines()]
    shown = [line.strip() for line in block("README.md", "text").splitlines()]
    assert "\n".join(shown) in "\n".join(printed)


def test_the_example_of_the_api_page_holds():
    names = {}
    exec(block("docs/python-api.md", "python"), names)
    assert len(names["result"].stages) == 3


def test_the_example_of_the_page_on_members_holds():
    names = {}
    exec(block("docs/members.md", "python"), names)
    assert names["result"].stages[-1].variable.name == "lambda_4a"


def test_the_api_page_names_all_that_is_public():
    page = (ROOT / "docs/python-api.md").read_text(encoding="utf-8")
    results = {"Simulation", "Verification"}  # They have pages of their own.
    assert {name for name in symplast.__all__ if f"`{name}" not in page} == results
    assert all(getattr(symplast, name) for name in symplast.__all__)
