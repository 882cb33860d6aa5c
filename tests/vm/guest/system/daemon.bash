# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# The installed service, as busctl sees it.

BUS_NAME=org.vitalsd.Vitals1
ROOT=/org/vitalsd/Vitals1
SENSOR=("$BUS_NAME" "$ROOT/sensor/default" "$BUS_NAME.Sensor")

unit_property() {
	systemctl show --value -p "$1" vitalsd.service
}

# Plugs in the sensor, and waits until udev has given it to the daemon's group.
plug_sensor() {
	start_sensor "$@"
	udevadm settle
}

start_daemon() {
	systemctl start vitalsd.service
	daemon_pid=$(unit_property MainPID)
}

check_daemon_never_restarted() {
	check_equal "$(unit_property MainPID)" "$daemon_pid"
}

call() {
	busctl call "${SENSOR[@]}" "$@"
}

# Prints a property's fields, without its type or quotes.
property() {
	local text

	text=$(busctl get-property "${SENSOR[@]}" "$1") || return
	text=${text#* }
	echo "${text//\"/}"
}

state_is() {
	[[ $(property State) == "$1 "* ]]
}

# usage: status_is PROPERTY STATUS
status_is() {
	[[ $(property "$1") == *" $2 "* ]]
}

# Waits until neither pulse nor SpO2 has a number, for the given reason.
wait_for_no_values() {
	local name

	for name in PulseRate SpO2; do
		wait_for status_is "$name" "$1"
		check_contains "$(property "$name")" "nan $1 "
	done
}

# Waits until the bus shows a pulse, which must be the person's.
wait_for_pulse() {
	local reading

	POLL_S=1 wait_for status_is PulseRate ok
	reading=$(property PulseRate)
	check_near "${reading%% *}" "$1" 5
}

start_measuring() {
	plug_sensor "$@"
	start_daemon
	call Start
	wait_for state_is measuring
}
