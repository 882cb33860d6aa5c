# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # driver.bash sets $device, $light and $stream.
# The attributes: their defaults, their effect on the chip, and what they refuse.

test_a_new_device_is_labelled_and_set_to_100_hz_from_1600() {
	start_driver
	check_attribute trigger/current_trigger "ob1203-dev${device##*device}"
	check_attribute scan_elements/in_intensity_ir_type 'le:u18/32>>0'
	check_attribute scan_elements/in_intensity_red_type 'le:u18/32>>0'
	check_attribute scan_elements/in_count0_type 'le:u32/32>>0'
	check_attribute in_count0_label sequence
	check_attribute out_current0_label ir
	check_attribute out_current1_label red
	check_attribute out_current2_label proximity
	check_near "$(<"$device/out_current0_scale")" 0.2444 0.0001
	check_near "$(<"$device/out_current1_scale")" 0.2446 0.0001
	check_near "$(<"$device/out_current2_scale")" 0.2444 0.0001

	check_attribute sampling_frequency 100.000000
	check_attribute oversampling_ratio 16
	enable_buffer
	check_equal "$(model get mode) $(model register 0x35) $(model register 0x36)" "ppg2 0x4a 0x31"
	put buffer/enable 0
}

test_currents_keep_to_their_range() {
	local led top=(1023 511 1023)

	start_driver
	for led in 0 1 2; do
		check_attribute "out_current${led}_raw_available" "[0 1 ${top[led]}]"
		put "out_current${led}_raw" "${top[led]}"
		check_attribute "out_current${led}_raw" "${top[led]}"
		check_refused "out_current${led}_raw" Invalid $((top[led] + 1)) -1 -0.5 1.5 65536 bright
		check_refused "out_current${led}_scale" Invalid 1
	done
	check_standby
	enable_buffer
	check_near "$(model get ir_ma)" 250 0.5
	check_near "$(model get red_ma)" 125 0.5
	put buffer/enable 0
}

test_each_gain_reaches_the_chip() {
	local gain registers=

	start_driver
	enable_buffer
	check_attribute in_intensity_hardwaregain_available "1.000000 1.500000 2.000000 4.000000"
	for gain in $(<"$device/in_intensity_hardwaregain_available"); do
		put in_intensity_hardwaregain "$gain"
		check_attribute in_intensity_hardwaregain "$gain"
		registers+=" $(model register 0x2e)"
	done
	check_equal "$registers" " 0x09 0x19 0x29 0x39"
	check_refused in_intensity_hardwaregain Invalid 0 3 1.499999 -1
	put buffer/enable 0
}

test_listed_rates_and_ratios_run_and_others_are_refused() {
	local rate ratio count=0

	start_driver
	for rate in $(<"$device/sampling_frequency_available"); do
		put sampling_frequency "$rate"
		check_contains " $(<"$device/oversampling_ratio_available") " \
			" $(<"$device/oversampling_ratio") "
		for ratio in $(<"$device/oversampling_ratio_available"); do
			put oversampling_ratio "$ratio"
			check_attribute sampling_frequency "$rate"
			enable_buffer
			put buffer/enable 0
			check_near "$(model get rate)" "$rate" 0.0001
			check_equal $((1 << ($(model register 0x35) >> 4))) "$ratio"
			count=$((count + 1))
		done
	done
	# Seven periods are slow enough for two LEDs, and each has six ratios.
	check_equal "$count" 42

	put sampling_frequency 100
	check_refused sampling_frequency Invalid 0 -100 99 100.5 3200
	check_refused oversampling_ratio Invalid 0 -1 3 2.5 32 64
}

test_light_is_read_by_colour_and_scaled_by_its_settings() {
	local colour time values=

	start_driver
	device=$light
	model light 3200 400 300 200 100
	for colour in clear green blue red; do
		values+=" $(<"$light/in_intensity_${colour}_raw")"
	done
	check_equal "$values" " 9600 1200 900 600"
	check_standby

	values=
	check_attribute in_intensity_hardwaregain_available "1.000000 3.000000 6.000000"
	put in_intensity_hardwaregain 6
	for time in $(<"$light/in_intensity_integration_time_available"); do
		put in_intensity_integration_time "$time"
		check_attribute in_intensity_integration_time "$time"
		values+=" $(<"$light/in_intensity_clear_raw")"
	done
	check_equal "$values" " 76800 38400 19200 9600 4800 600"
	check_refused in_intensity_hardwaregain Invalid 0 2
	check_refused in_intensity_integration_time Invalid 0 0.3 1
	refuses put in_intensity_clear_raw 1
}

test_a_stream_refuses_what_would_disturb_it() {
	start_driver
	start_stream
	check_refused sampling_frequency busy 50
	check_refused oversampling_ratio busy 8
	check_unreadable "$device/in_proximity_raw" busy
	check_unreadable "$light/in_intensity_green_raw" busy
	read_more 20
	stop_stream
	check_no_loss
}
