# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # rl78.bash sets $device and $stream.
# Samples, from the firmware's converter to a reader, and the settings that shape them.

test_libiio_tools_get_the_samples_that_the_board_produced() {
	start_driver
	iio_info >info
	refuses grep ERROR info
	check_attribute in_intensity0_label ambient
	check_attribute in_voltage0_scale 0.000095367

	model source sim
	model set ambient 1000
	model log "$PWD/produced.csv"
	iio_readdev -b 50 -s 200 rl78-afe >scans
	decode_scans | cut -d' ' -f1-6 >got
	# The first scan is that of cycle 2, when each channel has been converted.
	awk -F, '{ v[$3] = $4 } $3 == "ecg" && $1 >= 2 && $1 < 202 {
		print $4, v["ir"], v["red"], v["ambient"], $1, substr("0212", $1 % 4 + 1, 1)
	}' produced.csv >expected
	check_equal "$(wc -l <got)" 200
	diff expected got
	model_is mode standby
}

# usage: read_words COUNT CHANNEL...
read_words() {
	iio_readdev -b "$1" -s "$1" rl78-afe "${@:2}" | od -An -v -td4 | xargs
}

test_the_table_decides_what_is_converted() {
	start_driver
	put pattern_table EFG
	check_equal "$(read_words 3 intensity_red count1)" "2000001 5 2000001 6 2000001 4"
	check_reason scan_elements/in_voltage0_en 1 Invalid "the pattern table never converts ecg"

	put scan_elements/in_intensity_red_en 1
	put pattern_table D
	check_reason buffer/enable 1 Invalid "the pattern table never converts red"
	put scan_elements/in_intensity_red_en 0
	model source count
	check_equal "$(read_words 2 voltage0 count0)" "-1000000 0 -999999 1"
}

test_impossible_settings_are_refused_with_the_reason() {
	start_driver
	check_reason sampling_frequency 49 Invalid "the rate is too low"
	check_reason sampling_frequency 401 Invalid "the rate is too high"
	check_reason pattern_table ACBG Invalid "the ECG would be sampled unevenly"
	check_reason pattern_table AH Invalid "the pattern table is malformed"
	check_reason in_voltage0_oversampling_ratio 2048 Invalid "settling and conversions do not fit"
	check_reason in_intensity_ir_hardwaregain 5 Invalid "there is no such gain"
	check_reason led_settling_us 5001 Invalid "the settling time is out of range"
	check_refused sampling_frequency Invalid 200.5 -200 65736
	check_refused pattern_table Invalid '' ACACACACACACACACAC
	check_refused out_current0_raw Invalid 256 -1
	check_refused led_drive Invalid always

	enable_buffer
	check_reason sampling_frequency 100 busy "it cannot change while the buffer is enabled"
	put buffer/enable 0
	model front-end broken
	check_reason buffer/enable 1 Input/output "the analog front end does not power up"
}

test_settings_reach_the_board_and_levels_change_without_a_loss() {
	start_driver
	put sampling_frequency 100
	put pattern_table ABC
	put led_drive continuous
	put led_settling_us 300
	put in_voltage0_hardwaregain 4
	put in_intensity_ir_oversampling_ratio 512
	check_attribute in_voltage0_scale 0.000023841
	check_attribute in_intensity0_oversampling_ratio 512
	check_attribute in_voltage0_oversampling_ratio 256

	start_stream 1
	put out_current0_raw 255
	put out_current1_raw 7
	read_more 20
	check_equal "$(for key in rate led_drive settling_us ir_level red_level; do
		model get $key
	done | xargs)" "100 continuous 300 255 7"
	stop_stream
	check_no_loss
}

test_timestamps_follow_the_boards_clock() {
	start_driver
	put sampling_frequency 400
	model clock -30000
	start_stream 64
	check_attribute buffer/hwfifo_watermark 20
	read_more 800
	wait_for steps_match 388
	stop_stream
	check_near "$(decode_scans | awk 'END { print $7 / 1e9 }')" "$(cut -d' ' -f1 /proc/uptime)" 5
	check_no_loss
}
