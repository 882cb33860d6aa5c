# SPDX-License-Identifier: MIT

MODEL_COMMON := $(call objects,$(wildcard tests/models/common/*.c))
OB1203_CORE := $(call objects,$(filter-out %/main.c,$(wildcard tests/models/ob1203/*.c)))

MODELS := $(BUILD)/models/modelctl $(BUILD)/models/ob1203-model

$(BUILD)/models/modelctl: $(call objects,tests/models/ctl/main.c tests/models/common/socket.c)
	$(call link)

$(BUILD)/models/ob1203-model: $(call objects,tests/models/ob1203/main.c) $(OB1203_CORE) \
		$(MODEL_COMMON) $(LIBVITALS_RECORD) $(LIBVITALS)
	$(call link,zlib)

$(eval $(call suite,models,$(OB1203_CORE) $(MODEL_COMMON) $(LIBVITALS_RECORD) $(LIBVITALS),zlib))
