// SPDX-License-Identifier: GPL-2.0-only
/*
 * The line discipline, which turns any tty into a port.
 *
 * The tty core serialises open() and close() against all other hooks. The other
 * hooks may run concurrently with each other, and rely on the port's spinlock.
 */

#include <linux/capability.h>
#include <linux/device.h>
#include <linux/module.h>
#include <linux/tty.h>
#include <linux/tty_ldisc.h>

#include "transport.h"

/* Received bytes are consumed at once, so this only limits the time under the port's spinlock. */
#define RECEIVE_ROOM	256

static int ldisc = N_DEVELOPMENT;
module_param(ldisc, int, 0444);
MODULE_PARM_DESC(ldisc, "Number of the line discipline (default 29)");

static int n_gaslink_write(void *context, const u8 *bytes, size_t count)
{
	struct tty_struct *tty = context;

	set_bit(TTY_DO_WRITE_WAKEUP, &tty->flags);
	return tty->ops->write(tty, bytes, count);
}

static void n_gaslink_drain(void *context, long timeout)
{
	tty_wait_until_sent(context, timeout);
}

static void n_gaslink_discard(void *context)
{
	tty_driver_flush_buffer(context);
}

/* A UART in RS-485 mode keys RTS itself, and ignores this. */
static void n_gaslink_set_rts(void *context, bool raised)
{
	struct tty_struct *tty = context;

	tty->ops->tiocmset(tty, raised ? TIOCM_RTS : 0, raised ? 0 : TIOCM_RTS);
}

static int n_gaslink_get_carrier(void *context)
{
	struct tty_struct *tty = context;
	int lines = tty->ops->tiocmget(tty);

	return lines < 0 ? lines : !!(lines & TIOCM_CD);
}

static const struct gaslink_transport n_gaslink_transport = {
	.write = n_gaslink_write,
	.drain = n_gaslink_drain,
	.discard = n_gaslink_discard,
	.set_rts = n_gaslink_set_rts,
	.get_carrier = n_gaslink_get_carrier,
};

/* Called with the termios lock. */
static void n_gaslink_set_termios(struct tty_struct *tty, const struct ktermios *old)
{
	struct gaslink_wire wire = {
		.speed = tty_get_baud_rate(tty),
		.data_bits = tty_get_char_size(tty->termios.c_cflag),
		.parity = !C_PARENB(tty) ? 'N' : C_PARODD(tty) ? 'O' : 'E',
		.stop_bits = C_CSTOPB(tty) ? 2 : 1,
	};

	gaslink_port_set_wire(tty->disc_data, &wire);
}

/* Settings that ldattach cannot make: parity checking on, flow control off, and CLOCAL. */
static int n_gaslink_prepare(struct tty_struct *tty)
{
	struct ktermios termios;

	if (tty->driver->type == TTY_DRIVER_TYPE_PTY)
		return 0;

	down_read(&tty->termios_rwsem);
	termios = tty->termios;
	up_read(&tty->termios_rwsem);

	termios.c_iflag &= ~(IGNPAR | IXON | IXOFF);
	termios.c_iflag |= INPCK;
	termios.c_cflag &= ~CRTSCTS;
	termios.c_cflag |= CLOCAL | CREAD;

	return tty_set_termios(tty, &termios);
}

/* The bus is "usb" under CDC ACM, and "usb-serial" under the other adapters. */
static bool n_gaslink_is_usb(const struct tty_struct *tty)
{
	const struct device *parent = tty->dev ? tty->dev->parent : NULL;

	return parent && parent->bus && str_has_prefix(parent->bus->name, "usb");
}

static int n_gaslink_open(struct tty_struct *tty)
{
	struct gaslink_port_config config = {
		/* A UART's driver deletes the tty's own device before it hangs up. */
		.parent = tty->dev ? tty->dev->parent : NULL,
		.name = tty_name(tty),
		.transport = &n_gaslink_transport,
		.context = tty,
		.has_rts = tty->ops->tiocmset && tty->ops->tiocmget,
		.carrier_detect = GL_CARRIER_AUTO,
		.no_modem_lines = !tty->ops->tiocmget,
		.usb = n_gaslink_is_usb(tty),
	};
	struct gaslink_port *port;
	int ret;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (!tty->ops->write)
		return -EOPNOTSUPP;

	ret = n_gaslink_prepare(tty);
	if (ret)
		return ret;

	if (config.has_rts) {
		ret = tty->ops->tiocmget(tty);
		config.rts_raised = ret < 0 || ret & TIOCM_RTS;
	}

	port = gaslink_port_alloc(&config);
	if (!port)
		return -ENOMEM;

	tty->disc_data = port;
	tty->receive_room = RECEIVE_ROOM;
	down_read(&tty->termios_rwsem);
	n_gaslink_set_termios(tty, NULL);
	up_read(&tty->termios_rwsem);
	tty_driver_flush_buffer(tty);

	/*
	 * N_TTY may have stopped the tty on an XOFF, or throttled it. Nothing else
	 * would undo that.
	 */
	start_tty(tty);
	tty_unthrottle(tty);

	ret = gaslink_port_register(port);
	if (ret) {
		tty->disc_data = NULL;
		gaslink_port_put(port);
	}

	return ret;
}

