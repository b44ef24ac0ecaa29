import os
import pickle
import shutil

import pytest

import symplast


@pytest.fixture(scope="session")
def derived(tmp_path_factory):
    """The derivation of a catalogue entry by name, made once for all workers of a run."""
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        folder = folder.parent

    def find(name):
        path = folder / f"{name}.pickle"
        if not path.exists():
            entry = symplast.catalogue()[name]
            script = isinstance(entry, symplast.Script)
            aside = path.with_suffix(f".{os.getpid()}")
            aside.write_bytes(pickle.dumps(entry.derive() if script else symplast.derive(entry)))
            aside.replace(path)
        return pickle.loads(path.read_bytes())

    return find


@pytest.fixture(scope="session")
def program():
    """The path of an outside program. Without it a test is skipped, but fails in CI."""

    def find(name):
        if path := shutil.which(name):
            return path
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")

    return find
