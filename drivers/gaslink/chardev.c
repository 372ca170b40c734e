// SPDX-License-Identifier: GPL-2.0-only
/*
 * /dev/gaslinkN. Requests do not go through the tty, because an ioctl that blocked
 * there would delay a hang-up.
 */

#include <linux/compat.h>
#include <linux/fs.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "port.h"

#define REQUEST_FLAGS	(GASLINK_IOC_READ | GASLINK_IOC_ONCE | GASLINK_IOC_LONG)
#define WATCH_FLAGS	(GASLINK_IOC_WATCH_ALL | GASLINK_IOC_WATCH_SAMPLES)

static_assert(GASLINK_IOC_PROTO_HART == GL_PROTO_HART && GASLINK_IOC_PROTO_7911 == GL_PROTO_7911 &&
	      GASLINK_IOC_PROTO_MODBUS == GL_PROTO_MODBUS);
static_assert(GASLINK_IOC_READ == GASLINK_XFER_READ && GASLINK_IOC_ONCE == GASLINK_XFER_ONCE &&
	      GASLINK_IOC_LONG == GASLINK_XFER_LONG);
static_assert(GASLINK_IOC_MAX_DATA == GASLINK_XFER_MAX_DATA);
static_assert(sizeof_field(struct gaslink_ioc_request, reply) == GASLINK_XFER_MAX_REPLY);

/**
 * struct gaslink_file - an open file, which may stay open after its port is removed
 * @port: kept alive by the reference that the cdev holds
 * @client: for the file's requests and its hold
 * @mutex: ensures that the file becomes a monitor or a watch, but not both
 * @monitor: set at most once
 * @watch: set at most once
 * @wait: the wait queue of the watch; it is here because poll() may come before the watch
 */
struct gaslink_file {
	struct gaslink_port *port;
	struct gaslink_client client;
	struct mutex mutex; /* setting monitor or watch */
	struct gaslink_monitor *monitor;
	struct gaslink_watch *watch;
	wait_queue_head_t wait;
};

static int gaslink_ioc_info(struct gaslink_port *port, void __user *arg)
{
	struct gaslink_ioc_info info = {};

	spin_lock(&port->lock);
	info.speed = port->wire.speed;
	info.protocol = port->protocol;
	info.data_bits = port->wire.data_bits;
	info.parity = port->wire.parity;
	info.stop_bits = port->wire.stop_bits;
	spin_unlock(&port->lock);
	strscpy(info.tty, port->name, sizeof(info.tty));

	return copy_to_user(arg, &info, sizeof(info)) ? -EFAULT : 0;
}

static bool gaslink_request_valid(const struct gaslink_ioc_request *req)
{
	return req->protocol >= GASLINK_IOC_PROTO_HART &&
	       req->protocol <= GASLINK_IOC_PROTO_MODBUS &&
	       req->len <= GASLINK_IOC_MAX_DATA && !(req->flags & ~REQUEST_FLAGS) &&
	       req->timeout_ms <= GASLINK_IOC_MAX_TIMEOUT_MS && !req->padding &&
	       !memchr_inv(req->padding2, 0, sizeof(req->padding2)) &&
	       !memchr_inv(req->reserved, 0, sizeof(req->reserved));
}

static int gaslink_run_request(struct gaslink_file *gf, struct gaslink_ioc_request *req,
			       struct gaslink_xfer *xfer)
{
	int ret = -EINVAL;

	if (gaslink_request_valid(req)) {
		xfer->address = req->address;
		memcpy(xfer->unique, req->unique, sizeof(xfer->unique));
		xfer->preambles = req->preambles;
		xfer->command = req->command;
		xfer->flags = req->flags;
		xfer->timeout_ms = req->timeout_ms;
		xfer->len = req->len;
		memcpy(xfer->data, req->data, req->len);
		ret = gaslink_client_request(gf->port, &gf->client, req->protocol, xfer);
	}

