/* SPDX-License-Identifier: MIT */
#pragma once

#include "tests/firmware-core/portable/host.h"

/* Each is called after host_begin(). */
/* clang-format off */
#define PORTABLE_TESTS(X) \
	X(a_press_starts_and_a_long_press_stops) \
	X(bounces_are_not_presses) \
	X(the_long_press_can_be_set) \
	X(a_long_press_leaves_a_stream_running) \
	X(stop_overrules_the_button_and_keeps_its_news) \
	X(a_host_can_join_what_the_button_started) \
	X(the_chip_stops_only_when_no_timer_is_needed) \
	X(the_crc_is_that_of_ethernet) \
	X(hello_gives_the_identity) \
	X(a_reset_shows_until_hello) \
	X(a_new_host_ends_the_old_stream) \
	X(unknown_commands_and_wrong_lengths_are_refused) \
	X(no_damaged_or_cut_request_is_obeyed) \
	X(the_host_reads_busy_until_the_reply_is_ready) \
	X(a_bad_bus_loses_and_alters_no_sample) \
	X(resets_stalls_and_overflows_never_pass_unnoticed) \
	X(the_board_measures_without_a_stream) \
	X(readings_are_right_at_twice_the_rate) \
	X(slow_tables_of_light_alone_give_a_pulse) \
	X(settings_that_suit_no_chain_give_no_value) \
	X(saturation_withholds_what_it_touches) \
	X(a_change_of_led_level_gives_no_wrong_reading) \
	X(the_defaults_are_the_notes) \
	X(patterns_d_to_g_convert_one_input) \
	X(each_channel_has_its_own_settings) \
	X(tables_are_judged_by_their_evenness) \
	X(a_refusal_names_its_reason_and_changes_nothing) \
	X(a_scan_may_fill_its_cycle_to_the_microsecond) \
	X(led_levels_change_during_a_stream_but_gains_do_not) \
	X(a_missed_conversion_voids_its_cycle) \
	X(a_dead_front_end_is_reported) \
	X(the_watchdog_starves_when_scans_stop) \
	X(two_seconds_take_twenty_interrupts) \
	X(the_edge_dates_a_cycle_however_late_the_host) \
	X(a_block_stays_until_it_is_acknowledged) \
	X(the_queue_holds_half_a_second_at_the_highest_rate) \
	X(an_overflow_drops_the_oldest_and_is_counted_once) \
	X(repeating_start_or_stop_changes_nothing)
/* clang-format on */

#define DECLARE_TEST(name) void name(void);
PORTABLE_TESTS(DECLARE_TEST)

/* For longer runs than the simulator has time for. */
void stream_over_a_bad_bus(uint16_t fault_odds, uint32_t n_cycles);
void stream_through_mishaps(uint16_t n_steps);
/* In the status that the host has last fetched. */
void expect_no_wrong_reading(uint16_t beats_a_minute);
