# SPDX-License-Identifier: MIT
"""Scores every method on the PhysioNet databases under a folder, and prints Markdown."""

import argparse
import sys
import textwrap
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from . import methods, report
from .databases import DATABASES, Database, Record, files_under, find_records
from .scoring import Reference, pooled
from .vitalsctl import Failure, Vitalsctl

PAGE_WIDTH = 100


def describe_agreement(references: Sequence[Reference]) -> str:
    n_seconds = sum(int(reference.duration_s) for reference in references)
    n_disputed = sum(not reference.is_sound(second, second) for reference in references
                     for second in range(int(reference.duration_s)))
    n_beats = sum(len(reference.beats_s) for reference in references)
    return (f"It labels no beats, so the reference is the {n_beats} that this library's "
            f"`{'` and `'.join(methods.WITNESSES)}` both find in lead {methods.WITNESS_LEAD}. "
            f"The time around their disagreements, {report.percent(n_disputed, n_seconds)} % of "
            "all, is left out. Pulses are shifted by one constant for each record.")


def score_database(vitalsctl: Vitalsctl, database: Database,
                   records: list[Record]) -> tuple[list[list[str]], str]:
    """Returns rows of the table, and a note on what was scored."""
    if not records:
        return [], f"Not found. Download it from {database.address} and unpack it."
    print(f"Scoring {len(records)} records of {database.name}", file=sys.stderr)
    with ProcessPoolExecutor() as pool:
        references, scores = zip(*pool.map(partial(methods.score_record, vitalsctl), records))
    note = f"{len(records)} of {database.n_records} records."
    if len(records) < database.n_records:
        note += f" The rest are at {database.address}."
    if database.role == "ppg":
        note += " " + describe_agreement(references)
    return [report.score_row(method, database.name, pooled(score[method] for score in scores))
            for method in scores[0]], note


def score_folder(vitalsctl: Vitalsctl, folder: Path) -> str:
    files = list(files_under(folder))
    rows, notes = [], []
    for database, records in [(each, find_records(each, files)) for each in DATABASES]:
        more_rows, note = score_database(vitalsctl, database, records)
        rows += more_rows
        notes.append(textwrap.fill(f"- {database.name}, the {database.title}: {note}", PAGE_WIDTH,
                                   subsequent_indent="  ", break_on_hyphens=False))
    if not rows:
        reason = "holds none of the databases" if folder.is_dir() else "is not a folder"
        raise Failure("\n".join([f"{folder} {reason}.", *notes]))
    return "\n".join([report.markdown_table(report.HEADINGS, rows, 2), "", report.LEGEND, *notes])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m tests.accuracy", description=__doc__)
    parser.add_argument("--vitalsctl", default="build/vitalsctl")
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    try:
        print(score_folder(Vitalsctl(options.vitalsctl), options.folder.expanduser()))
    except Failure as failure:
        sys.exit(f"accuracy: {failure}")


if __name__ == "__main__":
    main()
