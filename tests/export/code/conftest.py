import numpy as np
import pytest
from numpy.testing import assert_array_equal

from tests.export.code.running import PROGRAMS, in_language, in_mpmath, in_numpy


@pytest.fixture
def results_in(program, tmp_path):
    """The rows and statuses that a compiled language or Octave gives for some calls."""
    return lambda language, derivation, calls: in_language(
        language, derivation, calls, tmp_path, program
    )


@pytest.fixture
def agreed(results_in):
    """The rows from mpmath and the statuses, once each other language has agreed to 1e-12."""

    def check(derivation, calls):
        exact = in_mpmath(derivation, calls)
        found = {language: results_in(language, derivation, calls) for language in PROGRAMS}
        size = np.where(np.isfinite(exact), np.abs(exact), 0).max(axis=0)
        for name, (rows, _) in {**found, "numpy": (in_numpy(derivation, calls), None)}.items():
            assert_array_equal(np.isnan(rows), np.isnan(exact), err_msg=name)
            close = np.isclose(rows, exact, rtol=0, atol=1e-12 * size, equal_nan=True)
            assert close.all(), (name, rows[~close], exact[~close])
        statuses = [status.tolist() for _, status in found.values()]
        assert statuses[0] == statuses[1] == statuses[2]
        return exact, statuses[0]

    return check
