from pathlib import Path

import pytest

from symplast.model import catalogue

ROOT = Path(__file__).parents[2]
NAMES = list(catalogue())


def test_holds_every_file_of_the_folder():
    assert {"three_bar_truss", "portal_frame"} <= set(NAMES)
    assert set(NAMES) == {path.stem for path in (ROOT / "derivations").glob("[!_]*")}
    assert "no_such_entry" not in catalogue()


@pytest.mark.parametrize("name", NAMES)
def test_an_entry_is_described_and_documented(name):
    model = catalogue()[name]
    assert catalogue().heading(name) == (model.title, model.source)
    assert model.title
    assert model.source
    assert model.published
    assert all(entry.reference for entry in model.published)
    assert f"`{name}`" in (ROOT / "docs" / "catalogue.md").read_text(encoding="utf-8")
