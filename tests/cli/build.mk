# SPDX-License-Identifier: MIT

$(eval $(call suite,cli,$(call objects,clients/vitalsctl/line.c) $(LIBVITALS) $(BUILD)/vitalsctl))
