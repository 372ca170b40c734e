// SPDX-License-Identifier: GPL-2.0-only
/* Every attribute in sysfs has a "What:" in Documentation/ABI, or in the kernel's own. */

#include <fnmatch.h>
#include <fts.h>

#include "selftest.h"

#define MAX_PATTERNS	2048

/* The last parts of the "What:" lines of one file, as shell patterns. */
struct patterns {
	unsigned int count;
	char names[MAX_PATTERNS][96];
};

static struct patterns bus_abi, iio_abi, kernel_abi;

/* A capital or a <word> stands for whatever may be there. */
static void make_pattern(char *pattern, size_t size, const char *name)
{
	size_t len = 0;

	for (; *name && *name != '\n' && len + 1 < size; name++) {
		pattern[len++] = isupper(*name) || *name == '<' ? '*' : *name;
		if (*name == '<' && strchr(name, '>'))
			name = strchr(name, '>');
	}
	pattern[len] = '\0';
}

static void load(HARNESS, struct patterns *patterns, const char *name)
{
	FILE *file = fopen(beside_program(name), "r");
	char line[512], *pattern;

	ASSERT_NE(NULL, file)
		TH_LOG("%s is not installed", name);
	while (fgets(line, sizeof(line), file) && patterns->count < MAX_PATTERNS) {
		if (strncmp(line, "What:", strlen("What:")) != 0 || !strchr(line, '/'))
			continue;

		pattern = patterns->names[patterns->count];
		make_pattern(pattern, sizeof(patterns->names[0]), strrchr(line, '/') + 1);
		/* A pattern that matches every name would prove nothing. */
		patterns->count += !!fnmatch(pattern, "in_voltage0_unheard_of", 0);
	}
	fclose(file);
}

static bool lists(const struct patterns *patterns, const char *name)
{
	for (unsigned int i = 0; i < patterns->count; i++)
		if (!fnmatch(patterns->names[i], name, 0))
			return true;

	return false;
}

/* The kernel describes a channel's standard attributes for some of the types only. */
static bool is_standard(const struct iio *iio, const char *name)
{
	for (unsigned int i = 0; i < iio->count; i++) {
		size_t len = strlen(iio->channels[i].stem);

		if (!strncmp(name, iio->channels[i].stem, len) && name[len] == '_')
			return lists(&kernel_abi, text("in_voltage0%s", name + len)) ||
			       lists(&kernel_abi, text("in_proximity0%s", name + len));
	}

	return lists(&kernel_abi, name);
}

/* What the driver core, gpiolib and the IIO core put there and do not describe. */
static bool is_foreign(const char *name)
{
	return has_word("power uevent dev gpio direction waiting_for_supplier", name) ||
	       !fnmatch("gpiochip*", name, 0);
}

FIXTURE(abi) {
	struct rig rig;
	struct iio iio;
};

FIXTURE_VARIANT(abi) {
	const char *model;
	unsigned int address;
};

FIXTURE_VARIANT_ADD(abi, xgardiq) { "xgardiq", 0 };
FIXTURE_VARIANT_ADD(abi, ts4000h) { "ts4000h", 0 };
FIXTURE_VARIANT_ADD(abi, hart) { "hart", 0 };
FIXTURE_VARIANT_ADD(abi, crestline) { "7911", 0 };
FIXTURE_VARIANT_ADD(abi, xgard_bright) { "xgard-bright", 1 };
FIXTURE_VARIANT_ADD(abi, ir700) { "ir700", 1 };

FIXTURE_SETUP(abi)
{
	load(_metadata, &bus_abi, "sysfs-bus-gaslink");
	load(_metadata, &iio_abi, "sysfs-bus-iio-gaslink");
	load(_metadata, &kernel_abi, "sysfs-bus-iio");

	ASSERT_OK(rig_start(&self->rig, variant->model));
	ASSERT_OK(attr_write(self->rig.dir, "new_device", text("%s label=shed", variant->model)));
	ASSERT_SOON(!iio_find(&self->iio, &self->rig, variant->address));
}

FIXTURE_TEARDOWN(abi)
{
	rig_stop(&self->rig);
}

CASE(abi, attributes_are_described)
{
	FTS *tree = fts_open((char *[]) { self->rig.dir, NULL },
			     FTS_COMFOLLOW | FTS_PHYSICAL | FTS_NOCHDIR, NULL);
	unsigned int seen[2] = {};
	FTSENT *entry;

	ASSERT_NE(NULL, tree);
	while ((entry = fts_read(tree))) {
		bool in_iio = strstr(entry->fts_path, self->iio.id);
		const char *name = entry->fts_name;

		if (is_foreign(name)) {
			fts_set(tree, entry, FTS_SKIP);
		} else if (entry->fts_info == FTS_F) {
			seen[in_iio]++;
			EXPECT_TRUE(lists(in_iio ? &iio_abi : &bus_abi, name) ||
				    (in_iio && is_standard(&self->iio, name)))
				TH_LOG("nothing describes %s", entry->fts_path);
		}
	}
	fts_close(tree);

	EXPECT_LT(0, seen[false]);
	EXPECT_LT(0, seen[true]);
}