	req->tries = xfer->tries;
	req->code = xfer->code;
	req->status = xfer->status;
	req->time_ns = xfer->time;
	req->reply_len = ret ? 0 : xfer->reply_len;
	memcpy_and_pad(req->reply, sizeof(req->reply), xfer->reply, req->reply_len, 0);

	return ret;
}

static int gaslink_ioc_request(struct gaslink_file *gf, void __user *arg)
{
	struct {
		struct gaslink_ioc_request req;
		struct gaslink_xfer xfer;
	} *call;
	int ret = -EFAULT;

	call = kzalloc(sizeof(*call), GFP_KERNEL);
	if (!call)
		return -ENOMEM;

	/* Copy back first, to detect a read-only buffer before anything is sent. */
	if (!copy_from_user(&call->req, arg, sizeof(call->req)) &&
	    !copy_to_user(arg, &call->req, sizeof(call->req))) {
		ret = gaslink_run_request(gf, &call->req, &call->xfer);
		if (copy_to_user(arg, &call->req, sizeof(call->req)))
			ret = -EFAULT;
	}
	kfree_sensitive(call);

	return ret;
}

static int gaslink_ioc_hold(struct gaslink_file *gf, void __user *arg)
{
	struct gaslink_ioc_hold hold;

	if (copy_from_user(&hold, arg, sizeof(hold)))
		return -EFAULT;
	if (!hold.duration_ms || hold.duration_ms > GASLINK_IOC_MAX_HOLD_MS ||
	    memchr_inv(hold.padding, 0, sizeof(hold.padding)) ||
	    memchr_inv(hold.reserved, 0, sizeof(hold.reserved)))
		return -EINVAL;

	return gaslink_client_hold(gf->port, &gf->client, hold.address, GL_MS(hold.duration_ms));
}

static int gaslink_ioc_monitor(struct gaslink_file *gf)
{
	struct gaslink_monitor *monitor;

	mutex_lock(&gf->mutex);
	monitor = gf->watch ? ERR_PTR(-EBUSY) : gf->monitor ?: gaslink_monitor_open(gf->port);
	if (!IS_ERR(monitor)) {
		/* Pairs with the READ_ONCE() in read() and poll(), which take no lock. */
		smp_store_release(&gf->monitor, monitor);
	}
	mutex_unlock(&gf->mutex);

	return PTR_ERR_OR_ZERO(monitor);
}

static int gaslink_ioc_sample(struct gaslink_file *gf, void __user *arg, bool writer)
{
	struct gaslink_ioc_query query;

	if (copy_from_user(&query, arg, sizeof(query)))
		return -EFAULT;
	if (query.timeout_ms > GASLINK_IOC_MAX_TIMEOUT_MS ||
	    memchr_inv(query.padding, 0, sizeof(query.padding)) ||
	    memchr_inv(query.reserved, 0, sizeof(query.reserved)))
		return -EINVAL;

	return gaslink_query(gf->port, writer ? &gf->client : NULL, &query);
}

static int gaslink_start_watch(struct gaslink_file *gf, const struct gaslink_ioc_watch *what)
{
	struct gaslink_watch *watch;
	int ret;

	if (gf->monitor)
		return -EBUSY;
	if (gf->watch)
		return gaslink_watch_add(gf->watch, what);

	watch = gaslink_watch_open(&gf->port->samples, &gf->wait);
	if (IS_ERR(watch))
		return PTR_ERR(watch);

	ret = gaslink_watch_add(watch, what);
	if (ret) {
		gaslink_watch_close(watch);
		return ret;
	}

	/* Pairs with the READ_ONCE() in read() and poll(), which take no lock. */
	smp_store_release(&gf->watch, watch);
	wake_up_interruptible(&gf->wait);

	return 0;
}

static int gaslink_ioc_watch(struct gaslink_file *gf, void __user *arg)
{
	struct gaslink_ioc_watch what;
	int ret;

	if (copy_from_user(&what, arg, sizeof(what)))
		return -EFAULT;
	if (what.flags & ~WATCH_FLAGS || (what.flags & GASLINK_IOC_WATCH_ALL && what.address) ||
	    memchr_inv(what.padding, 0, sizeof(what.padding)) ||
	    memchr_inv(what.reserved, 0, sizeof(what.reserved)))
		return -EINVAL;

	mutex_lock(&gf->mutex);
	ret = gaslink_start_watch(gf, &what);
	mutex_unlock(&gf->mutex);

	return ret;
}

