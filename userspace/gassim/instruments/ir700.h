/* SPDX-License-Identifier: BSD-2-Clause */
/* The General Monitors IR700: what its behaviour and its registers share. */
#ifndef GASSIM_IR700_H
#define GASSIM_IR700_H

#include "../protocols/modbus.h"
#include "sensor.h"

#define MODE_RUN		BIT(0)
#define MODE_CALIBRATING	BIT(1)
#define MODE_ZEROING		BIT(2)
#define MODE_PENDING		BIT(3)
#define MODE_APPLY_GAS		BIT(4)
#define MODE_REMOVE_GAS		BIT(5)
#define MODE_STARTING		BIT(6)
#define MODE_GAS_CHECK		BIT(9)
#define MODE_ZERO_AND_CAL	BIT(10)

#define LOG_DEPTH		10

/* In the order of their registers. */
enum ir700_log {
	LOG_WARNING,
	LOG_ALARM,
	LOG_FAULT,
	LOG_MAINTENANCE,
	LOG_CALIBRATION,
	IR700_LOGS,
};

enum ir700_cal_io {
	CAL_IO_LED,
	CAL_IO_MANUAL,
	CAL_IO_AUTOMATIC,
};

enum ir700_negative {
	NEGATIVE_TWOS,
	NEGATIVE_BYTE,
	NEGATIVE_SIGN_BIT,
};

/* @clock is in seconds since 2000, or negative in a slot that was never filled. */
struct ir700_event {
	uint32_t run_time;
	unsigned int code;
	int64_t clock;
};

/* The members that are keys are explained in their table. */
struct ir700 {
	struct instrument inst;

	struct sensor cell;
	double gas_step;
	double loop_current;
	unsigned int beam_block;
	unsigned int errors;
	unsigned int gas_id;
	unsigned int unknown_range;
	unsigned int unit;
	unsigned int model_number;
	char firmware_version[2 + 1];

	unsigned int mode;
	double mode_age;
	unsigned int latched;		/* errors that a procedure has left */
	bool gas_seen;			/* by the running gas check */
	double zero_time;
	double calibration_time;
	double pending_time;
	double gas_timeout;
	bool fail_zero;
	bool fail_calibration;
	bool auto_gas;
	unsigned int zeros;
	unsigned int calibrations;

	unsigned int cal_io;
	bool solenoid;
	unsigned int hazard_watch;
	unsigned int level[2];		/* by LOG_WARNING and LOG_ALARM */
	unsigned int hart_config;

	unsigned int comm_errors[MODBUS_ERRORS];
	unsigned int overruns;
	unsigned int framing_errors;

	double run_time;
	double clock;
	bool clock_lost;
	/* The first register of each takes a copy or starts a draft; the others rely on it. */
	uint32_t run_time_copy;
	unsigned int run_time_draft;
	int64_t clock_copy;
	unsigned int clock_draft[2];
	unsigned int last_access;
	unsigned int out_of_order;

	struct ir700_event events[IR700_LOGS][LOG_DEPTH];
	unsigned int event_count[IR700_LOGS];
	unsigned int event_index;
	unsigned int log_event;
	bool event_happened;
	bool above[2];
	unsigned int logged_errors;

	bool has_beam_block;
	bool signed_gas;
	unsigned int negative_gas;
	bool ppm_low_first;
	bool blank_in_calibration;
	bool partial_block_blinds;
	bool full_scale_ppm;
	bool zero_cal_4000;
	bool clock_flag_inverted;
	bool range_inverted;
	bool count_at_d6;
	bool silent_change;
};

/* In ppm, or 0 for an id that the manual does not list. */
unsigned int sim_ir700_range_of(unsigned int gas_id);
unsigned int sim_ir700_range(const struct ir700 *ir);
unsigned int sim_ir700_mode(const struct ir700 *ir);
unsigned int sim_ir700_errors(const struct ir700 *ir);
double sim_ir700_ppm(const struct ir700 *ir);
double sim_ir700_percent(const struct ir700 *ir);
double sim_ir700_current(const struct ir700 *ir);
bool sim_ir700_wants_gas(const struct ir700 *ir);

enum modbus_exception sim_ir700_set_mode(struct ir700 *ir, unsigned int mode);
void sim_ir700_clear_counters(struct ir700 *ir);
void sim_ir700_clear_events(struct ir700 *ir);

extern const struct key sim_ir700_keys[];
void sim_ir700_mode_changed(struct instrument *inst);
void sim_ir700_log_event(struct instrument *inst);

bool sim_ir700_request(struct instrument *inst, const uint8_t *bytes, size_t len,
		       struct reply *reply);

#endif
