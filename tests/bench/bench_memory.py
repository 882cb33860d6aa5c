# SPDX-License-Identifier: MIT
"""A monitor of ECG and light, with every combination of methods."""

from itertools import product

from .rig import METHOD_KEYS, Rig, Scene

MOST_STATE_KIB = 64
ROLES = ("ecg", "red", "ir", "ambient")
RATES_HZ = (20, 100, 360, 4000)
# Long enough for breathing and variability to be measured.
SECONDS = 70


def run(rig: Rig) -> None:
    combinations = list(product(*([f"{key}={method}" for method in rig.vitalsctl.methods(key)]
                                  for key in METHOD_KEYS)))
    n_allocations = 0
    for rate_hz in RATES_HZ:
        costs = [rig.cost(Scene(ROLES, rate_hz, SECONDS, settings)) for settings in combinations]
        n_allocations += sum(cost.n_allocations for cost in costs)
        rig.check(f"Largest state at {rate_hz} Hz, in KiB",
                  max(cost.state_bytes for cost in costs) / 1024, MOST_STATE_KIB, decimals=1)
    rig.check("Allocations after set-up", n_allocations, 0)
