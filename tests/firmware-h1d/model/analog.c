// SPDX-License-Identifier: MIT
/* The analog supply, the converter, the amplifiers and the DAC, with two LEDs on the board. */

#include <string.h>

#include "tests/firmware-h1d/model/model.h"

enum {
	PER1 = 0xf007a,
	AFEPWS = 0xf0440,
	AFECKS = 0xf0442,
	VSBIAS = 0xf0443,
	DSADCRC = 0xf0450,
	DSADMR = 0xf0458,
	DSADCTL = 0xf0459,
	PGA0CTL0 = 0xf045a,
	PGABOD = 0xf046e,
	AMPMC = 0xf0470,
	AMPTRM = 0xf0471,
	AMPTRS = 0xf0472,
	AMPC = 0xf0473,
	AMP0S = 0xf0478,
	AMP1S = 0xf0479,
	DAC0DR = 0xf0480,
	DACM0 = 0xf0484,
};

enum {
	/* In AFEPWS; the first two in AFEPWD too. */
	AFE = 0x01,
	PGA = 0x04,
	AMPLIFIERS = 0x10,
	DAC0 = 0x40,
	/* In AMPC. */
	AMP0 = 0x02,
	AMP1 = 0x04,

	DSADST = 0x80,
	ANALOG_CLOCKS = 0x17, /* in PER1 */
	POLLS_UNTIL_READY = 500,
	MULTIPLEXERS = 4,
};

static struct {
	uint8_t ready;
	int polls;
	bool amp0_is_triggered, is_armed, is_converting;
	enum lamp lamp;
	long lit_since_us, end_us;
	struct conversion conversion;
} analog;

void analog_reset(void)
{
	memset(&analog, 0, sizeof(analog));
}

bool chip_analog_is_off(void)
{
	return !(*cell(PER1) & ANALOG_CLOCKS) && !pin_is_driven_high(0, 1) &&
	       !pin_is_driven_high(0, 2);
}

bool chip_drives_feedback_electrode(void)
{
	return *cell(AFEPWS) & AMPLIFIERS && *cell(AMPC) & AMP1 && !(setting(AMPTRM) & 0x30) &&
	       setting(AMP1S) == 0x60;
}

uint8_t analog_poll_status(void)
{
	if (++analog.polls >= POLLS_UNTIL_READY)
		analog.ready = *cell(AFEPWS) & (AFE | PGA) & ~chip.never_ready;
	return analog.ready;
}

static bool amp0_runs(void)
{
	if (!(*cell(AFEPWS) & AMPLIFIERS && *cell(AMPC) & AMP0))
		return false;

	int mode = setting(AMPTRM) >> 2 & 3;

	insist(mode <= 1, "nobody knows when the converter stops an amplifier");
	insist(setting(AMPMC) & 0x20, "AMP0 is too slow in low-power mode");
	return mode == 0 || analog.amp0_is_triggered;
}

static enum lamp lit_lamp(void)
{
	bool red = pin_is_driven_high(0, 1), infrared = pin_is_driven_high(0, 2);

	insist(!(red && infrared), "both LEDs are selected");
	if (!(red || infrared) || !amp0_runs() || !(*cell(AFEPWS) & DAC0))
		return DARK;
	insist(setting(AMP0S) == 0x50 && !(setting(DACM0) & 1), "AMP0 does not follow DAC0");
	return red ? RED : INFRARED;
}

static void update_lamp(void)
{
	enum lamp lamp = lit_lamp();

	if (lamp == analog.lamp)
		return;
	insist(!analog.is_converting || analog.conversion.multiplexer != 0,
	       "the light changes during its conversion");
	analog.lamp = lamp;
	analog.lit_since_us = chip.now_us;
}

static void switch_power(uint8_t old, uint8_t value)
{
	uint8_t raised = value & ~old;

	insist(!(raised & ~AFE) || analog.ready & AFE, "a unit is powered before the supply");
	if (raised & PGA)
		insist(setting(AFECKS) == 0x0d && !(setting(DSADMR) & 0x40) &&
			       setting(VSBIAS) >= 0x09 && setting(VSBIAS) <= 0x1a,
		       "the PGA is powered with a wrong clock, mode or bias");
	if (raised & AMPLIFIERS)
		insist(setting(AMPC) == 0, "an amplifier is enabled before its supply");
	if (raised & DAC0)
		insist(!(setting(DACM0) & 1) && !setting(DAC0DR), "the DAC is powered at a level");
	insist(!(old & ~value & PGA) || !(*cell(DSADCTL) & DSADST), "the PGA is cut off at work");
	analog.ready &= value;
	analog.polls = 0;
}

