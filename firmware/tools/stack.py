# SPDX-License-Identifier: MIT
"""The deepest stack, found by following every path through the machine code."""

import re
from collections.abc import Iterator

from .image import Flaw, Instruction

# A call pushes as much as an interrupt does.
RETURN_BYTES = 4
CONDITIONAL_BRANCHES = {"bc", "bnc", "bz", "bnz", "bh", "bnh", "bt", "bf", "btclr"}
SKIPS = {"skc", "sknc", "skz", "sknz", "skh", "sknh"}
RETURNS = {"ret", "reti"}


class Stack:
    def __init__(self, code: dict[int, Instruction], names: dict[int, str]) -> None:
        self.code = code
        self.names = names
        self.depths: dict[int, int] = {}
        self.callers: list[int] = []

    def flaw(self, what: str, address: int) -> Flaw:
        chain = " > ".join(self.names.get(caller, hex(caller)) for caller in self.callers)
        return Flaw(f"the stack has no bound: {what} at {address:#x}, in {chain}")

    def target(self, address: int) -> int:
        match = re.search(r"[!$](?:0x)?([0-9a-f]+)$", self.code[address].operands)
        if not match:
            raise self.flaw("an indirect call or jump", address)
        return int(match[1], 16)

    def growth(self, address: int) -> int:
        name, operands = self.code[address].name, self.code[address].operands
        if name in ("push", "pop"):
            return 2 if name == "push" else -2
        if name in ("subw", "addw") and operands.startswith("sp, #"):
            return int(operands.partition("#")[2], 0) * (1 if name == "subw" else -1)
        if operands.startswith("sp,") or name in ("callt", "brk"):
            raise self.flaw(f"'{name} {operands}'", address)
        return 0

    def successors(self, address: int) -> Iterator[int]:
        name = self.code[address].name
        following = address + self.code[address].size
        if name == "br" or name in CONDITIONAL_BRANCHES:
            yield self.target(address)
        if name != "br" and name not in RETURNS:
            yield following
        if name in SKIPS:
            yield following + self.code[following].size

    def walk(self, entry: int) -> int:
        seen: dict[int, int] = {}
        deepest = 0
        paths = [(entry, 0)]
        while paths:
            address, depth = paths.pop()
            if address in seen:
                if seen[address] != depth:
                    raise self.flaw("paths of different depths meet", address)
                continue
            if address not in self.code:
                raise self.flaw("no instruction", address)
            seen[address] = depth
            depth += self.growth(address)
            deepest = max(deepest, depth)
            if self.code[address].name == "call":
                deepest = max(deepest, depth + self.depth(self.target(address)))
            if self.code[address].name in RETURNS and depth:
                raise self.flaw("a return with something left on it", address)
            paths += [(successor, depth) for successor in self.successors(address)]
        return deepest

    def depth(self, entry: int) -> int:
        """The most that a call of `entry`, or an interrupt to it, adds to the stack."""
        if entry in self.callers:
            raise self.flaw("recursion", entry)
        if entry not in self.depths:
            self.callers.append(entry)
            self.depths[entry] = RETURN_BYTES + self.walk(entry)
            self.callers.pop()
        return self.depths[entry]
