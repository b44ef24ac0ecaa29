from dataclasses import replace

import sympy

from symplast.derivation import Abbreviation
from symplast.export import to_text

ACCOUNT = """\
A cycle
Source: Made up
Sample, for the values in [brackets]: a = 2, b = 5

Leg 1
  Stage 1: W rises from 0 to a   [2]
      v = W*c/a
    Event: bar_1 yields
  Stage 2: x = x(AB) rises from 1 to r   [1.58114]
      s = c*x
      W = a*x**2
      v = s
      epsilon_p(bar_1) = s - c
    Event: W reaches b

Leg 2
  Stage 3: W falls from b to 0
      v = c*(r + (W - b)/a)
    Event: W is 0

First yield
  W = a   [2]
  v = c   [2.41421]

End of leg 1
  W = b   [5]
  v = c*r   [3.81721]

Residual state, at the end of leg 2
  v = c*(r - b/a)   [-2.21833]
  epsilon_p(bar_1) = c*(r - 1)   [1.40299]

Conditions: each parameter has the sign of its sample, and
  a <= b
  b < 4*a
  s < 20, throughout stage 2

Abbreviations
  c = 1 + sqrt(a)   [2.41421]
  r is the first root, from 1 towards b/a, of b - a*r**2 = 0   [1.58114]

Note: Nothing buckles.
"""


def test_the_account(cycle):
    assert to_text(cycle) == ACCOUNT


def test_an_unfinished_derivation_says_so(cycle):
    assert "UNFINISHED: two hinges travel" in to_text(
        replace(cycle, unfinished="two hinges travel")
    )


def test_a_long_formula_is_broken_before_its_signs(cycle):
    a, b, k = sympy.symbols("a b k")
    long = Abbreviation(k, sympy.expand((a - b) ** 20))
    assert "k = " not in to_text(replace(cycle, where=(*cycle.where, long)))
    text = to_text(replace(cycle, where=(*cycle.where, long), conditions=(k > 0,)))
    assert max(map(len, text.splitlines())) < 120
    printed = text.partition("  k = ")[2].partition("[")[0]
    assert sympy.parse_expr(f"({printed})") == long.formula
