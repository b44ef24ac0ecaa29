"""A derivation as standalone functions in NumPy, mpmath, C, Fortran and MATLAB.

`plan` finds the legs and their borders, and `outline` writes the formulas as `blocks` in a
restricted Python. `routines` adds what those need of the `runtime`, which is in the same Python.
`expressions` and `statements` translate it all, with the syntax from one of the `languages`.
"""

from symplast.export.code.files import NAMES, code_files, to_code

__all__ = ["NAMES", "code_files", "to_code"]
