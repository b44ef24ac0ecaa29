"""Names, headers, and the folder of files."""

import ast
import csv
import re
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import S

import symplast
from symplast.derivation import Abbreviation, Derivation, Root, Stage, State
from symplast.errors import InputError, OutOfReach
from symplast.export import to_python
from symplast.export.code import NAMES, code_files, to_code
from symplast.export.code.naming import ascii_spelled
from symplast.export.code.writer import harmless
from symplast.export.signature import SIGNATURE
from tests.export.code.running import explicit, run
from tests.implicit import W, a

LANGUAGES = ["numpy", "mpmath", "c", "fortran", "matlab"]
HOSTILE = (
    "a */ b /* \"\"\" ''' %{\n%}\r#error\u2028end\f??/\n!$omp & \u202e \0 \\N{x} {n1} {0} "
    f"coding: utf-7, =1+1 {'y' * 200} σ \\"
)
COLLIDING = (
    "lambda int end if E e I i pi PI NAN eps Inf gamma y1 M_PI sqrt sqrtl real wp known out at run "
    "t1 T2 n1 n2 σ_y sigma_y α₁ 荷 _x __LINE__ class stage_1 first_root below blurred status state "
    f"parameters formulas mp size max function until out_ {'long' * 20}_a {'long' * 20}_b"
)


def test_colliding_names_are_renamed_and_keep_their_values(agreed):
    symbols = [sympy.Symbol(name) for name in COLLIDING.split()]
    load, total, root = map(sympy.Symbol, ("double", "zeros", "While"))
    where = (
        Abbreviation(total, sum(symbol / (k + 1) for k, symbol in enumerate(symbols))),
        Root(root, total * load - root**2, S(0), sympy.oo, None, True),
    )
    formulas = State({"double": load, "Double": root, "u(tip)": sympy.Mul(*symbols[-6:]) * load})
    derivation = Derivation(
        sample={symbol: S(k + 1) for k, symbol in enumerate(symbols)},
        load_variables=("double",),
        outputs=("Double", "u(tip)"),
        where=where,
        stages=(Stage(1, "double", load, S(0), S(2), 1, "", formulas),),
    )
    calls = [(1, 1, {symbol.name: (k + 1) * (k + 2)}) for k, symbol in enumerate(symbols)]
    rows, _ = agreed(derivation, calls)
    assert rows[:, 1] ** 2 == pytest.approx([len(symbols) + k + 1 for k in range(len(symbols))])
    said = {
        "mpmath": ["lambda is lambda_", "out is out__", "known is known_"],
        "c": ["int is int_", "M_PI is M_PI_", "σ_y is sigma_y_", "α₁ is alpha1", "_x is x_x"],
        "fortran": ["e is e_", "i is i_", "wp is wp_", "Double is Double_", "u(tip) is u_tip_"],
        "matlab": ["end is end_", "until is until_", "pi is pi_", "荷 is u8377"],
    }
    for language, renames in said.items():
        header = re.sub(r"\n(?: \* |[!%] )?", " ", to_code(derivation, language))
        assert [each for each in renames if f" {each}" not in header] == []
        assert " gamma is " not in header


def test_text_stays_text(cycle, agreed):
    stages = tuple(replace(stage, event=HOSTILE) for stage in cycle.stages)
    hostile = replace(cycle, title=HOSTILE, source=HOSTILE, stages=stages)
    calls = [(1, 3, {}), (2, 1, {})]
    assert agreed(hostile, calls)[0][:, 0].tolist() == [3, 1]
    plain, loaded = (
        ast.parse(to_code(derivation, "mpmath", warning=warning)).body
        for derivation, warning in ((cycle, ""), (hostile, HOSTILE))
    )
    assert [ast.dump(node) for node in plain[1:]] == [ast.dump(node) for node in loaded[1:]]


@settings(derandomize=True, deadline=None)
@given(st.text(st.sampled_from("*/?\\\n\r\u2028 a")) | st.text())
def test_no_text_ends_or_extends_a_comment(text):
    for line in harmless(text, 12):
        assert line.isprintable()
        assert not re.search(r"\*/|/\*|\?\?|\\$", line)


@settings(derandomize=True, deadline=None)
@given(st.text(min_size=1, max_size=70))
def test_any_name_has_a_spelling(name):
    assert re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,47}", ascii_spelled(name))


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_header(cycle, language):
    source = to_code(replace(cycle, unfinished="it snaps"), language, warning="NOT VERIFIED")
    assert SIGNATURE in "".join(source.splitlines()[:2])
    said = ["A cycle", "NOT VERIFIED", "UNFINISHED: it snaps", "Source: Made up", "b < 4*a"]
    assert [
        each for each in [*said, "s < 20, throughout stage 2"] if each not in source[:2500]
    ] == []


def test_the_folder(cycle):
    files = code_files(cycle, "NOT VERIFIED")
    assert tuple(files) == NAMES
    assert all(SIGNATURE in text and "NOT VERIFIED" in text for text in files.values())
    assert files["formulas.c"] == to_code(cycle, "C", warning="NOT VERIFIED")
    assert to_code(cycle, "numpy") == to_python(cycle)


