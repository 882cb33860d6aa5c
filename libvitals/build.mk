# SPDX-License-Identifier: MIT

LIBVITALS := $(BUILD)/libvitals.a
LIBVITALS_RECORD := $(BUILD)/libvitals-record.a

LIBVITALS_OBJECTS := $(call objects,$(sort $(shell find libvitals/dsp libvitals/sim -name "*.c")))
LIBVITALS_RECORD_OBJECTS := $(call objects,$(wildcard libvitals/record/*.c))

$(LIBVITALS): $(LIBVITALS_OBJECTS)
$(LIBVITALS_RECORD): $(LIBVITALS_RECORD_OBJECTS)

PACKAGES += zlib
PRODUCTS += $(LIBVITALS) $(LIBVITALS_RECORD)
