"""The examples in the README and the manual run, and print what they say."""

import re
from pathlib import Path

import pytest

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


@pytest.mark.parametrize("page", ["figures", "forms", "saved"])
def test_the_first_example_of_a_page_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(block(f"docs/{page}.md", "python"), names)
    assert any(isinstance(value, symplast.Derivation) for value in names.values())


def test_each_link_leads_to_a_file_and_a_heading():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        text = re.sub(r"```.*?```|`[^`\n]*`", "code", page.read_text("utf-8"), flags=re.DOTALL)
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            target = page.parent / name if name else page
            assert target.exists(), (page.name, name)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                anchors = {re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings}
                assert anchor in anchors, (page.name, name, anchor)
