# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# The shipped unit, udev rules, sysusers file and activation file.

watchdog_was_fed_since() {
	[ "$(unit_property WatchdogTimestampMonotonic)" -gt "$1" ]
}

test_the_unit_runs_unprivileged_and_feeds_its_watchdog() {
	local pid

	plug_sensor
	start_daemon
	pid=$(unit_property MainPID)
	check_equal "$(unit_property DropInPaths)" ""
	check_equal "$(stat -c %U "/proc/$pid")" vitalsd
	check_contains "$(<"/proc/$pid/status")" $'CapEff:\t0000000000000000'
	check_equal "$(stat -c '%G %a' "/dev/$(basename "$(iio_path ob1203)")")" "vitalsd 660"

	refuses test "$(unit_property WatchdogUSec)" = 0
	POLL_S=2 wait_for watchdog_was_fed_since "$(unit_property WatchdogTimestampMonotonic)"
	check_daemon_never_restarted
}

test_the_bus_starts_the_daemon_which_waits_for_its_sensor() {
	check_equal "$(unit_property ActiveState)" inactive
	call Start
	check_equal "$(unit_property ActiveState)" active
	wait_for_no_values no-sensor

	plug_sensor
	wait_for state_is measuring
}

test_the_leds_are_on_only_while_somebody_measures() {
	plug_sensor
	start_daemon
	wait_for_no_values idle
	check_equal "$(model get mode) $(model get samples)" "standby 0"

	vitalsctl watch >/dev/null &
	wait_for model_is mode ppg2
	kill -KILL $!
	wait_for model_is mode standby

	vitalsctl start
	wait_for model_is mode ppg2
	vitalsctl stop
	wait_for model_is mode standby

	vitalsctl start
	wait_for model_is mode ppg2
	systemctl stop vitalsd.service
	check_equal "$(model get mode)" standby
}

test_a_killed_daemon_comes_back_with_the_leds_off() {
	start_measuring
	kill -KILL "$(unit_property MainPID)"
	wait_for model_is mode standby
	wait_for state_is idle
	call Start
	wait_for state_is measuring
}
