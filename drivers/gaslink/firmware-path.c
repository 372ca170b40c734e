// SPDX-License-Identifier: GPL-2.0-only
/*
 * Debian's kernels log up to three lines for each file that the firmware loader
 * does not find, even with request_firmware_direct(). This driver would cause those
 * lines for every mistyped model, and at each retry of a table that the device tree
 * names. It therefore checks first whether the file exists.
 */

#include <linux/fs.h>
#include <linux/fs_struct.h>
#include <linux/sched/task.h>
#include <linux/slab.h>
#include <linux/utsname.h>

#include "port.h"

#define PATH_OPTION	"/sys/module/firmware_class/parameters/path"

#ifdef CONFIG_EXTRA_FIRMWARE
#define BUILT_IN	CONFIG_EXTRA_FIRMWARE
#else
#define BUILT_IN	""
#endif

/* Opens the file in the mount namespace of init, as the firmware loader does. */
static struct file *gaslink_open_path(const char *name)
{
	struct file *file;
	struct path root;

	task_lock(&init_task);
	get_fs_root(init_task.fs, &root);
	task_unlock(&init_task);

	file = file_open_root(&root, name, O_RDONLY | O_NONBLOCK, 0);
	path_put(&root);

	return file;
}

static bool gaslink_missing_in(const char *dir, const char *release, const char *name)
{
	static const char *const suffixes[] = { "", ".zst", ".xz" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(suffixes); i++) {
		char *path = kasprintf(GFP_KERNEL, "%s/%s/%s%s", dir, release, name, suffixes[i]);
		struct file *file = path ? gaslink_open_path(path) : ERR_PTR(-ENOMEM);

		kfree(path);
		if (!IS_ERR(file))
			filp_close(file, NULL);
		if (file != ERR_PTR(-ENOENT))
			return false;
	}

	return true;
}

/* Checks the directory that the parameter firmware_class.path names, if any. */
static bool gaslink_missing_in_custom(const char *name)
{
	struct file *file = gaslink_open_path(PATH_OPTION);
	char dir[256 + 2] = "";
	loff_t pos = 0;
	ssize_t len;

	if (IS_ERR(file))
		return false;

	len = kernel_read(file, dir, sizeof(dir) - 1, &pos);
	filp_close(file, NULL);
	dir[strcspn(dir, "\n")] = '\0';

	return len >= 0 && (!*dir || gaslink_missing_in(dir, "", name));
}

/* True only if the loader certainly would not find the file. */
bool gaslink_firmware_is_missing(const char *name)
{
	const char *release = init_utsname()->release;

	return !strstr(BUILT_IN, name) &&
	       gaslink_missing_in("/lib/firmware/updates", release, name) &&
	       gaslink_missing_in("/lib/firmware/updates", "", name) &&
	       gaslink_missing_in("/lib/firmware", release, name) &&
	       gaslink_missing_in("/lib/firmware", "", name) && gaslink_missing_in_custom(name);
}