def test_no_cell_of_the_table_is_a_formula():
    outputs = ("=1+1", "@SUM(A1)", "-v", "a;=b", "leg")
    formulas = State({"W": W} | dict.fromkeys(outputs, a * W))
    stage = Stage(1, "W", W, S(0), S(1), 1, "", formulas)
    text = code_files(replace(explicit(W), outputs=outputs, stages=(stage,)), HOSTILE)[
        "reference.csv"
    ]
    for delimiter in ",;":
        cells = [cell for row in csv.reader(text.splitlines(), delimiter=delimiter) for cell in row]
        assert not [cell for cell in cells if cell.strip().startswith(("=", "@", "+", "-"))]
    assert text.splitlines()[2].startswith("leg_number,stage,W,'=1+1,")


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_a_file_holds_only_what_it_needs_and_shares_terms(language):
    term = sympy.sqrt(a + W**2)
    source = to_code(explicit(term + W / term + sympy.sin(term), growing=()), language)
    assert not re.search("first_root|newton|quadrature|blurred|zone|survey\\(work, ", source)
    assert len(re.findall(r"sqrtl?\((?:a \+|W\W|powl)", source)) == 1


def test_the_matlab_file_has_none_of_octaves_own_syntax(derived):
    lines = to_code(derived("nakamura_column"), "matlab").splitlines()
    code = "\n".join(line.partition("%")[0] for line in lines)
    assert not re.findall(
        r'[#!"]|\*\*|\+\+|[-+*/]=|\bend(?:if|for|while|function|switch)|\)\(', code
    )


def test_compare_reads_the_reference_values(derived, tmp_path):
    derivation, table = derived("nakamura_three_bar"), tmp_path / "reference.csv"
    table.write_text(code_files(derivation)["reference.csv"])
    assert symplast.compare(derivation, table, tolerance=1e-12).ok


def test_what_cannot_be_written_is_refused(cycle):
    with pytest.raises(InputError, match="'rust': use numpy, mpmath, c, fortran, matlab"):
        to_code(cycle, "rust")
    with pytest.raises(OutOfReach, match="no leg"):
        to_code(Derivation(sample={a: S(1)}), "c")
    assert code_files(Derivation(sample={a: S(1)})) == {}
    with pytest.raises(OutOfReach, match="the function erf"):
        to_code(explicit(sympy.erf(W)), "fortran")
    huge = explicit(W * S(10) ** 400)
    with pytest.raises(OutOfReach, match="beyond the range"):
        to_code(huge, "matlab")
    assert tuple(code_files(huge)) == ("formulas_mpmath.py", "reference.csv")


CALLERS = {
    "gcc": (
        "main.c",
        """#include <stdio.h>
        #include "formulas.h"
        int main(void) {
            const double loads[] = {1, 9, 5};
            double ends[FORMULAS_MOST_BORDERS];
            formulas_state states[3];
            printf("%d ", formulas_points(1, 3, loads, NULL, states));
            printf("%g %g %g ", states[0].W, states[1].W, states[2].W);
            formulas_borders(2, &formulas_sample, ends);
            return printf("%g %g", ends[0], ends[1]) < 0;
        }""",
        ["-O2", "-std=c99", "-Wall", "-Wextra", "-pedantic", "formulas.c", "main.c", "-lm"],
    ),
    "gfortran": (
        "main.f90",
        """use formulas
        type(formulas_state) :: states(3)
        integer :: status
        states = leg_points(1, [1d0, 9d0, 5d0], status=status)
        associate (ends => leg_borders(2, formulas_parameters(a=3d0)))
            print *, status, states%W, ends(1:2)
        end associate
        end""",
        ["-O2", "-std=f2008", "-Wall", "formulas.f90", "main.f90"],
    ),
    "octave": (
        "main.m",
        """f = formulas();
        [state, status] = f.leg_1([1; 9; 5]);
        assert(isequal(size(state.v), size(status), [3, 1]));
        fail("f.leg_1(1, 'A', 3)", 'a name and a value: a, b');
        fail("f.leg_1(1, 'a', [2, 3])", 'one real number');
        fprintf('%g ', max(status), state.W, f.borders(2, 'a', f.sample.a + 1));""",
        ["--norc", "--quiet", "-W", "-H", "main.m"],
    ),
}


@pytest.mark.parametrize("name", CALLERS)
def test_many_points_and_the_borders(cycle, program, tmp_path, name):
    main, text, options = CALLERS[name]
    for file, source in {**code_files(cycle), main: text}.items():
        (tmp_path / file).write_text(source, "utf-8")
    printed = run([program(name), *options], tmp_path, silent=name != "octave")
    numbers = (printed or run([tmp_path / "a.out"], tmp_path)).split()
    assert [str(float(x)) for x in numbers] == ["1.0", "1.0", "nan", "5.0", "5.0", "0.0"]


def test_the_examples_of_the_manual_run(program, tmp_path):
    page = (Path(__file__).parents[3] / "docs/code.md").read_text("utf-8")
    first, *examples, table = re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)
    exec(first, names := {})
    files = code_files(names["result"])
    assert table in files["reference.csv"]
    files |= zip(("main.py", "main.c", "main.f90", "main.m"), examples, strict=True)
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-8")
    run([program("gcc"), "formulas.c", "main.c", "-lm", "-o", "c"], tmp_path)
    run([program("gfortran"), "formulas.f90", "main.f90", "-o", "fortran"], tmp_path)
    octave = [program("octave"), *CALLERS["octave"][2]]
    commands = [[sys.executable, "main.py"], [tmp_path / "c"], [tmp_path / "fortran"], octave]
    exact = 2**0.5 * 1000 * (55000 - 120.1 * 250) / (120.1 * 200000)
    printed = [float(run(command, tmp_path, silent=False)) for command in commands]
    assert printed == pytest.approx([exact] * 4, rel=1e-14)
