# SPDX-License-Identifier: MIT
"""Checks the RL78 image, prints its budgets, and fails if one is missed."""

import argparse
import sys
from dataclasses import dataclass
from pathlib import Path

from . import layout
from .image import RAM, VECTORS, Flaw, Image
from .stack import Stack

KB = 1024
CPU_MHZ = 24
CYCLE_US = 5000

# What the vendor's note has no counterpart of: the link to a host. All else is charged to its
# features, the C runtime and the queue included. Most of bytes.o is the CRC.
HOST_LINK = ("h1d/spi.o", "core/link.o", "core/server.o", "core/stream.o", "core/settings.o",
             "core/bytes.o")


@dataclass(frozen=True)
class Budget:
    name: str
    used: int
    limit: int
    unit: str
    detail: str

    def __str__(self) -> str:
        verdict = "MISSED" if self.used > self.limit else "ok"
        return (f"{self.name:<27}{self.used:>6} of {self.limit:>5} {self.unit:<7}"
                f"{verdict:<7}{self.detail}").rstrip()


def flash_budgets(image: Image) -> list[Budget]:
    total = len(image.flash)
    link = sum(part.size for part in image.parts
               if part.file.endswith(HOST_LINK) and part.address not in RAM)
    return [Budget("Flash, the note's features", total - link, 31 * KB // 2, "bytes", ""),
            Budget("Flash, in all", total, 24 * KB, "bytes", f"host link {link}")]


def ram_budget(image: Image) -> Budget:
    stack = Stack(image.code, image.names)
    main_loop = stack.depth(image.symbols["_main"])
    # Interrupts do not nest.
    interrupt = max(stack.depth(image.vector(vector)) for vector in VECTORS[1:])
    return Budget("RAM", image.static_ram + main_loop + interrupt, 9 * KB // 2, "bytes",
                  f"static {image.static_ram}, stack {main_loop} + {interrupt}")


def time_budgets(clocks: dict[str, int]) -> list[Budget]:
    core, board, bus = (clocks[name] for name in ("worst_cycle", "board_cycle", "transfers"))
    cycle = core + board + bus
    available = CYCLE_US * CPU_MHZ

    def handler(board_part: str, core_part: str) -> int:
        return clocks[board_part] + clocks[core_part]

    frame = handler("on_deselect", "frame_ended")
    tick = handler("on_button_tick", "button_tick")
    scan = handler("on_conversion", "conversion_done") + handler("on_scan", "scan_done")
    # Both deadlines must hold though every handler falls due at once, just as a lock is taken.
    pile_up = clocks["locked"] + clocks["arm_spi"] + frame + tick + scan
    return [Budget("Worst cycle at 200 Hz", cycle, available // 4 - 1, "clocks",
                   f"{cycle / available:.1%}: core {core}, board {board}, SPI {bus}"),
            Budget("Interrupts, all at once", pile_up, clocks["deadline"], "clocks",
                   f"{pile_up / CPU_MHZ:.0f} us")]


def read_clocks(files: list[Path]) -> dict[str, int]:
    lines = [line.split() for file in files for line in file.read_text().splitlines()]
    return {name.removesuffix("_clocks"): int(count) for name, count in lines}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tools", type=Path, help="the folder of rl78-elf-objdump and the rest")
    parser.add_argument("elf", type=Path, help="with its .hex and .map beside it")
    parser.add_argument("clocks", type=Path, nargs="+", help="what the simulator counted")
    arguments = parser.parse_args()

    image = Image(arguments.tools, arguments.elf)
    flaws = list(layout.flaws(image))
    try:
        for budget in (*flash_budgets(image), ram_budget(image),
                       *time_budgets(read_clocks(arguments.clocks))):
            print(budget)
            if budget.used > budget.limit:
                flaws.append(f"over its budget: {budget.name}")
    except Flaw as error:
        flaws.append(str(error))
    for flaw in flaws:
        print(f"{arguments.elf}: {flaw}", file=sys.stderr)
    return 1 if flaws else 0


if __name__ == "__main__":
    sys.exit(main())
