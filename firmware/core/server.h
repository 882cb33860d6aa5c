/* SPDX-License-Identifier: MIT */
#pragma once

/* Obeys the host and the button. For the main loop alone. */

#include <stdint.h>

void server_init(void);
/* Answers the request that is waiting, if any. */
void server_serve(void);
void server_obey_button(uint8_t event);
