"""What MATLAB and Octave have in common. The formulas run in doubles."""

import ast
import re
from typing import ClassVar

from symplast.export.code.expressions import Code
from symplast.export.code.pruning import names_read
from symplast.export.code.writer import Writer, harmless, text_of
from symplast.export.python.layout import indent

USAGE = """\
Each function leg_N takes an array of the quantity that its leg names first, and returns
a structure of all load variables and outputs, and a status for each point. Parameters
are scalars, given by name, that default to their samples.

    f = formulas();
    [state, status] = f.leg_{0}({1}, '{2}', 1.01*f.sample.{2});
    ends = f.borders({0});"""
RESULTS = """\
Each function result_KEY returns a structure with the quantities of that result, NaN for
the others, and a status. Parameters are scalars, given by name, that default to their
samples.

    f = formulas();
    [state, status] = f.{0}('{2}', 1.01*f.sample.{2});
    answer = state.{1};"""

INTERFACE = """
% Points of a leg, with the conditions checked once.
function [state, status] = leg_points(leg, points, given)
    if ~isnumeric(points) || ~isreal(points)
        error('formulas:argument', 'The argument of a leg must be real numbers.');
    end
    [work, prepared] = prepare_for(given);
{names}
    found = zeros(numel(names), numel(points));
    status = zeros(size(points));
    for k = 1:numel(points)
        [out, status(k)] = point_of(work, prepared, leg, double(points(k)), found(:, k));
        found(:, k) = out;
    end
    for k = 1:numel(names)
        state.(names{{k}}) = reshape(found(k, :), size(points));
    end
end

% The argument at a leg's start and at the end of each stage.
function [borders, status] = leg_borders(leg, varargin)
{counts}
    if ~isscalar(leg) || ~any(numbers == leg)
        error('formulas:leg', 'The legs are %s.', mat2str(numbers));
    end
    [work, prepared] = prepare_for(varargin);
    [borders, status] = borders_of(work, prepared, leg, zeros(1, {most}));
    borders = borders(1:counts(numbers == leg));
end

% The work on the parameters, which is kept for the next call.
function [work, status] = prepare_for(given)
    persistent last kept verdict
    parameters = sample();
    for k = 1:2:numel(given)
        if ~ischar(given{{k}}) || ~isfield(parameters, given{{k}}) || k == numel(given)
            error('formulas:name', 'Give parameters as pairs of a name and a value: %s.', ...
                strjoin(fieldnames(parameters).', ', '));
        end
        number = given{{k + 1}};
        if ~isnumeric(number) || ~isreal(number) || ~isscalar(number)
            error('formulas:value', 'The parameter %s must be one real number.', given{{k}});
        end
        parameters.(given{{k}}) = double(number);
    end
    values = cell2mat(struct2cell(parameters));
    if ~isequal(values, last)
        last = [];
        [kept, verdict] = prepare(values, zeros(1, {size}));
        last = values;
    end
    work = kept;
    status = verdict;
end"""

REAL = """
% NaN where the value is complex.
function y = real_{0}({1})
    y = {0}({1});
    if ~isreal(y)
        y = NaN;
    end
end"""
PARTIAL = dict.fromkeys(("sqrt", "log", "asin", "acos", "acosh", "atanh"), "x") | {"power": "x, n"}


