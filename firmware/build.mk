# SPDX-License-Identifier: MIT

FIRMWARE_CORE_SOURCES := $(wildcard firmware/core/*.c)
H1D_SOURCES := $(wildcard firmware/h1d/*.c)

# A link to the cached toolchain, which is built on first use.
RL78_TOOLS := $(BUILD)/rl78-tools
RL78_CC := $(RL78_TOOLS)/rl78-elf-gcc
RL78_RUN := $(RL78_TOOLS)/rl78-elf-run

# -O2: with -Os, GCC calls 64-bit routines to compare two bytes, and the chains take twice as long.
# No jump tables: the stack check cannot follow an indirect branch.
# No page at 0: the lowest near addresses are registers, not offsets from a null pointer.
RL78_CFLAGS := -mcpu=g14 -std=gnu11 -O2 -g -ffreestanding -fno-jump-tables \
	--param=min-pagesize=0 -ffunction-sections -fdata-sections $(WARNINGS) -Werror -I.

# $(call rl78-objects,SOURCES)
rl78-objects = $(patsubst %,$(BUILD)/obj/rl78/%.o,$(basename $(1)))

RL78_CORE := $(call rl78-objects,$(FIRMWARE_CORE_SOURCES) $(wildcard libvitals/dsp/integer/*.c))
RL78_RUNTIME := $(call rl78-objects,firmware/h1d/start.S firmware/h1d/string.S) \
	firmware/h1d/image.ld

# $(call rl78-link,MORE FLAGS): the recipe that links a target's prerequisites, among which must be
# $(RL78_RUNTIME).
define rl78-link
@mkdir -p $(@D)
$(RL78_CC) -mcpu=g14 -nostdlib $(1) -T firmware/h1d/image.ld -o $@ $(filter %.o,$^) -lgcc \
	-Wl,--gc-sections,--fatal-warnings,--no-warn-rwx-segments,-Map=$(basename $@).map
endef

# The same for a test program, which gets all of the simulator's RAM. $(RL78_RUN) prints the bytes
# that it writes to 0xFFF10, and exits with what main() returns.
SIMULATOR_RAM := -Wl,--defsym=ram_start=0xf8000
rl78-link-simulated = $(call rl78-link,$(SIMULATOR_RAM))

$(RL78_CC):
	@mkdir -p $(BUILD)
	@tools=$$(scripts/rl78-toolchain) && ln -sfn "$$tools" $(RL78_TOOLS)

$(BUILD)/obj/rl78/%.o: %.c firmware/build.mk | $(RL78_CC)
	@mkdir -p $(@D)
	$(RL78_CC) $(RL78_CFLAGS) $(LOCAL_CPPFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/obj/rl78/%.o: %.S firmware/build.mk | $(RL78_CC)
	@mkdir -p $(@D)
	$(RL78_CC) -mcpu=g14 -I. -Wa,--fatal-warnings -MMD -MP -c -o $@ $<

IMAGE := $(BUILD)/firmware/rl78-afe
# The rules for these are with the tests.
IMAGE_CLOCKS := $(BUILD)/firmware/core-clocks.txt $(BUILD)/firmware/board-clocks.txt
COMPILER_IS_SOUND := $(BUILD)/firmware/compiler.ok

$(IMAGE).elf: $(call rl78-objects,$(H1D_SOURCES)) $(RL78_CORE) $(RL78_RUNTIME)
	$(call rl78-link)

$(IMAGE).hex: $(IMAGE).elf
	$(RL78_TOOLS)/rl78-elf-objcopy -O ihex $< $@

SLOW_TESTS += firmware
.PHONY: firmware
firmware:
	@scripts/install-packages firmware
	@$(MAKE) -s $(COMPILER_IS_SOUND)
	@$(MAKE) -s $(PARALLEL) $(IMAGE).hex $(IMAGE_CLOCKS)
	@$(PYTHON) -B -m firmware.tools.budgets $(RL78_TOOLS) $(IMAGE).elf $(IMAGE_CLOCKS)
	@echo "The image is $(IMAGE).hex"
