"""Fortran 2008. The formulas run in extended precision, behind functions in `real64`."""

import ast
import re
from typing import ClassVar

from symplast.export.code.expressions import Code
from symplast.export.code.naming import COMMON
from symplast.export.code.routines import STATUSES
from symplast.export.code.statements import WIDTH
from symplast.export.code.writer import Writer, harmless, text_of
from symplast.export.folding import fold
from symplast.export.python.layout import indent

TYPES = {"Real": "real(wp)", "int": "integer", "bool": "logical"}
TYPES |= {"Reals": "real(wp)", "Filled": "real(wp)"}
# A line may have 132 characters.
LONGEST_LINE = 108

USAGE = """\
Each function leg_N takes the quantity that its leg names first, and returns all load
variables and outputs. The parameters default to their samples; the status is optional.

    use formulas
    type(formulas_parameters) :: parameters
    type(formulas_state) :: state
    parameters%{2} = 1.01d0*parameters%{2}
    state = leg_{0}({1}, parameters, status)"""
RESULTS = """\
Each function result_KEY returns the quantities of that result, and NaN for the others.
The parameters default to their samples; the status is optional.

    use formulas
    type(formulas_state) :: state
    state = {0}(status=status)
    print *, state%{1}"""

RESULT = """\
function {name}(parameters, status) result(state)
    type(formulas_parameters), intent(in), optional :: parameters
    integer, intent(out), optional :: status
    type(formulas_state) :: state, states(1)
    states = leg_points({number}, [0.0_real64], parameters, status)
    state = states(1)
end function {name}"""

LEG = """
function leg_{number}({argument}, parameters, status) result(state)
    real(real64), intent(in) :: {argument}
    type(formulas_parameters), intent(in), optional :: parameters
    integer, intent(out), optional :: status
    type(formulas_state) :: state, states(1)
    states = leg_points({number}, [{argument}], parameters, status)
    state = states(1)
end function leg_{number}"""

INTERFACE = """
! Many points of a leg, with the conditions checked once. The status is the highest.
function leg_points(leg, arguments, parameters, status) result(states)
    integer, intent(in) :: leg
    real(real64), intent(in) :: arguments(:)
    type(formulas_parameters), intent(in), optional :: parameters
    integer, intent(out), optional :: status
    type(formulas_state) :: states(size(arguments))
    real(wp) :: work(0:WORK_SIZE - 1), out(0:QUANTITY_COUNT - 1)
    integer :: prepared, here, k
    call prepare_for(parameters, work, prepared)
    if (present(status)) status = prepared
    do k = 1, size(arguments)
        call point_of(work, prepared, leg, real(arguments(k), wp), out, here)
        if (present(status)) status = max(status, here)
{copied}
    end do
end function leg_points

! The argument at a leg's start and at the end of each stage, and then NaN.
function leg_borders(leg, parameters, status) result(borders)
    integer, intent(in) :: leg
    type(formulas_parameters), intent(in), optional :: parameters
    integer, intent(out), optional :: status
    real(real64) :: borders(MOST_BORDERS)
    real(wp) :: work(0:WORK_SIZE - 1), out(0:MOST_BORDERS - 1)
    integer :: prepared, here
    call prepare_for(parameters, work, prepared)
    call borders_of(work, prepared, leg, out, here)
    if (present(status)) status = here
    borders = real(out, real64)
end function leg_borders

subroutine prepare_for(parameters, work, status)
    type(formulas_parameters), intent(in), optional :: parameters
    real(wp), intent(out) :: work(0:)
    integer, intent(out) :: status
    type(formulas_parameters) :: p
    if (present(parameters)) p = parameters
    work = 0
{call}
end subroutine prepare_for"""

