// SPDX-License-Identifier: GPL-2.0-only
/* Passes a line's frames to tracepoints and monitors. The link has blanked any password. */

#include <linux/kfifo.h>
#include <linux/slab.h>

#include "port.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

static_assert(sizeof_field(struct gaslink_ioc_frame, data) >= GL_MAX_FRAME);

/**
 * struct gaslink_monitor - the frame queue of one file
 * @port: the monitored port
 * @node: in the port's list
 * @lost: frames dropped since the last frame that was queued
 * @mutex: serialises readers of @frames
 * @frames: filled under the port's spinlock
 */
struct gaslink_monitor {
	struct gaslink_port *port;
	struct list_head node;
	u32 lost;
	struct mutex mutex; /* readers */
	DECLARE_KFIFO(frames, struct gaslink_ioc_frame, GASLINK_IOC_BACKLOG);
};

static noinline void gaslink_monitor_queue(struct gaslink_port *port, const u8 *frame, size_t len,
					   unsigned int flags, u64 now)
{
	struct gaslink_ioc_frame record = {
		.time_ns = now,
		.len = len,
		.protocol = port->link.protocol,
		.flags = (flags & GL_FRAME_SENT ? GASLINK_IOC_FRAME_SENT : 0) |
			 (flags & GL_FRAME_DAMAGED ? GASLINK_IOC_FRAME_DAMAGED : 0),
	};
	struct gaslink_monitor *monitor;

	memcpy(record.data, frame, len);
	list_for_each_entry(monitor, &port->monitors, node) {
		record.lost = monitor->lost;
		if (kfifo_in(&monitor->frames, &record, 1))
			monitor->lost = 0;
		else if (monitor->lost < U32_MAX)
			monitor->lost++;
	}
	wake_up_interruptible(&port->readers);
}

/* The link's monitor hook; called under the port's spinlock. */
void gaslink_monitor_frame(struct gaslink_link *link, const u8 *frame, size_t len,
			   unsigned int flags, u64 now)
{
	struct gaslink_port *port = container_of(link, struct gaslink_port, link);

	if (flags & GL_FRAME_SENT)
		trace_gaslink_tx(port->dev.id, link->protocol, frame, len);
	else if (flags & GL_FRAME_DAMAGED)
		trace_gaslink_rx_damaged(port->dev.id, link->protocol, frame, len);
	else
		trace_gaslink_rx(port->dev.id, link->protocol, frame, len);

	if (!list_empty(&port->monitors))
		gaslink_monitor_queue(port, frame, len, flags, now);
}

static void gaslink_monitor_free(struct gaslink_monitor *monitor)
{
	mutex_destroy(&monitor->mutex);
	kvfree(monitor);
}

struct gaslink_monitor *gaslink_monitor_open(struct gaslink_port *port)
{
	struct gaslink_monitor *monitor, *other;
	unsigned int count = 0;

	monitor = kvzalloc(sizeof(*monitor), GFP_KERNEL_ACCOUNT);
	if (!monitor)
		return ERR_PTR(-ENOMEM);

	monitor->port = port;
	mutex_init(&monitor->mutex);
	INIT_KFIFO(monitor->frames);

	spin_lock(&port->lock);
	list_for_each_entry(other, &port->monitors, node)
		count++;
	if (count < GASLINK_IOC_MAX_MONITORS)
		list_add(&monitor->node, &port->monitors);
	spin_unlock(&port->lock);

	if (count < GASLINK_IOC_MAX_MONITORS)
		return monitor;

	gaslink_monitor_free(monitor);
	return ERR_PTR(-EAGAIN);
}

void gaslink_monitor_close(struct gaslink_monitor *monitor)
{
	spin_lock(&monitor->port->lock);
	list_del(&monitor->node);
	spin_unlock(&monitor->port->lock);

	gaslink_monitor_free(monitor);
}

bool gaslink_monitor_ready(struct gaslink_monitor *monitor)
{
	return !kfifo_is_empty(&monitor->frames);
}

ssize_t gaslink_monitor_read(struct gaslink_monitor *monitor, char __user *buf, size_t count,
			     bool wait)
{
	struct gaslink_port *port = monitor->port;
	unsigned int copied = 0;
	int ret;

	if (count < sizeof(struct gaslink_ioc_frame))
		return -EINVAL;

	while (!copied) {
		if (wait && wait_event_interruptible(port->readers, gaslink_port_gone(port) ||
						     gaslink_monitor_ready(monitor)))
			return -ERESTARTSYS;
		if (gaslink_port_gone(port))
			return -ENODEV;

		if (mutex_lock_interruptible(&monitor->mutex))
			return -ERESTARTSYS;
		ret = kfifo_to_user(&monitor->frames, buf, count, &copied);
		mutex_unlock(&monitor->mutex);

		if (!copied && (ret || !wait))
			return ret ?: -EAGAIN;
	}

	return copied;
}
