# SPDX-License-Identifier: MIT
"""The default methods, on the simulated person."""

import time
from dataclasses import replace

import numpy
from scipy import signal

from .rig import ECG, OPTICAL, Rig

MOST_ECG_INSTRUCTIONS = 80
MOST_OPTICAL_INSTRUCTIONS = 1000
MOST_FILTER_PASSES = 1.7

NOISY_ECG = replace(ECG, settings=("sim.ecg_noise=0.2",))
# The pulse is about 3600 counts from peak to trough.
NOISY_OPTICAL = replace(OPTICAL, settings=("sim.noise=2000",))
# As long as a record of MIT-BIH.
TIMED_ECG = replace(ECG, seconds=1800)
QRS_BAND_HZ = (5, 30)
N_ROUNDS = 15


def best_times_s(rig: Rig) -> tuple[float, float]:
    """Of the monitor and of the filter. They take turns, so both meet the same load."""
    samples = numpy.array(rig.samples(TIMED_ECG))
    sections = signal.butter(2, QRS_BAND_HZ, "bandpass", fs=TIMED_ECG.rate_hz, output="sos")
    monitor_s, filter_s = [], []
    for _ in range(N_ROUNDS):
        monitor_s.append(rig.cost(TIMED_ECG).cpu_s)
        start_s = time.thread_time()
        signal.sosfilt(sections, samples)
        filter_s.append(time.thread_time() - start_s)
    return min(monitor_s), min(filter_s)


def run(rig: Rig) -> None:
    for what, scene, at_most in (
            ("ECG at 360 Hz, clean: instructions a sample", ECG, MOST_ECG_INSTRUCTIONS),
            ("ECG at 360 Hz, noisy: instructions a sample", NOISY_ECG, MOST_ECG_INSTRUCTIONS),
            ("Red/IR at 100 Hz, clean: instructions a pair", OPTICAL, MOST_OPTICAL_INSTRUCTIONS),
            ("Red/IR at 100 Hz, noisy: instructions a pair", NOISY_OPTICAL,
             MOST_OPTICAL_INSTRUCTIONS)):
        rig.check(what, rig.instructions_per_frame(scene), at_most, decimals=1)

    monitor_s, filter_s = best_times_s(rig)
    rig.check(f"ECG: {1000 * monitor_s:.1f} ms over a sosfilt pass of {1000 * filter_s:.1f} ms",
              monitor_s / filter_s, MOST_FILTER_PASSES, decimals=2)
