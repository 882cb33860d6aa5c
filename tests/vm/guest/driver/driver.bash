# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# What the driver's tests share. The model counts: IR is the sample's number, and red that plus
# RED_OFFSET. So a swap, a repeat and a loss can each be seen.

# shellcheck source=tests/vm/guest/iio.bash
. /opt/tests/iio.bash

DRIVER=/sys/bus/i2c/drivers/ob1203
RED_OFFSET=131072
SCAN_BYTES=24

# Takes the options of start_model, and sets $device and $light to the sysfs folders.
start_driver() {
	start_sensor "$@"
	find_devices
	model source count
}

find_devices() {
	wait_for iio_path ob1203-light >/dev/null
	device=$(iio_path ob1203)
	# shellcheck disable=SC2034
	light=$(iio_path ob1203-light)
}

# usage: enable_buffer [WATERMARK [LENGTH]]
enable_buffer() {
	local element

	for element in intensity_ir intensity_red count0 timestamp; do
		put "scan_elements/in_${element}_en" 1
	done
	put buffer/length "${2:-4096}"
	put buffer/watermark "${1:-10}"
	put buffer/enable 1
}

# Takes the arguments of enable_buffer.
start_stream() {
	put current_timestamp_clock monotonic
	enable_buffer "$@"
	open_stream
}

# Prints IR, red, sequence and nanoseconds for each sample.
decode_scans() {
	od -An -v -tu4 -w$SCAN_BYTES scans |
		awk '{ printf "%d %d %d %.0f\n", $1, $2, $3, $6 * 4294967296 + $5 }'
}

# Fails unless red and IR are in place, time advances, and the sequence jumps over what is missing,
# to within the one sample that a restart cuts short. Leaves a line in `gaps` for each jump: the
# samples that it skips, those that the chip produced meanwhile, and the milliseconds that it took.
check_scans() {
	decode_scans | awk -v offset=$RED_OFFSET '
		function bad(why) { print "sample " NR ": " why ": " $0 >"/dev/stderr"; exit 1 }
		$2 != $1 + offset { bad("red and IR do not belong together") }
		NR > 1 && $1 <= ir { bad("an old sample") }
		NR > 1 && $3 <= number { bad("the sequence does not advance") }
		NR > 1 && $4 <= time { bad("time does not advance") }
		NR > 1 && $1 - ir > 1 && $3 - number <= 1 { bad("a loss does not show") }
		NR > 1 && $3 - number < $1 - ir - 1 { bad("a loss is understated") }
		NR > 1 && $3 - number > 1 { print $3 - number - 1, $1 - ir - 1, ($4 - time) / 1e6 }
		{ ir = $1; number = $3; time = $4 }
		END { if (!NR) bad("no samples") }' >gaps
}

check_no_loss() {
	check_scans
	check_equal "$(<gaps)" ""
}

# usage: check_gaps COUNT
# At 100 Hz, a gap must skip as many numbers as the time that it took.
check_gaps() {
	local skipped milliseconds

	check_scans
	check_equal "$(wc -l <gaps)" "$1"
	while read -r skipped _ milliseconds; do
		check_near "$(((skipped + 1) * 10))" "$milliseconds" 30
	done <gaps
}

check_standby() {
	check_equal "$(model get mode) $(model get light)" "standby off"
}

# Starts iio-events, and enables both events with the finger away.
watch_events() {
	model proximity 5000
	iio-events "/dev/${device##*/}" >events &
	wait_for events_are
	put events/in_proximity_thresh_rising_value 10000
	put events/in_proximity_thresh_falling_value 1000
	put events/in_proximity_thresh_rising_en 1
	put events/in_proximity_thresh_falling_en 1
}

# usage: events_are [DIRECTION]...
events_are() {
	[ -e events ] && [ "$(xargs <events)" = "ready${1:+ $*}" ]
}

count_interrupts() {
	awk '$NF == "ob1203" { print $2 }' /proc/interrupts
}

cycle_power() {
	model power off
	model power on
}
