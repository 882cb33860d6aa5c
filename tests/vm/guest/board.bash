# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# The RL78 co-processor's model and driver, for every test. The rest is in sensor.bash.

# usage: start_board_model [--no-irq] [--no-reset] [--name NAME]
start_board_model() {
	launch_model rl78-model "$@"
}

load_board_driver() {
	insmod /opt/modules/rl78-afe.ko
}

unload_board_driver() {
	rmmod rl78_afe
}

# Takes the options of start_board_model.
start_board() {
	start_board_model "$@"
	load_board_driver
	wait_for iio_path rl78-afe >/dev/null
}

# usage: press_button [MILLISECONDS]
# Returns once the firmware has seen the button come up again.
press_button() {
	model press "${1:-100}"
	POLL_S=0.05 wait_for model_is button idle
}

hold_button() {
	press_button 1200
}