static long gaslink_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	struct gaslink_file *gf = file->private_data;
	bool writer = file->f_mode & FMODE_WRITE;
	void __user *argp = (void __user *)arg;

	if (gaslink_port_gone(gf->port))
		return -ENODEV;

	switch (cmd) {
	case GASLINK_IOC_INFO:
		return gaslink_ioc_info(gf->port, argp);
	case GASLINK_IOC_REQUEST:
		return writer ? gaslink_ioc_request(gf, argp) : -EBADF;
	case GASLINK_IOC_HOLD:
		return writer ? gaslink_ioc_hold(gf, argp) : -EBADF;
	case GASLINK_IOC_RELEASE:
		if (!writer)
			return -EBADF;
		gaslink_client_release(gf->port, &gf->client);
		return 0;
	case GASLINK_IOC_MONITOR:
		return gaslink_ioc_monitor(gf);
	case GASLINK_IOC_SAMPLE:
		return gaslink_ioc_sample(gf, argp, writer);
	case GASLINK_IOC_WATCH:
		return gaslink_ioc_watch(gf, argp);
	default:
		return -ENOTTY;
	}
}

static ssize_t gaslink_read(struct file *file, char __user *buf, size_t count, loff_t *pos)
{
	struct gaslink_file *gf = file->private_data;
	struct gaslink_monitor *monitor = READ_ONCE(gf->monitor);
	struct gaslink_watch *watch = READ_ONCE(gf->watch);
	bool wait = !(file->f_flags & O_NONBLOCK);

	if (watch)
		return gaslink_watch_read(watch, buf, count, wait);
	if (gaslink_port_gone(gf->port))
		return -ENODEV;
	if (!monitor)
		return -EINVAL;

	return gaslink_monitor_read(monitor, buf, count, wait);
}

static __poll_t gaslink_poll(struct file *file, poll_table *wait)
{
	struct gaslink_file *gf = file->private_data;
	struct gaslink_monitor *monitor;
	struct gaslink_watch *watch;

	poll_wait(file, &gf->wait, wait);
	watch = READ_ONCE(gf->watch);
	if (watch)
		return gaslink_watch_poll(watch);

	poll_wait(file, &gf->port->readers, wait);
	if (gaslink_port_gone(gf->port))
		return EPOLLHUP | EPOLLERR;

	monitor = READ_ONCE(gf->monitor);
	return monitor && gaslink_monitor_ready(monitor) ? EPOLLIN | EPOLLRDNORM : 0;
}

static int gaslink_open(struct inode *inode, struct file *file)
{
	struct gaslink_port *port = container_of(inode->i_cdev, struct gaslink_port, cdev);
	struct gaslink_file *gf;

	if (gaslink_port_gone(port))
		return -ENODEV;

	gf = kzalloc(sizeof(*gf), GFP_KERNEL_ACCOUNT);
	if (!gf)
		return -ENOMEM;

	gf->port = port;
	mutex_init(&gf->mutex);
	init_waitqueue_head(&gf->wait);
	file->private_data = gf;

	return stream_open(inode, file);
}

static int gaslink_release(struct inode *inode, struct file *file)
{
	struct gaslink_file *gf = file->private_data;

	gaslink_client_release(gf->port, &gf->client);
	if (gf->monitor)
		gaslink_monitor_close(gf->monitor);
	if (gf->watch)
		gaslink_watch_close(gf->watch);
	mutex_destroy(&gf->mutex);
	kfree(gf);

	return 0;
}

const struct file_operations gaslink_fops = {
	.owner = THIS_MODULE,
	.open = gaslink_open,
	.release = gaslink_release,
	.read = gaslink_read,
	.poll = gaslink_poll,
	.unlocked_ioctl = gaslink_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};
