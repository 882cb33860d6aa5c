// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas OB1203: when the chip is attended to, and what happens when it or its wire fails.
 *
 * The interrupt and a timer lead to the same code. Without a working interrupt the timer polls.
 * With one, it is set a little after the next interrupt is due, and so expires only if none comes.
 */

#include <linux/delay.h>
#include <linux/interrupt.h>
#include <linux/jiffies.h>

#include "ob1203.h"

/* An odd spurious or missed interrupt is only a race with a status read. */
#define OB1203_SPURIOUS_LIMIT 8
#define OB1203_MISSED_LIMIT 3
#define OB1203_IRQ_RETRY_MS 5000

#define OB1203_RESTART_RETRY_MS 250
/* A chip that lost power raises no interrupt to say so. */
#define OB1203_POWER_CHECK_MS 1000

#define OB1203_SINGLE_POLL_US 10000
/* Well over the slowest measurement, which takes 500 ms. */
#define OB1203_SINGLE_TIMEOUT_MS 2000

static bool ob1203_is_idle(const struct ob1203 *data)
{
	return data->mode == OB1203_MODE_STANDBY && !data->light_on;
}

static void ob1203_distrust_irq(struct ob1203 *data, const char *symptom)
{
	struct ob1203_irq *irq = &data->irq;

	if (!irq->reported)
		dev_warn(data->dev, "interrupt line is %s, polling instead; check the INT wire\n",
			 symptom);

	irq->reported = true;
	irq->retry_ns = ktime_get_boottime_ns() + (s64)OB1203_IRQ_RETRY_MS * NSEC_PER_MSEC;
	irq->spurious = 0;
	irq->missed = 0;
}

static void ob1203_schedule_irq(struct ob1203 *data)
{
	struct ob1203_irq *irq = &data->irq;
	bool enable = irq->number && data->mode != OB1203_MODE_STANDBY && !data->fault &&
		      ktime_get_boottime_ns() >= irq->retry_ns;

	if (enable == irq->enabled)
		return;

	irq->enabled = enable;
	if (enable)
		enable_irq(irq->number);
	else
		disable_irq_nosync(irq->number);
}

/* Arranges the next visit to the chip. In standby there is none. */
static void ob1203_schedule(struct ob1203 *data)
{
	ktime_t wait;

	ob1203_schedule_irq(data);

	if (data->demand.halt || (!data->fault && data->mode == OB1203_MODE_STANDBY)) {
		hrtimer_cancel(&data->timer);
		return;
	}

	if (data->fault)
		wait = ms_to_ktime(OB1203_RESTART_RETRY_MS);
	else if (data->mode == OB1203_MODE_PPG)
		wait = ns_to_ktime(ob1203_buffer_wait_ns(data));
	else if (data->irq.enabled)
		wait = ms_to_ktime(OB1203_POWER_CHECK_MS);
	else
		wait = ms_to_ktime(OB1203_PROXIMITY_PERIOD_MS);

	hrtimer_start(&data->timer, wait, HRTIMER_MODE_REL);
}

static void ob1203_restart(struct ob1203 *data)
{
	timeline_lose(&data->stream.timeline, 1);

	data->fault = ob1203_reset(data);
	if (!data->fault)
		data->fault = ob1203_meet_demand(data);
}

static void ob1203_recover(struct ob1203 *data, int error)
{
	if (error == -ECONNRESET)
		dev_warn_ratelimited(data->dev, "chip lost power, restarting it\n");
	else if (error == -ENODATA)
		dev_warn_ratelimited(data->dev, "chip stopped sampling, restarting it\n");
	else
		dev_warn_ratelimited(data->dev, "transfer failed (%d), restarting the chip\n",
				     error);

	ob1203_restart(data);
}

/* Takes the result of a transfer, and returns it. A failed one may have done half of its work. */
int ob1203_check(struct ob1203 *data, int ret)
{
	if (ret && !data->fault) {
		ob1203_recover(data, ret);
		ob1203_schedule(data);
	}

	return ret;
}

/* Acts on a change of demand. After an error it goes on trying, until the demand is withdrawn. */
int ob1203_update(struct ob1203 *data)
{
	int ret;

	if (data->fault) {
		ob1203_restart(data);
	} else {
		ret = ob1203_meet_demand(data);
		if (ret)
			ob1203_recover(data, ret);
	}
	ob1203_schedule(data);

	return data->fault;
}

static int ob1203_dispatch(struct ob1203 *data, s64 irq_ns)
{
	int ret;

	ret = ob1203_check_power(data);
	if (ret)
		return ret;

	switch (data->mode) {
	case OB1203_MODE_PPG:
		return ob1203_buffer_service(data, irq_ns);
	case OB1203_MODE_PROXIMITY:
		return ob1203_proximity_service(data);
	default:
		return 0;
	}
}

/* Does whatever the chip needs. Returns whether it had cause to interrupt. */
static bool ob1203_service(struct ob1203 *data, s64 irq_ns)
{
	bool raised = false;
	int ret;

	if (data->demand.halt)
		return false;

	if (data->fault) {
		ob1203_restart(data);
	} else if (!ob1203_is_idle(data)) {
		ret = ob1203_read_status(data);
		if (!ret) {
			raised = data->pending & data->irq.source;
			ret = ob1203_dispatch(data, raised ? irq_ns : 0);
		}
		if (ret)
			ob1203_recover(data, ret);
	}

	return raised;
}

