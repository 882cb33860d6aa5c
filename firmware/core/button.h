/* SPDX-License-Identifier: MIT */
#pragma once

/* Debounces the button. It also defines afe_button_edge() and afe_button_tick(). */

#include <stdbool.h>
#include <stdint.h>

void button_init(void);
void button_set_long_press(uint16_t ms);
/* Unlocked. The oldest enum rl78_afe_button_event not yet taken, or RL78_AFE_NO_EVENT. */
uint8_t button_take_event(void);

/* Locked. */
bool button_has_event(void);
bool button_needs_timer(void);
