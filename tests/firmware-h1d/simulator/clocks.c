// SPDX-License-Identifier: MIT
/*
 * Counts the register layer's clocks in the simulator, with the image's own objects. The core's
 * interrupt entries are counted elsewhere; here they only make their calls to the board. The
 * simulator has no peripherals, so this program puts in memory what they would.
 */

#include "firmware/h1d/h1d.h"
#include "tests/firmware-core/programs/console.h"

/* Timer channel 0 counts CPU clocks down in the simulator. */
#define TCR00 0xf0180
#define INTERRUPT_ENTRY_CLOCKS 16
/* The source address in the second descriptor, which sends. */
#define SEND_ADDRESS 0xffd4c

#define CONVERSIONS 2
/* The dearest exchange: a read, and a full block. A frame that finds the chip busy lies between. */
#define FRAMES 3
#define READ_BYTES RL78_AFE_MESSAGE_BYTES(sizeof(struct rl78_afe_read))
#define BLOCK_BYTES RL78_AFE_MESSAGE_BYTES(sizeof(struct rl78_afe_block))

#ifdef __RL78__
/* Enters a handler as the CPU would. */
#define RAISE(handler)                                      \
	__asm__ volatile("mov a, psw\n clrb x\n push ax\n"  \
			 "movw ax, #%%lo16(1f)\n push ax\n" \
			 "br !!_" #handler "\n 1:"          \
			 :                                  \
			 :                                  \
			 : "memory")
#else
#define RAISE(handler) handler()
#endif

#define TIME(clocks, statement)                       \
	do {                                          \
		uint16_t began = io_read16(TCR00);    \
		statement;                            \
		(clocks) += began - io_read16(TCR00); \
	} while (0)

#define TIME_HANDLER(clocks, handler)               \
	do {                                        \
		(clocks) += INTERRUPT_ENTRY_CLOCKS; \
		TIME(clocks, RAISE(handler));       \
	} while (0)

#define STAND_IN(name, parameters)     \
	void __wrap_##name parameters; \
	void __wrap_##name parameters

static uint8_t reply, request[RL78_AFE_MAX_REQUEST_BYTES];
static uint8_t n_delivered, n_reported;

static struct {
	uint16_t conversion, scan, short_frames, long_frame, tick, arm, idle_pass;
} clocks;

static void arm(void)
{
	board_arm_spi(&reply, sizeof(reply), request, sizeof(request));
}

STAND_IN(afe_conversion_done, (uint8_t input, int32_t value))
{
	n_reported += input == BOARD_LIGHT && (value & 0xffffff) == 0x89abcd;
}

STAND_IN(afe_scan_done, (void))
{
	static const struct board_cycle CYCLE = { BOARD_LED_RED,
						  1,
						  { { true, 2, 0 }, { true, 2, 0 } } };

	board_set_cycle(&CYCLE);
	board_set_data_ready(true);
}

STAND_IN(afe_frame_ended, (uint8_t n_received))
{
	n_delivered = n_received;
	arm();
}

STAND_IN(afe_button_tick, (bool is_down))
{
	(void)is_down;
	board_run_button_timer(false);
}

static void time_sampling(void)
{
	drive_power_up(false);
	/* The simulator's result has no valid tag, so add what one leads to. */
	TIME_HANDLER(clocks.conversion, on_conversion);
	TIME(clocks.conversion, sampler_report(0xcd00 | DSADCR0_TAG_OF(LIGHT_MULTIPLEXER), 0x89ab));
	io_clear(INTDSAD);
	TIME_HANDLER(clocks.scan, on_scan);
}

static void time_frame(uint16_t *total, uint16_t size)
{
	io_write16(SEND_ADDRESS, io_read16(SEND_ADDRESS) + size + 1);
	TIME_HANDLER(*total, on_select_edge);
}

static void time_exchange(void)
{
	io_set(PIN_LEVEL(PIN_SELECT));
	TIME(clocks.arm, arm());
	time_frame(&clocks.short_frames, READ_BYTES);
	board_arm_spi(&reply, sizeof(reply), request, 0);
	time_frame(&clocks.short_frames, 1);
	time_frame(&clocks.long_frame, BLOCK_BYTES);
}

/* Each interrupt also sends the main loop round once, mostly to find nothing to do. */
static void pass_idly(void)
{
	afe_work();
	if (afe_may_feed_watchdog())
		system_feed_watchdog();
	board_lock();
	afe_allowed_sleep();
	system_sleep(AFE_STAY_AWAKE);
}

static void report(const char *name, int32_t count)
{
	print_text("\n");
	print_text(name);
	print_text("_clocks");
	print_number(count);
}

static void report_all(void)
{
	/* The scan's interrupt comes with the last conversion's. One more is the button's. */
	int32_t wakings = CONVERSIONS + FRAMES + 1;

	report("on_conversion", clocks.conversion);
	report("on_scan", clocks.scan);
	report("on_deselect", clocks.long_frame);
	report("on_button_tick", clocks.tick);
	report("arm_spi", clocks.arm);
	report("board_cycle", CONVERSIONS * (int32_t)clocks.conversion + clocks.scan +
				      clocks.short_frames + clocks.long_frame + clocks.tick +
				      clocks.arm + wakings * clocks.idle_pass);
	report("transfers", (int32_t)(READ_BYTES + BLOCK_BYTES) * DTC_CLOCKS_PER_BYTE);
	/* The gap between frames is the shorter of the two. */
	_Static_assert(RL78_AFE_GAP_US <= RL78_AFE_TURNAROUND_US, "report the other");
	report("deadline", (int32_t)RL78_AFE_GAP_US * CPU_MHZ);
	print_text("\n");
}

int main(void)
{
	system_init();
	spi_init();
	afe_init();

	io_write16(TS0, 1);
	time_sampling();
	time_exchange();
	TIME_HANDLER(clocks.tick, on_button_tick);
	TIME(clocks.idle_pass, pass_idly());
	report_all();

	if (n_reported == 1 && n_delivered == sizeof(request) && clocks.idle_pass)
		return 0;
	print_text("FAILED: the handlers did not take their longest paths\n");
	return 1;
}
