# SPDX-License-Identifier: MIT
"""The real image in the simulator, and the checks of `make firmware` against spoilt copies."""

import copy
import os
import re
import subprocess
import unittest
from pathlib import Path

from firmware.tools import budgets, layout
from firmware.tools.image import RAM, Flaw, Image, Instruction, Part
from firmware.tools.stack import Stack

TOOLS = Path(os.environ["RL78_TOOLS"])
ELF = Path(os.environ["IMAGE"])
IMAGE = Image(TOOLS, ELF)


class StartUp(unittest.TestCase):
    """The simulator has no interrupts, so it ends where the firmware first sleeps."""

    trace: str

    @classmethod
    def setUpClass(cls) -> None:
        run = subprocess.run([TOOLS / "rl78-elf-run", "-t", ELF], capture_output=True, timeout=120)
        cls.trace = run.stdout.decode("latin-1")

    def test_all_ram_is_written_before_main(self) -> None:
        before_main = self.trace.partition("CALL")[0]
        words = {int(address, 16) for address in re.findall(r"\[(\w{5})\]<-\w{4}", before_main)}
        self.assertEqual(set(RAM[::2]) - words, set())

    def test_it_feeds_the_watchdog_and_falls_asleep(self) -> None:
        self.assertRegex(self.trace.partition("[FFFAB]<-AC")[2], r"(HALT|STOP)\.\n$")

    def test_the_transfer_controller_gets_a_table_in_the_chips_ram(self) -> None:
        for write in ("[F02E0]<-FD", "[FFD0C]<-40", "[FFD44]<-FF10", "[FFD4E]<-FF10"):
            self.assertTrue(write in self.trace, write)


class Layout(unittest.TestCase):
    def setUp(self) -> None:
        self.image = copy.deepcopy(IMAGE)

    def assert_flaw(self, text: str) -> None:
        self.assertRegex("\n".join(layout.flaws(self.image)), rf"\A.*{text}.*\Z")

    def test_a_wrong_vector_is_found(self) -> None:
        self.image.flash[0x5C] ^= 1
        self.assert_flaw("vector 0x5c")

    def test_a_handler_beyond_64_kb_is_found(self) -> None:
        self.image.symbols["_on_scan"] += 0x10000
        self.assert_flaw("_on_scan")

    def test_a_wrong_option_byte_is_found(self) -> None:
        self.image.flash[0xC2] = 0xE1
        self.assert_flaw("option byte at 0xc2")

    def test_a_byte_in_the_debug_monitor_is_found(self) -> None:
        self.image.flash[0xD7] = 0
        self.assert_flaw("debug monitor")

    def test_a_constant_beyond_the_mirror_is_found(self) -> None:
        self.image.parts.append(Part(".rodata.table", 0xE8FF, 2, "table.o"))
        self.assert_flaw("mirrored")

    def test_floating_point_is_found(self) -> None:
        self.image.symbols["___floatunsisf"] = 0x3000
        self.assert_flaw("floating point")

    def test_the_map_accounts_for_the_flash(self) -> None:
        mapped = sum(part.size for part in IMAGE.parts if part.address not in RAM)
        padding = len(IMAGE.flash) - mapped
        self.assertIn(padding, range(32))
        for file in budgets.HOST_LINK:
            self.assertTrue(any(part.file.endswith(file) for part in IMAGE.parts), file)


def depth_of(program: str) -> int:
    """Each instruction takes one byte, from address 0."""
    lines = [line.strip().partition(" ") for line in program.split(";")]
    code = {address: Instruction(1, name, rest) for address, (name, _, rest) in enumerate(lines)}
    return Stack(code, {}).depth(0)


class StackDepth(unittest.TestCase):
    def test_frames_and_return_addresses_add_up(self) -> None:
        self.assertEqual(depth_of("subw sp, #10; call !!4; addw sp, #10; ret;"
                                  "push ax; pop ax; ret"), 4 + 10 + 4 + 2)

    def test_the_deeper_side_of_a_branch_or_skip_counts(self) -> None:
        self.assertEqual(depth_of("bz $2; ret; push ax; pop ax; ret"), 6)
        self.assertEqual(depth_of("skz; ret; push ax; pop ax; ret"), 6)

    def test_what_has_no_bound_is_refused(self) -> None:
        for program, complaint in (("call !!2; ret; call !!0; ret", "recursion"),
                                   ("call ax; ret", "indirect"),
                                   ("br ax", "indirect"),
                                   ("movw sp, ax; ret", "movw sp"),
                                   ("push ax; bz $0; pop ax; ret", "different depths"),
                                   ("push ax; ret", "something left")):
            with self.subTest(program), self.assertRaisesRegex(Flaw, complaint):
                depth_of(program)
