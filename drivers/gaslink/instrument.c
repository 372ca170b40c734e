// SPDX-License-Identifier: GPL-2.0-only
/* Adding, publishing and deleting a port's instruments. */

#include <linux/of.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>
#include <linux/slab.h>

#include "port.h"

#define LOG_INTERVAL	(10 * 60 * HZ)
#define LOG_BURST	5
/* A failed probe is retried after 1, 2, 4 s and so on, up to every 256 s. */
#define PROBE_BACK_OFF_STEPS	8

static ssize_t model_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", to_gaslink_device(dev)->model_name);
}
static DEVICE_ATTR_RO(model);

static ssize_t address_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct gaslink_instrument *inst = to_gaslink_instrument(to_gaslink_device(dev));

	return sysfs_emit(buf, "%u\n", inst->meter.address);
}
static DEVICE_ATTR_RO(address);

static ssize_t label_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", to_gaslink_device(dev)->label ?: "");
}
static DEVICE_ATTR_RO(label);

static ssize_t modalias_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "gaslink:%s\n", to_gaslink_device(dev)->model_name);
}
static DEVICE_ATTR_RO(modalias);

static struct attribute *gaslink_instrument_attrs[] = {
	&dev_attr_model.attr,
	&dev_attr_address.attr,
	&dev_attr_label.attr,
	&dev_attr_modalias.attr,
	NULL
};
ATTRIBUTE_GROUPS(gaslink_instrument);

static int gaslink_instrument_uevent(GL_UEVENT_DEVICE dev, struct kobj_uevent_env *env)
{
	return add_uevent_var(env, "MODALIAS=gaslink:%s", to_gaslink_device(dev)->model_name);
}

static void gaslink_instrument_release(struct device *dev)
{
	struct gaslink_instrument *inst = to_gaslink_instrument(to_gaslink_device(dev));

	fwnode_handle_put(dev_fwnode(dev));
	gaslink_port_put(inst->port);
	kfree(inst->gdev.label);
	kvfree(inst->description);
	kfree(inst);
}

const struct device_type gaslink_instrument_type = {
	.name = "gaslink_instrument",
	.groups = gaslink_instrument_groups,
	.uevent = gaslink_instrument_uevent,
	.release = gaslink_instrument_release,
};

/* Probing sleeps and may load modules, so the thread leaves it to a work item. */
static void gaslink_instrument_bind(struct work_struct *work)
{
	struct gaslink_instrument *inst = container_of(work, struct gaslink_instrument, bind);
	struct device *dev = &inst->gdev.dev;
	bool outdated;
	int ret;

	spin_lock(&inst->lock);
	outdated = inst->outdated;
	inst->outdated = false;
	spin_unlock(&inst->lock);

	ret = outdated ? device_reprobe(dev) : device_attach(dev);
	if (ret < 0)
		dev_err_probe(dev, ret, "cannot bind a driver\n");
}

/* Schedules a retry of a failed probe, so that a temporary error does not hide a detector. */
void gaslink_instrument_probed(struct gaslink_instrument *inst, int result)
{
	spin_lock(&inst->lock);
	inst->probe_at = 0;
	if (result)
		inst->probe_at = ktime_get_boottime_ns() + (GL_MS(1000) << inst->failed_probes);
	inst->failed_probes = result ? min(inst->failed_probes + 1, PROBE_BACK_OFF_STEPS) : 0;
	spin_unlock(&inst->lock);
}

/* Passes the meter's sample to its readers. Call from the thread, or with the thread parked. */
void gaslink_instrument_publish(struct gaslink_instrument *inst)
{
	const struct gaslink_meter *m = &inst->meter;
	bool bind;

	if (!m->identified) {
		gaslink_latest_update(inst);
		return;
	}

	spin_lock(&inst->lock);
	bind = !inst->identified || (inst->probe_at && inst->probe_at <= m->sample.time);
	if (inst->identified && !gaslink_core_same_layout(&inst->layout, &m->layout)) {
		inst->outdated = true;
		bind = true;
	}
	if (bind)
		inst->probe_at = 0;
	inst->layout = m->layout;
	inst->sample = m->sample;
	WRITE_ONCE(inst->identified, true);
	if (inst->listener)
		inst->listener->update(inst->listener, &inst->layout, &inst->sample);
	gaslink_latest_update(inst);
	spin_unlock(&inst->lock);

	if (!bind)
		return;

	spin_lock(&inst->port->lock);
	if (!inst->gone)
		queue_work(system_long_wq, &inst->bind);
	spin_unlock(&inst->port->lock);
}

static int gaslink_instrument_transfer(struct gaslink_meter *m, struct gaslink_xfer *xfer)
{
	struct gaslink_instrument *inst = container_of(m, struct gaslink_instrument, meter);

	return gaslink_exchange(inst->port, m->model->protocol, xfer);
}

