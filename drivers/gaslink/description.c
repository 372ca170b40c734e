// SPDX-License-Identifier: GPL-2.0-only
/*
 * Loads the table of a described model.
 *
 * Each instrument has a private copy, which is freed with its device. The firmware
 * file can therefore be replaced or removed at any time.
 */

#include <linux/firmware.h>
#include <linux/slab.h>
#include <linux/string_helpers.h>

#include "models/described.h"
#include "port.h"

/* How much of a wrong name is quoted in the log. */
#define QUOTED		32

struct gaslink_description {
	struct gaslink_described described;
	size_t size;
	u8 bytes[];
};

/* The library must use the same table as the driver, even if the file has changed since. */
static ssize_t table_read(struct file *file, struct kobject *kobj, GL_BIN_ATTRIBUTE attr,
			  char *buf, loff_t pos, size_t count)
{
	struct gaslink_device *gdev = to_gaslink_device(kobj_to_dev(kobj));
	const struct gaslink_description *description = to_gaslink_instrument(gdev)->description;

	return memory_read_from_buffer(buf, count, &pos, description->bytes, description->size);
}
static BIN_ATTR_RO(table, 0);

static GL_BIN_ATTRIBUTE gaslink_description_attrs[] = {
	&bin_attr_table,
	NULL
};

static const struct attribute_group gaslink_description_group = {
	.bin_attrs = gaslink_description_attrs,
};

const struct attribute_group *gaslink_description_groups[] = {
	&gaslink_description_group,
	NULL
};

/* Loads the file directly, without the fallback to a user-space helper. */
static int gaslink_description_read(struct gaslink_port *port, const char *file,
				    struct gaslink_description **description)
{
	const struct firmware *fw;
	size_t size;
	int ret;

	if (gaslink_firmware_is_missing(file))
		return -ENOENT;

	ret = request_firmware_direct(&fw, file, &port->dev);
	if (ret)
		return ret;

	/* One byte over the limit is enough for the validator to report the size. */
	size = min_t(size_t, fw->size, GL_TABLE_MAX_SIZE + 1);
	*description = kvzalloc(struct_size(*description, bytes, size), GFP_KERNEL);
	if (*description) {
		(*description)->size = size;
		memcpy((*description)->bytes, fw->data, size);
	}
	release_firmware(fw);

	return *description ? 0 : -ENOMEM;
}

static int gaslink_description_missing(struct gaslink_port *port,
				       const struct gaslink_board_info *info, const char *file,
				       int error)
{
	if (error == -ENOMEM)
		return error;
	/* An out-of-tree build cannot select FW_LOADER. */
	if (!IS_ENABLED(CONFIG_FW_LOADER))
		return gaslink_refuse(port, info, -EINVAL,
				      "unknown model '%s': this kernel has no firmware loader\n",
				      info->model ?: file);
	if (error != -ENOENT)
		return gaslink_refuse(port, info, error, "cannot load %s: %pe\n", file,
				      ERR_PTR(error));
	if (info->table)
		return gaslink_refuse(port, info, error,
				      "%s is not under the firmware path yet; waiting for it\n",
				      file);

	return gaslink_refuse(port, info, -EINVAL,
			      "unknown model '%s': it is not built in, and %s is not under the firmware path\n",
			      info->model, file);
}

/**
 * gaslink_description_load() - load the table of a described model, and build the model
 * @port: the instrument's port
 * @info: the instrument
 * @description: receives the table; free it with kvfree() when @model is no longer used
 * @model: receives the model
 *
 * Return: 0, or an error, which has been logged.
 */
int gaslink_description_load(struct gaslink_port *port, const struct gaslink_board_info *info,
			     struct gaslink_description **description,
			     const struct gaslink_model **model)
{
	char name[GL_TABLE_MAX_NAME + 2];
	char path[sizeof(GL_TABLE_FOLDER GL_TABLE_SUFFIX) + sizeof(name)];
	const char *file = info->table ?: path, *cause;
	struct gaslink_description *new;
	int ret;

	if (!info->table) {
		strscpy(name, info->model, sizeof(name));
		string_lower(name, name);
		if (!gaslink_table_is_name(name, GL_TABLE_MAX_NAME))
			return gaslink_refuse(port, info, -EINVAL, "unknown model '%*pEhp'\n",
					      (int)strnlen(info->model, QUOTED), info->model);
		snprintf(path, sizeof(path), GL_TABLE_FOLDER "/%s" GL_TABLE_SUFFIX, name);
	}

	ret = gaslink_description_read(port, file, &new);
	if (ret)
		return gaslink_description_missing(port, info, file, ret);

	ret = gaslink_described_init(&new->described, new->bytes, new->size, &cause);
	if (ret)
		gaslink_refuse(port, info, ret, "%s: %s\n", file, cause);
	else if (!info->table && strcmp(name, new->described.model.name) != 0)
		ret = gaslink_refuse(port, info, -EBADMSG,
				     "%s: the table is that of %s; install it under that name\n",
				     file, new->described.model.name);
	if (ret) {
		kvfree(new);
		return ret;
	}

	*description = new;
	*model = &new->described.model;
	return 0;
}
