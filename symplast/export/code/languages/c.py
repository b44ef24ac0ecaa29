"""C99. The formulas run in `long double`, behind functions that take and give `double`."""

import ast
import re
from functools import cached_property
from typing import ClassVar

from symplast.export.code.blocks import FUNCTIONS
from symplast.export.code.expressions import ATOM, POWER, Code
from symplast.export.code.plan import Course
from symplast.export.code.routines import STATUSES, Routine
from symplast.export.code.statements import WIDTH
from symplast.export.code.writer import Writer, harmless, text_of
from symplast.export.folding import fold
from symplast.export.python.layout import indent

TYPES = {"Real": "real ", "int": "int ", "bool": "int ", "None": "void "}
TYPES |= {"Reals": "const real *", "Filled": "real *"}

USAGE = """\
Each function formulas_leg_N takes the quantity that its leg names first, fills in all
load variables and outputs, and returns a status. NULL stands for the sample parameters.

    formulas_parameters parameters = formulas_sample;
    formulas_state state;
    parameters.{2} *= 1.01;
    int status = formulas_leg_{0}({1}, &parameters, &state);"""
RESULTS = """\
Each function formulas_result_KEY fills in the quantities of that result, sets the others
to NaN, and returns a status. NULL stands for the sample parameters.

    formulas_state state;
    int status = formulas_{0}(NULL, &state);
    double answer = state.{1};"""

POINTS = """\
int formulas_points(int leg, size_t count, const double *arguments,
                    const formulas_parameters *parameters, formulas_state *states)"""
BORDERS = "int formulas_borders(int leg, const formulas_parameters *parameters, double *borders)"

INTERFACE = """
static int prepare_for(const formulas_parameters *parameters, real *work)
{{
    const formulas_parameters *p = parameters ? parameters : &formulas_sample;
{given}
    return prepare(given, work);
}}

{points}
{{
    real work[WORK_SIZE] = {{0}}, out[QUANTITY_COUNT] = {{0}};
    const int prepared = prepare_for(parameters, work);
    int worst = prepared;
    for (size_t k = 0; k < count; k++) {{
        const int status = point_of(work, prepared, leg, arguments[k], out);
        worst = status > worst ? status : worst;
{copied}
    }}
    return worst;
}}

{borders}
{{
    real work[WORK_SIZE] = {{0}}, out[MOST_BORDERS] = {{0}};
    const int prepared = prepare_for(parameters, work);
    const int status = borders_of(work, prepared, leg, out);
    for (int k = 0; k < MOST_BORDERS; k++) {{
        borders[k] = (double)out[k];
    }}
    return status;
}}"""


