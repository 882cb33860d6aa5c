# SPDX-License-Identifier: MIT

$(eval $(call suite,bus,$(LIBVITALS),libsystemd expat))
