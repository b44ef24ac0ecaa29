import os
from importlib.util import find_spec

import pytest


@pytest.fixture
def folder(tmp_path):
    """A place to run OpenSeesPy. Without that package a test is skipped, but fails in CI."""
    if not find_spec("openseespy"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("openseespy is not installed")
    return tmp_path
