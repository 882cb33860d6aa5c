// SPDX-License-Identifier: GPL-2.0-only
/* RL78/H1D co-processor: its button. The firmware counts events, so none is lost or repeated. */

#include <linux/input.h>
#include <linux/sysfs.h>

#include "rl78-afe.h"

static void rl78_afe_button_report(struct rl78_afe *afe, enum rl78_afe_button_event event,
				   u16 times)
{
	struct rl78_afe_button *button = &afe->button;
	unsigned int key = event == RL78_AFE_PRESS ? BTN_0 : BTN_1;

	while (times--) {
		button->count++;
		button->last = event;
		input_report_key(button->input, key, 1);
		input_sync(button->input);
		input_report_key(button->input, key, 0);
		input_sync(button->input);
	}
}

/* Only events after @status will be reported. */
void rl78_afe_button_rebase(struct rl78_afe *afe, const struct rl78_afe_status *status)
{
	afe->button.presses = get_unaligned_le16(status->presses);
	afe->button.long_presses = get_unaligned_le16(status->long_presses);
}

void rl78_afe_button_update(struct rl78_afe *afe, const struct rl78_afe_status *status)
{
	u16 presses = get_unaligned_le16(status->presses) - afe->button.presses;
	u16 long_presses = get_unaligned_le16(status->long_presses) - afe->button.long_presses;
	/* Of several events, only the place of the last is known. */
	bool ends_with_press = presses && status->last_button_event == RL78_AFE_PRESS;

	if (!presses && !long_presses)
		return;

	rl78_afe_button_report(afe, RL78_AFE_PRESS, presses - ends_with_press);
	rl78_afe_button_report(afe, RL78_AFE_LONG_PRESS, long_presses);
	rl78_afe_button_report(afe, RL78_AFE_PRESS, ends_with_press);
	rl78_afe_button_rebase(afe, status);
	sysfs_notify(&afe->indio_dev->dev.kobj, NULL, "button_event");
}

int rl78_afe_button_init(struct rl78_afe *afe)
{
	struct input_dev *input;

	input = devm_input_allocate_device(&afe->spi->dev);
	if (!input)
		return -ENOMEM;

	input->name = RL78_AFE_NAME " button";
	input->id.bustype = BUS_SPI;
	input_set_capability(input, EV_KEY, BTN_0);
	input_set_capability(input, EV_KEY, BTN_1);
	afe->button.input = input;

	return input_register_device(input);
}
