# SPDX-License-Identifier: MIT
import gzip
import math
import struct
import tempfile
import unittest
from pathlib import Path

from . import annotations
from .annotations import Annotation, parse_annotations
from .databases import DATABASES, files_under, find_records
from .vitalsctl import Failure

NORMAL, VENTRICULAR, NOISE, COMMENT, RHYTHM, FLUTTER_WAVE = 1, 5, 14, 22, 28, 31


def encode(marks):
    """A WFDB annotation file of (sample, code, note)."""
    content, before = b"", 0
    for sample, code, note in marks:
        step, before = sample - before, sample
        if not 0 <= step < 1024:
            content += struct.pack("<HhH", 59 << 10, step >> 16, step & 0xFFFF)
            step = 0
        content += struct.pack("<H", code << 10 | step)
        if note:
            content += struct.pack("<H", 63 << 10 | len(note)) + note.encode()
            content += b"\0" * (len(note) % 2)
    return content + b"\0\0"


class InFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name, content=b""):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        content = content.encode() if isinstance(content, str) else content
        path.write_bytes(gzip.compress(content) if path.suffix == ".gz" else content)
        return path


class Annotations(InFolder):
    def test_notes_fields_and_skips_take_no_time_of_their_own(self):
        content = bytes.fromhex("1270 03fc 284e0000"  # + at 18, with the note "(N\0"
                                "3b04 01f4 01f8"  # N 59 later, with a subtype and a channel
                                "00ec 0100 0200 0314"  # a skip of 65538, and V 3 after that
                                "0000")
        self.assertEqual(parse_annotations(content), [
            Annotation(18, RHYTHM, "(N"), Annotation(77, NORMAL), Annotation(65618, VENTRICULAR)])

    def test_flutter_is_a_span_and_only_beats_are_beats(self):
        marks = parse_annotations(encode([
            (100, NORMAL, ""), (150, NOISE, ""), (200, 32, ""), (250, FLUTTER_WAVE, ""),
            (300, 33, ""), (400, VENTRICULAR, ""), (450, RHYTHM, "(VT"), (500, 32, "")]))
        self.assertEqual(annotations.beat_times(marks, 100), [1, 4])
        self.assertEqual(annotations.flutter_spans(marks, 100), [(2, 3), (5, math.inf)])

    def test_a_file_cut_anywhere_is_refused(self):
        content = encode([(10, RHYTHM, "(AFIB"), (5000, NORMAL, "")])
        for length in range(len(content)):
            with self.assertRaisesRegex(Failure, "cut short"):
                annotations.read_annotations(self.write("100.atr", content[:length]))

    def test_every_form_gives_the_same_breaths(self):
        table = "breaths ann1 [signal sample no], breaths ann2\r\n125,250\r\n2500,NaN\r\n"
        marks = [(125, COMMENT, "ann1"), (2500, COMMENT, "ann1"), (250, COMMENT, "ann2")]
        for path in (self.write("a.csv", table), self.write("a.csv.gz", table),
                     self.write("a.breath", encode(marks))):
            self.assertEqual(annotations.read_breaths(path, 125), [[1, 20], [2]])

    def test_damaged_breaths_are_refused(self):
        for rows in ("", "1,NaN\n", "1\n", "<html>,\n"):
            with self.assertRaisesRegex(Failure, "Download it again"):
                annotations.read_breaths(self.write("a.csv", "ann1,ann2\n" + rows), 125)


class Finding(InFolder):
    def write_record(self, name, rate_hz, labels=".atr"):
        self.write(name + ".hea", f"# A comment\n{Path(name).name} 2 {rate_hz} 650000\n")
        self.write(name + labels)

    def found(self):
        files = list(files_under(self.folder))
        return [[record.signals.name for record in find_records(database, files)]
                for database in DATABASES]

    def test_each_record_is_found_once_in_any_folder(self):
        for name in ("physionet.org/files/mitdb/1.0.0/100", "copy/100", "copy/x_mitdb/x_108",
                     "noise/118e06", "noise/118e24", "noise/118e_6"):
            self.write_record(name, 360)
        self.write_record("another database/101", 128)
        self.write_record("b/bidmc01", 125, ".breath")
        self.write_record("b/bidmc02", 125, ".breath")
        self.write("b/bidmc_csv/bidmc_01_Breaths.csv")
        self.write("b/bidmc_csv/bidmc_01_Signals.csv.gz")
        (self.folder / "copy/loop").symlink_to(self.folder)
        self.assertEqual(self.found(), [["100.hea"], ["118e06.hea"],
                                        ["bidmc_01_Signals.csv.gz", "bidmc02.hea"]])

    def test_labels_without_signals_are_an_error(self):
        self.write("100.atr")
        with self.assertRaisesRegex(Failure, "no 100.hea beside it"):
            self.found()
