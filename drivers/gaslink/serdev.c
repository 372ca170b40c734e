// SPDX-License-Identifier: GPL-2.0-only
/* The serdev driver, which creates a port for a UART whose instruments are in the device tree. */

#include <linux/devm-helpers.h>
#include <linux/gpio/consumer.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>
#include <linux/serdev.h>

#include "meter/meter.h"
#include "transport.h"

/* There is no notification when a firmware file appears, so a missing table is retried. */
#define TABLE_RETRY	(2 * HZ)

/**
 * struct gaslink_serdev_line - match data of a compatible
 * @protocol: the line's protocol
 * @model: the model if the node is itself the instrument; NULL if its children are
 */
struct gaslink_serdev_line {
	enum gaslink_core_protocol protocol;
	const char *model;
};

struct gaslink_serdev {
	struct serdev_device *serdev;
	struct gpio_desc *rts;
	struct gpio_desc *cd;
	struct gaslink_port *port;
};

/**
 * struct gaslink_serdev_described - a described instrument, whose table may be installed later
 * @port: the port
 * @info: the instrument
 * @work: tries to add the instrument
 */
struct gaslink_serdev_described {
	struct gaslink_port *port;
	struct gaslink_board_info info;
	struct delayed_work work;
};

static const struct {
	const char *compatible;
	const char *model;
} gaslink_serdev_models[] = {
	{ "crowcon,xgardiq", "xgardiq" },
	{ "crowcon,xgard-bright", "xgard-bright" },
	{ "generalmonitors,ir700", "ir700" },
	{ "generalmonitors,ts4000h", "ts4000h" },
	/* Last, as a node may name it as its fallback. */
	{ "hart-device", "hart" },
};

static int gaslink_serdev_write(void *context, const u8 *bytes, size_t count)
{
	struct gaslink_serdev *gs = context;

	return serdev_device_write_buf(gs->serdev, bytes, count);
}

static void gaslink_serdev_drain(void *context, long timeout)
{
	struct gaslink_serdev *gs = context;

	serdev_device_wait_until_sent(gs->serdev, timeout);
}

static void gaslink_serdev_discard(void *context)
{
	struct gaslink_serdev *gs = context;

	serdev_device_write_flush(gs->serdev);
}

static void gaslink_serdev_set_rts(void *context, bool raised)
{
	struct gaslink_serdev *gs = context;

	if (gs->rts)
		gpiod_set_value_cansleep(gs->rts, raised);
	else
		serdev_device_set_rts(gs->serdev, raised);
}

static int gaslink_serdev_get_carrier(void *context)
{
	struct gaslink_serdev *gs = context;
	int lines;

	if (gs->cd)
		return gpiod_get_value_cansleep(gs->cd);

	lines = serdev_device_get_tiocm(gs->serdev);
	return lines < 0 ? lines : !!(lines & TIOCM_CD);
}

static const struct gaslink_transport gaslink_serdev_transport = {
	.write = gaslink_serdev_write,
	.drain = gaslink_serdev_drain,
	.discard = gaslink_serdev_discard,
	.set_rts = gaslink_serdev_set_rts,
	.get_carrier = gaslink_serdev_get_carrier,
	.one_stop_bit = true,
};

/* serdev drops the UART's error flags. */
static GL_SERDEV_COUNT gaslink_serdev_receive(struct serdev_device *serdev, const u8 *bytes,
					      size_t count)
{
	struct gaslink_serdev *gs = serdev_device_get_drvdata(serdev);

	gaslink_port_receive(gs->port, bytes, NULL, count);
	return count;
}

static void gaslink_serdev_write_wakeup(struct serdev_device *serdev)
{
	struct gaslink_serdev *gs = serdev_device_get_drvdata(serdev);

	gaslink_port_write_wakeup(gs->port);
}

static const struct serdev_device_ops gaslink_serdev_ops = {
	.receive_buf = gaslink_serdev_receive,
	.write_wakeup = gaslink_serdev_write_wakeup,
};

