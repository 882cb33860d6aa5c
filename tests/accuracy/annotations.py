# SPDX-License-Identifier: MIT
"""Reads PhysioNet's labels: WFDB annotation files, and BIDMC's tables of breaths."""

import csv
import gzip
import math
import struct
import zlib
from dataclasses import dataclass
from pathlib import Path

from .vitalsctl import Failure

# N L R a V F J A S E j / Q, then B ? e n f r. A flutter wave (31) is no beat.
BEAT_CODES = frozenset([*range(1, 14), 25, 30, 34, 35, 38, 41])
FLUTTER_ON, FLUTTER_OFF = 32, 33
# From SKIP up, a code is no annotation: it moves the time, or describes the annotation before it.
SKIP, NOTE_TEXT = 59, 63
# A word holds a code above this many bits of time since the annotation before.
STEP_BITS = 10
BREATH_ANNOTATORS = ("ann1", "ann2")


@dataclass
class Annotation:
    sample: int
    code: int
    note: str = ""


def read_file(path: Path) -> bytes:
    try:
        content = path.read_bytes()
        return gzip.decompress(content) if path.suffix == ".gz" else content
    except (OSError, EOFError, zlib.error) as error:
        raise Failure(f"cannot read {path}: {error}. Download it again.") from error


def parse_annotations(content: bytes) -> list[Annotation]:
    """Raises struct.error if the end mark is missing."""
    annotations: list[Annotation] = []
    sample = position = 0
    while word := struct.unpack_from("<H", content, position)[0]:
        code, step = divmod(word, 1 << STEP_BITS)
        position += 2
        if code == SKIP:
            high, low = struct.unpack_from("<hH", content, position)
            sample += (high << 16) + low
            position += 4
        elif code == NOTE_TEXT:
            if annotations:
                text = content[position:position + step]
                annotations[-1].note = text.decode("latin-1").strip("\0 ")
            position += step + step % 2
        elif code < SKIP:
            sample += step
            annotations.append(Annotation(sample, code))
    return sorted(annotations, key=lambda annotation: annotation.sample)


def read_annotations(path: Path) -> list[Annotation]:
    try:
        return parse_annotations(read_file(path))
    except struct.error as error:
        raise Failure(f"{path} is cut short. Download it again.") from error


def beat_times(annotations: list[Annotation], rate_hz: float) -> list[float]:
    return [mark.sample / rate_hz for mark in annotations if mark.code in BEAT_CODES]


def flutter_spans(annotations: list[Annotation], rate_hz: float) -> list[tuple[float, float]]:
    ends = [mark.sample / rate_hz for mark in annotations if mark.code == FLUTTER_OFF]
    starts = [mark.sample / rate_hz for mark in annotations if mark.code == FLUTTER_ON]
    return [(start, min((end for end in ends if end >= start), default=math.inf))
            for start in starts]


def read_breath_table(path: Path) -> list[list[float]]:
    """A column of sample numbers for each annotator; NaN pads the shorter one."""
    rows = [row for row in csv.reader(read_file(path).decode("latin-1").splitlines()[1:]) if row]
    try:
        columns = [[float(row[i].strip() or "nan") for row in rows]
                   for i in range(len(BREATH_ANNOTATORS))]
    except (ValueError, IndexError) as error:
        raise Failure(f"{path} is not two columns of numbers. Download it again.") from error
    return [sorted(filter(math.isfinite, column)) for column in columns]


def read_breaths(path: Path, rate_hz: float) -> list[list[float]]:
    """The times of the breaths, by each annotator."""
    if path.suffix == ".breath":
        marks = read_annotations(path)
        samples = [[float(mark.sample) for mark in marks if mark.note == annotator]
                   for annotator in BREATH_ANNOTATORS]
    else:
        samples = read_breath_table(path)
    if not all(samples):
        raise Failure(f"{path} lacks the breaths of one annotator. Download it again.")
    return [[sample / rate_hz for sample in column] for column in samples]
