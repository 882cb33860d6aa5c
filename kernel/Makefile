# SPDX-License-Identifier: GPL-2.0-only
# Builds the drivers here, for the running kernel or the one whose headers are in KDIR.

KVER ?= $(shell uname -r)
KDIR ?= /lib/modules/$(KVER)/build

.PHONY: modules modules_install clean overlays dkms

modules modules_install clean:
	@test -d $(KDIR) || { echo "No kernel headers in $(KDIR)." \
		"Install linux-headers-$(KVER), or set KDIR." >&2; exit 1; }
	$(MAKE) -C $(KDIR) M=$(CURDIR) $@

# DKMS keeps a copy of this folder alone, so it is given the file that a link points to.
dkms:
	copy=$$(mktemp -d) && trap 'rm -r "$$copy"' EXIT && cp -RL . "$$copy" && \
		dkms install $(DKMS_FLAGS) -k $(KVER) "$$copy"

overlays: $(patsubst %-overlay.dts,%.dtbo,$(wildcard overlays/*-overlay.dts))

# dtc does not know that a dormant fragment is a fragment, and would ask for its address.
%.dtbo: %-overlay.dts
	dtc -@ -Wno-unit_address_vs_reg -I dts -O dtb -o $@ $<
