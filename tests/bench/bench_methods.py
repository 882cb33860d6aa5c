# SPDX-License-Identifier: MIT
"""The cost of a whole monitor with each method, for the manual."""

from dataclasses import replace

from tests.accuracy.report import markdown_table
from tests.accuracy.vitalsctl import DEFAULT_METHOD, method_settings

from .rig import ECG, METHOD_KEYS, OPTICAL, Rig, Scene

HEADINGS = ("Method", "Signals", "Instructions a frame", "Alone", "State, KiB")


def row(rig: Rig, scene: Scene, key: str, method: str) -> list[str]:
    checked = replace(scene, settings=(f"{key}={method}",))
    alone = replace(scene, settings=tuple(method_settings(key, method)))
    return [f"`{key}={method}`", f"{'/'.join(scene.roles)}, {scene.rate_hz} Hz",
            f"{rig.instructions_per_frame(checked):.0f}",
            "" if method == DEFAULT_METHOD else f"{rig.instructions_per_frame(alone):.0f}",
            f"{rig.cost(checked).state_bytes / 1024:.1f}"]


def run(rig: Rig) -> None:
    rows = [row(rig, ECG if key == "ecg.method" else OPTICAL, key, method)
            for key in METHOD_KEYS for method in rig.vitalsctl.methods(key)]
    print(markdown_table(HEADINGS, rows, 2))
    print("\n*Alone* is with `quality.method=none`.")
