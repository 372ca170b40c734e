/* SPDX-License-Identifier: BSD-2-Clause */
/* One line at a time is set up, used by several threads, and torn from under them. */
#ifndef STRESS_H
#define STRESS_H

#include <stdatomic.h>

#include "selftests/rig/rig.h"

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))

/* The only port, so it always has the first number. */
#define PORT		"gaslink0"
#define PORT_DIR	RIG_BUS "/" PORT
#define PORT_NODE	"/dev/" PORT
#define IIO_DRIVER	"/sys/bus/gaslink/drivers/gaslink-iio"
#define SERDEV_DRIVER	"/sys/bus/serial/drivers/gaslink-serdev"
#define SERDEV		"serial0-0"

/* In the instrument's unit, either side of its alarms. No other value may ever be read. */
#define LOW_GAS		10
#define HIGH_GAS	50

enum wiring {
	PTY = 1 << 0,
	UART = 1 << 1,
	USB = 1 << 2,
	BOARD = 1 << 3,
	TTYS = PTY | UART | USB,
	ANYWHERE = TTYS | BOARD,
};

/**
 * struct instrument - what the far end plays
 * @model: its model
 * @address: its address
 * @protocol: GASLINK_IOC_PROTO_*
 * @command: of a harmless request
 * @data: of the same
 * @len: of @data
 * @gas_key: gassim's key for the first channel
 * @gas_stem: that channel's attributes begin so
 * @gas_unit: one of gassim's units, in IIO's
 * @alarms: it has events
 * @outputs: it has a GPIO chip
 */
struct instrument {
	const char *model;
	unsigned int address;
	uint8_t protocol;
	uint8_t command;
	uint8_t data[4];
	uint8_t len;
	const char *gas_key;
	const char *gas_stem;
	double gas_unit;
	bool alarms;
	bool outputs;
};

extern const struct instrument bright, xgardiq, bench;

/**
 * struct line - the line in use
 * @wiring: its kind
 * @instrument: at its far end
 * @rig: its tty, and for a pty its simulator
 * @dead: the tty must be opened anew
 * @uart: the PCI device of the UART, while that is unbound
 */
struct line {
	enum wiring wiring;
	const struct instrument *instrument;
	struct rig rig;
	atomic_bool dead;
	char uart[RIG_PATH];
};

extern struct line line;

/* line.c; an int is 0 or an errno */
int module_load(const char *name);
int module_unload(const char *name);
bool line_possible(unsigned int wirings);
void line_enter(enum wiring wiring, const struct instrument *instrument);
void line_leave(void);
void line_mend(void);
int line_attach(void);
int line_detach(void);
int line_add(void);
int line_delete(void);
int line_bind(void);
int line_unbind(void);
const char *line_instrument(void);
const char *line_iio_dir(void);
int line_request(int port, unsigned int flags);

/* What an upset takes away, and so which users it must release */
enum layer {
	NO_LAYER,
	DRIVER_LAYER,
	PORT_LAYER,
};

/* users.c */
void users_start(void);
void users_invite(const char *iio_dir);
bool users_dismiss(void);
void users_interrupt(void);
const char *users_missing(void);
void users_note(void);
const char *users_stuck(enum layer gone);
void users_report(void);

/* upsets.c */
struct upset;
const struct upset *upset_pick(unsigned short *seed, bool rival);
const char *upset_name(const struct upset *upset);
enum layer upset_run(const struct upset *upset);
const struct upset *upset_untried(void);
void upsets_report(void);

/* tap.c */
void tap_result(bool passed, const char *format, ...) RIG_PRINTF(2, 3);
int tap_done(void);
void __attribute__((noreturn)) bail_out(const char *format, ...) RIG_PRINTF(1, 2);

#endif
