# SPDX-License-Identifier: MIT
$(eval $(call suite,dsp,$(LIBVITALS)))
