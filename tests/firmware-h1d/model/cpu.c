// SPDX-License-Identifier: MIT
/*
 * The CPU: interrupts, sleep, the watchdog and reset. The firmware's main() has a thread of its
 * own, which takes turns with the test's.
 */

#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <string.h>

#include "tests/firmware-h1d/model/model.h"

enum {
	MASK_OFFSET = 4,
	WAKE_FROM_STOP_US = 100,
	/* The quickest that the watchdog's oscillator may be. */
	WATCHDOG_HZ = 17250,
	MAX_STEPS_AT_ONCE = 1000000,
};

extern void (*const vectors[])(void);
extern const uint8_t option_bytes[];
int firmware_main(void);
void reset(void);

static const struct interrupt {
	enum source source;
	uint32_t flags;
	int bit;
} INTERRUPTS[] = {
	{ WATCHDOG_WARNING, 0xfffe0, 0 }, { BUTTON_EDGE, 0xfffe0, 2 },
	{ SELECT_EDGE, 0xfffe0, 6 },	  { SERIAL_BUFFER, 0xfffe1, 5 },
	{ TIMER_3, 0xfffe3, 1 },	  { TIMER_4, 0xfffe3, 7 },
	{ TIMER_5, 0xfffd0, 0 },	  { CONVERSION_END, 0xfffd1, 4 },
	{ SCAN_END, 0xfffd1, 6 },
};

#define N_INTERRUPTS ((int)(sizeof(INTERRUPTS) / sizeof(*INTERRUPTS)))

struct chip chip;

static struct {
	pthread_t thread;
	sem_t firmware_turn, test_turn;
	bool exists, must_exit, must_reset, is_paused, interrupts_enabled, may_have_request;
	long steps, steps_at_turn, pause_step, fed_us, waking_us;
} cpu;

/* start.S is tested in the simulator. */
void reset(void)
{
	firmware_main();
}

static void wait_for_turn(void)
{
	sem_wait(&cpu.firmware_turn);
	if (cpu.must_exit)
		pthread_exit(NULL);
	cpu.steps_at_turn = cpu.steps;
}

static void yield(void)
{
	sem_post(&cpu.test_turn);
	wait_for_turn();
}

static void *run_firmware(void *unused)
{
	wait_for_turn();
	vectors[0]();
	return unused;
}

static bool is_firmware(void)
{
	return cpu.exists && pthread_equal(pthread_self(), cpu.thread);
}

void cpu_request(enum source source)
{
	for (int i = 0; i < N_INTERRUPTS; i++)
		if (INTERRUPTS[i].source == source)
			*cell(INTERRUPTS[i].flags) |= BIT(INTERRUPTS[i].bit);
	cpu.may_have_request = true;
}

static const struct interrupt *pending(void)
{
	for (int i = 0; i < N_INTERRUPTS; i++) {
		const struct interrupt *it =
			&INTERRUPTS[chip.serves_scan_first ? N_INTERRUPTS - 1 - i : i];

		if (*cell(it->flags) & ~setting(it->flags + MASK_OFFSET) & BIT(it->bit))
			return it;
	}
	return NULL;
}

static void serve_interrupts(void)
{
	const struct interrupt *it;

	while (cpu.interrupts_enabled && (it = pending())) {
		*cell(it->flags) &= ~BIT(it->bit);
		cpu.interrupts_enabled = false;
		vectors[it->source / 2]();
		insist(!cpu.interrupts_enabled, "a handler enabled interrupts");
		cpu.interrupts_enabled = true;
	}
}

void cpu_step(void)
{
	cpu.steps++;
	if (!is_firmware())
		return;

	if (cpu.steps == cpu.pause_step ||
	    !insist(cpu.steps - cpu.steps_at_turn < MAX_STEPS_AT_ONCE, "never sleeps")) {
		cpu.is_paused = true;
		yield();
	}
	serve_interrupts();
}

long cpu_steps(void)
{
	return cpu.steps;
}