static irqreturn_t ob1203_irq_handler(int irq, void *private)
{
	struct ob1203 *data = private;

	atomic64_set(&data->irq.time_ns, ktime_get_boottime_ns());

	return IRQ_WAKE_THREAD;
}

static irqreturn_t ob1203_irq_thread(int irq, void *private)
{
	struct ob1203 *data = private;
	/* Behind a GPIO expander, only this thread runs. */
	s64 irq_ns = atomic64_xchg(&data->irq.time_ns, 0) ?: ktime_get_boottime_ns();
	bool raised;

	guard(mutex)(&data->lock);

	data->irq.missed = 0;
	raised = ob1203_service(data, irq_ns);
	if (raised || !data->irq.enabled)
		data->irq.spurious = 0;
	else if (++data->irq.spurious == OB1203_SPURIOUS_LIMIT)
		ob1203_distrust_irq(data, "stuck");
	ob1203_schedule(data);

	return IRQ_RETVAL(raised);
}

static enum hrtimer_restart ob1203_timer(struct hrtimer *timer)
{
	struct ob1203 *data = container_of(timer, struct ob1203, timer);

	queue_work(system_highpri_wq, &data->work);

	return HRTIMER_NORESTART;
}

static void ob1203_work(struct work_struct *work)
{
	struct ob1203 *data = container_of(work, struct ob1203, work);

	guard(mutex)(&data->lock);

	if (ob1203_service(data, 0) && data->irq.enabled && !atomic64_read(&data->irq.time_ns) &&
	    ++data->irq.missed == OB1203_MISSED_LIMIT)
		ob1203_distrust_irq(data, "silent");
	ob1203_schedule(data);
}

/* Sleeps without the lock, so that a slow measurement delays neither events nor the buffer. */
static int ob1203_await(struct ob1203 *data, u16 flag)
{
	unsigned long deadline = jiffies + msecs_to_jiffies(OB1203_SINGLE_TIMEOUT_MS);
	bool late;

	/* If the chip was already measuring, it may hold the flag of an earlier result. */
	ob1203_service(data, 0);
	ob1203_schedule(data);
	data->fresh &= ~flag;

	do {
		mutex_unlock(&data->lock);
		fsleep(OB1203_SINGLE_POLL_US);
		mutex_lock(&data->lock);

		if (data->demand.stream || data->demand.halt)
			return -EBUSY;

		late = time_after(jiffies, deadline);
		ob1203_service(data, 0);
		ob1203_schedule(data);
		if (data->fault)
			return data->fault;
		if (data->fresh & flag)
			return 0;
	} while (!late);

	return -ETIMEDOUT;
}

/*
 * Raises @demand until the status shows @flag, and reads the result at @reg: the chip has no
 * single-shot mode. Takes the lock itself.
 */
int ob1203_measure_once(struct ob1203 *data, bool *demand, u16 flag, unsigned int reg, u8 *value,
			size_t size)
{
	int ret;

	guard(mutex)(&data->single_lock);
	guard(mutex)(&data->lock);

	if (data->demand.stream)
		return -EBUSY;

	*demand = true;
	ret = ob1203_update(data);
	if (!ret)
		ret = ob1203_await(data, flag);
	if (!ret)
		ret = ob1203_check(data, regmap_bulk_read(data->regmap, reg, value, size));
	*demand = false;
	ob1203_update(data);

	return ret;
}

/* Puts the chip in standby, and leaves it alone until ob1203_wake(). Takes the lock itself. */
void ob1203_halt(struct ob1203 *data)
{
	int ret;

	mutex_lock(&data->lock);
	data->demand.halt = true;
	ret = ob1203_update(data);
	mutex_unlock(&data->lock);

	cancel_work_sync(&data->work);
	if (ret)
		dev_warn(data->dev, "cannot enter standby (%d); the LEDs may still be on\n", ret);
}

/* Starts from a reset, since the supply may have been off. Takes the lock itself. */
void ob1203_wake(struct ob1203 *data)
{
	guard(mutex)(&data->lock);

	data->demand.halt = false;
	ob1203_restart(data);
	ob1203_schedule(data);
}

static void ob1203_release(void *data)
{
	ob1203_halt(data);
}

int ob1203_service_init(struct ob1203 *data, int irq)
{
	int ret;

	INIT_WORK(&data->work, ob1203_work);
	hrtimer_setup(&data->timer, ob1203_timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL);

	if (irq > 0) {
		ret = devm_request_threaded_irq(data->dev, irq, ob1203_irq_handler,
						ob1203_irq_thread, IRQF_ONESHOT | IRQF_NO_AUTOEN,
						"ob1203", data);
		if (ret)
			return dev_err_probe(data->dev, ret, "cannot request interrupt %d\n", irq);

		data->irq.number = irq;
	}

	return devm_add_action_or_reset(data->dev, ob1203_release, data);
}
