"""Each entry of the catalogue, from its derivation to its pages."""

import re

import pytest

from symplast import catalogue, verify
from symplast.export.figures import figures, render
from symplast.export.report import report_files
from symplast.verification.published import compare_published

# The article class at 12 pt has the narrowest columns, in em.
PAPER = r"""\documentclass[twocolumn,12pt]{article}\usepackage{amsmath}\begin{document}
%s\onecolumn\hsize=390pt\linewidth=\hsize %s\end{document}"""
FAULTS = re.compile("Overfull.*|Missing character.*|Float too large.*")


@pytest.mark.parametrize("name", list(catalogue()))
def test_an_entry_is_verified_and_its_pages_compile(name, derived, request, tmp_path):
    derivation = derived(name)
    comparisons = compare_published(derivation)
    assert len(comparisons) == len(catalogue()[name].published)
    assert [comparison for comparison in comparisons if not comparison.ok] == []
    verification = verify(derivation, points=2)
    assert verification.ok, str(verification)

    typeset = request.getfixturevalue("typeset")  # Only the rest is skipped without TeX.
    plates = figures(derivation, verification.solver)
    (tmp_path / "figures").mkdir()
    for plate in plates:
        (tmp_path / "figures" / f"{plate.name}.pdf").write_bytes(render(plate.figure, "pdf"))
    drawn = {f"figures/{plate.name}.svg": b"" for plate in plates}
    files = report_files(derivation, verification.to_json(), plates, drawn)
    log = typeset(files["report.tex"])
    assert plates
    assert all(f"figures/{plate.name}.pdf" in log.replace("\n", "") for plate in plates)
    assert FAULTS.findall(log) == []
    wide = files["equations-wide.tex"].replace("{eq:", "{wide:")
    assert FAULTS.findall(typeset(PAPER % (files["equations.tex"], wide))) == []
