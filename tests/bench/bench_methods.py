# SPDX-License-Identifier: MIT
"""The cost of a whole monitor with each method, for the manual."""

from dataclasses import replace

from tests.accuracy.report import markdown_table

from .rig import ECG, METHOD_KEYS, OPTICAL, Rig, Scene

HEADINGS = ("Method", "Signals", "Instructions a frame", "State, KiB")


def row(rig: Rig, scene: Scene, key: str, method: str) -> list[str]:
    scene = replace(scene, settings=(f"{key}={method}",))
    return [f"`{key}={method}`", f"{'/'.join(scene.roles)}, {scene.rate_hz} Hz",
            f"{rig.instructions_per_frame(scene):.0f}", f"{rig.cost(scene).state_bytes / 1024:.1f}"]


def run(rig: Rig) -> None:
    rows = [row(rig, ECG if key == "ecg.method" else OPTICAL, key, method)
            for key in METHOD_KEYS for method in rig.vitalsctl.methods(key)]
    print(markdown_table(HEADINGS, rows, 2))
