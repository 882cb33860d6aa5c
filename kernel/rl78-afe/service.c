// SPDX-License-Identifier: GPL-2.0-only
/*
 * RL78/H1D co-processor: when the board is visited, and what happens when it or its wire fails.
 *
 * The interrupt and a timer lead to the same code. During a stream the timer is set a little after
 * the next interrupt is due, and so expires only if none comes. An idle board is left alone.
 */

#include <linux/interrupt.h>
#include <linux/jiffies.h>

#include "rl78-afe.h"

/* Far less than the 500 ms that the board's queue holds. */
#define RL78_AFE_EDGE_GRACE_MS 50
#define RL78_AFE_MISSED_LIMIT 3
#define RL78_AFE_BUTTON_POLL_MS 200

/* A burst of noise costs no samples, as long as the board is not reset because of it. */
#define RL78_AFE_QUICK_RETRY_MS 20
#define RL78_AFE_FAILURE_LIMIT 10
#define RL78_AFE_SLOW_RETRY_MS 500

static bool rl78_afe_must_poll(const struct rl78_afe *afe)
{
	return afe->spi->irq <= 0 || afe->missed_edges >= RL78_AFE_MISSED_LIMIT;
}

static void rl78_afe_visit_in(struct rl78_afe *afe, unsigned int ms)
{
	if (!afe->demand.halt)
		mod_delayed_work(system_highpri_wq, &afe->work, msecs_to_jiffies(ms));
}

void rl78_afe_visit_soon(struct rl78_afe *afe)
{
	rl78_afe_visit_in(afe, 0);
}

static void rl78_afe_schedule(struct rl78_afe *afe)
{
	unsigned int fill_ms =
		afe->settings.watermark * MSEC_PER_SEC / get_unaligned_le16(afe->settings.rate_hz);
	bool poll = rl78_afe_must_poll(afe);

	if (afe->failures >= RL78_AFE_FAILURE_LIMIT)
		rl78_afe_visit_in(afe, RL78_AFE_SLOW_RETRY_MS);
	else if (afe->failures)
		rl78_afe_visit_in(afe, RL78_AFE_QUICK_RETRY_MS);
	else if (afe->board.streaming && afe->stream.backlog)
		rl78_afe_visit_soon(afe);
	else if (afe->board.streaming)
		rl78_afe_visit_in(afe, fill_ms + (poll ? 0 : RL78_AFE_EDGE_GRACE_MS));
	else if (poll)
		rl78_afe_visit_in(afe, RL78_AFE_BUTTON_POLL_MS);
	else
		cancel_delayed_work(&afe->work);
}

static void rl78_afe_recover(struct rl78_afe *afe, int error)
{
	struct device *dev = &afe->spi->dev;

	afe->failures++;

	if (error == -ENODATA || afe->link.refusal == RL78_AFE_BAD_SEQUENCE) {
		dev_warn_ratelimited(dev, "board stopped sampling, restarting it\n");
		afe->demand.stop = true;
		return;
	}

	/* An unknown version has been reported, and no reset will cure it. */
	if (error == -EPROTONOSUPPORT || afe->failures % RL78_AFE_FAILURE_LIMIT)
		return;

	if (afe->failures == RL78_AFE_FAILURE_LIMIT)
		dev_warn(dev, "board fails (%d): %s\n", error, rl78_afe_explain(afe));
	if (rl78_afe_pulse_reset(afe))
		rl78_afe_update(afe);
}

/* Does whatever the board needs. @edge_ns is when data-ready rose, or 0. */
static void rl78_afe_visit(struct rl78_afe *afe, s64 edge_ns)
{
	int ret;

	if (afe->demand.halt)
		return;

	ret = rl78_afe_buffer_fetch(afe, edge_ns);
	if (ret) {
		rl78_afe_recover(afe, ret);
		return;
	}

	if (afe->failures >= RL78_AFE_FAILURE_LIMIT)
		dev_info(&afe->spi->dev, "board works again\n");
	afe->failures = 0;
	rl78_afe_button_update(afe, &afe->stream.block.status);
}

