# SPDX-License-Identifier: MIT
"""What the chip demands of an image. The figures are repeated here so that they check the C."""

import re
from collections.abc import Iterator

from .image import VECTORS, Image

HANDLERS = {
    0x00: "_reset",
    0x04: "_on_watchdog_warning",
    0x08: "_on_button_edge",
    0x10: "_on_select_edge",
    0x36: "_on_button_tick",
    0x5C: "_on_conversion",
    0x60: "_on_scan",
}
OPTIONS_ADDRESS = 0xC0
OPTIONS_AND_DEBUG_ID = bytes.fromhex("fd 5f e0 04") + bytes(10)
MIRRORED = range(0x2000, 0xE900)
DEBUG_MONITOR = range(0xCE, 0xD8)
# The debug monitor's other area, and then the end of the flash.
USABLE_FLASH_END = 0x1FE00
# libgcc names these by their modes, as in __mulsf3 and __fixdfsi.
FLOAT_ROUTINE = re.compile(r"___[a-z]+[sd]f([sd][if])?\d?")


def flaws(image: Image) -> Iterator[str]:
    for vector in VECTORS:
        handler = HANDLERS.get(vector, "_on_unexpected")
        # A handler beyond the first 64 KB cannot equal its 16-bit vector.
        if image.vector(vector) != image.symbols.get(handler):
            yield f"vector {vector:#04x} does not point at {handler}"

    for address, expected in enumerate(OPTIONS_AND_DEBUG_ID, OPTIONS_ADDRESS):
        if image.flash.get(address) != expected:
            yield f"the option byte at {address:#x} is not {expected:#04x}"

    if any(address in DEBUG_MONITOR or address >= USABLE_FLASH_END for address in image.flash):
        yield "it reaches into the debug monitor's areas"

    for part in image.parts:
        ends = (part.address, part.address + part.size - 1)
        if part.section.startswith(".rodata") and not all(end in MIRRORED for end in ends):
            yield f"{part.section} of {part.file} lies outside the mirrored flash"

    for name in filter(FLOAT_ROUTINE.fullmatch, image.symbols):
        yield f"it uses floating point: {name}"