/* Under either of the port's locks. */
struct gaslink_instrument *gaslink_instrument_find(struct gaslink_port *port, u8 address)
{
	struct gaslink_instrument *inst;

	list_for_each_entry(inst, &port->instruments, node)
		if (inst->meter.address == address)
			return inst;

	return NULL;
}

/* Every instrument receives every frame, so the line must meet the strictest requirements. */
static void gaslink_port_reconfigure(struct gaslink_port *port)
{
	u8 protocol = port->config.protocol, silence_ms = 0, stop_bits = 1;
	struct gaslink_instrument *inst;

	list_for_each_entry(inst, &port->instruments, node) {
		const struct gaslink_model *model = inst->meter.model;

		protocol = model->protocol;
		silence_ms = max(silence_ms, model->min_silence_ms);
		stop_bits = max(stop_bits, model->wire.stop_bits);
	}

	WRITE_ONCE(port->protocol, protocol);
	port->link.min_silence = GL_MS(silence_ms);
	port->spaced = stop_bits > 1 && port->config.transport->one_stop_bit;
	gaslink_port_kick(port);
}

/* Returns the instrument's address, or logs why it cannot be added and returns an error. */
static int gaslink_instrument_check(struct gaslink_port *port,
				    const struct gaslink_board_info *info,
				    const struct gaslink_model *model)
{
	struct gaslink_instrument *other;
	unsigned int count = 0;
	u8 first, last;
	s64 address;

	if (port->protocol && port->protocol != model->protocol)
		return gaslink_refuse(port, info, -EPROTOTYPE,
				      "%s needs the %s protocol, but this port speaks %s\n",
				      model->name, gaslink_protocol_name(model->protocol),
				      gaslink_protocol_name(port->protocol));

	address = info->address == GASLINK_DEFAULT_ADDRESS ? model->address : info->address;
	gaslink_model_addresses(model, &first, &last);
	if (address && !last)
		return gaslink_refuse(port, info, -ERANGE,
				      "address %lld is out of range: a %s has no address; omit it\n",
				      address, model->name);
	if (address < first || address > last)
		return gaslink_refuse(port, info, -ERANGE,
				      "address %lld is out of range: %s takes %u to %u\n",
				      address, model->name, first, last);

	other = gaslink_instrument_find(port, address);
	if (other)
		return gaslink_refuse(port, info, -EBUSY, "address %lld is taken by %s\n",
				      address, other->gdev.model_name);

	list_for_each_entry(other, &port->instruments, node)
		count++;
	if (count >= GASLINK_MAX_INSTRUMENTS)
		return gaslink_refuse(port, info, -ENOSPC,
				      "the port already has the maximum of %d instruments\n",
				      GASLINK_MAX_INSTRUMENTS);

	return address;
}

/* Returns an initialised device, which is freed by its last put. */
static struct gaslink_instrument *gaslink_instrument_alloc(struct gaslink_port *port,
							   const struct gaslink_model *model,
							   u8 address, struct fwnode_handle *fwnode)
{
	struct gaslink_instrument *inst;
	struct device *dev;

	inst = kzalloc(sizeof(*inst), GFP_KERNEL);
	if (!inst)
		return NULL;

	inst->port = to_gaslink_port(get_device(&port->dev));
	inst->gdev.model = model;
	inst->gdev.model_name = model->name;
	gaslink_meter_init(&inst->meter, model, address, gaslink_instrument_transfer);
	inst->meter.probing = true;
	spin_lock_init(&inst->lock);
	INIT_WORK(&inst->bind, gaslink_instrument_bind);
	ratelimit_state_init(&inst->log_limit, LOG_INTERVAL, LOG_BURST);
	ratelimit_set_flags(&inst->log_limit, RATELIMIT_MSG_ON_RELEASE);

	dev = &inst->gdev.dev;
	device_initialize(dev);
	dev->bus = &gaslink_bus;
	dev->type = &gaslink_instrument_type;
	dev->parent = &port->dev;
	if (fwnode && fwnode == dev_fwnode(port->config.parent))
		device_set_of_node_from_dev(dev, port->config.parent);
	else
		device_set_node(dev, fwnode_handle_get(fwnode));

	return inst;
}

static int gaslink_instrument_configure(struct gaslink_instrument *inst,
					const struct gaslink_board_info *info)
{
	u32 mask;

	if (inst->meter.layout.has & GL_HAS_OUTPUTS &&
	    !fwnode_property_read_u32(info->fwnode, "crestline,interlock-mask", &mask)) {
		if (mask > U8_MAX)
			return gaslink_refuse(inst->port, info, -ERANGE,
					      "crestline,interlock-mask %#x is above 0xff\n",
					      mask);
		inst->meter.interlock = mask;
	}

	inst->gdev.label = kstrdup(info->label, GFP_KERNEL);
	if (info->label && !inst->gdev.label)
		return -ENOMEM;

	return dev_set_name(&inst->gdev.dev, "%s-%u", dev_name(&inst->port->dev),
			    inst->meter.address);
}

