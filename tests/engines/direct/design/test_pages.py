"""The examples of the manual run, and print what it says."""

from symplast import derive, read_model, to_text
from tests.test_docs import block


def test_the_page_on_design_shows_the_sizes_of_its_model(tmp_path):
    (path := tmp_path / "portal.toml").write_text(block("docs/design.md", "toml"))
    assert block("docs/design.md", "text") in to_text(derive(read_model(path)))


def test_the_example_of_the_page_on_builders_holds():
    names = {}
    exec(block("docs/builders.md", "python"), names)
    assert len(names["frame"].unknowns) == 4
