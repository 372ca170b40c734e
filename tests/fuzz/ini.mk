# SPDX-License-Identifier: BSD-2-Clause

ini_SOURCES = $(library_SOURCES) $(patsubst %,userspace/gasctl/%.c,change eeprom-file file \
	inifile line message model options settings-file text)
$(OUT)/userspace/gasctl/%.o: EXTRA_FLAGS += -Wno-missing-field-initializers
$(OUT)/bin/ini: -linih
