// SPDX-License-Identifier: GPL-2.0-only
/* A port in sysfs: adding and deleting instruments, and the permissions for that. */

#include <fcntl.h>
#include <grp.h>

#include "selftest.h"

#define MAX_INSTRUMENTS	64
#define NOBODY		65534

FIXTURE(port) {
	struct rig rig;
	int klog;
};

FIXTURE_SETUP(port)
{
	ASSERT_OK(rig_start(&self->rig, NULL));
	self->klog = klog_open();
	ASSERT_LE(0, self->klog);
}

FIXTURE_TEARDOWN(port)
{
	rig_stop(&self->rig);
}

static const char *instrument(const struct rig *rig, unsigned int address)
{
	return text("%s/%s-%u", rig->dir, rig->name, address);
}

/* Writing @input to @file fails with @error, and the log has @cause. */
struct refusal {
	const char *file;
	const char *input;
	int error;
	const char *cause;
};

static void check_refusal(HARNESS, FIXTURE_DATA(port) * self, const struct refusal *refusal)
{
	char port[RIG_PATH], line[512];

	/* The colon excludes the log lines of the port's instruments. */
	snprintf(port, sizeof(port), "%s:", self->rig.name);
	EXPECT_EQ(refusal->error, attr_write(self->rig.dir, refusal->file, refusal->input))
		TH_LOG("%s: %s", refusal->file, refusal->input);
	EXPECT_EQ(1, klog_take(self->klog, port, line, sizeof(line)))
		TH_LOG("%s: %s", refusal->file, refusal->input);
	EXPECT_HAS(line, refusal->cause);
}

static void check_refusals(HARNESS, FIXTURE_DATA(port) * self, const struct refusal *refusal)
{
	for (; refusal->file; refusal++)
		check_refusal(_metadata, self, refusal);
}

CASE(port, add_and_delete)
{
	static const struct {
		const char *add, *delete, *model, *protocol;
		unsigned int address;
	} cases[] = {
		{ "xgardiq\n", "0\n", "xgardiq", "hart", 0 },
		{ "ts4000h 63", "ts4000h", "ts4000h", "hart", 63 },
		{ " hart\t0x10 \r\n", "hart 16", "hart", "hart", 16 },
		{ "7911", "7911", "7911", "7911", 0 },
		{ "Xgard-Bright", "1", "xgard-bright", "modbus", 1 },
		{ "ir700 247 label=cellar-2", "ir700 247\r\n", "ir700", "modbus", 247 },
		{ "ir700 010", "10", "ir700", "modbus", 10 },
	};
	struct rig *rig = &self->rig;

	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		unsigned int address = cases[i].address;

		EXPECT_STREQ("none", attr_text(rig->dir, "protocol"));
		ASSERT_OK(attr_write(rig->dir, "new_device", cases[i].add))
			TH_LOG("%s", cases[i].add);
		EXPECT_STREQ(cases[i].protocol, attr_text(rig->dir, "protocol"));
		EXPECT_STREQ(cases[i].model, attr_text(instrument(rig, address), "model"));
		EXPECT_STREQ(text("%u", address), attr_text(instrument(rig, address), "address"));

		ASSERT_OK(attr_write(rig->dir, "delete_device", cases[i].delete));
		EXPECT_FALSE(exists(instrument(rig, address)));
	}
}

CASE(port, bad_instruments_are_refused)
{
	static const struct refusal refusals[] = {
		{ "new_device", "xgardiqq 0\n", EINVAL, "unknown model 'xgardiqq'" },
		{ "new_device", "\x1b[2J\xff", EINVAL, "unknown model" },
		{ "new_device", "xgardiq 64", ERANGE, "64 is out of range" },
		{ "new_device", "xgardiq 256", ERANGE, "256 is out of range" },
		{ "new_device", "xgardiq 4294967296", ERANGE, "out of range" },
		{ "new_device", "ir700 0", ERANGE, "0 is out of range" },
		{ "new_device", "xgard-bright 248", ERANGE, "248 is out of range" },
		{ "new_device", "7911 1", ERANGE, "a 7911 has no address" },
		{ "new_device", "xgardiq -1", EINVAL, "address" },
		{ "new_device", "xgardiq 1.5", EINVAL, "address" },
		{ "new_device", "xgardiq 99999999999999999999", EINVAL, "address" },
		{ "new_device", "\n", EINVAL, "MODEL [ADDRESS]" },
		{ "new_device", "xgardiq 1 2", EINVAL, "MODEL [ADDRESS]" },
		{ "new_device", "xgardiq 1\nxgardiq 2\n", EINVAL, "MODEL [ADDRESS]" },
		{ "new_device", "xgardiq label=", EINVAL, "a label is" },
		{ "new_device", "xgardiq label=a/b", EINVAL, "a label is" },
		{ "new_device", "hart label=12345678901234567890123456789012", EINVAL, "a label" },
		{ "delete_device", "0", ENOENT, "no such instrument" },
		{ "delete_device", "xgardiqq", EINVAL, "known MODEL" },
		{ "delete_device", "\n", EINVAL, "ADDRESS" },
		{}
	};

	check_refusals(_metadata, self, refusals);
	check_refusal(_metadata, self, &(struct refusal) {
		"new_device", text("xgardiq %04000d", 1), EINVAL, "MODEL [ADDRESS]"
	});
	EXPECT_STREQ("none", attr_text(self->rig.dir, "protocol"));
	EXPECT_EQ(NULL, find_path(text("%s/%s-*", self->rig.dir, self->rig.name)));
}

