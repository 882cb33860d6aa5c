# SPDX-License-Identifier: MIT
"""Prints each figure beside its target, and fails if one is missed."""

import argparse
import importlib
import sys
from pathlib import Path

from tests.accuracy.vitalsctl import Failure

from .rig import Rig


def main() -> None:
    known = sorted(path.stem.removeprefix("bench_")
                   for path in Path(__file__).parent.glob("bench_*.py"))
    parser = argparse.ArgumentParser(prog="python3 -m tests.bench", description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    options = parser.parse_args()
    if not set(options.names) <= set(known):
        parser.error(f"the benchmarks are {', '.join(known)}")

    rig = Rig(options.build)
    for name in options.names or known:
        benchmark = importlib.import_module(f"{__package__}.bench_{name}")
        print(f"{name}: {benchmark.__doc__}", flush=True)
        try:
            benchmark.run(rig)
        except Failure as failure:
            rig.misses.append(f"{name}: {failure}")
        print(flush=True)
    if rig.misses:
        sys.exit("\n  ".join(["Missed:", *rig.misses]))
    print("Every target is met.")


if __name__ == "__main__":
    main()
