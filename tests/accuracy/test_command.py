# SPDX-License-Identifier: MIT
"""The whole command with the real vitalsctl, on small databases in PhysioNet's forms."""

import math
import os
import struct
import subprocess
import sys

from .test_labels import COMMENT, NORMAL, InFolder, encode

SECONDS = 90
BEATS_S = [0.5 + 0.8 * i for i in range(112)]
BREATHS_S = range(1, SECONDS, 4)


def waves(rate_hz, delay_s, width_s):
    """A bump after each beat, which breathing swells and shifts."""
    times_s = [i / rate_hz for i in range(SECONDS * rate_hz)]
    return [round(1000 * math.exp(-(((t - delay_s - 0.1) % 0.8 - 0.4) / width_s) ** 2)
                  * (1 + 0.1 * math.sin(t * math.pi / 2)) + 50 * math.sin(t * math.pi / 2))
            for t in times_s]


class Command(InFolder):
    def write_wfdb(self, name, rate_hz, signals):
        self.write(f"{name}.hea", f"{name} {len(signals)} {rate_hz} {SECONDS * rate_hz}\n" +
                   "".join(f"{name}.dat 16 1000/mV 0 0 0 {sum(samples) % 65536} 0 {label}, \n"
                           for label, samples in signals.items()))
        frames = [sample for frame in zip(*signals.values()) for sample in frame]
        self.write(f"{name}.dat", struct.pack(f"<{len(frames)}h", *frames))

    def run_command(self):
        return subprocess.run([sys.executable, "-B", "-m", "tests.accuracy", "--vitalsctl",
                               os.environ["VITALSCTL"], self.folder],
                              capture_output=True, text=True)

    def table(self):
        process = self.run_command()
        self.assertEqual(process.returncode, 0, process.stderr)
        headings, _, *rows = ([cell.strip(" `") for cell in line.split("|")[1:-1]]
                              for line in process.stdout.splitlines() if line.startswith("|"))
        return {row[0]: dict(zip(headings, row)) for row in rows}, " ".join(process.stdout.split())

    def test_ecg_is_scored_against_its_labels_and_missing_databases_are_named(self):
        self.write_wfdb("100", 360, {"MLII": waves(360, 0, 0.015)})
        self.write("100.atr", encode([(round(360 * t), NORMAL, "") for t in BEATS_S[::2]]))
        rows, text = self.table()
        self.assertEqual(list(rows)[:2], ["ecg.method=adaptive", "ecg.method=pan-tompkins"])
        self.assertEqual(rows["ecg.method=adaptive"]["Found"], "100.00")
        self.assertAlmostEqual(float(rows["ecg.method=adaptive"]["Real"]), 50, delta=1)
        self.assertEqual(rows["ecg.method=adaptive"]["Rate wrong"], "100.00")
        self.assertIn("1 of 48 records", text)
        self.assertIn("Not found. Download it from https://physionet.org/content/bidmc/", text)

    def test_both_forms_of_bidmc_score_alike(self):
        signals = {"PLETH": waves(125, 0.3, 0.15), "II": waves(125, 0, 0.015)}
        self.write_wfdb("bidmc01", 125, signals)
        self.write("bidmc01.breath", encode([(125 * t, COMMENT, annotator) for t in BREATHS_S
                                             for annotator in ("ann1", "ann2")]))
        rows, _ = self.table()
        self.assertGreater(float(rows["ppg.method=adaptive"]["Beat F1"]), 99)
        self.assertLess(float(rows["respiration.method=adaptive"]["Breath error"]), 1)

        (self.folder / "bidmc01.breath").unlink()
        self.write("bidmc_01_Signals.csv", "Time [s], PLETH, II\n" + "".join(
            f"{i / 125:.2f},{pleth / 1000},{ecg / 1000}\n"
            for i, (pleth, ecg) in enumerate(zip(*signals.values()))))
        self.write("bidmc_01_Breaths.csv",
                   "ann1, ann2\n" + "".join(f"{125 * t},{125 * t}\n" for t in BREATHS_S))
        self.assertEqual(self.table()[0], rows)

    def test_an_empty_folder_fails_and_says_where_to_get_data(self):
        process = self.run_command()
        self.assertEqual((process.returncode, process.stdout), (1, ""))
        self.assertIn("https://physionet.org/content/nstdb/", process.stderr)

    def test_a_damaged_record_is_named(self):
        self.write_wfdb("100", 360, {"MLII": waves(360, 0, 0.015)})
        self.write("100.atr", encode([(180, NORMAL, "")]))
        os.truncate(self.folder / "100.dat", 1000)
        process = self.run_command()
        self.assertEqual((process.returncode, process.stdout), (1, ""))
        self.assertRegex(process.stderr, r"accuracy: .*100\.")