static int gaslink_serdev_set_wire(struct gaslink_serdev *gs,
				   const struct gaslink_serdev_line *line)
{
	static const char *const parities[] = {
		[SERDEV_PARITY_NONE] = "none",
		[SERDEV_PARITY_EVEN] = "even",
		[SERDEV_PARITY_ODD] = "odd",
	};
	static const char letters[] = "NEO";
	struct gaslink_wire wire = gaslink_model_first(line->protocol)->wire;
	const char *name = parities[strchr(letters, wire.parity) - letters];
	struct device *dev = &gs->serdev->dev;
	int parity, ret;

	device_property_read_u32(dev, "current-speed", &wire.speed);
	if (!wire.speed)
		return dev_err_probe(dev, -EINVAL, "current-speed is 0\n");

	device_property_read_string(dev, "parity", &name);
	parity = match_string(parities, ARRAY_SIZE(parities), name);
	if (parity < 0)
		return dev_err_probe(dev, parity, "parity must be none, even or odd\n");

	serdev_device_set_flow_control(gs->serdev, false);
	ret = serdev_device_set_parity(gs->serdev, parity);
	if (ret)
		return dev_err_probe(dev, ret, "the UART does not support %s parity\n", name);

	/* Unlike the parity, serdev does not read the speed back. */
	wire.speed = serdev_device_set_baudrate(gs->serdev, wire.speed);
	wire.parity = letters[parity];
	wire.stop_bits = 1;
	gaslink_port_set_wire(gs->port, &wire);

	return 0;
}

static int gaslink_serdev_add(struct gaslink_serdev *gs, struct fwnode_handle *node,
			      const char *model, s64 address)
{
	struct gaslink_board_info info = { .model = model, .address = address, .fwnode = node };

	fwnode_property_read_string(node, "label", &info.label);

	return gaslink_port_add(gs->port, &info);
}

static void gaslink_serdev_try_described(struct work_struct *work)
{
	struct gaslink_serdev_described *gd = container_of(to_delayed_work(work),
							   struct gaslink_serdev_described, work);

	gd->info.logged = gaslink_port_add(gd->port, &gd->info);
	switch (gd->info.logged) {
	/* The first six errors can be resolved by installing another table. */
	case -ENOENT:
	case -EBADMSG:
	case -EFBIG:
	case -EPROTONOSUPPORT:
	case -EEXIST:
	case -EPROTOTYPE:
	case -EBUSY:
	case -ENOMEM:
	case -EPROBE_DEFER:
		queue_delayed_work(system_freezable_wq, &gd->work, TABLE_RETRY);
	}
}

static void gaslink_serdev_put_node(void *node)
{
	fwnode_handle_put(node);
}

/* Even the first attempt runs in a work item, because it waits for the initramfs. */
static int gaslink_serdev_add_described(struct gaslink_serdev *gs, struct fwnode_handle *node,
					u32 reg)
{
	struct device *dev = &gs->serdev->dev;
	struct gaslink_serdev_described *gd;
	int ret;

	gd = devm_kzalloc(dev, sizeof(*gd), GFP_KERNEL);
	if (!gd)
		return -ENOMEM;

	if (fwnode_property_read_string(node, "firmware-name", &gd->info.table) || !*gd->info.table)
		return dev_err_probe(dev, -EINVAL, "%pfw: firmware-name is missing\n", node);

	gd->port = gs->port;
	gd->info.address = reg;
	gd->info.fwnode = fwnode_handle_get(node);
	fwnode_property_read_string(node, "label", &gd->info.label);

	ret = devm_add_action_or_reset(dev, gaslink_serdev_put_node, node) ?:
	      devm_delayed_work_autocancel(dev, &gd->work, gaslink_serdev_try_described);
	if (!ret)
		queue_delayed_work(system_freezable_wq, &gd->work, 0);

	return ret;
}

static bool gaslink_serdev_is(struct fwnode_handle *node, const char *compatible)
{
	return fwnode_property_match_string(node, "compatible", compatible) >= 0;
}

static int gaslink_serdev_add_child(struct gaslink_serdev *gs, struct fwnode_handle *node)
{
	struct device *dev = &gs->serdev->dev;
	size_t i;
	u32 reg;

	if (fwnode_property_read_u32(node, "reg", &reg))
		return dev_err_probe(dev, -EINVAL, "%pfw: reg (the address) is missing\n", node);

	if (gaslink_serdev_is(node, "modbus-device") ||
	    (gaslink_serdev_is(node, "hart-device") &&
	     fwnode_property_present(node, "firmware-name")))
		return gaslink_serdev_add_described(gs, node, reg);

	for (i = 0; i < ARRAY_SIZE(gaslink_serdev_models); i++)
		if (gaslink_serdev_is(node, gaslink_serdev_models[i].compatible))
			return gaslink_serdev_add(gs, node, gaslink_serdev_models[i].model, reg);

	return dev_err_probe(dev, -EINVAL, "%pfw: compatible names no known instrument\n", node);
}

/* An invalid node is logged and skipped, so that the other instruments are still added. */
static int gaslink_serdev_add_children(struct gaslink_serdev *gs)
{
	struct fwnode_handle *node;

	device_for_each_child_node(&gs->serdev->dev, node) {
		int ret = gaslink_serdev_add_child(gs, node);

		if (ret == -EPROBE_DEFER || ret == -ENOMEM) {
			fwnode_handle_put(node);
			return ret;
		}
	}

	return 0;
}

