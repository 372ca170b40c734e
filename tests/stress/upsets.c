// SPDX-License-Identifier: BSD-2-Clause
/* What is done to a line that is in use. Each returns 0 if it took effect. */

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "stress.h"

/* A rival may keep undoing an upset, or may have left it nothing to do. */
#define TRY_MS		3000

/**
 * struct upset - one thing that can happen
 * @name: for the report
 * @run: does it
 * @takes: what has then gone
 * @wirings: where it can be done
 * @weight: how often it leads a round
 * @rival: how often it is done beside the one that leads
 */
struct upset {
	const char *name;
	int (*run)(void);
	enum layer takes;
	unsigned int wirings;
	unsigned int weight;
	unsigned int rival;
};

static int hang_up(void)
{
	line.dead = true;

	return ioctl(line.rig.tty, TIOCVHANGUP) ? errno : 0;
}

/* The number stays taken, since a rival may be about to use it. */
static int close_tty(void)
{
	line.dead = true;
	dup2(STDIN_FILENO, line.rig.tty);

	return WAIT_FOR(!exists(PORT_DIR)) ? 0 : EBUSY;
}

static int close_far_end(void)
{
	line.dead = true;
	rig_hang_up(&line.rig);

	return 0;
}

static int pull_adapter(void)
{
	line.dead = true;
	if (system("host usb pull") || !WAIT_FOR(!exists(line.rig.tty_path)))
		bail_out("the adapter does not go");

	return 0;
}

static int unbind_uart(void)
{
	const char *tty = realpath("/dev/line/uart", (char[PATH_MAX]) { "" });
	char path[PATH_MAX];

	if (!tty || !realpath(text("/sys/class/tty%s/device", strrchr(tty, '/')), path))
		return errno;

	/* Since 6.5 the serial core has devices of its own in between. */
	while (!exists(text("%s/vendor", path)))
		*strrchr(path, '/') = '\0';
	snprintf(line.uart, sizeof(line.uart), "%s", basename(path));
	line.dead = true;

	return attr_write("/sys/bus/pci/drivers/serial", "unbind", line.uart);
}

/* The first try meets the users' open files. They are told to leave only if that fails. */
static int unload(const char *name)
{
	int64_t deadline = now_ms() + TRY_MS;
	int error;

	while ((error = module_unload(name)) && nap_until(deadline))
		users_dismiss();

	return error;
}

static int unload_driver(void)
{
	return unload("gaslink_iio");
}

static int unload_all(void)
{
	if (line.wiring != BOARD)
		line_detach();

	return unload("gaslink_serdev") ?: unload("n_gaslink") ?: unload_driver() ?:
	       unload("gaslink");
}

/* 0 if @path is NULL or names nothing. */
static ino_t inode(const char *path)
{
	struct stat status;

	return stat(path ?: "", &status) ? 0 : status.st_ino;
}

static bool adapter_is_new(ino_t old)
{
	ino_t now = inode(find_path("/dev/ttyUSB*"));

	return now && now != old;
}

/*
 * All that suspending does to processes and devices, and straight back. QEMU's USB controller
 * forgets the adapter meanwhile: just after the resume it is dropped, and then found anew.
 */
static int sleep_and_wake(void)
{
	ino_t adapter = inode(line.rig.tty_path);
	int error;

	error = attr_write("/sys/module/suspend/parameters", "pm_test_delay", "0") ?:
		attr_write("/sys/power", "pm_test", "devices") ?:
		attr_write("/sys/power", "state", "freeze");
	if (line.wiring == USB && WAIT_FOR(adapter_is_new(adapter)))
		line.dead = true;

	return error;
}

/* A request that is not marked as a read makes the driver look at the settings again. */
static int change_gas(void)
{
	static unsigned int changes;
	int64_t deadline = now_ms() + TRY_MS;
	ino_t before = inode(line_iio_dir());
	int port, error;

	port = open(PORT_NODE, O_RDWR | O_CLOEXEC);
	error = !before ? ENODEV :
		rig_sim(&line.rig, "set %s gas_name=G%u", bright.model, changes++) ?:
		line_request(port, 0);
	close(port);
	while (!error && inode(line_iio_dir()) == before)
		error = nap_until(deadline) ? 0 : ETIMEDOUT;

	return error;
}

