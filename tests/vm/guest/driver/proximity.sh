# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # driver.bash sets $device, $light and $stream.
# Proximity readings and events, and how they share the chip with the buffer.

test_a_reading_is_fresh_and_ends_in_standby() {
	start_driver
	model proximity 1234
	check_attribute in_proximity_raw 1234
	model proximity 65535
	check_attribute in_proximity_raw 65535
	check_standby
	put out_current2_raw 700
	refuses put in_proximity_raw 1
	check_attribute in_proximity_raw 65535
	check_equal "$(model register 0x18) $(model register 0x17)" "0x02 0xbc"
}

# Returns once the chip has measured this, and the driver has seen it.
move_finger() {
	model proximity "$1"
	check_attribute in_proximity_raw "$1"
}

check_one_event_for_each_crossing() {
	start_driver "$@"
	watch_events
	model proximity 20000
	wait_for events_are rising
	move_finger 30000
	model proximity 500
	wait_for events_are rising falling
	move_finger 1000
	move_finger 10000
	events_are rising falling
	model proximity 10001
	wait_for events_are rising falling rising

	put events/in_proximity_thresh_rising_en 0
	model_is mode proximity
	put events/in_proximity_thresh_falling_en 0
	check_standby
}

test_each_crossing_gives_one_event_and_a_resting_finger_no_interrupt() {
	check_one_event_for_each_crossing
	# Three events, and the return to between the thresholds. A read may forestall that one.
	check_near "$(count_interrupts)" 4 1
}

test_each_crossing_gives_one_event_when_polling() {
	check_one_event_for_each_crossing --no-irq
}

test_thresholds_keep_to_their_range_and_act_at_once() {
	start_driver
	watch_events
	check_refused events/in_proximity_thresh_rising_value Invalid -1 65536 1.5
	check_refused events/in_proximity_thresh_falling_value Invalid -1 65536 1.5
	put events/in_proximity_thresh_rising_value 4000
	wait_for events_are rising
	put events/in_proximity_thresh_falling_value 65535
	wait_for events_are rising falling
}

test_events_pause_for_the_buffer_and_then_go_on() {
	start_driver
	put current_timestamp_clock monotonic
	watch_events
	model proximity 20000
	wait_for events_are rising

	enable_buffer
	open_stream
	read_more 20
	put events/in_proximity_thresh_falling_value 2000
	model proximity 1500
	read_more 20
	events_are rising
	stop_stream
	check_no_loss

	model_is mode proximity
	wait_for events_are rising falling
}

test_light_can_be_read_while_events_are_on() {
	start_driver
	watch_events
	model light 1000 0 0 0 0
	model proximity 20000
	check_equal "$(<"$light/in_intensity_clear_raw")" 3000
	wait_for events_are rising
	check_equal "$(model get mode) $(model get light)" "proximity off"
}

test_events_survive_a_power_loss() {
	allow_kernel_message 'restarting'
	start_driver
	watch_events
	model power off
	model power on
	model proximity 20000
	wait_for events_are rising
}