CASE(port, conflicts_are_refused)
{
	static const struct refusal refusals[] = {
		{ "new_device", "xgard-bright 1", EBUSY, "1 is taken by ir700" },
		{ "new_device", "xgardiq 3", EPROTOTYPE, "this port speaks modbus" },
		{ "new_device", "7911", EPROTOTYPE, "this port speaks modbus" },
		{ "delete_device", "ir700", EINVAL, "several" },
		{ "delete_device", "xgard-bright 1", ENOENT, "no such instrument" },
		{ "delete_device", "257", ENOENT, "no such instrument" },
		{}
	};

	ASSERT_OK(attr_write(self->rig.dir, "new_device", "ir700 1"));
	ASSERT_OK(attr_write(self->rig.dir, "new_device", "ir700 2"));
	check_refusals(_metadata, self, refusals);
	EXPECT_STREQ("ir700", attr_text(instrument(&self->rig, 1), "model"));
	EXPECT_STREQ("ir700", attr_text(instrument(&self->rig, 2), "model"));
}

CASE(port, instruments_are_limited)
{
	for (unsigned int address = 1; address <= MAX_INSTRUMENTS; address++)
		ASSERT_OK(attr_write(self->rig.dir, "new_device", text("ir700 %u", address)));
	check_refusal(_metadata, self, &(struct refusal) {
		"new_device", "ir700 100", ENOSPC, "64 instruments"
	});

	ASSERT_OK(attr_write(self->rig.dir, "delete_device", "1"));
	EXPECT_OK(attr_write(self->rig.dir, "new_device", "ir700 100"));
}

CASE(port, settings)
{
	static const struct refusal refusals[] = {
		{ "hart_master", "tertiary", EINVAL, "primary or secondary" },
		{ "rts_keying", "1", EINVAL, "auto, on or off" },
		{}
	};
	const char *dir = self->rig.dir;

	EXPECT_STREQ("primary", attr_text(dir, "hart_master"));
	EXPECT_STREQ("auto", attr_text(dir, "rts_keying"));
	EXPECT_OK(attr_write(dir, "hart_master", "secondary\n"));
	EXPECT_OK(attr_write(dir, "rts_keying", "off\n"));

	check_refusals(_metadata, self, refusals);
	EXPECT_STREQ("secondary", attr_text(dir, "hart_master"));
	EXPECT_STREQ("off", attr_text(dir, "rts_keying"));
}

CASE(port, unprivileged_user_is_refused)
{
	static const char *const files[][2] = {
		{ "new_device", "ir700 2" }, { "delete_device", "1" },
		{ "hart_master", "secondary" }, { "rts_keying", "on" },
	};
	struct rig own;

	ASSERT_OK(attr_write(self->rig.dir, "new_device", "ir700 1"));
	ASSERT_OK(setgroups(0, NULL));
	ASSERT_OK(setgid(NOBODY));
	ASSERT_OK(setuid(NOBODY));

	ASSERT_OK(rig_open_pty(&own));
	EXPECT_EQ(EPERM, rig_attach(&own));

	for (unsigned int i = 0; i < ARRAY_SIZE(files); i++)
		EXPECT_EQ(EACCES, attr_write(self->rig.dir, files[i][0], files[i][1]));
	EXPECT_EQ(EACCES, ERRNO_OF(open(self->rig.node, O_RDWR)));
	EXPECT_EQ(EACCES, ERRNO_OF(open(self->rig.node, O_RDONLY)));

	/* Reading is allowed. */
	EXPECT_STREQ("ir700", attr_text(instrument(&self->rig, 1), "model"));
}
