/* SPDX-License-Identifier: BSD-2-Clause */
/* The options of all commands. Each command says which of them it takes. */
#ifndef GASCTL_OPTIONS_H
#define GASCTL_OPTIONS_H

#include "base/message.h"

enum option_id {
	OPT_TARGET,
	OPT_MODEL,
	OPT_ADDRESS,
	OPT_JSON,
	OPT_HELP,
	OPT_VERSION,
	OPT_YES,
	OPT_DRY_RUN,
	OPT_RECORD,
	OPT_REPEATABLE,
	OPT_PROTOCOL,
	OPT_ADDRESSES,
	OPT_ALL,
	OPT_CONFIG,
	OPT_PERSIST,
	OPT_CHECK,
	OPT_INTERVAL,
	OPT_COUNT,
	OPT_CHANNELS,
	OPT_OUTPUT,
	OPT_FUEL_HC,
	OPT_FUEL_OC,
	OPT_POLL,
	OPT_PASSWORD_FILE,
	OPT_ASK_PASSWORD,
	OPT_SECRET_FILE,
	OPT_SPEED,
	OPT_FORMAT,
	OPT_RS485,
	OPT_RTS,
	OPT_CARRIER,
	OPT_HART_MASTER,
	OPT_WAIT,
	OPT_TRACE,
	OPT_PCAP,
	OPT_SAVE,
	OPT_FIRMWARE_DIR,
	OPT_KEEP_IDENTITY,
	OPT_LISTEN,
	OPT_MAP,
	OPT_MAX_CLIENTS,
	OPT_IDLE_TIMEOUT,
	OPT_EXEC,
	OPT_TECHNICIAN,
	OPT_LOT,
	OPT_EXPIRY,
	OPT_NOTE,
	OPT_NEXT_DUE,
	OPT_WITHIN,
	OPT_END
};

#define TAKES(name)	(UINT64_C(1) << OPT_##name)
#define TAKES_COMMON	(TAKES(TARGET) | TAKES(MODEL) | TAKES(ADDRESS) | TAKES(JSON) | TAKES(HELP))
#define TAKES_LINE	(TAKES(SPEED) | TAKES(FORMAT) | TAKES(RS485) | TAKES(RTS) | \
			 TAKES(CARRIER) | TAKES(HART_MASTER) | TAKES(WAIT))
#define TAKES_READ	(TAKES_LINE | TAKES(TRACE) | TAKES(PCAP))
#define TAKES_WRITE	(TAKES_READ | TAKES(YES) | TAKES(PASSWORD_FILE) | TAKES(ASK_PASSWORD))

/* NULL if it was not given; "on" for one that takes no value. */
const char *option(enum option_id id);
const char *option_name(enum option_id id);
void option_replace(enum option_id id, const char *value);

/* These leave *@number alone if the option was not given. */
int option_integer(enum option_id id, long min, long max, long *number);
int option_real(enum option_id id, double min, double max, double *number);

/* The address, or GASLINK_ANY_ADDRESS. */
int option_address(int *address);

/* The name of an option that was given and is not among @taken, or NULL. */
const char *option_beyond(uint64_t taken);

/* Takes the options out of @argv, which then holds the other words and a NULL. */
int options_parse(int argc, char **argv);
int options_refuse_others(uint64_t taken, const char *command);
void options_describe(uint64_t taken);

#endif
