// SPDX-License-Identifier: GPL-2.0-only
/* Renesas OB1203: status, reset, and the choice of what the chip runs. */

#include <linux/delay.h>
#include <linux/iopoll.h>

#include "ob1203.h"

/* A reset typically takes 10 ms, during which the chip may not answer. */
#define OB1203_RESET_US 10000
#define OB1203_RESET_TIMEOUT_US 100000

int ob1203_write_word(struct ob1203 *data, unsigned int reg, u16 value)
{
	__le16 word = cpu_to_le16(value);

	return regmap_bulk_write(data->regmap, reg, &word, sizeof(word));
}

int ob1203_read_word(struct ob1203 *data, unsigned int reg, u16 *value)
{
	__le16 word;
	int ret;

	ret = regmap_bulk_read(data->regmap, reg, &word, sizeof(word));
	if (ret)
		return ret;

	*value = le16_to_cpu(word);

	return 0;
}

/* Reading the status consumes everybody's events, so this is the only place that does. */
int ob1203_read_status(struct ob1203 *data)
{
	u16 status;
	int ret;

	lockdep_assert_held(&data->lock);

	ret = ob1203_read_word(data, OB1203_REG_STATUS_0, &status);
	if (ret)
		return ret;

	data->pending |= status;
	data->fresh |= status;

	return 0;
}

bool ob1203_take_status(struct ob1203 *data, u16 flags)
{
	bool raised = data->pending & flags;

	data->pending &= ~flags;

	return raised;
}

/* Returns -ECONNRESET if the status showed that the chip lost power, and its settings with it. */
int ob1203_check_power(struct ob1203 *data)
{
	u16 control;
	int ret;

	if (!ob1203_take_status(data, OB1203_STATUS_POWER_ON))
		return 0;

	/* The flag may date from before this measurement, and what clears it is not known. */
	ret = ob1203_read_word(data, OB1203_REG_MAIN_CTRL_0, &control);
	if (ret)
		return ret;

	if (control >> 8 != data->mode || !!(control & OB1203_CTRL_0_LS_ENABLE) != data->light_on)
		return -ECONNRESET;

	return 0;
}

static int ob1203_stop_all(struct ob1203 *data)
{
	return ob1203_write_word(data, OB1203_REG_MAIN_CTRL_0, 0);
}

/* Leaves the chip in standby. It has no usable ID, so its answering is all that can be checked. */
int ob1203_reset(struct ob1203 *data)
{
	int ret;

	data->mode = OB1203_MODE_STANDBY;
	data->light_on = false;

	ret = ob1203_stop_all(data);
	if (ret)
		return ret;

	/* The chip may reset before it acknowledges this byte. */
	regmap_write(data->regmap, OB1203_REG_MAIN_CTRL_0, OB1203_CTRL_0_RESET);
	fsleep(OB1203_RESET_US);
	read_poll_timeout(ob1203_read_status, ret, !ret, OB1203_RESET_US, OB1203_RESET_TIMEOUT_US,
			  false, data);
	if (ret)
		return ret;

	data->pending = 0;
	data->fresh = 0;

	return ob1203_stop_all(data);
}

/* Starts the engine with an empty FIFO and no old flags. Only this aligns IR and red again. */
int ob1203_run_afresh(struct ob1203 *data, enum ob1203_mode mode)
{
	static const u8 pointers[3];
	int ret;

	ret = regmap_write(data->regmap, OB1203_REG_MAIN_CTRL_1, OB1203_MODE_STANDBY);
	if (ret)
		return ret;

	ret = regmap_bulk_write(data->regmap, OB1203_REG_FIFO_WR_PTR, pointers, sizeof(pointers));
	if (ret)
		return ret;

	ret = ob1203_read_status(data);
	if (ret)
		return ret;

	ob1203_take_status(data, OB1203_STATUS_PPG | OB1203_STATUS_PS);
	data->fresh &= ~OB1203_STATUS_PS_DATA;
	data->stream.backlog = 0;
	data->stream.seen_ns = ktime_get_boottime_ns();
	data->stream.progress_ns = data->stream.seen_ns;

	return regmap_write(data->regmap, OB1203_REG_MAIN_CTRL_1, mode);
}

static int ob1203_start_mode(struct ob1203 *data, enum ob1203_mode mode)
{
	static const struct reg_sequence shared[] = {
		{ OB1203_REG_INT_CFG_0, 0 },
		{ OB1203_REG_INT_PST, 0 },
		{ OB1203_REG_PPG_PS_CFG, 0 }, /* IR first */
	};
	int ret;

	ret = regmap_multi_reg_write(data->regmap, shared, ARRAY_SIZE(shared));
	if (ret)
		return ret;

	ret = ob1203_write_optics(data);
	if (ret)
		return ret;

	if (mode == OB1203_MODE_PPG)
		ret = ob1203_buffer_configure(data);
	else
		ret = ob1203_proximity_configure(data);
	if (ret)
		return ret;

	return ob1203_run_afresh(data, mode);
}

static int ob1203_set_mode(struct ob1203 *data, enum ob1203_mode mode)
{
	int ret;

	if (mode == data->mode)
		return 0;

	ret = regmap_write(data->regmap, OB1203_REG_MAIN_CTRL_1, OB1203_MODE_STANDBY);
	if (ret)
		return ret;

	data->mode = mode;
	data->irq.source = 0;

	return mode == OB1203_MODE_STANDBY ? 0 : ob1203_start_mode(data, mode);
}

static int ob1203_set_light(struct ob1203 *data, bool on)
{
	int ret;

	if (on == data->light_on)
		return 0;

	data->light_on = on;
	if (!on)
		return regmap_write(data->regmap, OB1203_REG_MAIN_CTRL_0, 0);

	ret = ob1203_light_configure(data);
	if (ret)
		return ret;

	ret = ob1203_read_status(data);
	if (ret)
		return ret;

	data->fresh &= ~OB1203_STATUS_LS_DATA;

	return regmap_write(data->regmap, OB1203_REG_MAIN_CTRL_0,
			    OB1203_CTRL_0_COLOUR | OB1203_CTRL_0_LS_ENABLE);
}

/* The buffer comes first. Proximity events pause while it runs, and go on when it stops. */
static enum ob1203_mode ob1203_wanted_mode(const struct ob1203 *data)
{
	if (data->demand.halt)
		return OB1203_MODE_STANDBY;
	if (data->demand.stream)
		return OB1203_MODE_PPG;
	if (data->demand.proximity || data->rising.enabled || data->falling.enabled)
		return OB1203_MODE_PROXIMITY;

	return OB1203_MODE_STANDBY;
}

/* Starts and stops whatever differs from what is wanted, and disturbs nothing else. */
int ob1203_meet_demand(struct ob1203 *data)
{
	const struct ob1203_demand *demand = &data->demand;
	int ret;

	/* The light sensor is not known to work beside PPG. */
	ret = ob1203_set_light(data, demand->light && !demand->stream && !demand->halt);
	if (ret)
		return ret;

	return ob1203_set_mode(data, ob1203_wanted_mode(data));
}
