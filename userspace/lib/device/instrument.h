/* SPDX-License-Identifier: BSD-2-Clause */
/* What the library knows of a model, and what a model's file may call. */
#ifndef LIBGASLINK_INSTRUMENT_H
#define LIBGASLINK_INSTRUMENT_H

#include <linux/gaslink/sample.h>

#include "base/text.h"
#include "line/line.h"
#include "settings/param.h"

#define GL_MAX_TABLES		3
#define GL_PASSWORD_SIZE	16
#define GL_WHERE_SIZE		(GL_PATH_SIZE + 64)
#define GL_PROCEDURES		(GASLINK_LOOP_TEST + 1)

/* Flags of a request, beside GASLINK_XFER_* */
#define GL_CONNECTING		BIT(16)	/* it is the check of what answers */
#define GL_BROADCAST		BIT(17)	/* HART: to whichever device has the tag */
#define GL_REQUEST_FLAGS	(GL_CONNECTING | GL_BROADCAST)

/* What a code means, as the answer to @command or to any. A list ends with {}. */
struct gl_meaning {
	int command;
	u8 code;
	const char *text;
};

#define GL_ANY	(-1)

/* The gas of channel 0. */
struct gl_gas {
	char name[GL_TEXT_SIZE];
	char unit[GL_TEXT_SIZE];
	double range;
};

struct gl_change;
struct gl_procedure;

/**
 * struct gl_instrument - a model
 * @name: as the driver has it
 * @description: for people
 * @protocol: its protocol
 * @wire: its line settings from the factory
 * @address: its address from the factory
 * @hart_type: the device type in its reply to HART's command 0, or 0 for any
 * @tables: its settings and actions, and those that it shares with other models
 * @meanings: its own error codes
 * @logs: its event logs. Each row names one, and is the detail in its records.
 * @log_time: the time in such a record
 * @alarms: the settings that hold the alarm levels
 * @alarms_off: those that hold the levels where they clear
 * @procedures: by enum gaslink_procedure
 * @connect: 0 if this model answers, -EMEDIUMTYPE if another does
 * @read: bring an image
 * @write: send @request for a setting or an action; the reply replaces it
 * @gas: tell its gas
 * @correct: put right a concentration that it may misreport, from the gas channel's @level
 * @check: refuse settings that do not go together
 * @vet: refuse a raw request, or change its flags
 * @after: hear of each request that went out, raw or not
 * @unlock: get past its password, and set @dev->unlocked if that must be undone
 * @lock: undo that
 */
struct gl_instrument {
	const char *name;
	const char *description;
	enum gaslink_core_protocol protocol;
	struct gaslink_wire wire;
	u8 address;
	u16 hart_type;
	const struct gaslink_param *tables[GL_MAX_TABLES];
	const struct gl_meaning *meanings;
	const struct gaslink_param *logs;
	const struct gaslink_param *log_time;
	const char *alarms[GL_ALARMS];
	const char *alarms_off[GL_ALARMS];
	const struct gl_procedure *procedures[GL_PROCEDURES];

	int (*connect)(struct gaslink_dev *dev);
	int (*read)(struct gaslink_dev *dev, const struct gl_io *io, struct gl_image *image);
	int (*write)(struct gaslink_dev *dev, const struct gaslink_param *param,
		     struct gl_image *request);
	int (*gas)(struct gaslink_dev *dev, struct gl_gas *gas);
	int (*correct)(struct gaslink_dev *dev, const struct gaslink_param *param, double level,
		       struct gl_image *image);
	int (*check)(struct gl_change *change);
	int (*vet)(struct gaslink_dev *dev, u8 command, const u8 *data, size_t len,
		   unsigned int *flags);
	void (*after)(struct gaslink_dev *dev, int result);
	int (*unlock)(struct gaslink_dev *dev);
	int (*lock)(struct gaslink_dev *dev);
};

/**
 * struct gaslink_dev - an open instrument
 * @instrument: its model
 * @line: its line
 * @address: where it is now
 * @wire: its line settings, where the line's options do not say otherwise
 * @probing: it may well not be there, so ask once and briefly
 * @connected: this model has answered since the last outage
 * @holds: depth of gl_hold()
 * @unlocks: depth of gl_unlock()
 * @unlocked: we may have unlocked it
 * @has_password: @password was given
 * @password: in Latin-1
 * @hart: its identity
 * @runtime_shift: Xgard Bright: how far its live values lie from the manual's table
 * @has_runtime: that is known
 * @interlock: 7911: the mask last set through this handle
 * @meter: the portable core's state, once it was read
 * @xfer: the last exchange
 * @where: for gaslink_dev_where()
 */
