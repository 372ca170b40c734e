/* SPDX-License-Identifier: BSD-2-Clause */
/* The Crestline 7911 bench: what its behaviour and its commands share. */
#ifndef GASSIM_7911_H
#define GASSIM_7911_H

#include "sensor.h"

/* The status byte of every reply. */
#define STATUS_OUT_OF_RANGE	BIT(0)
#define STATUS_ZERO_REQUEST	BIT(1)
#define STATUS_BAD_COMMAND	BIT(2)
#define STATUS_BAD_CHECKSUM	BIT(3)
#define STATUS_OUT_OF_SPEC	BIT(4)
#define STATUS_BAD_ADDRESS	BIT(5)
#define STATUS_LOW_INFRARED	BIT(6)
#define STATUS_HARDWARE_FAULT	BIT(7)

/* The first two bytes of $4A, the second in the high half. */
#define OP_TEMPERATURE		BIT(0)
#define OP_PRESSURE		BIT(1)
#define OP_REFERENCE_LOW	BIT(2)
#define OP_ZERO_LIGHT_LOW	(BIT(3) | BIT(4) | BIT(5))
#define OP_ZERO_O2_LOW		BIT(6)
#define OP_HEXANE_SPAN		BIT(8)
#define OP_PROPANE_SPAN		BIT(9)
#define OP_CO_SPAN		BIT(10)
#define OP_CO2_SPAN		BIT(11)
#define OP_NO_SPAN		BIT(12)
#define OP_O2_SPAN		BIT(13)
#define OP_IN_PROGRESS		BIT(14)
#define OP_WARMING_UP		BIT(15)

/* The four service bytes of $3E. */
#define SERVICE0_EEPROM_WRITE	BIT(3)
#define SERVICE0_REFERENCE_LOW	BIT(4)
#define SERVICE0_ZERO_LIGHT_LOW	(BIT(5) | BIT(6) | BIT(7))
#define SERVICE1_NO_RANGE	BIT(3)
#define SERVICE3_O2_WEAK	BIT(0)
#define SERVICE3_O2_DEAD	BIT(1)
#define SERVICE3_SPAN(gas)	BIT(3 + (gas))

#define EEPROM_SIZE		256
#define EEPROM_USER_SIZE	73
#define EEPROM_OPTIONS		0xf4
#define OPTION_LONG_SERIAL	BIT(0)

#define AIR_O2			20.9

/* The gases that can be spanned, in the order of $36's values and $38's bits. */
enum bench_gas {
	HEXANE,
	PROPANE,
	CO2,
	CO,
	NO,
	BENCH_GASES,
};

enum bench_job {
	JOB_NONE,
	JOB_ZERO,
	JOB_SPAN,
};

/* The members that are keys are explained in their table. */
struct bench {
	struct instrument inst;

	struct sensor gas[BENCH_GASES];
	struct sensor o2;
	double cell_temp;
	double ambient_temp;
	double cell_pressure;
	double vacuum;
	double aux[3];
	unsigned int supply;
	unsigned int tach;

	double drift;
	double sensitivity;
	double light;
	double o2_cell;
	double o2_drift;
	double vacuum_drift;

	/* What the last zeros have found. */
	double vacuum_offset;
	double zero_temp;

	enum bench_job job;
	double job_left;
	double busy_until;		/* by its own clock */
	unsigned int span_gases;
	double span_tag[BENCH_GASES];
	double zero_time;
	double span_time;
	bool fail_zero;
	bool fail_calibration;
	bool auto_gas;
	unsigned int zeros;
	unsigned int calibrations;

	bool zero_request;
	double zero_due;
	unsigned int zero_interval;
	unsigned int o2_limit;
	unsigned int pef;
	unsigned int pef_propane;

	unsigned int lines;
	unsigned int interlock_mask;
	unsigned int vacuum_threshold;
	bool occluded;

	unsigned int latched;		/* OP_ bits that a zero or a span has left */
	bool write_failed;
	unsigned int status;
	unsigned int operating[2];
	unsigned int service[4];

	uint8_t eeprom[EEPROM_SIZE];
	unsigned int stuck_address;
	bool loader;

	unsigned int id;
	char serial_number[8 + 1];
	char firmware_version[2 + 1];
	char manufactured[12 + 1];

	bool id_as_digit;
	bool printed_echo;
	bool status_swapped;
	bool sum_status;
	bool span_co_first;
	bool early_reply;
};

extern const struct key sim_7911_keys[];

/* Counts of $31 and $36 in one unit of each gas. */
extern const double sim_7911_counts[BENCH_GASES];

/* The signal of @gas as a share of its range, before any correction. */
double sim_7911_absorption(const struct bench *bench, enum bench_gas gas);
double sim_7911_gas(const struct bench *bench, enum bench_gas gas);
double sim_7911_o2_millivolts(const struct bench *bench);
double sim_7911_o2(const struct bench *bench);
double sim_7911_vacuum(const struct bench *bench);
unsigned int sim_7911_flow_counts(const struct bench *bench);
unsigned int sim_7911_operating(const struct bench *bench);
unsigned int sim_7911_status(const struct bench *bench);

void sim_7911_finish_job(struct bench *bench);
void sim_7911_reset_span(struct bench *bench, enum bench_gas gas);

bool sim_7911_request(struct instrument *inst, const uint8_t *bytes, size_t len,
		      struct reply *reply);

#endif
