"""From a data file as people save it, or from arrays, to columns of numbers."""

from symplast.verification.data.reading.files import read_file
from symplast.verification.data.reading.header import Columns, Names
from symplast.verification.data.reading.table import Table, read_arrays

__all__ = ["Columns", "Names", "Table", "read_arrays", "read_file"]
