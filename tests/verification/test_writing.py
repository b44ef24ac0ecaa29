import errno
import runpy
from dataclasses import replace
from pathlib import Path

import pytest

from symplast.errors import InputError
from symplast.verification import write
from symplast.verification.writing import FILES


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture
def no_tex(monkeypatch):
    monkeypatch.setattr("symplast.export.report.pdf.ENGINES", ("no-such-engine",))


def test_it_writes_the_same_files_again_and_keeps_the_users(two_bars, tmp_path, program):
    program("pdflatex")
    folder = tmp_path / "new" / "out"
    assert write(two_bars, folder).ok
    (folder / "notes.txt").write_text("mine")
    first = contents(folder)
    assert first.keys() >= {*FILES, "notes.txt", "figures/structure.pdf", "figures/history.svg"}
    assert first["report.pdf"].startswith(b"%PDF")
    assert runpy.run_path(str(folder / "formulas.py"))["leg_1"](6)["v"] == pytest.approx(0.006)
    assert b"All agree" in first["report.tex"]
    write(two_bars, folder)
    assert contents(folder) == first


@pytest.mark.parametrize("name", FILES)
def test_it_refuses_to_replace_a_users_file(two_bars, tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=f"{name} was not written by Symplast"):
        write(two_bars, tmp_path)
    assert contents(tmp_path) == {name: b"mine"}


def test_without_tex_the_rest_is_written_with_advice(two_bars, tmp_path, no_tex, caplog):
    assert write(two_bars.with_symbols({"N_pp": "N"}), tmp_path).ok
    assert set(FILES) - contents(tmp_path).keys() == {"report.pdf"}
    assert "report.pdf was not written: no TeX engine was found. Install" in caplog.text
    assert "no formula holds N_pp" in caplog.text


def test_files_of_an_earlier_derivation_do_not_stay(two_bars, tmp_path, no_tex):
    write(two_bars, tmp_path)
    outdated = {"opensees_model.py", "figures/structure.svg"}
    assert outdated <= contents(tmp_path).keys()
    write(replace(two_bars, model=None), tmp_path)
    assert not outdated & contents(tmp_path).keys()


def test_a_file_is_no_folder(two_bars, tmp_path):
    (tmp_path / "out").write_text("mine")
    with pytest.raises(InputError, match="is a file, not a folder"):
        write(two_bars, tmp_path / "out")


def test_a_full_disk_leaves_the_old_files(two_bars, tmp_path, monkeypatch, no_tex):
    write(two_bars, tmp_path)
    before, write_bytes = contents(tmp_path), Path.write_bytes

    def filling(path, content):
        write_bytes(path, content[:100])
        if content.startswith(b"\x89PNG"):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", filling)
    with pytest.raises(InputError, match="No space left"):
        write(replace(two_bars, title="Another"), tmp_path)
    assert contents(tmp_path) == before


def test_a_failure_and_an_unfinished_derivation_are_stated(two_bars, tmp_path, no_tex):
    assert not write(replace(two_bars, conditions=(), unfinished="too hard"), tmp_path).ok
    reports = "report.tex", "report.html", "report.md", "equations.tex"
    for name in (*reports, "formulas.py", "code/formulas.c", "code/formulas.f90"):
        text = (tmp_path / name).read_text().lower()
        assert "verification failed" in text
        assert "too hard" in text
