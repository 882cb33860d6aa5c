# SPDX-License-Identifier: GPL-2.0-only

# The series of Debian kernel to build for: 6.1 or 6.12.
KERNEL ?= 6.1

# $(call kbuild,SOURCE FOLDER,OUTPUT FOLDER,MAKE ARGUMENTS): the recipe that builds any folder with
# a Kbuild file. Kbuild knows what is out of date, so its target should be phony.
kbuild = kernel/tools/build-modules $(KERNEL) $(1) $(2) $(3)

.PHONY: modules
modules:
	@$(call kbuild,kernel,$(BUILD)/kernel/$(KERNEL))
