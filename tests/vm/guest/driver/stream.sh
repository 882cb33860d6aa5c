# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # driver.bash sets $device, $light and $stream.
# Samples, from the chip's FIFO to a reader.

test_libiio_tools_get_the_samples_that_the_chip_produced() {
	local name

	start_driver
	iio_info >info
	for name in ob1203-light intensity_ir intensity_red count0 proximity "(buffer capable)"; do
		check_contains "$(<info)" "$name"
	done
	refuses grep ERROR info

	model source sim
	model log "$PWD/produced.csv"
	iio_readdev -b 50 -s 200 ob1203 >scans
	decode_scans | awk '{ print $3, $2 "," $1 }' >got
	awk -F, 'NR > 1 && NR <= 201 { print NR - 2, $2 "," $3 }' produced.csv >expected
	check_equal "$(wc -l <got)" 200
	diff expected got
	check_standby
}

test_each_watermark_takes_one_read() {
	local watermark level reads samples

	start_driver
	for watermark in 1 8 9 64; do
		level=$((watermark < 10 ? watermark : 10))
		reads=$(model get fifo_reads) samples=$(model get samples)
		start_stream "$watermark"
		check_attribute buffer/hwfifo_watermark "$level"
		check_attribute buffer/hwfifo_enabled 1
		read_more 40
		stop_stream
		check_no_loss
		reads=$(($(model get fifo_reads) - reads)) samples=$(($(model get samples) - samples))
		# A late read takes more than a watermark, so there may be fewer.
		((reads <= samples / level && reads * 2 > samples / level)) ||
			fail "$reads reads for $samples samples at a watermark of $watermark"
	done
	check_attribute buffer/hwfifo_enabled 0
	check_attribute buffer/hwfifo_watermark_min 1
	check_attribute buffer/hwfifo_watermark_max 10
}

# Takes the options of start_model. The chip runs 3 % slow.
check_clock_is_followed() {
	start_driver "$@"
	put sampling_frequency 400
	model clock -30000
	start_stream
	read_more 800
	wait_for steps_match "$(model get rate)"
	stop_stream
	check_no_loss
}

test_timestamps_follow_the_chips_clock() {
	check_clock_is_followed
}

test_polling_loses_nothing_and_follows_the_chips_clock() {
	check_clock_is_followed --no-irq
}

test_timestamps_are_on_the_chosen_clock() {
	local before after

	start_driver
	put current_timestamp_clock realtime
	before=$EPOCHREALTIME
	enable_buffer
	open_stream
	read_more 20
	stop_stream
	after=$EPOCHREALTIME
	decode_scans | awk -v from="$before" -v to="$after" '$4 < from * 1e9 || $4 > to * 1e9 { exit 1 }'

	start_stream
	read_more 20
	stop_stream
	check_near "$(decode_scans | awk 'END { print $4 / 1e9 }')" "$(cut -d' ' -f1 /proc/uptime)" 5
}

test_any_choice_of_channels_gets_its_own_data() {
	start_driver
	put current_timestamp_clock monotonic
	iio_readdev -b 10 -s 10 ob1203 intensity_red timestamp >red-and-time
	od -An -v -tu4 -w16 red-and-time | awk -v offset="$RED_OFFSET" '
		{ now = $4 * 4294967296 + $3 }
		$1 != offset + NR - 1 || $2 || (NR > 1 && now - time < 5e6) { exit 1 }
		{ time = now }
		END { if (NR != 10) exit 1 }'
	check_equal "$(iio_readdev -b 4 -s 4 ob1203 count0 | od -An -tu4 | xargs)" "0 1 2 3"
}

test_an_smbus_adapter_is_read_in_whole_samples() {
	start_driver --smbus
	start_stream
	read_more 60
	stop_stream
	check_no_loss
}

test_currents_and_gain_change_without_a_loss() {
	start_driver
	start_stream
	read_more 20
	put out_current0_raw 1023
	put out_current1_raw 511
	put in_intensity_hardwaregain 1.5
	check_near "$(model get ir_ma)" 250 0.5
	check_near "$(model get red_ma)" 125 0.5
	check_equal "$(model register 0x2e)" 0x19
	read_more 20
	stop_stream
	check_no_loss
}

test_a_full_kernel_queue_shows_in_the_sequence() {
	local skipped produced

	start_driver
	put current_timestamp_clock monotonic
	enable_buffer 10 32
	wait_for_samples 60
	open_stream
	read_more 60
	stop_stream
	check_scans
	check_equal "$(wc -l <gaps)" 1
	read -r skipped produced _ <gaps
	check_equal "$skipped" "$produced"
}
