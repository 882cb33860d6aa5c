# SPDX-License-Identifier: MIT

$(eval $(call suite,library,$(LIBVITALS)))

# What users install has no sanitizers, so the suite gets libraries of its own.
.PHONY: plain-libraries
$(BUILD)/tests/library: | plain-libraries
plain-libraries:
	@$(MAKE) -s BUILD=$(BUILD)/plain SANITIZE= libraries
