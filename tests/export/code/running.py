"""Run emitted code in each language, the way that its header says to."""

import subprocess
from types import ModuleType

import mpmath
import numpy as np
from sympy import S

from symplast.derivation import Stage, State
from symplast.export.code import to_code
from symplast.export.code.files import WRITERS
from symplast.export.code.outline import Outline
from symplast.export.code.plan import Plan
from symplast.export.python import Emitted
from tests.implicit import W, one_leg

PROGRAMS = {"c": "gcc", "fortran": "gfortran", "matlab": "octave"}
FILES = {"c": "formulas.c", "fortran": "formulas.f90", "matlab": "formulas.m"}


def explicit(deflection, where=(), **parts):
    """One stage up to W = 1. What must grow in it makes the code guard against cancellation."""
    formulas = State({"W": W, "v": S(deflection)})
    parts = parts or {"growing": (W,)}
    return one_leg([Stage(1, "W", W, S(0), S(1), 1, "", formulas, **parts)], where)


def load_mpmath(derivation):
    module = ModuleType("formulas_mpmath")
    exec(to_code(derivation, "mpmath"), vars(module))
    return module


def in_mpmath(derivation, calls):
    """A row of quantities for each call, which is a leg, an argument and some parameters."""
    module = load_mpmath(derivation)
    names = dict(zip(map(str, derivation.sample), module.borders.__kwdefaults__, strict=False))
    rows = []
    with mpmath.workdps(15):
        for leg, argument, at in calls:
            keywords = {names[name]: x for name, x in at.items()}
            rows.append([*getattr(module, f"leg_{leg}")(argument, **keywords).values()])
    return np.array(rows, dtype=float)


def in_numpy(derivation, calls):
    emitted = Emitted(derivation)
    return np.array([[*emitted(f"leg_{leg}", x, at=at).values()] for leg, x, at in calls])


def in_language(language, derivation, calls, folder, program=lambda name: name, options=()):
    """The rows of quantities, and the status of each. A call of a result has no argument."""
    writer = WRITERS[language](Outline(Plan(derivation), machine=True), "")
    (folder / FILES[language]).write_text(writer.source(), "utf-8")
    calls = [
        (
            leg,
            x if x is None else float(x),
            {writer.names[name]: float(n) for name, n in at.items()},
        )
        for leg, x, at in calls
    ]
    command = [program(PROGRAMS[language]), *options]
    printed = {"c": _c, "fortran": _fortran, "matlab": _matlab}[language](
        writer, calls, folder, command
    )
    table = np.array(printed.split(), dtype=float).reshape(len(calls), -1)
    return table[:, 1:], table[:, 0].astype(int)


def run(command, folder, silent=True):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr[:3000]
    assert not (silent and done.stderr), done.stderr[:3000]
    return done.stdout


def _c(writer, calls, folder, command):
    (folder / "formulas.h").write_text(writer.include_file(), "utf-8")
    lines = ['#include "formulas.h"', "#include <stdio.h>", "int main(void) {"]
    lines += ["formulas_parameters p; formulas_state s; (void)p;"]
    for leg, x, at in calls:
        lines += ["p = formulas_sample;", *(f"p.{name} = {n!r};" for name, n in at.items())]
        call = f"result_{leg}(" if x is None else f"leg_{leg}({x!r}, "
        lines.append(f'printf("%d ", formulas_{call}{"&p" if at else "NULL"}, &s));')
        lines += [f'printf("%.17g ", s.{name});' for name in writer.quantities]
    (folder / "main.c").write_text("\n".join([*lines, "return 0; }", ""]))
    strict = ["-std=c99", "-Wall", "-Wextra", "-pedantic"]
    run([*command, *strict, "formulas.c", "main.c", "-lm", "-o", "in_c"], folder)
    return run([folder / "in_c"], folder)


def _fortran(writer, calls, folder, command):
    lines = ["program main", "use formulas", "implicit none", "integer :: status"]
    lines += ["type(formulas_parameters) :: p", "type(formulas_state) :: s"]
    for leg, x, at in calls:
        lines += ["p = formulas_parameters()", *(f"p%{k} = {_double(n)}" for k, n in at.items())]
        call = f"result_{leg}(" if x is None else f"leg_{leg}({_double(x)}, "
        lines.append(f"s = {call}{'p, ' if at else 'status='}status)")
        lines.append("print '(i2, *(es26.17e3))', status, s")
    (folder / "main.f90").write_text("\n".join([*lines, "end program main", ""]))
    strict = ["-std=f2008", "-Wall", "-fcheck=bounds"]
    run([*command, *strict, "formulas.f90", "main.f90", "-o", "in_fortran"], folder)
    return run([folder / "in_fortran"], folder)


def _double(x):
    return f"{x:.17e}".replace("e", "d")


def _matlab(writer, calls, folder, command):
    # Octave objects to what only it understands, but its own files are full of that.
    lines = ["warning('error', 'Octave:language-extension');", "f = formulas();"]
    lines += ["warning('off', 'Octave:language-extension');"]
    for leg, x, at in calls:
        given = "".join(f", '{name}', {n!r}" for name, n in at.items())
        call = f"result_{leg}({given[2:]})" if x is None else f"leg_{leg}({x!r}{given})"
        lines.append(f"[s, status] = f.{call};")
        lines.append("fprintf('%.17g ', status, cell2mat(struct2cell(s)));")
    (folder / "main.m").write_text("\n".join(lines))
    return run([*command, "--no-gui", "--norc", "--quiet", "-W", "-H", "main.m"], folder, False)
