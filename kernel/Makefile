# SPDX-License-Identifier: GPL-2.0-only
# Builds the drivers here, for the running kernel or the one whose headers are in KDIR.

KVER ?= $(shell uname -r)
KDIR ?= /lib/modules/$(KVER)/build

.PHONY: modules modules_install clean overlays

modules modules_install clean:
	@test -d $(KDIR) || { echo "No kernel headers in $(KDIR)." \
		"Install linux-headers-$(KVER), or set KDIR." >&2; exit 1; }
	$(MAKE) -C $(KDIR) M=$(CURDIR) $@

overlays: $(patsubst %-overlay.dts,%.dtbo,$(wildcard overlays/*-overlay.dts))

%.dtbo: %-overlay.dts
	dtc -@ -I dts -O dtb -o $@ $<