static irqreturn_t rl78_afe_irq_handler(int irq, void *private)
{
	struct rl78_afe *afe = private;

	atomic64_set(&afe->edge_ns, ktime_get_boottime_ns());

	return IRQ_WAKE_THREAD;
}

static irqreturn_t rl78_afe_irq_thread(int irq, void *private)
{
	struct rl78_afe *afe = private;

	guard(mutex)(&afe->lock);

	afe->missed_edges = 0;
	rl78_afe_visit(afe, atomic64_xchg(&afe->edge_ns, 0));
	rl78_afe_schedule(afe);

	return IRQ_HANDLED;
}

static void rl78_afe_work(struct work_struct *work)
{
	struct rl78_afe *afe = container_of(to_delayed_work(work), struct rl78_afe, work);
	struct device *dev = &afe->spi->dev;
	bool expected_edge;

	guard(mutex)(&afe->lock);

	expected_edge = afe->board.streaming && !afe->stream.backlog && !afe->failures &&
			!rl78_afe_must_poll(afe);
	rl78_afe_visit(afe, 0);

	if (expected_edge && !afe->failures && !atomic64_read(&afe->edge_ns) &&
	    afe->stream.block.n_cycles >= afe->settings.watermark &&
	    ++afe->missed_edges == RL78_AFE_MISSED_LIMIT)
		dev_warn_ratelimited(dev, "data-ready line is silent, polling; check the wire\n");
	rl78_afe_schedule(afe);
}

/* Stops the sampling, and leaves the board alone until rl78_afe_wake(). Takes the lock itself. */
void rl78_afe_halt(struct rl78_afe *afe)
{
	int ret = 0;

	mutex_lock(&afe->lock);
	if (!afe->demand.halt) {
		afe->demand.halt = true;
		afe->demand.stop = true;
		ret = rl78_afe_update(afe);
	}
	if (ret && ret != -EPROTONOSUPPORT && !rl78_afe_pulse_reset(afe))
		dev_warn(&afe->spi->dev, "cannot stop sampling (%d); the LEDs may still be on\n",
			 ret);
	mutex_unlock(&afe->lock);

	cancel_delayed_work_sync(&afe->work);
}

/* Takes the lock itself. */
void rl78_afe_wake(struct rl78_afe *afe)
{
	guard(mutex)(&afe->lock);

	afe->demand.halt = false;
	/* If the supply was off, the firmware may still be starting. */
	rl78_afe_visit_in(afe, RL78_AFE_BOOT_MS);
}

static void rl78_afe_release(void *afe)
{
	rl78_afe_halt(afe);
}

/* Starts to serve the board, and registers its IIO device. */
int rl78_afe_service_init(struct rl78_afe *afe)
{
	struct device *dev = &afe->spi->dev;
	int irq = afe->spi->irq;
	int ret;

	INIT_DELAYED_WORK(&afe->work, rl78_afe_work);
	ret = devm_add_action_or_reset(dev, rl78_afe_release, afe);
	if (ret)
		return ret;

	if (irq > 0) {
		/* Not one-shot: the next edge can come during a visit, and must be dated. */
		ret = devm_request_threaded_irq(dev, irq, rl78_afe_irq_handler, rl78_afe_irq_thread,
						IRQF_TRIGGER_RISING, RL78_AFE_NAME, afe);
		if (ret)
			return dev_err_probe(dev, ret, "cannot request interrupt %d\n", irq);
	}

	/* Data-ready may have risen before anyone listened. */
	rl78_afe_wake(afe);

	ret = devm_iio_device_register(dev, afe->indio_dev);
	if (ret)
		return ret;

	/* Visits notify the IIO device's attributes, so they must end before it goes. */
	return devm_add_action_or_reset(dev, rl78_afe_release, afe);
}