/* The bus enables the supply, because no driver is bound until the instrument has answered. */
static int gaslink_instrument_power(struct gaslink_instrument *inst)
{
	struct device *dev = &inst->gdev.dev;
	struct regulator *supply;
	int ret;

	if (!device_property_present(dev, "vdd-supply"))
		return 0;

	supply = regulator_get(dev, "vdd");
	if (IS_ERR(supply))
		return dev_err_probe(dev, PTR_ERR(supply), "cannot get vdd-supply\n");

	ret = regulator_enable(supply);
	if (ret) {
		regulator_put(supply);
		return dev_err_probe(dev, ret, "cannot enable vdd-supply\n");
	}

	inst->supply = supply;
	return 0;
}

/* Takes ownership of *@description, and clears that pointer, once the device is allocated. */
static int gaslink_instrument_add(struct gaslink_port *port, const struct gaslink_board_info *info,
				  const struct gaslink_model *model,
				  struct gaslink_description **description)
{
	struct gaslink_instrument *inst;
	int address, ret;

	address = gaslink_instrument_check(port, info, model);
	if (address < 0)
		return address;

	inst = gaslink_instrument_alloc(port, model, address, info->fwnode);
	if (!inst)
		return -ENOMEM;

	swap(inst->description, *description);
	if (inst->description)
		inst->gdev.dev.groups = gaslink_description_groups;

	ret = gaslink_instrument_configure(inst, info);
	if (ret)
		goto err_put;

	ret = device_add(&inst->gdev.dev);
	if (ret)
		goto err_put;

	ret = gaslink_instrument_power(inst);
	if (ret)
		goto err_del;

	gaslink_latest_add(inst);
	spin_lock(&port->lock);
	list_add_tail(&inst->node, &port->instruments);
	gaslink_schedule_add(&port->schedule, &inst->entry, &inst->meter, ktime_get_boottime_ns());
	inst->entry.paused = gaslink_holder(port, address);
	gaslink_port_reconfigure(port);
	spin_unlock(&port->lock);

	/* ldattach does not notice if the UART's driver ignores the parity setting. */
	if (model->wire.parity != 'N' && READ_ONCE(port->wire.parity) == 'N' &&
	    !port->config.no_modem_lines)
		dev_warn(&inst->gdev.dev,
			 "%s needs a parity bit, but %s has none: set the parity, or use a UART that supports it\n",
			 model->name, port->name);

	return 0;

err_del:
	device_del(&inst->gdev.dev);
err_put:
	put_device(&inst->gdev.dev);
	return ret;
}

/**
 * gaslink_port_add() - add an instrument to a port
 * @port: a registered port
 * @info: the instrument
 *
 * The instrument need not be connected yet; the call does not wait for a reply.
 *
 * Return: 0, or an error. If the cause is in @info, it is logged in one line.
 */
int gaslink_port_add(struct gaslink_port *port, const struct gaslink_board_info *info)
{
	const struct gaslink_model *model = info->table ? NULL : gaslink_model_find(info->model);
	struct gaslink_description *description = NULL;
	int ret;

	/*
	 * Load outside the mutex: the file system may be slow, and removal and
	 * suspend take the mutex.
	 */
	ret = model ? 0 : gaslink_description_load(port, info, &description, &model);
	if (ret)
		return ret;

	mutex_lock(&port->mutex);
	ret = gaslink_port_gone(port) ? -ENODEV :
	      gaslink_instrument_add(port, info, model, &description);
	mutex_unlock(&port->mutex);
	kvfree(description);

	return ret;
}
EXPORT_SYMBOL_GPL(gaslink_port_add);

void gaslink_instrument_delete(struct gaslink_instrument *inst)
{
	struct gaslink_port *port = inst->port;

	lockdep_assert_held(&port->mutex);

	spin_lock(&port->lock);
	inst->gone = true;
	list_del(&inst->node);
	gaslink_schedule_remove(&port->schedule, &inst->entry);
	gaslink_requests_fail(port, inst, -ENODEV);
	if (port->polled == inst)
		gaslink_port_cancel(port, -ENODEV);
	gaslink_port_reconfigure(port);
	spin_unlock(&port->lock);

	gaslink_latest_remove(inst);
	cancel_work_sync(&inst->bind);
	if (inst->supply) {
		regulator_disable(inst->supply);
		regulator_put(inst->supply);
	}
	device_unregister(&inst->gdev.dev);
}
