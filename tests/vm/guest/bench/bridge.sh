# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# The bench itself, without a driver: its faults happen, and are noticed.

start_bare_model() {
	modprobe i2c-dev
	start_model --name bare "$@"
	bus=$(client_path)
	bus=${bus##*/}
	bus=${bus%-*}
}

read_register() {
	busybox i2cget -y "$bus" 0x53 "$1"
}

write_register() {
	busybox i2cset -y "$bus" 0x53 "$1" "$2"
}

test_transfers_reach_the_model_and_fail_on_request() {
	start_bare_model
	write_register 0x23 0x02
	check_equal "$(model register 0x23)" 0x02
	model fail 1
	refuses read_register 0x23
	check_equal "$(read_register 0x23)" 0x02
	refuses busybox i2cget -y "$bus" 0x54 0x23
	check_equal "$(model get transfers)" 3
}

test_a_violation_fails_the_test() {
	start_bare_model
	write_register 0x35 0x40
	refuses stop_model
}

test_a_stuck_or_dead_model_hangs_nothing() {
	start_bare_model --smbus
	signal_model STOP
	check_contains "$(read_register 0x22 2>&1 || true)" "timed out"
	signal_model CONT
	check_equal "$(read_register 0x22)" 0x22

	signal_model STOP
	read_register 0x22 &
	kill_model
	refuses wait $!
	refuses client_path
}
