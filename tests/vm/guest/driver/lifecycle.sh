# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # driver.bash sets $device, $light and $stream.
# Binding, standby, suspend and removal.

test_an_unused_chip_is_in_standby_and_left_alone() {
	local transfers

	start_driver
	check_standby
	enable_buffer
	put buffer/enable 0
	check_standby
	transfers=$(model get transfers)
	# Nothing should happen, so there is nothing to wait for. The slowest timer takes a second.
	sleep 1.5
	model_is transfers "$transfers"
}

test_a_reset_need_not_be_acknowledged() {
	local acknowledged

	start_model
	for acknowledged in 0 1; do
		model reset-ack "$acknowledged"
		load_driver
		find_devices
		unload_driver
	done
}

test_a_missing_chip_gives_no_device() {
	allow_kernel_message 'no answer|probe .*failed'
	start_model
	model power off
	load_driver
	check_said_once 'no answer; check the wiring'
	refuses iio_path ob1203
}

test_suspend_stops_the_chip_and_shows_as_a_gap() {
	start_driver
	put out_current0_raw 409
	start_stream
	read_more 20
	suspend_sensor
	check_standby
	cycle_power
	resume_sensor
	read_more 20
	check_near "$(model get ir_ma)" 100 0.5
	stop_stream
	check_gaps 1
}

test_resume_restores_events_and_otherwise_standby() {
	start_driver
	suspend_sensor
	resume_sensor
	check_standby
	watch_events
	suspend_sensor
	check_standby
	resume_sensor
	model proximity 20000
	wait_for events_are rising
}

test_unbinding_mid_stream_ends_the_read_and_frees_the_module() {
	start_driver
	start_stream 1
	unbind_under_a_reader
	check_standby
	check_no_loss

	tell_driver bind
	find_devices
	start_stream
	refuses unload_driver
	read_more 20
	unbind_under_a_reader
	unload_driver
	check_no_loss

	load_driver
	find_devices
	iio_readdev -b 10 -s 20 ob1203 >scans
	check_no_loss
}

test_the_module_unloads_with_events_on() {
	start_driver
	watch_events
	unload_driver
	check_standby
}
