/* SPDX-License-Identifier: MIT */
#ifndef VITALS_ERROR_H
#define VITALS_ERROR_H

/*
 * A function that can fail returns a negative errno value. If it takes a struct vitals_error, it
 * also leaves there a message for a person, with the cause and the remedy; pass NULL to go
 * without. The libraries never print or log.
 */
struct vitals_error {
	char message[512];
};

#endif
