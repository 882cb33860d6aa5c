# SPDX-License-Identifier: MIT

FIRMWARE_CORE_SOURCES := $(wildcard firmware/core/*.c)

# A link to the cached toolchain, which is built on first use.
RL78_TOOLS := $(BUILD)/rl78-tools
RL78_CC := $(RL78_TOOLS)/rl78-elf-gcc
RL78_RUN := $(RL78_TOOLS)/rl78-elf-run

# A jump table would be an indirect branch, which the stack check cannot follow.
RL78_CFLAGS := -mcpu=g14 -std=gnu11 -Os -g -ffreestanding -fno-jump-tables \
	-ffunction-sections -fdata-sections $(WARNINGS) -Werror -I.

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
