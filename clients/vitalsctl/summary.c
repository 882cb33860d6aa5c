// SPDX-License-Identifier: MIT
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "clients/vitalsctl/summary.h"
#include "common/macro.h"

#define LABEL "  %-18s"

void summary_add(struct summary *summary, const struct vitals_reading *readings)
{
	summary->n_seconds++;
	for (size_t i = 0; i < output_n_quantities(); i++) {
		struct tally *tally = &summary->quantities[i];
		double value = readings[i].value;

		if (readings[i].status >= SUMMARY_MAX_STATUSES)
			continue;
		tally->seconds_with[readings[i].status]++;
		if (readings[i].status != VITALS_STATUS_OK)
			continue;

		bool is_first = tally->seconds_with[VITALS_STATUS_OK] == 1;

		tally->sum += value;
		tally->lowest = is_first ? value : fmin(tally->lowest, value);
		tally->highest = is_first ? value : fmax(tally->highest, value);
	}
}

static bool was_always(const struct summary *summary, enum vitals_quantity quantity,
		       enum vitals_status status)
{
	return summary->quantities[quantity].seconds_with[status] == summary->n_seconds;
}

bool summary_is_too_short(const struct summary *summary)
{
	const struct tally *tallies = summary->quantities;

	if (tallies[VITALS_HEART_RATE].seconds_with[VITALS_STATUS_OK] ||
	    tallies[VITALS_PULSE_RATE].seconds_with[VITALS_STATUS_OK])
		return false;
	return was_always(summary, VITALS_HEART_RATE, VITALS_STATUS_SETTLING) ||
	       was_always(summary, VITALS_PULSE_RATE, VITALS_STATUS_SETTLING);
}

/* The commonest status without a value. Settling explains little, so it comes last. */
static enum vitals_status main_reason(const struct tally *tally)
{
	enum vitals_status reason = VITALS_STATUS_SETTLING;
	uint64_t most = 0;

	for (size_t status = 0; status < SUMMARY_MAX_STATUSES; status++) {
		if (status != VITALS_STATUS_OK && status != VITALS_STATUS_SETTLING &&
		    tally->seconds_with[status] > most) {
			reason = status;
			most = tally->seconds_with[status];
		}
	}
	return reason;
}

static void print_quantity(const struct summary *summary, enum vitals_quantity quantity)
{
	const struct tally *tally = &summary->quantities[quantity];
	int decimals = vitals_quantity_decimals(quantity);
	uint64_t n_shown = tally->seconds_with[VITALS_STATUS_OK];
	enum vitals_status reason = main_reason(tally);

	printf(LABEL, vitals_quantity_label(quantity));
	if (n_shown == 0) {
		printf("no value (%s). %s\n", vitals_status_name(reason),
		       reason == VITALS_STATUS_SETTLING ? "The recording ended first." :
							  vitals_status_sentence(reason));
		return;
	}
	printf("%-4s%7.*f%7.*f%7.*f%8" PRIu64 " s", vitals_quantity_unit(quantity), decimals,
	       tally->sum / n_shown, decimals, tally->lowest, decimals, tally->highest, n_shown);
	if (reason != VITALS_STATUS_SETTLING)
		printf("  %s %" PRIu64 " s", vitals_status_name(reason),
		       tally->seconds_with[reason]);
	putchar('\n');
}

static bool has_values(const struct summary *summary)
{
	for (size_t i = 0; i < output_n_quantities(); i++)
		if (summary->quantities[i].seconds_with[VITALS_STATUS_OK])
			return true;
	return false;
}

void summary_print(const struct summary *summary, bool is_spo2_calibrated)
{
	bool has_any = summary->n_seconds == 0;

	if (has_values(summary))
		printf(LABEL "%11s%7s%7s%10s\n", "", "Mean", "Min", "Max", "Shown");
	for (size_t i = 0; i < output_n_quantities(); i++) {
		if (!was_always(summary, i, VITALS_STATUS_NO_CHANNEL)) {
			print_quantity(summary, i);
			has_any = true;
		}
	}
	if (!has_any)
		puts("Nothing can be measured from these signals. Choose others with --map.");
	if (!is_spo2_calibrated && summary->quantities[VITALS_SPO2].seconds_with[VITALS_STATUS_OK])
		puts("SpO2 is uncalibrated. Give this sensor's curve with --set spo2.curve=...");
}
