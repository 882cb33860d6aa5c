// SPDX-License-Identifier: MIT
/* What the chip reads from fixed places in flash. */

#include "firmware/h1d/h1d.h"

#define DEBUG_ID_BYTES 10

#pragma GCC diagnostic ignored "-Woverride-init"

IN_SECTION(".vectors")
void (*const vectors[VECTORS_END / 2])(void) = {
	[0 ... VECTORS_END / 2 - 1] = on_unexpected, [VECTOR_RESET / 2] = reset,
	[VECTOR_INTWDTI / 2] = on_watchdog_warning,  [VECTOR_INTP0 / 2] = on_button_edge,
	[VECTOR_INTP4 / 2] = on_select_edge,	     [VECTOR_INTTM03 / 2] = on_button_tick,
	[VECTOR_INTDSAD / 2] = on_conversion,	     [VECTOR_INTDSADS / 2] = on_scan,
};

/* The debug ID that follows the option bytes is all zeros. */
IN_SECTION(".options")
const uint8_t option_bytes[4 + DEBUG_ID_BYTES] = {
	OPTION_WATCHDOG,
	OPTION_RESET_AT_2V45,
	OPTION_24_MHZ,
	OPTION_DEBUG_OFF,
};