class Matlab(Writer):
    """Writes `formulas.m`. A routine returns the arrays that it fills, and then its `outcome`."""

    preface, usages = "For MATLAB and Octave.\n", (USAGE, RESULTS)
    words: ClassVar = {name: f"real_{name}" for name in PARTIAL} | {
        **{"and": "&&", "or": "||", "not ": "~", "!=": "~=", "True": "true", "False": "false"},
        **{"**": "^", "fmax": "max", "fmin": "min"},
        **{"NAN": "NaN", "INFINITY": "Inf", "PI": "pi", "EPS": "eps"},
    }
    forms: ClassVar = {
        **{"statement": "{};", "continued": " ...", "while": "while {}", "end loop": "end"},
        **{"if": "if {}", "elif": "elseif {}", "else": "else", "end if": "end"},
        **{"match": "switch {}", "case": "    case {}, {}", "end match": "end"},
    }
    accuracy: ClassVar = {"SHAKE": "32", "ROUNDING": "1e-12", "TOLERANCE": "1e-12"}
    reserved = re.compile(
        r"break|case|catch|classdef|continue|else|elseif|for|function|global|if|otherwise|parfor"
        r"|persistent|return|spmd|switch|try|while|do|until|unwind_protect(_cleanup)?|arguments"
        r"|end(for|function|if|parfor|spmd|switch|while|classdef|enumeration|events|methods)?"
        r"|end(properties|arguments|_try_catch|_unwind_protect)|varargin|varargout|nargin|nargout"
        r"|true|false|pi|NaN|Inf|leg_points|real_(sqrt|log|asin|acosh?|atanh|power)"
    )

    def source(self) -> str:
        courses, constants = self.plan.courses, self.program.constants
        lines = ["function f = formulas()", *(f"% {line}" for line in self.header()), ""]
        functions = [course.function or f"leg_{course.number}" for course in courses]
        lines += [f"    f.{name} = @{name};" for name in functions]
        lines += ["    f.borders = @leg_borders;", "    f.sample = sample();", "end"]
        lines += ["", "function parameters = sample()"]
        lines += [*(f"    parameters.{name} = {x};" for name, x in self.samples().items()), "end"]
        for name, course in zip(functions, courses, strict=True):
            number, argument = (
                course.number,
                "0" if course.function else self.names[course.argument],
            )
            head = "varargin" if course.function else f"{argument}, varargin"
            lines += ["", *self.comment(self.about(course))]
            lines.append(f"function [state, status] = {name}({head})")
            lines += [f"    [state, status] = leg_points({number}, {argument}, varargin);", "end"]
        counts = self.folded(f"numbers = {[course.number for course in courses]};")
        counts += self.folded(f"counts = {[len(course.borders) for course in courses]};")
        names = self.folded(f"names = {{{', '.join(map(repr, self.quantities))}}};")
        lines += INTERFACE.format(
            names="\n".join(indent(names)),
            counts="\n".join(indent(counts)),
            most=constants["MOST_BORDERS"],
            size=constants["WORK_SIZE"],
        ).splitlines()
        lines += ["", "% ---- The formulas ----", *self.translated(self.program.blocks)]
        lines += ["", "% ---- The way along a leg ----", *self.translated(self.program.runtime)]
        for name, arguments in PARTIAL.items():
            lines += REAL.format(name, arguments).splitlines() * (f"real_{name}" in self.spoken)
        return text_of(lines)

    def comment(self, text: str) -> list[str]:
        return [f"% {line}" for line in harmless(text)]

    def wrapped(self, body: list[str]) -> list[str]:
        routine, used = self.routine, names_read(self.routine.tree)
        results = [name for name, kind in routine.parameters.items() if kind == "Filled"]
        results += ["outcome"] * (routine.returns != "None")
        # A file has no constants of its own, so each function states those that it uses.
        constants = {**self.accuracy, **self.program.constants}
        stated = [self.folded(f"{name} = {x};") for name, x in constants.items() if name in used]
        head = f"function {_outputs(results)} = {routine.name}({', '.join(routine.parameters)})"
        return [
            *self.comment(self.prose(routine.purpose)),
            *self.folded(head),
            *indent(self.packed(stated)),
            *body,
            "end",
        ]

    def loop(self, name: str, first: ast.expr, stop: ast.expr) -> str:
        return f"for {name} = {self.shifted(first, 0)}:{self.shifted(stop, -1)}"

    def leave(self, value: str, last: bool) -> list[str]:
        return [f"outcome = {value};"] * bool(value) + ["return;"] * (not last)

    def invoked(self, target: str, call: ast.Call) -> str:
        kinds = self.program.routines[ast.unparse(call.func)].parameters.values()
        filled = [ast.unparse(x) for x, k in zip(call.args, kinds, strict=True) if k == "Filled"]
        return f"{_outputs(filled + [target] * bool(target))} = {self.expression(call).text}"

    def allocated(self, name: str, size: str) -> str:
        return f"{name} = zeros(1, {size})"

    def decimal(self, digits: str) -> Code:
        return Code(digits)

    def converted(self, integer: Code) -> Code:
        return integer

    def power(self, base: Code, exponent: Code) -> Code:
        if exponent.type == "int" or re.fullmatch(r"eps|[\d.]+", base.text):
            return super().power(base, exponent)
        return Code(f"{self.word('power')}({base.text}, {exponent.text})")

    def element(self, array: str, index: ast.expr) -> str:
        return f"{array}({self.shifted(index, 1)})"

    def tail(self, array: str, first: ast.expr) -> str:
        return f"{array}({self.shifted(first, 1)}:end)"


def _outputs(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"[{', '.join(names)}]"
