// SPDX-License-Identifier: BSD-2-Clause
/* Crestline 7911: its EEPROM. */

#include "instruments.h"

#define LAST_BYTE	(GASLINK_EEPROM_SIZE - 1)
#define MAX_WRITE	16

static int check_span(const struct gaslink_dev *dev, size_t address, size_t len)
{
	if (dev->model != &gaslink_model_7911)
		return gl_fail(EOPNOTSUPP, "%s has no EEPROM commands",
			       dev->model->name);
	if (address > LAST_BYTE || len > GASLINK_EEPROM_SIZE - address)
		return gl_fail(EINVAL, "the EEPROM ends at address %d", LAST_BYTE);

	return 0;
}

int gl_7911_check_writable(size_t address, size_t len)
{
	if (address + len > GASLINK_EEPROM_USER)
		return gl_fail(EINVAL, "EEPROM addresses from %d on are protected",
			       GASLINK_EEPROM_USER);

	return 0;
}

static int read_part(struct gaslink_dev *dev, size_t address, u8 *buf, size_t len)
{
	struct gl_image image = { len == 1 ? 2 : 3, { 0, address, len } };
	const struct gl_io io = { .write = len == 1 ? GL_7911_READ_BYTE : GL_7911_READ_BLOCK };
	const struct gaslink_param query = { .flags = GL_QUERY, .io = io };
	int ret = gl_send_action(dev, &query, &image);

	if (!ret && image.len != len)
		return gl_fail(EBADMSG, "the bench sent %zu bytes of EEPROM, not %zu", image.len,
			       len);
	if (!ret)
		memcpy(buf, image.data, len);

	return ret;
}

/* A block read cannot include the last byte. */
int gaslink_eeprom_read(struct gaslink_dev *dev, size_t address, void *buf, size_t len)
{
	int ret = check_span(dev, address, len);
	size_t block = min_t(size_t, len, LAST_BYTE - address);

	if (!ret && block)
		ret = read_part(dev, address, buf, block);
	if (!ret && len > block)
		ret = read_part(dev, LAST_BYTE, (u8 *)buf + block, 1);

	return ret;
}

/* The reply to a block that failed names the byte, but so does reading it back. */
static int write_part(struct gaslink_dev *dev, size_t address, const u8 *buf, size_t len)
{
	const struct gl_io io = { .write = len == 1 ? GL_7911_WRITE_BYTE : GL_7911_WRITE_BLOCK };
	const struct gaslink_param action = { .io = io };
	struct gl_image image = { 2 + len, { 0, address } };
	u8 stored[MAX_WRITE];
	int ret;

	memcpy(image.data + 2, buf, len);
	ret = gl_send_action(dev, &action, &image);
	if (ret)
		return ret;

	ret = read_part(dev, address, stored, len);
	if (ret)
		return gl_reword(ret,
				 "the bytes from address %zu were written, but could not be read back: %s",
				 address, gaslink_error());

	for (size_t i = 0; i < len; i++)
		if (stored[i] != buf[i])
			return gl_fail(EIO, "EEPROM address %zu holds 0x%02x, not 0x%02x",
				       address + i, stored[i], buf[i]);

	return 0;
}

int gaslink_eeprom_write(struct gaslink_dev *dev, size_t address, const void *buf, size_t len)
{
	int ret = check_span(dev, address, len) ?: gl_7911_check_writable(address, len);

	for (size_t done = 0; done < len && !ret; done += MAX_WRITE) {
		ret = write_part(dev, address + done, (const u8 *)buf + done,
				 min_t(size_t, len - done, MAX_WRITE));
		if (ret && done)
			ret = gl_reword(ret, "%s; written: addresses %zu to %zu", gaslink_error(),
					address, address + done - 1);
	}

	return ret;
}
