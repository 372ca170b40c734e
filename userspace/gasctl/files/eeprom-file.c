// SPDX-License-Identifier: BSD-2-Clause

#include "eeprom-file.h"
#include "inifile.h"

int parse_eeprom_address(const struct place *place, const char *text, long *address)
{
	/* In a dump, 010 could be meant as octal or hexadecimal. */
	bool padded = text[0] == '0' && text[1] >= '0' && text[1] <= '9';

	if (!padded && parse_integer(text, 0, GASLINK_EEPROM_SIZE - 1, address))
		return 0;

	return bad_input_at(place, "an address is from 0 to 255, or 0x00 to 0xff, not \"%s\"",
			    text);
}

int eeprom_patch_add(struct eeprom_patch *patch, const struct place *place, const char *address,
		     const char *hex)
{
	uint8_t bytes[GASLINK_EEPROM_SIZE];
	size_t len = 0;
	long start;
	int ret;

	ret = parse_eeprom_address(place, address, &start);
	if (ret)
		return ret;
	if (!parse_hex(hex, bytes, sizeof(bytes), &len) || !len)
		return bad_input_at(place, "\"%s\" is not a list of hexadecimal bytes, like 0a ff",
				    hex);
	if (start + len > GASLINK_EEPROM_USER)
		return bad_input_at(place, "address %zu is protected: only 0 to %d may be written",
				    start + len - 1, GASLINK_EEPROM_USER - 1);

	for (size_t i = 0; i < len; i++) {
		if (patch->given[start + i])
			return bad_input_at(place, "address 0x%02zx is given twice", start + i);
		patch->given[start + i] = true;
		patch->bytes[start + i] = bytes[i];
	}

	return 0;
}

int eeprom_file_read(const char *path, struct eeprom_patch *patch)
{
	static const char *const sections[] = { "eeprom", NULL };
	struct inifile ini;
	int rows = 0, ret;

	memset(patch, 0, sizeof(*patch));
	ret = inifile_read(path, sections, &ini);
	for (const struct entry *e = ini.entries; !ret && e < ini.entries + ini.count; e++) {
		if (e->key) {
			ret = eeprom_patch_add(patch, &e->place, e->key, e->value);
			rows++;
		}
	}
	inifile_free(&ini);

	return ret ?: rows ? 0 : bad_input("%s: no bytes in a section [eeprom]", path);
}

void eeprom_dump(FILE *out, const char *prefix, const uint8_t bytes[GASLINK_EEPROM_SIZE],
		 size_t start, size_t end)
{
	while (start < end) {
		size_t len = EEPROM_ROW - start % EEPROM_ROW;
		char hex[3 * EEPROM_ROW + 1];

		len = len < end - start ? len : end - start;
		format_hex(hex, sizeof(hex), bytes + start, len);
		fprintf(out, "%s0x%02zx = %s\n", prefix, start, hex);
		start += len;
	}
}

void eeprom_file_write(FILE *out, const uint8_t bytes[GASLINK_EEPROM_SIZE])
{
	inifile_begin(out, "A 7911's EEPROM, for gasctl eeprom load.");
	fputs("\n[eeprom]\n", out);
	eeprom_dump(out, "", bytes, 0, GASLINK_EEPROM_USER);
	fputs("\n# The other bytes are used by the bench, and cannot be written.\n", out);
	eeprom_dump(out, "# ", bytes, GASLINK_EEPROM_USER, GASLINK_EEPROM_SIZE);
}
