# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # rl78.bash sets $device and $stream.
# Noise, resets and silence. No sample is ever wrong, and any loss shows.

# usage: survives_corruption ONE-IN ERRORS
# Streams until the driver has counted that many errors. Small blocks make for many transfers.
survives_corruption() {
	start_driver
	start_stream 2
	model corrupt "$1" 7
	while (($(<"$device/crc_errors") < $2)); do
		read_more 100
	done
	put out_current0_raw 100
	read_more 20
	model_is ir_level 100
	stop_stream
	check_no_loss
	note "$(model get corrupted) of $(model get transfers) transfers corrupted," \
		"$(<"$device/crc_errors") repeated, $(($(wc -c <scans) / SCAN_BYTES)) scans"
	model_reaches corrupted "$(<"$device/crc_errors")"
}

test_one_corrupted_transfer_in_100_costs_nothing() {
	survives_corruption 100 4
}

test_one_corrupted_transfer_in_4_costs_nothing() {
	survives_corruption 4 60
}

test_cut_failed_and_slow_transfers_cost_nothing() {
	local cut

	allow_kernel_message 'transfer failed|failed to transfer'
	start_driver
	start_stream
	for cut in 'request 0' 'request 3' 'request 13' 'reply 1' 'reply 60'; do
		# shellcheck disable=SC2086 # Two words.
		model cut $cut
		read_more 40
	done
	check_attribute crc_errors 5
	model fail 3
	read_more 40
	model latency 10
	read_more 40
	stop_stream
	check_attribute crc_errors 5
	check_no_loss
}

test_a_firmware_reset_shows_as_a_gap_and_the_settings_return() {
	allow_kernel_message 'firmware was reset'
	start_driver --no-reset
	put sampling_frequency 250
	put pattern_table ABC
	start_stream
	put out_current1_raw 33
	model reset
	read_more 60
	check_equal "$(model get rate) $(model get red_level)" "250 33"
	stop_stream
	check_said_once 'firmware was reset'
	check_gaps 1
}

test_a_hung_board_is_reset_and_a_stalled_one_restarted() {
	allow_kernel_message 'board fails|firmware was reset|board stopped sampling'
	start_driver
	start_stream
	model hang
	wait_for model_is resets 1
	read_more 40
	check_said_once 'no valid answer; check the wiring'
	model stall
	wait_for kernel_said 'board stopped sampling'
	read_more 40
	stop_stream
	check_gaps 2
	check_attribute crc_errors 0
	model_is resets 1
}

test_a_silent_data_ready_line_is_polled() {
	allow_kernel_message 'data-ready line is silent'
	start_driver
	start_stream
	model irq silent
	wait_for kernel_said 'data-ready line is silent'
	read_more 40
	stop_stream
	check_no_loss
	press_button
	wait_for attribute_is button_event '1 press'
}

test_an_overflow_of_the_boards_queue_is_counted_exactly() {
	start_driver
	put sampling_frequency 400
	start_stream
	model overflow 1200
	read_more 400
	stop_stream
	check_exact_gap
}

test_a_missed_conversion_and_a_slow_reader_are_counted_exactly() {
	local lost

	start_driver
	start_stream
	model miss 1
	read_more 60
	stop_stream
	check_exact_gap
	check_attribute lost_samples 1

	enable_buffer 10 32
	wait_for_samples 80
	open_stream
	read_more 60
	stop_stream
	lost=$(decode_scans | awk 'NR == 1 { first = $5 } END { print $5 - first + 1 - NR }')
	((lost > 0)) || fail "the reader's queue did not overflow"
	check_attribute lost_samples $((1 + lost))
}
