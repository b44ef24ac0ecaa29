import re

import pytest

from symplast import InputError, to_equations

PAPER = r"\documentclass[%s]{article}\usepackage{amsmath}\begin{document}%s\end{document}"


def test_labels_are_named_for_their_content(derived):
    labels = re.findall(r"\\label{(.*?)}", to_equations(derived("three_bar_truss"), prefix="truss"))
    assert {"truss:leg-1-v", "truss:stage-1-end", "truss:collapse-W"} <= set(labels)
    assert all(label.startswith("truss:") for label in labels)


def test_two_files_go_into_one_paper(derived, typeset):
    parts = [
        to_equations(derived(name), prefix=name[:3]) for name in ("portal_frame", "kohl_truss")
    ]
    paper = PAPER % ("twocolumn", "".join(parts))
    typeset(paper)
    assert not re.search("Warning|Overfull", typeset(paper))


def test_equations_for_one_column_are_too_wide_for_two(derived, typeset):
    wide = to_equations(derived("portal_frame"), columns=1)
    assert "Overfull" in typeset(PAPER % ("twocolumn", wide))
    assert "Overfull" not in typeset(PAPER % ("12pt", wide))


def test_the_argument_comes_on_request(derived, typeset):
    column = derived("nakamura_column")
    assert "The general solution is" not in to_equations(column)
    source = to_equations(column, argument=True)
    assert "The general solution is" in source
    assert "Overfull" not in typeset(PAPER % ("twocolumn,12pt", source))


@pytest.mark.parametrize("options", [{"columns": 3}, {"prefix": r"}\input{x"}])
def test_a_wrong_option_is_refused(cycle, options):
    with pytest.raises(InputError):
        to_equations(cycle, **options)
