"""The algorithms that emitted code needs, written once for all its languages.

These files are read, not run: `translation` turns the routines that a derivation needs into C,
Fortran, MATLAB or mpmath. So they keep to what those languages share:

- Parameters are annotated. A local variable has the type of its first value.
- Arrays come from `zeros`. A routine returns one by writing into a `Filled` parameter.
- Statements are assignments, `if`, `while`, `for` over a `range`, and calls. `a if b else c` is
  only ever a whole value, and so is a call that fills an array.
- `and` and `or` may work out both sides. `/` never has two integers.
- Arithmetic follows IEEE 754: nothing raises, and a comparison with NaN is false.

Docstrings and comments on lines of their own go into the emitted file.

A `run` is one pass over the formulas. Run 0 gives the result, and the others, with larger rounding
errors, show how good it is. Where nothing is `GUARDED` there is only run 0, and the translation
leaves that parameter out.
"""