static int set_termios(void)
{
	struct termios settings;

	return tcgetattr(line.rig.tty, &settings) || tcsetattr(line.rig.tty, TCSADRAIN, &settings);
}

static int interrupt(void)
{
	users_interrupt();

	return 0;
}

static const struct upset upsets[] = {
	{ "detach", line_detach, PORT_LAYER, TTYS, 60, 10 },
	{ "hang-up", hang_up, PORT_LAYER, TTYS, 60, 10 },
	{ "last close", close_tty, PORT_LAYER, UART | USB, 40 },
	{ "far end closed", close_far_end, PORT_LAYER, PTY, 4 },
	{ "adapter pulled", pull_adapter, PORT_LAYER, USB, 40 },
	{ "UART unbound", unbind_uart, PORT_LAYER, UART, 30 },
	{ "serdev unbound", line_detach, PORT_LAYER, BOARD, 120, 20 },
	{ "delete_device", line_delete, DRIVER_LAYER, TTYS, 40, 15 },
	{ "driver unbound", line_unbind, DRIVER_LAYER, ANYWHERE, 60, 15 },
	{ "change of gas", change_gas, DRIVER_LAYER, PTY, 15 },
	{ "driver unloaded", unload_driver, DRIVER_LAYER, ANYWHERE, 8 },
	{ "all modules unloaded", unload_all, PORT_LAYER, ANYWHERE, 3 },
	{ "suspend", sleep_and_wake, NO_LAYER, ANYWHERE, 3 },
	{ "attach", line_attach, NO_LAYER, ANYWHERE, 0, 10 },
	{ "new_device", line_add, NO_LAYER, ANYWHERE, 0, 15 },
	{ "driver bound", line_bind, NO_LAYER, ANYWHERE, 0, 15 },
	{ "termios set", set_termios, NO_LAYER, TTYS, 0, 10 },
	{ "signal", interrupt, NO_LAYER, ANYWHERE, 0, 10 },
};

static atomic_ulong effects[ARRAY_SIZE(upsets)];

static bool possible(const struct upset *upset)
{
	return upset->wirings & line.wiring &&
	       (upset->run != change_gas || line.instrument == &bright);
}

const struct upset *upset_pick(unsigned short *seed, bool rival)
{
	const struct upset *picked = NULL;
	unsigned int total = 0;

	for (size_t i = 0; i < ARRAY_SIZE(upsets); i++) {
		unsigned int weight = rival ? upsets[i].rival : upsets[i].weight;

		if (!weight || !possible(&upsets[i]))
			continue;

		total += weight;
		if (nrand48(seed) % total < weight)
			picked = &upsets[i];
	}

	return picked;
}

/* One that could lead on this line and has never taken effect, or NULL. */
const struct upset *upset_untried(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(upsets); i++)
		if (upsets[i].weight && possible(&upsets[i]) && !effects[i])
			return &upsets[i];

	return NULL;
}

const char *upset_name(const struct upset *upset)
{
	return upset ? upset->name : "nothing";
}

/* Returns what it has taken away. */
enum layer upset_run(const struct upset *upset)
{
	if (!upset || upset->run())
		return NO_LAYER;

	effects[upset - upsets]++;
	return upset->takes;
}

/* Whether a rival takes effect depends on who wins, so only the leading ones must have. */
void upsets_report(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(upsets); i++) {
		if (!line_possible(upsets[i].wirings))
			tap_result(true, "%s # SKIP no device tree", upsets[i].name);
		else if (upsets[i].weight)
			tap_result(effects[i], "%s: %lu times", upsets[i].name, effects[i]);
		else
			printf("# %s, as a rival: %lu times\n", upsets[i].name, effects[i]);
	}
}