SPECIAL = """
pure function {0}() result(x)
    real(wp) :: x
    x = ieee_value(1.0_wp, {1})
end function {0}"""
EXTREME = """
! Unlike {1}, this is sure to pass over a NaN.
pure function {0}(a, b) result(x)
    real(wp), intent(in) :: a, b
    real(wp) :: x
    x = merge(a, b, a {2} b .or. ieee_is_nan(b))
end function {0}"""
SUPPORT = {
    "nan()": SPECIAL.format("nan", "ieee_quiet_nan"),
    "infinity()": SPECIAL.format("infinity", "ieee_positive_inf"),
    "fmax": EXTREME.format("fmax", "max", ">"),
    "fmin": EXTREME.format("fmin", "min", "<"),
}


class Fortran(Writer):
    """Writes the module `formulas`. A routine that fills an array gives its value as `outcome`."""

    preface = (
        "Compile with: gfortran -O2 -c formulas.f90, and do without -ffast-math and -ffpe-trap.\n"
    )
    usages = USAGE, RESULTS
    words: ClassVar = {
        **{"and": ".and.", "or": ".or.", "not ": ".not. ", "True": ".true.", "False": ".false."},
        **{"!=": "/=", "break": "exit", "NAN": "nan()", "INFINITY": "infinity()"},
        **{"isnan": "ieee_is_nan", "isfinite": "ieee_is_finite"},
    }
    forms: ClassVar = {
        **{"statement": "{}", "continued": " &", "while": "do while ({})", "end loop": "end do"},
        **{"if": "if ({}) then", "elif": "else if ({}) then", "else": "else", "end if": "end if"},
        **{"match": "select case ({})", "case": "case ({}); {}", "end match": "end select"},
    }
    accuracy: ClassVar = {
        "PI": "acos(-1.0_wp)",
        "EPS": "epsilon(1.0_wp)",
        "SHAKE": "32",
        "ROUNDING": "1e-12_wp",
        "TOLERANCE": "1e-12_wp",
    }
    # Fortran would allow its keywords as names, but no reader would thank it.
    reserved = re.compile(
        rf"{COMMON.pattern}|wp|real64|states|leg_points|formulas_(parameters|state)|if|then|else"
        r"|end|do|call|case|type|use|integer|logical|function|subroutine|return|exit|stop|result",
        re.IGNORECASE,
    )

    def source(self) -> str:
        program, routines = self.program, ["", "! ---- The functions to call ----"]
        for course in self.plan.legs:
            leg = LEG.format(number=course.number, argument=self.names[course.argument])
            routines += ["", *self.comment(self.about(course)), *leg.splitlines()[1:]]
        for course in self.plan.results:
            result = RESULT.format(number=course.number, name=course.function)
            routines += ["", *self.comment(self.about(course)), *result.splitlines()]
        copied = [f"states(k)%{x} = real(out({k}), real64)" for k, x in enumerate(self.quantities)]
        given = self.array([f"p%{name}" for name in self.parameters])
        routines += INTERFACE.format(
            copied="\n".join(indent(indent(copied))),
            call="\n".join(indent(self.folded(f"call prepare({given}, work, status)"))),
        ).splitlines()
        routines += ["", "! ---- The formulas ----", *self.translated(program.blocks)]
        routines += ["", "! ---- The way along a leg ----", *self.translated(program.runtime)]
        for word, text in SUPPORT.items():
            routines += text.splitlines() * (word in self.spoken)
        return text_of(
            [f"! {line}" for line in self.header()],
            ["", "module formulas", *indent(self._specification()), "", "contains"],
            [*indent(routines), "", "end module formulas"],
        )

    def _specification(self) -> list[str]:
        legs = [course.function or f"leg_{course.number}" for course in self.plan.courses]
        samples = self.samples().items()
        lines = [
            "use, intrinsic :: iso_fortran_env, only: real64",
            "use, intrinsic :: ieee_arithmetic",
            "implicit none",
            "private",
            f"public :: {', '.join(legs)}, leg_points, leg_borders",
            "",
            "type, public :: formulas_parameters",
            *(f"    real(real64) :: {name} = {number}_real64" for name, number in samples),
            "end type formulas_parameters",
            "",
            "type, public :: formulas_state",
            *(f"    real(real64) :: {name}" for name in self.quantities),
            "end type formulas_state",
            "",
            *(f"integer, parameter, public :: FORMULAS_{k} = {x}" for k, x in STATUSES.items()),
            "",
            "! The formulas run on 18 digits or more, if the compiler has them.",
            "integer, parameter :: extended = selected_real_kind(18)",
            "integer, parameter :: wp = merge(extended, real64, extended > 0)",
            *(f"real(wp), parameter :: {name} = {x}" for name, x in self.accuracies().items()),
        ]
        for name, x in self.program.constants.items():
            bounds = f"(0:{len(x) - 1})" if isinstance(x, list) else ""
            lines.append(f"integer, parameter :: {name}{bounds} = {x}")
        return [part for line in lines for part in self.folded(line)]

    def same(self, identifier: str) -> str:
        return identifier.lower()

    def comment(self, text: str) -> list[str]:
        return [f"! {line}" for line in harmless(text)]

    def wrapped(self, body: list[str]) -> list[str]:
        routine, declared = self.routine, dict[str, list[str]]()
        for name, kind in routine.parameters.items():
            intent = "inout" if kind == "Filled" else "in"
            shape = "(0:)" * (kind in ("Reals", "Filled"))
            declared.setdefault(f"{TYPES[kind]}, intent({intent})", []).append(name + shape)
        listed, valued = list(routine.parameters), routine.returns != "None"
        kind = "function" if valued and not self.fills(routine.name) else "subroutine"
        if valued:
            intent = ", intent(out)" * (kind == "subroutine")
            declared.setdefault(TYPES[routine.returns] + intent, []).append("outcome")
            listed += ["outcome"] * bool(intent)
        for name, size in self.locals.items():
            last = size and (int(size) - 1 if size.isdigit() else f"{size} - 1")
            variable = self.renamed.get(name, name) + f"(0:{last})" * bool(size)
            declared.setdefault(TYPES[self.types[name]], []).append(variable)
        head = f"pure recursive {kind} {routine.name}({', '.join(listed)})"
        declarations = [
            f"{attributes} :: {line.strip().removesuffix(',')}"
            for attributes, names in declared.items()
            for line in _listed(names)
        ]
        return [
            *self.comment(self.prose(routine.purpose)),
            *self.folded(head + " result(outcome)" * (kind == "function")),
            *indent(declarations),
            *body,
            f"end {kind} {routine.name}",
        ]

    def folded(self, line: str) -> list[str]:
        lines = []
        for part in super().folded(line):
            while len(part) > LONGEST_LINE:  # With a mark on both sides, a line may end anywhere.
                lines.append(f"{part[:WIDTH]}&")
                part = f"        &{part[WIDTH:]}"
            lines.append(part)
        return lines

    def loop(self, name: str, first: ast.expr, stop: ast.expr) -> str:
        return f"do {name} = {self.shifted(first, 0)}, {self.shifted(stop, -1)}"

    def leave(self, value: str, last: bool) -> list[str]:
        return [f"outcome = {value}"] * bool(value) + ["return"] * (not last)

    def invoked(self, target: str, call: ast.Call) -> str:
        return f"call {self.expression(call).text[:-1]}{f', {target}' * bool(target)})"

    def allocated(self, name: str, size: str) -> str:
        return f"{name} = 0"

    def decimal(self, digits: str) -> Code:
        return Code(f"{digits}.0_wp" if digits.isdigit() else f"{digits}_wp")

    def converted(self, integer: Code) -> Code:
        return Code(f"real({integer.text}, wp)")

    def element(self, array: str, index: ast.expr) -> str:
        return f"{array}({self.expression(index).text})"

    def tail(self, array: str, first: ast.expr) -> str:
        return f"{array}({self.expression(first).text}:)"

    def array(self, entries: list[str]) -> str:
        return f"[real(wp) :: {', '.join(entries)}]"


def _listed(names: list[str]) -> list[str]:
    """Names with commas, on lines that end between two of them."""
    lines = fold(", ".join(name.replace(" ", "\0") for name in names), WIDTH - 24)
    return [line.replace("\0", " ") for line in lines]
