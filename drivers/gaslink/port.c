// SPDX-License-Identifier: GPL-2.0-only
/* Allocating, registering, suspending and removing a port. */

#include <linux/idr.h>
#include <linux/kthread.h>
#include <linux/pm.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "port.h"

static DEFINE_IDA(gaslink_port_ids);

const char *gaslink_protocol_name(enum gaslink_core_protocol protocol)
{
	static const char *const names[] = {
		[GL_PROTO_NONE] = "none",
		[GL_PROTO_HART] = "hart",
		[GL_PROTO_7911] = "7911",
		[GL_PROTO_MODBUS] = "modbus",
	};

	return names[protocol];
}

void gaslink_port_kick(struct gaslink_port *port)
{
	lockdep_assert_held(&port->lock);

	WRITE_ONCE(port->kicked, true);
	wake_up(&port->wait);
}

/* Cancels the current turn: its exchange in progress, and any further exchanges of that turn. */
void gaslink_port_cancel(struct gaslink_port *port, int error)
{
	port->cancel = error;
	gaslink_link_abort(&port->link, error, ktime_get_boottime_ns());
	gaslink_port_kick(port);
}

/* Stops all traffic with @error, or resumes it if @error is 0. -ENODEV is permanent. */
static void gaslink_port_halt(struct gaslink_port *port, int error)
{
	spin_lock(&port->lock);
	if (!gaslink_port_gone(port))
		WRITE_ONCE(port->halt, error);
	if (port->halt) {
		gaslink_requests_fail(port, NULL, port->halt);
		gaslink_port_cancel(port, port->halt);
	}
	spin_unlock(&port->lock);
}

/* Marks the port as removed, and fails all waiting calls at once. */
void gaslink_port_hang_up(struct gaslink_port *port)
{
	gaslink_port_halt(port, -ENODEV);
	gaslink_samples_close(&port->samples);
	wake_up_interruptible_all(&port->readers);
}
EXPORT_SYMBOL_GPL(gaslink_port_hang_up);

void gaslink_port_set_wire(struct gaslink_port *port, const struct gaslink_wire *wire)
{
	spin_lock(&port->lock);
	port->wire = *wire;
	gaslink_link_set_wire(&port->link, wire);
	spin_unlock(&port->lock);
}
EXPORT_SYMBOL_GPL(gaslink_port_set_wire);

/**
 * gaslink_port_receive() - pass received bytes to the port
 * @port: the port
 * @bytes: the bytes
 * @errors: an enum gaslink_byte_error for each, or NULL
 * @count: the number of bytes
 *
 * Context: process. The thread is woken at the end of a frame, not before.
 */
void gaslink_port_receive(struct gaslink_port *port, const u8 *bytes, const u8 *errors,
			  size_t count)
{
	spin_lock(&port->lock);
	if (gaslink_link_receive(&port->link, bytes, errors, count, ktime_get_boottime_ns()))
		gaslink_port_kick(port);
	spin_unlock(&port->lock);
}
EXPORT_SYMBOL_GPL(gaslink_port_receive);

/* The UART has accepted bytes for sending. May be called in any context. */
void gaslink_port_write_wakeup(struct gaslink_port *port)
{
	if (!atomic64_cmpxchg(&port->taken_at, 0, ktime_get_boottime_ns()))
		wake_up(&port->wait);
}
EXPORT_SYMBOL_GPL(gaslink_port_write_wakeup);

/* An instrument may be changed or replaced during suspend, so each is identified again. */
static int gaslink_port_suspend(struct device *dev)
{
	struct gaslink_port *port = to_gaslink_port(dev);
	struct gaslink_instrument *inst;

	mutex_lock(&port->mutex);
	if (port->thread) {
		gaslink_port_halt(port, -EINTR);
		kthread_park(port->thread);
		list_for_each_entry(inst, &port->instruments, node) {
			gaslink_meter_restart(&inst->meter, ktime_get_boottime_ns());
			gaslink_instrument_publish(inst);
		}
	}
	mutex_unlock(&port->mutex);

	return 0;
}