static void gaslink_serdev_put(void *port)
{
	gaslink_port_put(port);
}

static void gaslink_serdev_unregister(void *port)
{
	gaslink_port_unregister(port);
}

static int gaslink_serdev_alloc_port(struct gaslink_serdev *gs,
				     const struct gaslink_serdev_line *line)
{
	struct device *dev = &gs->serdev->dev;
	struct gaslink_port_config config = {
		.parent = dev,
		.name = dev_name(dev),
		.transport = &gaslink_serdev_transport,
		.context = gs,
		.protocol = line->protocol,
		.secondary = device_property_read_bool(dev, "secondary-master"),
		.has_rts = true,
		.rts_raised = !gs->rts,
		.keying = gs->rts ? GASLINK_KEYING_ON : GASLINK_KEYING_AUTO,
		.carrier_detect = gs->cd ? GL_CARRIER_ON : GL_CARRIER_AUTO,
	};

	gs->port = gaslink_port_alloc(&config);
	if (!gs->port)
		return -ENOMEM;

	return devm_add_action_or_reset(dev, gaslink_serdev_put, gs->port);
}

static int gaslink_serdev_probe(struct serdev_device *serdev)
{
	struct device *dev = &serdev->dev;
	const struct gaslink_serdev_line *line = device_get_match_data(dev);
	struct gaslink_serdev *gs;
	int ret;

	if (!line)
		return -ENODEV;

	gs = devm_kzalloc(dev, sizeof(*gs), GFP_KERNEL);
	if (!gs)
		return -ENOMEM;

	gs->serdev = serdev;
	gs->rts = devm_gpiod_get_optional(dev, "rts", GPIOD_OUT_LOW);
	if (IS_ERR(gs->rts))
		return dev_err_probe(dev, PTR_ERR(gs->rts), "cannot get rts-gpios\n");

	gs->cd = devm_gpiod_get_optional(dev, "cd", GPIOD_IN);
	if (IS_ERR(gs->cd))
		return dev_err_probe(dev, PTR_ERR(gs->cd), "cannot get cd-gpios\n");

	/* Without this check, the regulator core would find a child's supply for the line. */
	if (!line->model && device_property_present(dev, "vdd-supply")) {
		ret = devm_regulator_get_enable(dev, "vdd");
		if (ret)
			return dev_err_probe(dev, ret, "cannot enable vdd-supply\n");
	}

	ret = gaslink_serdev_alloc_port(gs, line);
	if (ret)
		return ret;

	serdev_device_set_drvdata(serdev, gs);
	serdev_device_set_client_ops(serdev, &gaslink_serdev_ops);
	ret = devm_serdev_device_open(dev, serdev);
	if (ret)
		return dev_err_probe(dev, ret, "cannot open the UART\n");

	ret = gaslink_serdev_set_wire(gs, line);
	if (ret)
		return ret;

	ret = gaslink_port_register(gs->port);
	if (ret)
		return ret;

	ret = devm_add_action_or_reset(dev, gaslink_serdev_unregister, gs->port);
	if (ret)
		return ret;

	if (line->model)
		return gaslink_serdev_add(gs, dev_fwnode(dev), line->model,
					  GASLINK_DEFAULT_ADDRESS);

	return gaslink_serdev_add_children(gs);
}

static const struct gaslink_serdev_line gaslink_serdev_7911 = {
	.protocol = GL_PROTO_7911, .model = "7911",
};

static const struct gaslink_serdev_line gaslink_serdev_hart = {
	.protocol = GL_PROTO_HART,
};

static const struct gaslink_serdev_line gaslink_serdev_modbus = {
	.protocol = GL_PROTO_MODBUS,
};

static const struct of_device_id gaslink_serdev_of_match[] = {
	{ .compatible = "crestline,7911", .data = &gaslink_serdev_7911 },
	{ .compatible = "hart-loop", .data = &gaslink_serdev_hart },
	{ .compatible = "modbus-rtu", .data = &gaslink_serdev_modbus },
	{ }
};
MODULE_DEVICE_TABLE(of, gaslink_serdev_of_match);

static struct serdev_device_driver gaslink_serdev_driver = {
	.driver = {
		.name = "gaslink-serdev",
		.of_match_table = gaslink_serdev_of_match,
	},
	.probe = gaslink_serdev_probe,
};
module_serdev_device_driver(gaslink_serdev_driver);

MODULE_DESCRIPTION("Serial gas instruments in the device tree");
MODULE_LICENSE("GPL");
