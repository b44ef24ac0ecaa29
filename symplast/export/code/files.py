"""A derivation as code in one language, and as the folder of all of them."""

from contextlib import suppress

from symplast.derivation import Derivation
from symplast.errors import InputError, OutOfReach
from symplast.export.code.languages.c import C
from symplast.export.code.languages.fortran import Fortran
from symplast.export.code.languages.matlab import Matlab
from symplast.export.code.languages.mpmath import Mpmath
from symplast.export.code.outline import Outline
from symplast.export.code.plan import Plan
from symplast.export.code.reference import reference_table
from symplast.export.code.writer import Writer
from symplast.export.python import to_python

WRITERS: dict[str, type[Writer]] = {"mpmath": Mpmath, "c": C, "fortran": Fortran, "matlab": Matlab}

NAMES = (
    "formulas_mpmath.py",
    "reference.csv",
    "formulas.c",
    "formulas.h",
    "formulas.f90",
    "formulas.m",
)


def to_code(derivation: Derivation, language: str, *, warning: str = "") -> str:
    """The source of one standalone file, with a function for each leg and analysis.

    `language` is "numpy", "mpmath", "c", "fortran" or "matlab". A `warning` goes into the header.
    """
    if (key := str(language).lower()) == "numpy":
        return to_python(derivation, warning=warning)
    if key not in WRITERS:
        raise InputError(f"there is no code in {language!r}: use numpy, {', '.join(WRITERS)}")
    writer = WRITERS[key]
    return writer(Outline(Plan(derivation), writer.machine), warning).source()


def code_files(derivation: Derivation, warning: str = "") -> dict[str, str]:
    """The text of each of `NAMES`. What is out of reach is left out; `to_code` says why."""
    texts: list[str] = []
    with suppress(OutOfReach):
        plan = Plan(derivation)
        source = Mpmath(Outline(plan, machine=False), warning).source()
        texts += [source, reference_table(plan, source, warning)]
        c = C(outline := Outline(plan, machine=True), warning)
        texts += [c.source(), c.include_file()]
        texts += [writer(outline, warning).source() for writer in (Fortran, Matlab)]
    return dict(zip(NAMES, texts, strict=False))