static int gaslink_port_resume(struct device *dev)
{
	struct gaslink_port *port = to_gaslink_port(dev);
	struct gaslink_instrument *inst;

	mutex_lock(&port->mutex);
	if (port->thread) {
		spin_lock(&port->lock);
		list_for_each_entry(inst, &port->instruments, node)
			gaslink_schedule_hasten(&inst->entry, ktime_get_boottime_ns());
		spin_unlock(&port->lock);

		/* A UART's driver raises RTS when it resumes. */
		port->rts = port->config.rts_raised;
		gaslink_port_halt(port, 0);
		kthread_unpark(port->thread);
	}
	mutex_unlock(&port->mutex);

	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(gaslink_port_pm, gaslink_port_suspend, gaslink_port_resume);

static void gaslink_port_release(struct device *dev)
{
	struct gaslink_port *port = to_gaslink_port(dev);

	mutex_destroy(&port->mutex);
	kfree_sensitive(port);
}

static const struct device_type gaslink_port_type = {
	.name = "gaslink_port",
	.groups = gaslink_port_groups,
	.release = gaslink_port_release,
	.pm = pm_sleep_ptr(&gaslink_port_pm),
};

/* Returns NULL on failure. The port can receive bytes, but sends none until it is registered. */
struct gaslink_port *gaslink_port_alloc(const struct gaslink_port_config *config)
{
	struct gaslink_port *port;

	port = kzalloc(sizeof(*port), GFP_KERNEL);
	if (!port)
		return NULL;

	port->config = *config;
	strscpy(port->name, config->name, sizeof(port->name));
	port->config.name = port->name;
	port->protocol = config->protocol;
	port->rts = config->rts_raised;
	port->link.carrier_detect = config->no_modem_lines ? GL_CARRIER_OFF :
							     config->carrier_detect;
	port->link.monitor = gaslink_monitor_frame;

	mutex_init(&port->mutex);
	spin_lock_init(&port->lock);
	init_waitqueue_head(&port->wait);
	init_waitqueue_head(&port->readers);
	INIT_LIST_HEAD(&port->instruments);
	INIT_LIST_HEAD(&port->queue);
	INIT_LIST_HEAD(&port->holders);
	INIT_LIST_HEAD(&port->monitors);
	gaslink_samples_init(&port->samples);

	device_initialize(&port->dev);
	port->dev.bus = &gaslink_bus;
	port->dev.type = &gaslink_port_type;
	port->dev.parent = config->parent;

	return port;
}
EXPORT_SYMBOL_GPL(gaslink_port_alloc);

void gaslink_port_put(struct gaslink_port *port)
{
	put_device(&port->dev);
}
EXPORT_SYMBOL_GPL(gaslink_port_put);

/* Logs why the instrument @info cannot be added, and returns @error. */
int gaslink_refuse(struct gaslink_port *port, const struct gaslink_board_info *info, int error,
		   const char *format, ...)
{
	struct va_format cause = { .fmt = format };
	va_list args;

	if (error == info->logged)
		return error;

	va_start(args, format);
	cause.va = &args;
	if (info->fwnode)
		dev_err(&port->dev, "%pfw: %pV", info->fwnode, &cause);
	else
		dev_err(&port->dev, "%pV", &cause);
	va_end(args);

	return error;
}

static void gaslink_port_stop(struct gaslink_port *port)
{
	struct gaslink_instrument *inst, *next;

	gaslink_port_hang_up(port);

	mutex_lock(&port->mutex);
	kthread_stop(port->thread);
	port->thread = NULL;
	list_for_each_entry_safe(inst, next, &port->instruments, node)
		gaslink_instrument_delete(inst);
	mutex_unlock(&port->mutex);
}

int gaslink_port_register(struct gaslink_port *port)
{
	struct task_struct *thread;
	int id, ret;

	id = ida_alloc_max(&gaslink_port_ids, GASLINK_MAX_PORTS - 1, GFP_KERNEL);
	if (id == -ENOSPC)
		pr_warn("gaslink: %s: all %d ports are in use\n", port->name, GASLINK_MAX_PORTS);
	if (id < 0)
		return id;

	port->dev.id = id;
	port->dev.devt = gaslink_devt + id;
	ret = dev_set_name(&port->dev, "gaslink%d", id);
	if (ret)
		goto err_id;

	thread = kthread_run(gaslink_poller, port, "gaslink%d", id);
	if (IS_ERR(thread)) {
		ret = PTR_ERR(thread);
		goto err_id;
	}
	/* RTS must fall before the reply begins, however busy the machine is. */
	sched_set_fifo_low(thread);
	port->thread = thread;

	cdev_init(&port->cdev, &gaslink_fops);
	port->cdev.owner = THIS_MODULE;
	ret = cdev_device_add(&port->cdev, &port->dev);
	if (ret)
		goto err_thread;

	return 0;

err_thread:
	gaslink_port_stop(port);
err_id:
	ida_free(&gaslink_port_ids, id);
	return ret;
}
EXPORT_SYMBOL_GPL(gaslink_port_register);

/* Open files keep the port's memory allocated, but its number can be reused. */
void gaslink_port_unregister(struct gaslink_port *port)
{
	gaslink_port_stop(port);
	cdev_device_del(&port->cdev, &port->dev);
	ida_free(&gaslink_port_ids, port->dev.id);
}
EXPORT_SYMBOL_GPL(gaslink_port_unregister);
