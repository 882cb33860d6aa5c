# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # rl78.bash sets $device and $stream.
# Binding, suspend and removal; the button, and the board's own results.

test_only_a_board_that_answers_in_a_known_version_is_bound() {
	allow_kernel_message 'speaks protocol|probe .*failed|no valid answer'
	start_board_model
	model version 2
	load_board_driver
	check_said_once 'firmware speaks protocol 2.0, but this driver only 1.x'
	refuses iio_path rl78-afe

	model version 1
	model hang
	tell_driver bind
	find_device
	model_is resets 1

	tell_driver unbind
	stop_model
	start_board_model --no-reset
	wait_for find_device
	tell_driver unbind
	model hang
	refuses tell_driver bind
	check_said_once 'no valid answer; check the wiring'
}

test_suspend_and_unbinding_stop_the_board() {
	allow_kernel_message 'firmware was reset'
	start_driver
	start_stream
	suspend_sensor
	model_is mode standby
	resume_sensor
	read_more 40
	suspend_sensor
	model reset
	resume_sensor
	read_more 40
	check_gaps 2

	unbind_under_a_reader
	model_is mode standby
	tell_driver bind
	find_device
	press_button
	model_is mode sampling
	unload_board_driver
	model_is mode standby
}

keys_are() {
	# An input_event has 24 bytes; the last 8 are its type, code and value.
	[ "$(od -An -v -tu2 -w24 keys | awk '$9 == 1 && $11 { print "BTN_" $10 - 256 }' | xargs)" = "$*" ]
}

# usage: check_event TEXT
check_event() {
	wait_for grep -qx "$1" events
}

test_the_button_is_heard_while_idle_and_while_streaming() {
	local node transfers

	modprobe evdev
	start_driver
	put long_press_ms 300
	node=("$(client_path)"/input/input*/event*)
	exec {input}<"/dev/input/${node[0]##*/}"
	cat <&"$input" >keys 2>/dev/null &
	watch-attribute "$device/button_event" >events &
	check_event '0 none'

	press_button
	check_event '1 press'
	model_is mode sampling
	transfers=$(model get transfers)
	wait_for_samples 100
	model_is transfers "$transfers"
	press_button 500
	check_event '3 long-press'
	model_is mode standby

	start_stream
	press_button 500
	check_event '5 long-press'
	read_more 20
	press_button
	check_event '6 press'
	stop_stream
	model_is mode standby
	check_no_loss
	wait_for keys_are BTN_0 BTN_0 BTN_1 BTN_0 BTN_1 BTN_0
}

has_results() {
	[[ "$(<"$device/heart_rate")$(<"$device/pulse_rate")$(<"$device/ratio")" != *[a-z]* ]]
}

test_the_board_measures_by_itself() {
	start_driver --no-irq
	model source sim
	model set pulse_rate 120
	model set spo2 90
	check_attribute heart_rate idle
	press_button
	check_attribute pulse_rate unsteady
	wait_for attribute_is button_event '1 press'
	POLL_S=0.5 wait_for has_results
	check_near "$(<"$device/heart_rate")" 120 4
	check_near "$(<"$device/pulse_rate")" 120 4
	check_near "$(<"$device/ratio")" 0.8 0.08
	model lead off
	wait_for attribute_is heart_rate saturated
}
