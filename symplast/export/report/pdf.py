"""Compile the report with a TeX engine, if the machine has one."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from symplast.errors import OutOfReach
from symplast.export.signature import SIGNATURE

ENGINES = ("pdflatex", "xelatex", "lualatex")
SECONDS, RUNS = 300, 3
HOW = (
    "Install TeX Live (on Debian or Ubuntu: apt install texlive-latex-recommended), MacTeX or "
    "MiKTeX, or upload the folder to Overleaf"
)


def compiled(files: Mapping[str, bytes], main: str = "report.tex") -> tuple[bytes, str]:
    """The PDF of some files, by their relative paths, and TeX's log.

    Raises `OutOfReach`, with what to do, if there is no engine or it fails.
    """
    engine = next(filter(shutil.which, ENGINES), None)
    if engine is None:
        raise OutOfReach(f"no TeX engine was found. {HOW}")
    with tempfile.TemporaryDirectory(prefix="symplast-") as folder:
        for name, content in files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(content)
        for _ in range(RUNS):
            if "Rerun" not in (log := _run(engine, Path(folder, main))):
                break
        pdf = Path(folder, main).with_suffix(".pdf").read_bytes()
    # The identifier comes from the folder's name. Blanking it keeps all offsets.
    pdf = re.sub(rb"/ID ?\[ ?<\w{32}> ?<\w{32}> ?\]", lambda found: b" " * len(found[0]), pdf)
    return pdf + f"% {SIGNATURE}\n".encode(), log


def _run(engine: str, source: Path) -> str:
    command = [engine, "-interaction=batchmode", "-halt-on-error", "-no-shell-escape", source.name]
    try:
        done = subprocess.run(
            command,
            cwd=source.parent,
            env=os.environ | {"SOURCE_DATE_EPOCH": os.environ.get("SOURCE_DATE_EPOCH", "0")},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise OutOfReach(f"{engine} did not finish: {error}") from None
    record = source.with_suffix(".log")
    log = (record.read_bytes() if record.exists() else done.stderr).decode("latin-1")
    if done.returncode or not source.with_suffix(".pdf").exists():
        cause = next(
            (line for line in log.splitlines() if line.startswith("!")), "it gave no cause"
        )
        advice = f". {HOW}" if "not found" in cause else ""
        raise OutOfReach(f"{engine} failed: {cause.strip('! .')}{advice}")
    return log
