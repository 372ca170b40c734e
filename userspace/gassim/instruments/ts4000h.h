/* SPDX-License-Identifier: BSD-2-Clause */
/* The General Monitors TS4000H. */
#ifndef GASSIM_TS4000H_H
#define GASSIM_TS4000H_H

#include "../protocols/hart.h"
#include "sensor.h"

#define TS_LOG_DEPTH		10
#define TS_NO_SENSOR		0
#define TS_OXYGEN		1

enum ts_log { TS_WARNINGS, TS_ALARMS, TS_FAULTS, TS_MAINTENANCE, TS_CALIBRATIONS, TS_LOGS };
enum ts_relay { TS_ALARM, TS_WARNING, TS_RELAYS };
enum ts_error_word { TS_ERRORS_TABLE, TS_ERRORS_SWAPPED, TS_ERRORS_F_CODES };
enum ts_step { TS_RUNNING, TS_ZEROING, TS_APPLY_GAS, TS_READING_GAS, TS_REMOVE_GAS };

/* @level is in percent of full scale. */
struct ts_alarm {
	unsigned int level;
	bool latching;
	bool energised;
	bool tripped;
	bool active;
	bool accepted;
};

struct ts_event {
	double run_time;
	double time;
	unsigned int detail;
};

struct ts4000h {
	struct hart_device hart;

	struct sensor cell;
	double measured;
	double supply;
	double sensor_signal;
	unsigned int sensor;
	unsigned int full_scale;
	unsigned int sensor_life;
	unsigned int calibration_level;
	bool wide_current_range;
	bool pv_is_mode;
	bool power_cycled;
	bool event_happened;
	struct ts_alarm alarms[TS_RELAYS];

	double forced_mode;
	unsigned int forced_faults;
	unsigned int forced_errors;
	unsigned int timeouts;
	unsigned int mode;
	unsigned int faults;
	unsigned int errors;

	unsigned int step;
	bool checking;
	bool calibration_fails;
	bool span_about_air;
	double step_time;
	double zero_time;
	double calibration_time;
	double gas_timeout;

	double run_time;
	struct ts_event events[TS_LOGS][TS_LOG_DEPTH];
	unsigned int event_counts[TS_LOGS];
	unsigned int event_index;

	bool ppm_as_integer;
	unsigned int error_word;
	bool low_supply_online;
	bool gas_in_calibration;
	bool level_in_ppm;
	bool log_number_first;
};

static inline struct ts4000h *to_ts(struct hart_device *dev)
{
	return (struct ts4000h *)dev;
}

extern const struct hart_command sim_ts_commands[];

/* 0 if there is no such sensor. */
unsigned int sim_ts_full_scale(unsigned int sensor);
double sim_ts_percent(const struct ts4000h *ts);
unsigned int sim_ts_error_word(const struct ts4000h *ts);
void sim_ts_step(struct ts4000h *ts, enum ts_step step);
bool sim_ts_can_start(const struct ts4000h *ts);

#endif
