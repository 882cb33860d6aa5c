# SPDX-License-Identifier: MIT

$(eval $(call suite,record,$(LIBVITALS_RECORD) $(LIBVITALS),zlib))
