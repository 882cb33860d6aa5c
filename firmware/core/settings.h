/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "firmware/protocol.h"

extern const struct rl78_afe_settings default_settings;

enum rl78_afe_result settings_check(const struct rl78_afe_settings *settings);
/* Whether sampling can go on from one to the other. */
bool settings_sample_alike(const struct rl78_afe_settings *a, const struct rl78_afe_settings *b);

uint16_t settings_period_us(const struct rl78_afe_settings *settings);
/* Cycles from one conversion of a channel to the next, if they are even; 0 if there is none. */
uint8_t settings_spacing(const struct rl78_afe_settings *settings, uint8_t channel);
