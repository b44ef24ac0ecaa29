"""The examples of the manual, which assert their own results."""

import re
from pathlib import Path

import pytest

from symplast import Derivation


@pytest.mark.parametrize("page", ["sections", "cyclic"])
def test_the_examples_run(page):
    text = (Path(__file__).parents[4] / "docs" / f"{page}.md").read_text(encoding="utf-8")
    examples = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    assert examples
    for example in examples:
        exec(example, names := {})
        assert isinstance(names["result"], Derivation)
