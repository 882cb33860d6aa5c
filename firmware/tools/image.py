# SPDX-License-Identifier: MIT
"""A linked image, as binutils and the linker's map describe it."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

RAM = range(0xFE900, 0xFFEE0)
VECTORS = range(0x00, 0x80, 2)


class Flaw(Exception):
    """Something is wrong with the image."""


@dataclass(frozen=True)
class Instruction:
    size: int
    name: str
    operands: str


@dataclass(frozen=True)
class Part:
    """What one section of one object file became."""
    section: str
    address: int
    size: int
    file: str


def parse_hex(text: str) -> dict[int, int]:
    flash: dict[int, int] = {}
    base = 0
    for line in text.split():
        record = bytes.fromhex(line[1:])
        address, kind, data = int.from_bytes(record[1:3], "big"), record[3], record[4:-1]
        if kind == 0:
            flash.update(enumerate(data, base + address))
        elif kind in (2, 4):
            base = int.from_bytes(data, "big") << (4 if kind == 2 else 16)
    return flash


def parse_code(text: str) -> dict[int, Instruction]:
    lines = re.findall(r"^ *([0-9a-f]+):\t([0-9a-f ]+)\t(\S+)\t?([^<\n]*)", text, re.MULTILINE)
    return {int(address, 16): Instruction(len(octets.split()), name, operands.strip())
            for address, octets, name, operands in lines}


def parse_map(text: str) -> list[Part]:
    placed = text.partition("Linker script and memory map")[2]
    lines = re.findall(r"^ (\.\S+|COMMON)\s+0x(\w+) +0x(\w+) (\S+)$", placed, re.MULTILINE)
    return [Part(section, int(address, 16), int(size, 16), file)
            for section, address, size, file in lines
            if int(size, 16) and not section.startswith((".debug", ".comment"))]


class Image:
    def __init__(self, tools: Path, elf: Path) -> None:
        def output(tool: str, *options: str) -> str:
            return subprocess.check_output([tools / f"rl78-elf-{tool}", *options, elf], text=True)

        self.flash = parse_hex(elf.with_suffix(".hex").read_text())
        self.parts = parse_map(elf.with_suffix(".map").read_text())
        self.code = parse_code(output("objdump", "-dz"))
        self.symbols = {name: int(address, 16)
                        for address, _, name in map(str.split, output("nm").splitlines())}
        self.names = {address: name for name, address in self.symbols.items()}
        sections = re.findall(r"^\S+ +(\d+) +(\d+)$", output("size", "-A"), re.MULTILINE)
        self.static_ram = sum(int(size) for size, address in sections if int(address) in RAM)

    def vector(self, address: int) -> int:
        return self.flash[address] | self.flash[address + 1] << 8