void cpu_nop(void)
{
	cpu_step();
}

void cpu_disable_interrupts(void)
{
	cpu_step();
	cpu.interrupts_enabled = false;
}

void cpu_enable_interrupts(void)
{
	cpu_step();
	cpu.interrupts_enabled = true;
	serve_interrupts();
}

static void sleep_in(enum cpu_state state)
{
	cpu_step();
	if (!pending()) {
		chip.cpu = state;
		yield();
	}
	serve_interrupts();
}

void cpu_halt(void)
{
	sleep_in(CPU_HALTED);
}

void cpu_stop(void)
{
	insist(!timers_are_running() && chip_analog_is_off(), "STOP while something is at work");
	sleep_in(CPU_STOPPED);
}

bool cpu_has_clock(void)
{
	return chip.cpu != CPU_STOPPED;
}

void watchdog_write(uint8_t value)
{
	cpu.fed_us = chip.now_us;
	if (value != 0xac)
		cpu.must_reset = true;
}

static void watchdog_tick(void)
{
	static const int POWERS[] = { 6, 7, 8, 9, 11, 13, 14, 16 };
	uint8_t option = option_bytes[0];
	long timeout_us = (1LL << POWERS[option >> 1 & 7]) * SECONDS / WATCHDOG_HZ;

	if (!(option & BIT(4)) || (chip.cpu != CPU_RUNNING && !(option & BIT(0))))
		cpu.fed_us = chip.now_us;
	if (option & BIT(7) && chip.now_us - cpu.fed_us == timeout_us * 3 / 4)
		cpu_request(WATCHDOG_WARNING);
	if (chip.now_us - cpu.fed_us >= timeout_us)
		cpu.must_reset = true;
}

static void end_firmware(void)
{
	if (!cpu.exists)
		return;
	cpu.must_exit = true;
	sem_post(&cpu.firmware_turn);
	pthread_join(cpu.thread, NULL);
	sem_destroy(&cpu.firmware_turn);
	sem_destroy(&cpu.test_turn);
}

void chip_reset(void)
{
	end_firmware();
	memset(&cpu, 0, sizeof(cpu));
	cpu.fed_us = chip.now_us;
	chip.cpu = CPU_RUNNING;
	registers_reset();
	timers_reset();
	analog_reset();
	serial_reset();

	sem_init(&cpu.firmware_turn, 0, 0);
	sem_init(&cpu.test_turn, 0, 0);
	cpu.exists = true;
	if (pthread_create(&cpu.thread, NULL, run_firmware, NULL))
		abort();
}

void chip_power_on(void)
{
	memset(&chip, 0, sizeof(chip));
	pins_release();
	chip_reset();
}

static void wake_if_requested(void)
{
	if (!cpu.may_have_request)
		return;
	if (pending()) {
		if (chip.cpu == CPU_STOPPED && ++cpu.waking_us < WAKE_FROM_STOP_US)
			return;
		chip.cpu = CPU_RUNNING;
	}
	cpu.may_have_request = false;
	cpu.waking_us = 0;
}

static void tick(void)
{
	chip.now_us++;
	watchdog_tick();
	if (cpu_has_clock()) {
		timers_tick();
		analog_tick();
	} else {
		chip.stopped_us++;
	}

	if (cpu.must_reset) {
		chip.resets++;
		chip_reset();
	}
	if (chip.cpu != CPU_RUNNING)
		wake_if_requested();
	if (chip.cpu == CPU_RUNNING && !cpu.is_paused) {
		sem_post(&cpu.firmware_turn);
		sem_wait(&cpu.test_turn);
	}
}

void chip_run(long us)
{
	while (us-- > 0)
		tick();
}

void chip_pause_before(int step)
{
	cpu.pause_step = cpu.steps + step;
}

bool chip_resume(void)
{
	bool was_paused = cpu.is_paused;

	cpu.is_paused = false;
	cpu.pause_step = 0;
	return was_paused;
}
