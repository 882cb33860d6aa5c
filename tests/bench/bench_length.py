# SPDX-License-Identifier: MIT
"""vitalsctl analyze on 24 and 240 hours of ECG, red and infrared, from a pipe."""

import json
import os
import re
import subprocess
from pathlib import Path
from typing import IO

from tests.accuracy.vitalsctl import Failure

from .rig import Rig, Scene

HOUR = Scene(("ecg", "red", "ir"), 50, 3600)
SHORT_HOURS, LONG_HOURS = 24, 240
# Ten, and room for a machine whose speed varies.
MOST_TIME_RATIO = 12


def rows_of(rig: Rig, scene: Scene) -> bytes:
    samples = iter(rig.samples(scene))
    return "".join(f"{1000 * ecg:.0f},{red:.0f},{ir:.0f}\n"
                   for ecg, red, ir in zip(samples, samples, samples)).encode()


def usage_of(pid: int) -> tuple[float, int]:
    """CPU time so far, and peak memory in KiB. getrusage() would give Python's peak."""
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    peak_kib = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK"), int(peak_kib)


def feed(pipe: IO[bytes], rows: bytes, times: int) -> None:
    try:
        for _ in range(times):
            pipe.write(rows)
        pipe.flush()
    except BrokenPipeError as error:
        raise Failure("analyze ended early.") from error


def run(rig: Rig) -> None:
    rows = rows_of(rig, HOUR)
    command = [rig.vitalsctl.path, "analyze", "-", "--format=jsonl", f"--rate={HOUR.rate_hz}",
               "--map=ecg=1,red=2,ir=3"]
    # A pipe cannot tell its length, so the short run is the start of the long one.
    with (subprocess.Popen(["tail", "-n", "10"], stdin=subprocess.PIPE,
                           stdout=subprocess.PIPE) as tail,
          subprocess.Popen(command, stdin=subprocess.PIPE, stdout=tail.stdin) as analyze):
        assert analyze.stdin
        feed(analyze.stdin, rows, SHORT_HOURS)
        short_s, short_kib = usage_of(analyze.pid)
        feed(analyze.stdin, rows, LONG_HOURS - SHORT_HOURS)
        long_s, long_kib = usage_of(analyze.pid)
        analyze.stdin.close()
        ending = tail.communicate()[0]

    if analyze.returncode != 0 or not any(
            event["t"] == LONG_HOURS * HOUR.seconds and event.get("pulse_rate")
            for event in map(json.loads, ending.splitlines())):
        raise Failure(f"analyze gave no pulse at the end of {LONG_HOURS} hours.")
    rig.check(f"Time: {long_s:.1f} s over {short_s:.1f} s", long_s / short_s, MOST_TIME_RATIO,
              decimals=1)
    rig.check(f"Growth from a peak of {short_kib} KiB, in KiB", long_kib - short_kib, 0)
