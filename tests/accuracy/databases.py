# SPDX-License-Identifier: MIT
"""Finds the records of each database under a folder, by the names of their files."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .annotations import read_file
from .vitalsctl import Failure


@dataclass(frozen=True)
class Database:
    name: str  # PhysioNet's
    title: str
    n_records: int
    rate_hz: int
    role: str
    column: str
    # For each form: a pattern for the file of labels, whose first group names the record, and the
    # name of the file of signals beside it.
    forms: tuple[tuple[str, str], ...]

    @property
    def address(self) -> str:
        return f"https://physionet.org/content/{self.name}/1.0.0/"


DATABASES = (
    Database("mitdb", "MIT-BIH Arrhythmia Database", 48, 360, "ecg", "1",
             ((r"([12]\d\d)\.atr", "{}.hea"),)),
    Database("nstdb", "MIT-BIH Noise Stress Test Database at 12, 6 and 0 dB", 6, 360, "ecg", "1",
             ((r"(11[89]e(?:12|06|00))\.atr", "{}.hea"),)),
    Database("bidmc", "BIDMC PPG and Respiration Dataset", 53, 125, "ppg", "PLETH",
             ((r"bidmc_(\d\d)_Breaths\.csv(?:\.gz)?", "bidmc_{}_Signals.csv"),
              (r"bidmc(\d\d)\.breath", "bidmc{}.hea"))),
)


def read_header(header: Path) -> tuple[float, int]:
    """The rate and the number of samples of a WFDB record."""
    text = read_file(header).decode("latin-1")
    record_line = re.search(r"^[^#\s]\S* +\d+ +(\d+(?:\.\d*)?)\S*(?: +(\d+))?", text, re.MULTILINE)
    if not record_line:
        raise Failure(f"{header} is not a WFDB header. Download it again.")
    return float(record_line[1]), int(record_line[2] or 0)


@dataclass(frozen=True)
class Record:
    database: Database
    signals: Path
    labels: Path

    def arguments(self, role: str, column: str) -> list[str]:
        # BIDMC's tables round their times, so the rate is given.
        return [str(self.signals), f"--rate={self.database.rate_hz}", f"--map={role}={column}"]


def files_under(top: Path) -> Iterator[Path]:
    """Follows links, and enters each folder once."""
    seen = set()
    for folder, subfolders, names in os.walk(top.absolute(), followlinks=True):
        if os.path.realpath(folder) in seen:
            subfolders.clear()
            continue
        seen.add(os.path.realpath(folder))
        subfolders.sort()
        yield from (Path(folder, name) for name in sorted(names))


def signals_beside(labels: Path, name: str) -> Path:
    for path in (labels.with_name(name), labels.with_name(name + ".gz")):
        if path.exists():
            return path
    raise Failure(f"{labels} has no {name} beside it. Download the whole database.")


def find_records(database: Database, files: list[Path]) -> list[Record]:
    """Each record once, even if it is there in two forms or two folders."""
    records: dict[str, Record] = {}
    for pattern, signals_name in database.forms:
        for labels in files:
            match = re.fullmatch(pattern, labels.name)
            if not match or match[1] in records:
                continue
            signals = signals_beside(labels, signals_name.format(match[1]))
            # Other databases have records named 100 too, at other rates.
            if signals.suffix != ".hea" or read_header(signals)[0] == database.rate_hz:
                records[match[1]] = Record(database, signals, labels)
    return [records[name] for name in sorted(records)]
