# SPDX-License-Identifier: MIT
"""Runs vitalsctl, and reads what it prints."""

import json
import re
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

DEFAULT_METHOD = "adaptive"


class Failure(Exception):
    """Carries a message for the user."""


@dataclass
class Analysis:
    beats_s: list[float] = field(default_factory=list)
    reported_at_s: list[float] = field(default_factory=list)
    seconds: dict[int, dict[str, Any]] = field(default_factory=dict)

    def series(self, quantity: str) -> dict[int, float]:
        """The value in each second that has one."""
        return {second: readings[quantity] for second, readings in self.seconds.items()
                if readings[quantity] is not None}


def method_settings(key: str, method: str) -> list[str]:
    """The settings that show a method alone, without the default's judgement of its numbers."""
    return [f"{key}={method}"] + ([] if method == DEFAULT_METHOD else ["quality.method=none"])


@dataclass(frozen=True)
class Vitalsctl:
    path: str

    def run_analyze(self, arguments: Sequence[str]) -> subprocess.CompletedProcess[str]:
        try:
            return subprocess.run([self.path, "analyze", *arguments], stdin=subprocess.DEVNULL,
                                  capture_output=True, text=True, errors="replace")
        except OSError as error:
            raise Failure(f"{self.path}: {error.strerror}. Run make.") from error

    def methods(self, key: str) -> list[str]:
        """The choices of a setting, which the program lists when it is given a wrong one."""
        refusal = self.run_analyze(["-", "--set", f"{key}=?"]).stderr
        choices = re.search(rf"\b{DEFAULT_METHOD}(?:(?:,| or) [a-z0-9-]+)*", refusal)
        if not choices:
            raise Failure(f"cannot tell the choices of {key} from: {refusal.strip()}")
        return re.split(", | or ", choices[0])

    def analyze(self, arguments: Sequence[str], settings: Sequence[str]) -> Analysis:
        options = [f"--set={setting}" for setting in settings]
        process = self.run_analyze([*arguments, *options, "--format=jsonl"])
        if process.returncode != 0:
            raise Failure(process.stderr.strip() or
                          f"{self.path} ended with code {process.returncode} on {arguments[0]}.")
        analysis = Analysis()
        for event in map(json.loads, process.stdout.splitlines()):
            if event["event"] == "beat":
                analysis.beats_s.append(event["t"])
                analysis.reported_at_s.append(event["reported_at"])
            elif event["event"] == "vitals":
                analysis.seconds[event["t"]] = event
        return analysis