/* At its least helpful, the converter leaves DSADST set after a scan, yet needs it set anew. */
static void control_converter(uint8_t old, uint8_t value)
{
	if (old & DSADST)
		insist(value == (old & ~DSADST), "DSADCTL is written while DSADST is set");
	else if (value & DSADST)
		insist((value & 0x70) == 0x20 && (value & 0x0f) != 0x0f, "DSADCTL is %02X", value);
	analog.is_armed = value & DSADST;
	analog.is_converting = false;
}

static void switch_clocks(uint8_t old, uint8_t value)
{
	uint8_t power = *cell(AFEPWS), stopped = old & ~value;

	insist(!(value & ~old & 0x15) || analog.ready & AFE, "a unit is enabled before the supply");
	insist(!(stopped & 0x01 && power & DAC0) && !(stopped & 0x02 && power) &&
		       !(stopped & 0x04 && power & PGA) && !(stopped & 0x10 && power & AMPLIFIERS),
	       "a unit loses its clock while it has power");
}

void analog_write(uint32_t address, uint8_t old, uint8_t value)
{
	if (address >= DSADCTL && address <= PGABOD)
		insist(analog.ready & PGA, "the converter is set up before it is ready");
	if (address >= DSADMR && address <= PGABOD && address != DSADCTL)
		insist(!(*cell(DSADCTL) & DSADST), "%05X is written while DSADST is set", address);
	if (address >= AMPMC && address <= AMP1S && address != AMPC)
		insist(!(*cell(AFEPWS) & AMPLIFIERS), "%05X is written under power", address);
	if (address == DAC0DR)
		insist(analog.lamp == DARK, "the level changes under a lit LED");

	if (address == PER1)
		switch_clocks(old, value);
	if (address == AFEPWS)
		switch_power(old, value);
	if (address == DSADCTL)
		control_converter(old, value);
	if (address == AMPC && !(value & AMP0))
		analog.amp0_is_triggered = false;
	update_lamp();
}

void analog_trigger_amplifiers(void)
{
	if (*cell(AMPC) & AMP0 && insist(setting(AMPTRS) == 0x03, "the trigger's route is unknown"))
		analog.amp0_is_triggered = true;
	update_lamp();
}

static void begin_conversion(int multiplexer)
{
	static const int FIRST_GAINS[8] = { 1, 2, 3, 4, 8 };
	uint32_t ctl0 = PGA0CTL0 + 4 * multiplexer;
	uint8_t codes = setting(ctl0);

	insist(multiplexer == 0 || multiplexer == 3, "nothing is wired to input %d", multiplexer);
	insist(setting(ctl0 + 1) == (multiplexer == 3 ? 0x50 : 0x10) && setting(ctl0 + 2) == 1 &&
		       !(setting(ctl0 + 3) & 0x0c) && !setting(PGABOD),
	       "input %d is not one plain conversion of its pins", multiplexer);
	analog.conversion = (struct conversion){
		.start_us = chip.now_us,
		.multiplexer = multiplexer,
		.oversampling = 64 << (codes >> 5),
		.gain = FIRST_GAINS[codes >> 2 & 7] << (codes & 3),
		.lamp = analog.lamp,
		.level = *cell(DAC0DR),
		.lit_before_us = chip.now_us - analog.lit_since_us,
		/* Every bit, and both signs, in a few steps. */
		.value = (int32_t)((chip.n_conversions + 1) * 0x9e3779b1U) >> 8,
	};
	analog.end_us = chip.now_us + 3L * analog.conversion.oversampling + 128;
	analog.is_converting = true;
}

static void scan_from(int multiplexer)
{
	while (multiplexer < MULTIPLEXERS && *cell(DSADCTL) & BIT(multiplexer))
		multiplexer++;
	if (multiplexer < MULTIPLEXERS)
		begin_conversion(multiplexer);
	else
		cpu_request(SCAN_END);
}

void analog_trigger_scan(void)
{
	if (chip.ignores_triggers || !analog.is_armed || !(setting(DSADMR) & 0x80)) {
		chip.missed_triggers++;
		return;
	}
	analog.is_armed = false;
	scan_from(0);
}

static void end_conversion(void)
{
	const struct conversion *done = &analog.conversion;

	analog.is_converting = false;
	if (insist(chip.n_conversions < MAX_CONVERSIONS, "the test runs for too long"))
		chip.conversions[chip.n_conversions++] = *done;

	bool is_mistagged = chip.n_conversions == chip.mistagged_conversion;

	/* The tag's low bits are unknown. */
	*cell(DSADCRC) = (is_mistagged ? 2 : done->multiplexer + 1) << 5 | 0x1b;
	for (int i = 0; i < 3; i++)
		*cell(DSADCRC + 1 + i) = (uint32_t)done->value >> 8 * i;
	cpu_request(CONVERSION_END);
	scan_from(done->multiplexer + 1);
}

void analog_tick(void)
{
	chip.lit_us[analog.lamp]++;
	if (analog.is_converting && chip.now_us >= analog.end_us)
		end_conversion();
}