static void n_gaslink_close(struct tty_struct *tty)
{
	gaslink_port_unregister(tty->disc_data);
	clear_bit(TTY_DO_WRITE_WAKEUP, &tty->flags);
	gaslink_port_put(tty->disc_data);
	tty->disc_data = NULL;
}

/* May run concurrently with receive_buf(), so it frees nothing; close() follows. */
static void n_gaslink_hangup(struct tty_struct *tty)
{
	gaslink_port_hang_up(tty->disc_data);

	/*
	 * Otherwise the next open() of the tty, by any program, would attach this
	 * discipline again.
	 */
	down_write(&tty->termios_rwsem);
	tty->termios.c_line = N_TTY;
	up_write(&tty->termios_rwsem);
}

/* Serialised against itself by the flip buffer's lock. */
static void n_gaslink_receive_buf(struct tty_struct *tty, const u8 *bytes, GL_LDISC_FLAGS flags,
				  GL_LDISC_COUNT count)
{
	u8 errors[RECEIVE_ROOM];
	size_t i, len;

	if (!flags) {
		gaslink_port_receive(tty->disc_data, bytes, NULL, count);
		return;
	}

	for (; count > 0; count -= len, bytes += len, flags += len) {
		len = min_t(size_t, count, sizeof(errors));
		for (i = 0; i < len; i++)
			errors[i] = flags[i] == TTY_NORMAL ? GL_BYTE_SOUND :
				    flags[i] == TTY_FRAME || flags[i] == TTY_BREAK ?
				    GL_BYTE_FRAMING : GL_BYTE_PARITY;
		gaslink_port_receive(tty->disc_data, bytes, errors, len);
	}
}

/* Called in interrupt context, and from within the tty driver's write(). */
static void n_gaslink_write_wakeup(struct tty_struct *tty)
{
	clear_bit(TTY_DO_WRITE_WAKEUP, &tty->flags);
	gaslink_port_write_wakeup(tty->disc_data);
}

/* Lets user space get and set the tty's speed and format. */
static int n_gaslink_ioctl(struct tty_struct *tty, unsigned int cmd, unsigned long arg)
{
	return tty_mode_ioctl(tty, cmd, arg);
}

static struct tty_ldisc_ops n_gaslink_ops = {
	.owner = THIS_MODULE,
	.name = "n_gaslink",
	.open = n_gaslink_open,
	.close = n_gaslink_close,
	.hangup = n_gaslink_hangup,
	.receive_buf = n_gaslink_receive_buf,
	.write_wakeup = n_gaslink_write_wakeup,
	.set_termios = n_gaslink_set_termios,
	.ioctl = n_gaslink_ioctl,
};

static int __init n_gaslink_init(void)
{
	/*
	 * tty_register_ldisc() replaces any discipline with that number; the tty
	 * core needs these two.
	 */
	if (ldisc <= N_TTY || ldisc >= NR_LDISCS || ldisc == N_NULL) {
		pr_err("n_gaslink: ldisc=%d is invalid; use a free number from 1 to %d, except %d\n",
		       ldisc, NR_LDISCS - 1, N_NULL);
		return -EINVAL;
	}

	n_gaslink_ops.num = ldisc;
	return tty_register_ldisc(&n_gaslink_ops);
}
module_init(n_gaslink_init);

static void __exit n_gaslink_exit(void)
{
	tty_unregister_ldisc(&n_gaslink_ops);
}
module_exit(n_gaslink_exit);

MODULE_DESCRIPTION("Line discipline for serial gas instruments");
MODULE_LICENSE("GPL");
MODULE_ALIAS_LDISC(N_DEVELOPMENT);