class C(Writer):
    """Writes `formulas.c`, which repeats `formulas.h` so as to stand alone."""

    has_choice, usages = True, (USAGE, RESULTS)
    preface = (
        "Compile with: cc -std=c99 -O2 -c formulas.c, link with -lm, and do without -ffast-math.\n"
    )
    words: ClassVar = {name: f"{name}l" for name in (*FUNCTIONS, "fmax", "fmin")} | {
        **{"abs": "fabsl", "and": "&&", "or": "||", "not ": "!", "True": "1", "False": "0"},
    }
    forms: ClassVar = {
        **{"statement": "{};", "continued": "", "while": "while ({}) {{", "end loop": "}"},
        **{"if": "if ({}) {{", "elif": "}} else if ({}) {{", "else": "} else {", "end if": "}"},
        **{"match": "switch ({}) {{", "case": "case {}: {} break;", "end match": "}"},
    }
    accuracy: ClassVar = {
        "PI": "3.14159265358979323846264338327950288L",
        "EPS": "LDBL_EPSILON",
        "SHAKE": "32",
        "ROUNDING": "1e-12",
        "TOLERANCE": "1e-12",
    }
    # With the keywords of C++, for the header, and the macros of the headers and compilers in use.
    reserved = re.compile(
        r"auto|break|case|char|const|continue|default|do|double|else|enum|extern|float|for|goto|if"
        r"|inline|int|long|register|restrict|return|short|signed|sizeof|static|struct|switch|asm"
        r"|typedef|union|unsigned|void|volatile|while|typeof|bool|true|false|and|or|not|xor|class"
        r"|new|delete|this|template|typename|namespace|using|public|private|protected|friend|try"
        r"|virtual|operator|catch|throw|export|explicit|mutable|constexpr|nullptr|alignas|alignof"
        r"|NULL|linux|unix|i386|errno|math_errhandling|MATH_ERR(NO|EXCEPT)|HUGE(_VAL[FL]?)?"
        r"|MAXFLOAT|DECIMAL_DIG|(FP|FLT|L?DBL|FORMULAS)_\w*[A-Z0-9]|formulas_\w*[a-z0-9]"
        r"|M_(E|LOG2E|LOG10E|LN2|LN10|PI|PI_[24]|[12]_PI|2_SQRTPI|SQRT2|SQRT1_2)"
        r"|(a?(sin|cos|tan)h?|atan2|sqrt|exp|log|fabs|pow)l"
    )

    def source(self) -> str:
        program = self.program
        constants = [f"static const real {name} = {x};" for name, x in self.accuracies().items()]
        counts = {name: x for name, x in program.constants.items() if isinstance(x, int)}
        constants += _braced("enum", [f"{name} = {x}" for name, x in counts.items()])
        for name, table in program.constants.items():
            if isinstance(table, list):
                constants += _braced(f"static const int {name}[] =", list(map(str, table)))
        samples = [f".{name} = {number}" for name, number in self.samples().items()]
        return text_of(
            self._declarations(),
            ["", "#include <float.h>", "#include <math.h>", "", "typedef long double real;", ""],
            _braced("const formulas_parameters formulas_sample =", samples),
            ["", "/* What the routines below the formulas need. */", *constants],
            [line for r in program.runtime for line in self.folded(f"{_head(r)};")],
            ["", "/* ---- The formulas ---- */", *self.translated(program.blocks)],
            ["", "/* ---- The way along a leg ---- */", *self.translated(program.runtime)],
            ["", "/* ---- The functions to call ---- */", *self._interface()],
        )

    def include_file(self) -> str:
        """The text of `formulas.h`."""
        return text_of(self._declarations())

    def _prototype(self, course: Course) -> str:
        rest = "const formulas_parameters *parameters, formulas_state *state"
        if course.function:
            return f"int formulas_{course.function}({rest})"
        return f"int formulas_leg_{course.number}(double {self.names[course.argument]}, {rest})"

    def _declarations(self) -> list[str]:
        lines = ["/*", *(f" * {line}" for line in self.header()), " */", ""]
        lines += ["#ifndef FORMULAS_H", "#define FORMULAS_H", "", "#include <stddef.h>", ""]
        lines += ["#ifdef __cplusplus", 'extern "C" {', "#endif", ""]
        for kind, names in (("parameters", self.parameters), ("state", self.quantities)):
            members = indent(fold(f"double {', '.join(names)};", WIDTH, 4))
            lines += ["typedef struct {", *members, f"}} formulas_{kind};", ""]
        lines += _braced("enum", [f"FORMULAS_{name} = {x}" for name, x in STATUSES.items()])
        lines += [f"enum {{ FORMULAS_MOST_BORDERS = {self.program.constants['MOST_BORDERS']} }};"]
        lines += ["", "extern const formulas_parameters formulas_sample;"]
        for course in self.plan.courses:
            lines += [
                "",
                *self.comment(self.about(course)),
                *self.folded(f"{self._prototype(course)};"),
            ]
        return [
            *lines,
            "",
            "/* Many points of a leg, with the conditions checked once. The highest status. */",
            f"{POINTS};",
            "",
            "/* The argument at a leg's start and at the end of each stage, and then NaN, up to",
            "   FORMULAS_MOST_BORDERS numbers. */",
            f"{BORDERS};",
            *("", "#ifdef __cplusplus", "}", "#endif", "", "#endif"),
        ]

    def _interface(self) -> list[str]:
        given = _braced("const real given[] =", [f"p->{name}" for name in self.parameters])
        copied = [f"states[k].{name} = (double)out[{k}];" for k, name in enumerate(self.quantities)]
        lines = INTERFACE.format(
            given="\n".join(indent(given)),
            copied="\n".join(indent(indent(copied))),
            points=POINTS,
            borders=BORDERS,
        ).splitlines()
        for course in self.plan.courses:
            argument = "(double){0}" if course.function else self.names[course.argument]
            point = f"{course.number}, 1, &{argument}"
            lines += ["", *self.folded(self._prototype(course)), "{"]
            lines += [f"    return formulas_points({point}, parameters, state);", "}"]
        return lines

    def comment(self, text: str) -> list[str]:
        lines = "\n   ".join(harmless(text))
        return f"/* {lines} */".splitlines()

    def wrapped(self, body: list[str]) -> list[str]:
        early = [name for name in self.locals if name not in self._declared]
        declarations = [
            f"{TYPES[kind]}{', '.join(f'{name} = 0' for name in names)};"
            for kind in ("int", "bool", "Real")
            if (names := [name for name in early if self.types[name] == kind])
        ]
        self._declared.clear()
        return [
            *self.comment(self.prose(self.routine.purpose)),
            *self.folded(_head(self.routine)),
            "{",
            *indent(line for each in declarations for line in self.folded(each)),
            *body,
            "}",
        ]

    @cached_property
    def _declared(self) -> set[str]:
        """The variables of the routine at hand that are declared where they get a value."""
        return set()

    def assigned(self, name: str, value: str, first: bool) -> str:
        statement = super().assigned(name, value, first)
        if not first or self.depth > 1:
            return statement
        self._declared.add(name)
        return f"{'const ' * bool(self.renamed)}{TYPES[self.types[name]]}{statement}"

    def allocated(self, name: str, size: str) -> str:
        self._declared.add(name)
        return f"real {name}[{size}] = {{0}}"

    def joined(self, one: str, other: str) -> str:
        kind = re.match(r"(const )?(real|int) ", other)
        if kind and one.rpartition("; ")[2].startswith(kind[0]):
            return f"{one[:-1]}, {other[kind.end() :]}"
        return super().joined(one, other)

    def loop(self, name: str, first: ast.expr, stop: ast.expr) -> str:
        start, end = self.shifted(first, 0), self.shifted(stop, 0)
        return f"for ({name} = {start}; {name} < {end}; {name}++) {{"

    def decimal(self, digits: str) -> Code:
        return Code(f"{digits}.0L" if digits.isdigit() else f"{digits}L")

    def converted(self, integer: Code) -> Code:
        return Code(f"(real){integer.inside(ATOM)}", POWER)

    def passed(self, number: Code) -> Code:
        return number._replace(type="Real")

    def power(self, base: Code, exponent: Code) -> Code:
        return Code(f"powl({base.text}, {exponent.text})")

    def tail(self, array: str, first: ast.expr) -> str:
        return f"&{self.element(array, first)}"

    def array(self, entries: list[str]) -> str:
        return f"(real[]){{{', '.join(entries)}}}"

    def choice(self, test: Code, one: Code, other: Code) -> str:
        return f"{test.text} ? {one.text} : {other.text}"


def _head(routine: Routine) -> str:
    listed = ", ".join(f"{TYPES[kind]}{name}" for name, kind in routine.parameters.items())
    return f"static {TYPES[routine.returns]}{routine.name}({listed or 'void'})"


def _braced(head: str, entries: list[str]) -> list[str]:
    listed = ", ".join(entries)
    if len(head + listed) < WIDTH:
        return [f"{head} {{ {listed} }};"]
    return [f"{head} {{", *indent(fold(listed, WIDTH)), "};"]
