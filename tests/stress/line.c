// SPDX-License-Identifier: BSD-2-Clause
/* The same few steps on each kind of line, and how to set one up again after any upset. */

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <linux/gaslink.h>

#include "stress.h"

#define PERCENT_IN_PPM	0.0001

/* The request reads register 1000. */
const struct instrument bright = {
	.model = "xgard-bright", .address = 1, .protocol = GASLINK_IOC_PROTO_MODBUS,
	.command = 3, .data = { 0x03, 0xe8, 0, 2 }, .len = 4,
	.gas_key = "gas", .gas_stem = "in_count0", .gas_unit = 1, .alarms = true,
};

const struct instrument xgardiq = {
	.model = "xgardiq", .protocol = GASLINK_IOC_PROTO_HART, .command = 0,
	.gas_key = "gas", .gas_stem = "in_concentration0", .gas_unit = PERCENT_IN_PPM,
	.alarms = true,
};

const struct instrument bench = {
	.model = "7911", .protocol = GASLINK_IOC_PROTO_7911, .command = 0x31,
	.gas_key = "hexane", .gas_stem = "in_concentration0", .gas_unit = PERCENT_IN_PPM,
	.outputs = true,
};

struct line line;

/* Not through modprobe, which takes longer to start than a round does to run. */
int module_load(const char *name)
{
	struct utsname system;
	int fd, error;

	uname(&system);
	fd = open(text("/lib/modules/%s/%s.ko", system.release, name), O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return errno;

	error = syscall(SYS_finit_module, fd, "", 0) && errno != EEXIST ? errno : 0;
	close(fd);

	return error;
}

int module_unload(const char *name)
{
	return syscall(SYS_delete_module, name, O_NONBLOCK) && errno != ENOENT ? errno : 0;
}

static void must(int error, const char *what)
{
	if (error)
		bail_out("cannot %s: %s", what, strerror(error));
}

static void load_missing(void)
{
	static const char *const modules[][2] = {
		{ "gaslink", "/sys/module/gaslink" },
		{ "n_gaslink", "/sys/module/n_gaslink" },
		{ "gaslink-iio", "/sys/module/gaslink_iio" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(modules); i++)
		if (!exists(modules[i][1]))
			must(module_load(modules[i][0]), "load a module");
	if (line.wiring == BOARD && !exists(SERDEV_DRIVER))
		must(module_load("gaslink-serdev"), "load the serdev driver");
}

static bool found_tty(const char *pattern)
{
	const char *path = find_path(pattern);

	if (path)
		snprintf(line.rig.tty_path, sizeof(line.rig.tty_path), "%s", path);

	return path && !rig_open_tty(&line.rig);
}

static void open_tty(void)
{
	const struct instrument *inst = line.instrument;

	close(line.rig.tty);
	line.rig.tty = -1;
	if (line.wiring == PTY && !line.rig.sim) {
		must(rig_open_sim(&line.rig, text("%s@%u %s=%d", inst->model, inst->address,
						  inst->gas_key, LOW_GAS)), "start gassim");
	} else if (line.wiring == PTY) {
		must(rig_open_tty(&line.rig), "open the pty again");
	} else if (line.wiring == UART) {
		if (line.uart[0])
			must(attr_write("/sys/bus/pci/drivers/serial", "bind", line.uart),
			     "bind the UART");
		line.uart[0] = '\0';
		must(!WAIT_FOR(found_tty("/dev/line/uart")) * ENODEV, "open the UART");
	} else if (line.wiring == USB) {
		if (!find_path("/dev/ttyUSB*"))
			must(!!system("host usb plug") * EIO, "plug the adapter in");
		must(!WAIT_FOR(found_tty("/dev/ttyUSB*")) * ENODEV, "open the adapter");
	}
}

/* Brings back the modules and the tty, if they have gone. */
void line_mend(void)
{
	load_missing();
	if (atomic_exchange(&line.dead, false))
		open_tty();
}

/* Stock x86 kernels take no device tree. */
bool line_possible(unsigned int wirings)
{
	return wirings != BOARD || exists("/sys/firmware/devicetree");
}

void line_enter(enum wiring wiring, const struct instrument *instrument)
{
	line.wiring = wiring;
	line.instrument = instrument;
	line.rig = (struct rig) { .far = -1, .tty = -1 };
	line.dead = true;

	if (wiring != BOARD)
		must(module_unload("gaslink_serdev"), "unload the serdev driver");
	line_mend();
}

void line_leave(void)
{
	line_mend();
	line_detach();
	rig_stop(&line.rig);
	if (exists(PORT_DIR))
		bail_out("the port has outlived its line");
}

static int set_ldisc(int ldisc)
{
	return ioctl(line.rig.tty, TIOCSETD, &ldisc) ? errno : 0;
}

int line_attach(void)
{
	if (line.wiring == BOARD)
		return attr_write(SERDEV_DRIVER, "bind", SERDEV);

	return set_ldisc(RIG_LDISC);
}

int line_detach(void)
{
	if (line.wiring == BOARD)
		return attr_write(SERDEV_DRIVER, "unbind", SERDEV);

	return set_ldisc(N_TTY);
}

int line_add(void)
{
	return attr_write(PORT_DIR, "new_device", text("%s %u label=stress", line.instrument->model,
						       line.instrument->address));
}

int line_delete(void)
{
	return attr_write(PORT_DIR, "delete_device", line.instrument->model);
}

const char *line_instrument(void)
{
	return text(PORT "-%u", line.instrument->address);
}

int line_bind(void)
{
	return attr_write(IIO_DRIVER, "bind", line_instrument());
}

int line_unbind(void)
{
	return attr_write(IIO_DRIVER, "unbind", line_instrument());
}

/* NULL while there is no IIO device. */
const char *line_iio_dir(void)
{
	return find_path(text(RIG_BUS "/%s/iio:device*", line_instrument()));
}

int line_request(int port, unsigned int flags)
{
	const struct instrument *inst = line.instrument;
	struct gaslink_ioc_request request = {
		.protocol = inst->protocol,
		.address = inst->address,
		.command = inst->command,
		.len = inst->len,
		.flags = flags,
	};

	memcpy(request.data, inst->data, inst->len);
	if (ioctl(port, GASLINK_IOC_REQUEST, &request))
		return errno;

	return request.code ? EREMOTEIO : 0;
}
