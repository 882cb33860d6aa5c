# SPDX-License-Identifier: MIT

CORE_PORTABLE := $(wildcard tests/firmware-core/portable/*.c)
CORE_PROGRAMS := tests/firmware-core/programs
CORE_ON_HOST := $(call objects,$(CORE_PORTABLE) $(FIRMWARE_CORE_SOURCES) \
	$(wildcard libvitals/dsp/integer/*.c))
CORE_ON_RL78 := $(call rl78-objects,$(CORE_PORTABLE) $(CORE_PROGRAMS)/console.c) $(RL78_CORE) \
	$(RL78_RUNTIME)
CORE_TRANSCRIPT := $(BUILD)/firmware/core-transcript
CORE_CLOCKS := $(BUILD)/firmware/core-clocks

$(eval $(call suite,firmware-core,$(CORE_ON_HOST)))

$(CORE_TRANSCRIPT): $(call objects,$(addprefix $(CORE_PROGRAMS)/,transcript.c console.c)) \
		$(CORE_ON_HOST)
	$(call link)

$(CORE_TRANSCRIPT).elf: $(call rl78-objects,$(CORE_PROGRAMS)/transcript.c) $(CORE_ON_RL78)
	$(rl78-link-simulated)

SLOW_TESTS += test-firmware-core
.PHONY: test-firmware-core
test-firmware-core: $(CORE_TRANSCRIPT) $(CORE_TRANSCRIPT).elf
	@$< >$<.host || { grep FAILED $<.host; exit 1; }
	@$(RL78_RUN) $<.elf >$<.rl78 || { grep FAILED $<.rl78; exit 1; }
	@cmp $<.host $<.rl78
	@echo "firmware-core: $$(grep -c ^test $<.rl78) tests pass on the RL78," \
		"and its $$(grep -c ^reply $<.rl78) replies are the same as on the host"

COMPILER_PROBE := $(BUILD)/firmware/compiler

$(COMPILER_PROBE).elf: $(call rl78-objects,$(CORE_PROGRAMS)/compiler.c) $(RL78_RUNTIME)
	$(rl78-link-simulated)

$(COMPILER_PROBE).ok: $(COMPILER_PROBE).elf
	@$(RL78_RUN) $< || { echo "The cached RL78 compiler miscompiles. Delete" \
		"$$(dirname "$$(readlink $(RL78_TOOLS))") and $(BUILD), and run make again."; exit 1; }
	@touch $@

CORE_TIMED := afe_conversion_done afe_scan_done afe_frame_ended afe_button_tick afe_work \
	board_lock board_unlock

$(CORE_CLOCKS).elf: $(call rl78-objects,$(CORE_PROGRAMS)/clocks.c) $(CORE_ON_RL78)
	$(call rl78-link,$(SIMULATOR_RAM) $(addprefix -Xlinker --wrap=,$(CORE_TIMED)))

# Lines of "NAME CLOCKS", for the budget in `make firmware`.
$(CORE_CLOCKS).txt: $(CORE_CLOCKS).elf
	@$(RL78_RUN) $< >$(CORE_CLOCKS).log || { grep FAILED $(CORE_CLOCKS).log; exit 1; }
	@grep _clocks $(CORE_CLOCKS).log >$@
