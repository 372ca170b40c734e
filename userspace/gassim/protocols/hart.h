/* SPDX-License-Identifier: BSD-2-Clause */
/* A HART field device: its data link, and the commands that all of them have. */
#ifndef GASSIM_HART_H
#define GASSIM_HART_H

#include "instrument.h"

#define HART_PREAMBLE		0xff
#define HART_LONG_FRAME		0x80
#define HART_FRAME_TYPE		0x07
#define HART_BACK		1
#define HART_STX		2
#define HART_ACK		6
#define HART_PRIMARY		0x80
#define HART_BURST_MODE		0x40
#define HART_ADDRESS		0x3f

#define HART_MAX_DATA		255
#define HART_MAX_VARIABLES	6
#define HART_MAX_STATUS		25
#define HART_TICKS_PER_SECOND	32000
#define SECONDS_PER_DAY		86400

enum hart_code {
	HART_OK = 0,
	HART_INVALID_SELECTION = 2,
	HART_TOO_LARGE = 3,
	HART_TOO_SMALL = 4,
	HART_TOO_FEW_BYTES = 5,
	HART_WRITE_PROTECTED = 7,
	HART_NOT_UPDATED = 8,
	HART_COUNTER_MISMATCH = 9,
	HART_INVALID_DATE = 9,
	HART_WRONG_LOOP_MODE = 9,
	HART_LOWER_TOO_HIGH = 9,
	HART_LOWER_TOO_LOW = 10,
	HART_UPPER_TOO_HIGH = 11,
	HART_IN_MULTIDROP = 11,
	HART_UPPER_TOO_LOW = 12,
	HART_INVALID_MODE = 12,
	HART_ACCESS_RESTRICTED = 16,
	HART_BAD_UNIT = 18,
	HART_TRUNCATED = 30,
	HART_BUSY = 32,
	HART_DELAY_STARTED = 33,
	HART_DELAY_RUNNING = 34,
	HART_DELAY_CONFLICT = 36,
	HART_NOT_IMPLEMENTED = 64,
	HART_BAD_CHECK_BYTE = 0x88,
	HART_SILENCE = -1,
};

#define HART_MALFUNCTION	0x80
#define HART_CONFIG_CHANGED	0x40
#define HART_COLD_START		0x20
#define HART_MORE_STATUS	0x10
#define HART_CURRENT_FIXED	0x08
#define HART_CURRENT_SATURATED	0x04
#define HART_OTHER_LIMITS	0x02
#define HART_PV_LIMITS		0x01

#define HART_EXTENDED_STATUS	6	/* a byte of command 48 */
#define HART_NEEDS_MAINTENANCE	0x01
#define HART_VARIABLE_ALERT	0x02
#define HART_FAILURE		0x08
#define HART_FUNCTION_CHECK	0x20

#define HART_VALUE_GOOD		0xc0
#define HART_VALUE_FIXED	0x80
#define HART_VALUE_BAD		0x00
#define HART_VALUE_CONSTANT	0x30

enum hart_unit {
	HART_CELSIUS = 32,
	HART_FAHRENHEIT = 33,
	HART_KELVIN = 35,
	HART_MILLIAMPERE = 39,
	HART_PERCENT = 57,
	HART_VOLT = 58,
	HART_PPM = 139,
	HART_PERCENT_VOLUME = 149,
	HART_PERCENT_LEL = 161,
	HART_PPB = 169,
	HART_NOT_USED = 250,
};

enum hart_class {
	HART_UNCLASSIFIED = 0,
	HART_TEMPERATURE = 64,
	HART_ANALYTICAL = 81,
	HART_VOLTAGE = 83,
	HART_CURRENT = 84,
};

struct hart_variable {
	double value;
	unsigned int unit;
	unsigned int class;
	unsigned int status;
};

/* What the model's tick leaves for the universal commands to report. */
struct hart_view {
	struct hart_variable variables[HART_MAX_VARIABLES];
	unsigned int variable_count;
	unsigned int dynamic_count;
	double current;
	uint8_t device_status;
	uint8_t status[HART_MAX_STATUS];
	size_t status_len;
	bool locked;
};

struct hart_device;

/* A handler writes at @out, and moves it on. @in is padded with zeros. */
struct hart_call {
	unsigned int command;
	bool primary;
	const uint8_t *in;
	size_t in_len;
	uint8_t *out;
};