struct gaslink_dev {
	const struct gl_instrument *instrument;
	struct gaslink_line *line;
	u8 address;
	struct gaslink_wire wire;
	bool probing;
	bool connected;
	unsigned int holds;
	unsigned int unlocks;
	bool unlocked;
	bool has_password;
	u8 password[GL_PASSWORD_SIZE];
	struct gaslink_hart_identity hart;
	int runtime_shift;
	bool has_runtime;
	u8 interlock;
	struct gl_meter *meter;
	struct gaslink_xfer xfer;
	char where[GL_WHERE_SIZE];
};

/* catalogue.c */
extern const struct gl_instrument gl_xgardiq, gl_ts4000h, gl_hart, gl_7911, gl_xgard_bright,
				  gl_ir700;

const struct gl_instrument *gl_instrument_at(size_t index);
const struct gl_instrument *gl_find_instrument(const char *model);
const struct gl_instrument *gl_first_instrument(enum gaslink_core_protocol protocol);
/* NULL, with no message, if the model has none of that name. */
const struct gaslink_param *gl_param(const struct gaslink_dev *dev, const char *name);

/* request.c */
int gl_transfer(struct gaslink_dev *dev, struct gaslink_xfer *xfer);
int gl_connect(struct gaslink_dev *dev);
/* The reply is in dev->xfer. One that carries an error code is a failure. */
int gl_request(struct gaslink_dev *dev, u8 command, const void *data, size_t len,
	       unsigned int flags);
int gl_fail_model(struct gaslink_dev *dev);
int gl_hold(struct gaslink_dev *dev);
void gl_release(struct gaslink_dev *dev);
/* Each gl_unlock(), failed or not, needs a gl_relock(), which passes @ret on. */
int gl_unlock(struct gaslink_dev *dev);
int gl_relock(struct gaslink_dev *dev, int ret);

/* Did the instrument certainly not act on the request that gave @ret? */
static inline bool gl_refused(int ret)
{
	return ret == -EREMOTEIO || ret == -EKEYREJECTED || ret == -EBUSY;
}

static inline unsigned int gl_write_flags(const struct gaslink_param *param)
{
	return param->flags & GL_HARMLESS ? GASLINK_XFER_READ : 0;
}

/* get.c: @name must be in the model's tables. */
int gl_get_value(struct gaslink_dev *dev, const char *name, struct gl_value *value);
int gl_get_number(struct gaslink_dev *dev, const char *name, double *number);
int gl_get_bits(struct gaslink_dev *dev, const char *name, u32 *bits);
int gl_get_text(struct gaslink_dev *dev, const char *name, char *text, size_t size);
int gl_get_named_gas(struct gaslink_dev *dev, struct gl_gas *gas);
double gl_in_clean_air(const struct gl_gas *gas);
int gl_get_gas(struct gaslink_dev *dev, struct gl_gas *gas);
int gl_add_fields(struct gaslink_dev *dev, struct gaslink_record *record,
		  const struct gaslink_param *list, const struct gl_image *image,
		  const struct gaslink_reading *before);
bool gl_same_read(const struct gl_io *a, const struct gl_io *b);

/* set.c */
int gl_set_text(struct gaslink_dev *dev, const char *name, const char *text);
int gl_set_number(struct gaslink_dev *dev, const char *name, double number);
/* For @check: is a setting whose name begins so to change, and what will one be? */
bool gl_change_touches(const struct gl_change *change, const char *prefix);
int gl_change_number(struct gl_change *change, const char *name, double *number);

/* action.c */
int gl_act(struct gaslink_dev *dev, const char *action, const char *arg, const char *arg2);
int gl_send_action(struct gaslink_dev *dev, const struct gaslink_param *action,
		   struct gl_image *image);

/* reading.c */
int gl_read_online(struct gaslink_dev *dev, struct gaslink_reading **reading);
int gl_withheld(const struct gaslink_reading *reading, const char *name);
void gl_meter_observe(struct gaslink_dev *dev, bool answered);
void gl_meter_forget(struct gaslink_dev *dev);

/* instruments/crestline.c */
void gl_7911_unpack(const u8 *data, size_t len, struct gl_image *image);

#endif /* LIBGASLINK_INSTRUMENT_H */
