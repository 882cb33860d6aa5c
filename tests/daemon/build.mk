# SPDX-License-Identifier: MIT

$(eval $(call suite,daemon,$(DAEMON_PARTS),$(DAEMON_PACKAGES)))
