import os
import pickle
import shutil
import subprocess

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
        if not (path := shutil.which(name)):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
        return path

    return find


@pytest.fixture
def typeset(program, tmp_path):
    """Run pdflatex on a source in the test's folder, and return its log."""
    command = [program("pdflatex"), "-draftmode", "-interaction=nonstopmode", "-halt-on-error"]

    def run(source):
        (tmp_path / "set.tex").write_text(source, encoding="ascii")
        done = subprocess.run([*command, "set.tex"], cwd=tmp_path, capture_output=True, timeout=120)
        log = (tmp_path / "set.log").read_text(encoding="latin-1")
        assert done.returncode == 0, log[-2000:]
        return log

    return run
