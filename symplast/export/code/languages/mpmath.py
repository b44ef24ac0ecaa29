"""Python with mpmath. Every number in the formulas is exact, so they hold at any precision."""

import ast
import keyword
import re
from importlib import resources
from typing import ClassVar

import sympy

from symplast.export.code.blocks import FUNCTIONS, BlockScope
from symplast.export.code.expressions import ATOM, Code
from symplast.export.code.statements import WIDTH
from symplast.export.code.writer import Writer, harmless, text_of
from symplast.export.python.history import quoted
from symplast.export.python.layout import indent, listing, statement
from symplast.export.python.naming import spelled

USAGE = """\
Each function leg_N takes the quantity that its leg names first, and returns all load
variables and outputs, to the precision of mpmath.mp. Parameters are keywords that
default to their samples. A float stands for its binary value, so give 0.1 as '0.1'.

    mpmath.mp.dps = 50
    state = formulas_mpmath.leg_{0}({1}, {2}={2})
    ends = formulas_mpmath.borders({0})

The formulas run on longer numbers, until two lengths agree to that precision of the
quantity's size. The result is NaN past the leg's ends and wherever a condition fails."""
RESULTS = """\
Each function result_KEY returns the quantities of that result, to the precision of
mpmath.mp, or NaN where a condition fails. Parameters are keywords that default to their
samples. A float stands for its binary value, so give 0.1 as '0.1'.

    mpmath.mp.dps = 50
    answer = formulas_mpmath.{0}({2}={2})['{1}']"""


class Mpmath(Writer):
    """Writes `formulas_mpmath.py`."""

    machine, has_choice, usages = False, True, (USAGE, RESULTS)
    entries = ("work_out", "survey", "point_of", "borders_of")
    forms: ClassVar = {
        **{"statement": "{}", "while": "while {}:", "end loop": ""},
        **{"if": "if {}:", "elif": "elif {}:", "else": "else:", "end if": ""},
        **{"match": "", "case": "if block == {}:\n    return {}", "end match": ""},
    }
    reserved = re.compile("|".join([*keyword.kwlist, "__debug__", "leg_(point|borders|number)"]))

    def source(self) -> str:
        signature, _, *header = self.header()
        text = "\n".join(header).replace("\\", "\\\\").replace('"', "'")
        lines = [f"# {signature}", f'"""{text}', '"""', ""]
        lines += ["from functools import lru_cache", "", "import mpmath", ""]
        legs = [course.function or f"leg_{course.number}" for course in self.plan.courses]
        lines += listing("__all__ = [", map(quoted, [*legs, "borders"]), "]")
        lines += self._interface()
        lines += ["", "", "# ---- The formulas ----", *self.translated(self.program.blocks)]
        lines += ["", "", "# ---- The way along a leg ----", ""]
        lines += listing("QUANTITIES = [", map(quoted, self.plan.quantities), "]")
        for name, x in self.program.constants.items():
            lines += self.folded(f"{name} = {x}")
        lines += self.translated(self.program.runtime)
        file = resources.files("symplast.export.code.runtime").joinpath("precision.py")
        copied = file.read_text("utf-8")
        lines += ["", "", *copied[copied.index("# ----") :].splitlines(), "", ""]
        lines += [f"{name} = real_valued(mp.{name})" for name in FUNCTIONS if name in self.spoken]
        return text_of(lines)

    def _interface(self) -> list[str]:
        samples = self.plan.derivation.sample.items()
        keywords = ["*", *(f"{self.names[x.name]}={self._default(n)}" for x, n in samples)]
        given = indent(listing("parameters = (", self.parameters, "," * (len(samples) == 1) + ")"))
        if len(given) > 1:
            given[-1] = "    )"
        lines = []
        for course in self.plan.legs:
            number, argument = course.number, self.names[course.argument]
            lines += ["", "", *listing(f"def leg_{number}(", [argument, *keywords], "):")]
            lines += [f'    """{self.about(course)}"""', *given]
            lines.append(f"    return leg_point({number}, {argument}, parameters)")
        for course in self.plan.results:
            lines += ["", "", *listing(f"def {course.function}(", keywords, "):")]
            lines += [f'    """{self.about(course)}"""', *given]
            lines.append(f"    state = leg_point({course.number}, 0, parameters)")
            entries = (f"{quoted(name)}: state[{quoted(name)}]" for name in self.stated(course))
            lines += indent(listing("return {", entries, "}"))
        return [
            *lines,
            *("", "", *listing("def borders(", ["leg_number", "/", *keywords], "):")),
            '    """The argument at the start of a leg, by its number, and where stages end."""',
            *given,
            "    return leg_borders(leg_number, parameters)",
        ]

    def _default(self, sample: sympy.Expr) -> str:
        """A sample as a value that is exact, or as a function that works it out."""
        if sample.is_Rational:
            return str(sample) if sample.is_Integer else f'"{sample}"'
        scope = BlockScope({}, self.plan.values.dependence, set(), set(), False, False)
        code = ast.parse(scope.code(sample), mode="eval").body
        return f"lambda: {self.expression(code).text}"

    def spelled(self, name: str) -> str:
        return spelled(name)

    def comment(self, text: str) -> list[str]:
        return [f"# {line}" for line in harmless(text)]

    def wrapped(self, body: list[str]) -> list[str]:
        return [
            "",
            *self.comment(self.prose(self.routine.purpose)),
            f"def {self.routine.name}({', '.join(self.routine.parameters)}):",
            *filter(None, body),
        ]

    def folded(self, line: str) -> list[str]:
        parts = re.fullmatch(r"([^ (]+ = |return )(.*)", line)
        return statement(parts[1], parts[2]) if parts and len(line) > WIDTH else [line]

    def loop(self, name: str, first: ast.expr, stop: ast.expr) -> str:
        limits = f"{self.shifted(first, 0)}, {self.shifted(stop, 0)}"
        return f"for {name} in range({limits.removeprefix('0, ')}):"

    def integer(self, number: int) -> Code:
        return Code(str(number), ATOM, "int")

    def decimal(self, digits: str) -> Code:
        return Code(f"real({digits})" if digits.isdigit() else f'real("{digits}")')

    def converted(self, integer: Code) -> Code:
        return Code(f"real({integer.text})")
