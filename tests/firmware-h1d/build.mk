# SPDX-License-Identifier: MIT

$(eval $(call suite,firmware-h1d,$(call objects,$(H1D_SOURCES) $(FIRMWARE_CORE_SOURCES) \
	$(wildcard tests/firmware-h1d/model/*.c libvitals/dsp/integer/*.c)),zlib))

# The model runs the firmware's own main().
$(call objects,$(H1D_SOURCES)): LOCAL_CPPFLAGS = -Dmain=firmware_main

BOARD_CLOCKS := $(BUILD)/firmware/board-clocks
BOARD_UNTIMED := afe_conversion_done afe_scan_done afe_frame_ended afe_button_tick

$(BOARD_CLOCKS).elf: $(RL78_CORE) $(RL78_RUNTIME) $(call rl78-objects,\
		tests/firmware-h1d/simulator/clocks.c tests/firmware-core/programs/console.c \
		tests/firmware-core/portable/check.c $(filter-out %/main.c %/vectors.c,$(H1D_SOURCES)))
	$(call rl78-link,$(addprefix -Xlinker --wrap=,$(BOARD_UNTIMED)))

# Setting up the serial channel prints bytes too.
$(BOARD_CLOCKS).txt: $(BOARD_CLOCKS).elf
	@$(RL78_RUN) $< >$(BOARD_CLOCKS).log || { grep -a FAILED $(BOARD_CLOCKS).log; exit 1; }
	@grep -a _clocks $(BOARD_CLOCKS).log >$@

RUNTIME_TEST := $(BUILD)/firmware/runtime-test.elf
$(RUNTIME_TEST): $(call rl78-objects,tests/firmware-h1d/simulator/runtime.c) $(RL78_RUNTIME)
	$(call rl78-link)

SLOW_TESTS += test-firmware-image
.PHONY: test-firmware-image
test-firmware-image:
	@scripts/install-packages firmware
	@$(MAKE) -s $(PARALLEL) $(IMAGE).hex $(RUNTIME_TEST)
	$(RL78_RUN) $(RUNTIME_TEST)
	@RL78_TOOLS=$(RL78_TOOLS) IMAGE=$(IMAGE).elf $(PYTHON) -B -m unittest \
		$(wildcard tests/firmware-h1d/simulator/test_*.py)
