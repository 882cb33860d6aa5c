# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# What the co-processor driver's tests share. The model counts: each conversion is the number of its
# cycle, plus -1, 1, 2 or 3 million for ECG, IR, red or ambient. So any wrong sample can be seen.

# shellcheck source=tests/vm/guest/iio.bash
. /opt/tests/iio.bash

DRIVER=/sys/bus/spi/drivers/rl78-afe
SCAN_BYTES=32
ELEMENTS=(voltage0 intensity_ir intensity_red intensity0 count0 count1 timestamp)

# Takes the options of start_board_model, and sets $device to the sysfs folder.
start_driver() {
	start_board "$@"
	find_device
	model source count
}

find_device() {
	device=$(iio_path rl78-afe)
}

# usage: enable_buffer [WATERMARK [LENGTH]]
enable_buffer() {
	local element

	for element in "${ELEMENTS[@]}"; do
		put "scan_elements/in_${element}_en" 1
	done
	put current_timestamp_clock monotonic
	put buffer/length "${2:-4096}"
	put buffer/watermark "${1:-20}"
	put buffer/enable 1
}

# Takes the arguments of enable_buffer, and waits for the first scans.
start_stream() {
	enable_buffer "$@"
	open_stream
	read_more 20
}

# Prints ECG, IR, red, ambient, sequence, pattern and nanoseconds for each scan.
decode_scans() {
	od -An -v -td4 -w$SCAN_BYTES scans |
		awk '{ $7 = sprintf("%.0f", ($8 + ($7 < 0)) * 4294967296 + $7); $8 = ""; print }'
}

# For a table that always converts the ECG. Fails unless each channel holds its latest conversion,
# time advances and `lost_samples` is the sum of the gaps. Leaves a line in `gaps` for each: the
# scans that the sequence skips, the cycles that the board made meanwhile, and the milliseconds.
check_scans() {
	decode_scans | awk -v table="$(<"$device/pattern_table")" '
		function bad(why) { print "scan " NR ": " why ": " $0 >"/dev/stderr"; exit 1 }
		{ cycle = $1 + 1e6; step = $5 - number }
		NR > 1 && (cycle <= last || step < 1 || $7 <= time) { bad("it does not advance") }
		step == 1 && NR > 1 && cycle != last + 1 { bad("a loss does not show") }
		!index(table, sprintf("%c", 65 + $6)) { bad("a pattern that is not in the table") }
		{
			for (light = 0; light < 3; light++) {
				age = cycle - ($(light + 2) - (light + 1) * 1e6)
				if ((light == $6) != (age == 0) || age < 0 || age >= 2 * length(table))
					bad("light from the wrong cycle")
				if (NR > 1 && step == 1 && age && $(light + 2) != held[light])
					bad("light is not held")
				held[light] = $(light + 2)
			}
		}
		NR > 1 && step > 1 { print step - 1, cycle - last - 1, ($7 - time) / 1e6 }
		{ last = cycle; number = $5; time = $7 }
		END { if (!NR) bad("no scans") }' >gaps
	check_attribute lost_samples "$(awk '{ sum += $1 } END { print sum + 0 }' gaps)"
}

check_no_loss() {
	check_scans
	check_equal "$(<gaps)" ""
}

# usage: check_gaps COUNT
# Each gap must skip as many numbers as the time that it took, and no fewer than were lost.
check_gaps() {
	local period_ms=$((1000 / $(<"$device/sampling_frequency"))) skipped made milliseconds

	check_scans
	check_equal "$(wc -l <gaps)" "$1"
	while read -r skipped made milliseconds; do
		check_near "$(((skipped + 1) * period_ms))" "$milliseconds" $((3 * period_ms))
		((skipped >= made)) || fail "$made cycles were lost, but only $skipped skipped"
	done <gaps
}

# usage: check_exact_gap
# There must be one gap, of as many numbers as the board made cycles.
check_exact_gap() {
	local skipped made

	check_scans
	check_equal "$(wc -l <gaps)" 1
	read -r skipped made _ <gaps
	check_equal "$skipped" "$made"
}

# usage: attribute_is ATTRIBUTE VALUE
attribute_is() {
	[ "$(<"$device/$1")" = "$2" ]
}

# usage: check_reason ATTRIBUTE VALUE ERROR REASON
check_reason() {
	check_refused "$1" "$3" "$2"
	check_contains "$(dmesg | tail -n 1)" "refused: $4"
}
