"""The algorithms that emitted code needs, written once for all its languages.

These files are read, not run: the routines that a derivation needs are translated into C, Fortran,
MATLAB or mpmath. So they keep to what those languages share:

- Parameters are annotated. A local variable has the type of its first value.
- Arrays come from `zeros`. A routine returns one by writing into a `Filled` parameter.
- Statements are assignments, `if`, `while`, `for` over a `range`, and calls. Several assignments in
  one statement take place from left to right.
- `a if b else c` is only ever a whole value. A call that fills an array is a statement, or is
  assigned. A slice `a[k:]` is only ever an argument.
- `and` and `or` may work out both sides.
- Arithmetic follows IEEE 754: nothing raises, and a comparison with NaN is false.
- Fortran knows no letter case, so no two names in a routine differ by that alone.

Docstrings and comments on lines of their own go into the emitted file.
"""