#define HART_WRITE		0x01	/* refused while locked */
#define HART_CONFIG		(0x02 | HART_WRITE)	/* a change of configuration */
#define HART_ECHO		0x04	/* the reply repeats @len bytes of the request */
#define HART_WARM		0x08	/* refused during the warm-up */
#define HART_SINCE_6		0x10
#define HART_POLLED		0x20	/* not counted as a write if its first byte is 0 */

/* @len is the fewest bytes that a request may have. A table ends with an empty row. */
struct hart_command {
	size_t number;
	int (*run)(struct hart_device *dev, struct hart_call *call);
	unsigned int len;
	unsigned int flags;
};

/* Each flag that a device keeps for both masters is indexed by "is primary". */
struct hart_device {
	struct instrument inst;
	const struct hart_command *commands[6];
	struct hart_view view;

	unsigned int revision;
	unsigned int manufacturer;
	unsigned int device_type;
	unsigned int device_id;
	unsigned int software_revision;
	unsigned int profile;
	unsigned int preambles;
	unsigned int reply_preambles;
	unsigned int config_counter;
	unsigned int assembly_number;
	bool config_changed[2];
	bool cold_start[2];
	bool short_only;
	bool short_commands;
	bool fixed_codes;
	bool not_updated;
	bool loop_mode;
	bool burst;
	unsigned int burst_command;
	double boot_time;

	char tag[9];
	char descriptor[17];
	char message[33];
	char long_tag[33];
	uint8_t date[3];

	unsigned int range_unit;
	unsigned int limit_unit;
	double lower_range;
	double upper_range;
	double lower_limit;
	double upper_limit;
	double min_span;
	double loop_current;
	double current_delay;
	double sampled_current;
	double sampled_period;
	double fixed_current;
	double fixed_since;
	double zero_trim;
	double gain_trim;
	double clock_offset;
	double clock_last_set;
	double time;

	unsigned int device_status;
	uint8_t status[HART_MAX_STATUS];

	unsigned int delayed_command;
	double delayed_time;
	struct {
		bool running;
		bool primary;
		double until;
	} delayed;
};

static inline struct hart_device *to_hart(struct instrument *inst)
{
	return (struct hart_device *)inst;
}

/* @at is the offset of the delimiter. */
struct hart_frame {
	size_t at;
	size_t len;
	unsigned int type;
	const uint8_t *address;
	size_t address_len;
	unsigned int command;
	const uint8_t *data;
	size_t data_len;
	bool intact;
};

/* hart-frame.c */
extern const struct protocol sim_hart_protocol;
int sim_hart_parse(const uint8_t *bytes, size_t len, struct hart_frame *frame);
void sim_hart_build(const struct hart_frame *frame, size_t preambles, struct reply *to);

/* hart-device.c */
extern const struct key sim_hart_keys[];
bool sim_hart_request(struct instrument *inst, const uint8_t *bytes, size_t len,
		      struct reply *reply);
void sim_hart_burst(struct hart_device *dev, bool primary, struct reply *reply);
void sim_hart_restart(struct instrument *inst);
void sim_hart_begin_view(struct hart_device *dev);
double sim_hart_current(const struct hart_device *dev);
unsigned int sim_hart_range_unit(const struct hart_device *dev);
unsigned int sim_hart_limit_unit(const struct hart_device *dev);
double sim_hart_convert(double value, unsigned int from, unsigned int to);
double sim_hart_fraction(const struct hart_device *dev, double value);

/* hart-universal.c */
extern const struct hart_command sim_hart_universal[];
void sim_hart_put8(struct hart_call *call, unsigned int value);
void sim_hart_put16(struct hart_call *call, unsigned int value);
void sim_hart_put32(struct hart_call *call, uint32_t value);
void sim_hart_put_float(struct hart_call *call, double value);
void sim_hart_put_bytes(struct hart_call *call, const void *bytes, size_t len);
void sim_hart_put_text(struct hart_call *call, const char *text, size_t len);
int sim_hart_read_variables(struct hart_device *dev, struct hart_call *call);

/* hart-common.c */
extern const struct hart_command sim_hart_common_practice[];
extern const struct hart_command sim_hart_burst_commands[];
int sim_hart_fix_current(struct hart_device *dev, struct hart_call *call);
void sim_hart_put_date(struct hart_call *call, double time);
double sim_hart_get_date(const uint8_t *date);

#endif
