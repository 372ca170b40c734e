// SPDX-License-Identifier: GPL-2.0-only
/*
 * The 7911's output lines, which the kernel switches on behalf of GPIO users. Their
 * state is never cached, because the bench's interlock also switches them.
 */

#include <linux/slab.h>

#include "port.h"

#define OUTPUT_BITS	8

/* Writes @value to the lines. If @value is negative, reads and returns their state instead. */
static int gaslink_outputs_transfer(struct gaslink_client *client, int value)
{
	struct gaslink_xfer *xfer;
	const u8 *reply;
	int ret;

	xfer = kzalloc(sizeof(*xfer), GFP_KERNEL);
	if (!xfer)
		return -ENOMEM;

	if (value < 0) {
		xfer->command = GL_7911_GET_OUTPUTS;
		xfer->flags = GASLINK_XFER_READ;
	} else {
		xfer->command = GL_7911_SET_OUTPUTS;
		gaslink_crestline_put(xfer, value, OUTPUT_BITS);
	}

	reply = xfer->reply;
	ret = gaslink_client_request(client->instrument->port, client, GL_PROTO_7911, xfer);
	if (!ret && xfer->code)
		ret = -EREMOTEIO;
	if (!ret && value < 0)
		ret = gaslink_crestline_get(&reply, OUTPUT_BITS);
	kfree(xfer);

	return ret;
}

/* Returns a bit for each line that is on, or an error. */
int gaslink_device_get_outputs(struct gaslink_device *gdev)
{
	struct gaslink_instrument *inst = to_gaslink_instrument(gdev);
	struct gaslink_client client = { .killable = true, .instrument = inst };

	return gaslink_outputs_transfer(&client, -1);
}
EXPORT_SYMBOL_GPL(gaslink_device_get_outputs);

/* The bench sets all eight lines at once, so this read-modify-write needs a hold. */
int gaslink_device_set_outputs(struct gaslink_device *gdev, u8 mask, u8 bits)
{
	struct gaslink_instrument *inst = to_gaslink_instrument(gdev);
	struct gaslink_client client = { .killable = true, .instrument = inst };
	int ret;

	ret = gaslink_client_hold(inst->port, &client, inst->meter.address,
				  GL_MS(GASLINK_IOC_MAX_HOLD_MS));
	if (ret)
		return ret;

	ret = gaslink_outputs_transfer(&client, -1);
	if (ret >= 0 && (ret ^ bits) & mask)
		ret = gaslink_outputs_transfer(&client, (ret & ~mask) | (bits & mask));
	gaslink_client_release(inst->port, &client);

	return min(ret, 0);
}
EXPORT_SYMBOL_GPL(gaslink_device_set_outputs);
