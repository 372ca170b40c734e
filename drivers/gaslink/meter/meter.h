/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * A meter identifies one instrument, polls it and judges its readings.
 *
 * It has no lock, clock or I/O except its transfer callback. Its owner calls
 * gaslink_meter_poll() whenever a sample is due.
 */
#ifndef GASLINK_METER_METER_H
#define GASLINK_METER_METER_H

#include <linux/gaslink/sample.h>

#include "../proto/xfer.h"

#define GL_MAX_TASKS		16
/* Requests of a sample that an instrument may lack */
#define GL_MAX_OPTIONAL		4
/* In a channel mask: the names, the serial number, and levels that gaslink does not compare */
#define GL_DETAILS		BIT(GL_MAX_CHANNELS)

struct gaslink_condition;
struct gaslink_meter;
struct gaslink_task;

/* A code on the wire, its name, and any amount that it stands for. A list ends with {}. */
struct gaslink_code {
	int code;
	const char *name;
	s32 amount;
};

/**
 * struct gaslink_model - one kind of instrument
 * @name: as users write it
 * @protocol: enum gaslink_core_protocol
 * @wire: its line settings from the factory
 * @address: its address from the factory
 * @min_silence_ms: Modbus: the silence that it needs to detect the end of a frame
 * @cost_ms: line time for a sample and its share of the slow channels, on a line
 *	that is not saturated
 * @layout: its channels, until the instrument has reported its units
 * @compares: a bit for each alarm that has a level but no status bit
 * @separate_sensors: its gas channels fail one by one, so it measures while any has a value
 * @described: it was made from a description
 * @first_variable: where it builds on the model "hart", the channel of the PV
 * @conditions: the meaning of each bit of a sample's status
 * @num_conditions: entries in @conditions
 * @tasks: the requests other than samples, in order
 * @num_tasks: entries in @tasks
 * @sample: read the gas and the status to judge it by
 * @observe: see gaslink_meter_observe(); optional
 */
struct gaslink_model {
	const char *name;
	u8 protocol;
	struct gaslink_wire wire;
	u8 address;
	u8 min_silence_ms;
	u16 cost_ms;
	const struct gaslink_layout *layout;
	u8 compares;
	bool separate_sensors;
	bool described;
	u8 first_variable;
	const struct gaslink_condition *conditions;
	u8 num_conditions;
	const struct gaslink_task *tasks;
	u8 num_tasks;
	int (*sample)(struct gaslink_meter *m);
	void (*observe)(struct gaslink_meter *m, const struct gaslink_xfer *xfer, bool answered);
};

/**
 * struct gaslink_optional - whether an instrument has a request that the gas does not need
 * @retry_at: when to try a suspended request again
 * @misses: how often in a row the request was refused or not answered
 * @silent: the last miss was silence or a damaged reply, not a refusal
 * @answered: it has been answered before
 */
struct gaslink_optional {
	u64 retry_at;
	u8 misses;
	bool silent;
	bool answered;
};

/**
 * struct gaslink_crosscheck - the comparison of the gas with an instrument's other values
 * @confirm_at: a mismatch that lasts until then is confirmed
 * @lagging_since: when the loop current began to differ from @gas; 0 if it does not
 * @gas: the gas value at the last such difference
 * @mismatch: the values of the current sample disagree
 * @samples: how many consecutive samples had a mismatch
 * @confirmed: the mismatch has persisted, so the gas is withheld
 */
struct gaslink_crosscheck {
	u64 confirm_at;
	u64 lagging_since;
	s32 gas;
	bool mismatch;
	u8 samples;
	bool confirmed;
};

enum gaslink_meter_result {
	/* @sample is new. */
	GL_METER_SAMPLE,
	/* One step towards a sample is done: call again soon. Alarms may be set. */
	GL_METER_AGAIN,
	/* @sample is offline, and @error says why. */
	GL_METER_FAILED,
};

/**
 * struct gaslink_meter - the polling state of one instrument
 * @model: its kind
 * @transfer: runs an exchange; returns the link's result and sets the xfer's time
 * @owner: in: for @transfer, where the meter is not part of its owner
 * @address: its address
 * @period: in: how often it is really polled
 * @line_saturated: in: the line is saturated, so the tasks use their longer intervals
 * @wanted: in: a bit for each channel that every sample should refresh
 * @ignored: in: a bit for each channel that no reader needs, and GL_DETAILS
 * @interlock: in: the 7911's interlock mask, or -1 to leave it alone
 * @probing: in, out: the instrument is probably absent, so the next request gets one try
 * @identified: out: a sample was taken, so @layout describes this instrument
 * @layout: out: its channels. gaslink_core_same_layout() detects a change.
 * @sample: out: the newest sample
 * @error: out: after GL_METER_FAILED, the link's error, or -EMEDIUMTYPE if
 *	the device at @address is another model
 * @advice: out: if not NULL, a model that would suit the instrument better
 * @cost_ms: out: as in the model, for this instrument
 */
struct gaslink_meter {
	const struct gaslink_model *model;
	int (*transfer)(struct gaslink_meter *m, struct gaslink_xfer *xfer);
	void *owner;
	u8 address;
	u64 period;
	bool line_saturated;
	u16 wanted;
	u16 ignored;
	s16 interlock;
	bool probing;

	bool identified;
	struct gaslink_layout layout;
	struct gaslink_sample sample;
	int error;
	const char *advice;
	u16 cost_ms;

	/* private: */
	u64 now;
	u64 interval;			/* of the values being read */
	u16 todo;			/* tasks to run before the next sample */
	u16 refused;			/* essential tasks that were refused */
	u16 skipped;			/* tasks that were left out for @ignored */
	u64 due[GL_MAX_TASKS];
	struct gaslink_optional optional[GL_MAX_TASKS + GL_MAX_OPTIONAL];
	struct gaslink_crosscheck check;
	bool once;			/* requests get one try */
	bool retrying;			/* this is a retry of a suspended request */
	bool stalled;			/* its time-out has delayed the sample */
	bool missed;			/* a task of this poll got no answer */
	u8 last_state;			/* of the last sample, published or not */
	bool last_measuring;
	u16 last_withheld;		/* channels withheld by their own conditions */
	bool delivered;			/* the gas of the last sample was delivered */
	u8 levels_compared;		/* by the model, in a unit other than the channel's */
	u8 levels_reached;		/* those of @levels_compared that are reached */
	struct gaslink_layout draft;
	struct gaslink_sample next;
	struct gaslink_xfer xfer;
	union {
		u64 align;
		u8 priv[128];		/* the model's; starts as all zeros */
	};
	u64 described[48];		/* a described model's, beside its base's @priv */
};

const struct gaslink_model *gaslink_model_at(unsigned int index);
const struct gaslink_model *gaslink_model_find(const char *name);
const struct gaslink_model *gaslink_model_first(enum gaslink_core_protocol protocol);
void gaslink_model_addresses(const struct gaslink_model *model, u8 *first, u8 *last);

void gaslink_meter_init(struct gaslink_meter *m, const struct gaslink_model *model, u8 address,
			int (*transfer)(struct gaslink_meter *m, struct gaslink_xfer *xfer));
enum gaslink_meter_result gaslink_meter_poll(struct gaslink_meter *m, u64 now);
void gaslink_meter_restart(struct gaslink_meter *m, u64 now);
void gaslink_meter_observe(struct gaslink_meter *m, const struct gaslink_xfer *xfer,
			   bool answered, u64 now);

#endif /* GASLINK_METER_METER_H */
