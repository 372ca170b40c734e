/* SPDX-License-Identifier: BSD-2-Clause */
/* An open instrument, and what the library adds to the portable core's model of it. */
#ifndef LIBGASLINK_DEVICE_H
#define LIBGASLINK_DEVICE_H

#include "line/line.h"

#define GL_MAX_TABLES		3
#define GL_PASSWORD_SIZE	16
#define GL_WHERE_SIZE		(GL_PATH_SIZE + 64)
#define GL_PROCEDURES		(GASLINK_LOOP_TEST + 1)

/* Flags of a request, beside GASLINK_XFER_* */
#define GL_CONNECTING		BIT(16)	/* the request identifies the device */
#define GL_BROADCAST		BIT(17)	/* HART: to whichever device has the tag */
#define GL_REQUEST_FLAGS	(GL_CONNECTING | GL_BROADCAST)

/* The meaning of an error code in the reply to @command, or to GL_ANY. A list ends with {}. */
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
struct gl_image;
struct gl_io;
struct gl_procedure;

/**
 * struct gl_instrument - the library's part of a model
 * @model: the core's part: name, protocol and defaults
 * @description: a line of text for users
 * @tables: the model's settings and actions, including tables shared with other models
 * @meanings: the model's own error codes
 * @logs: the event logs. Each row names a log, and decodes the detail field of its records.
 * @log_time: decodes the time in such a record
 * @alarms: the settings that hold the alarm levels
 * @alarms_off: the settings that hold the levels at which the alarms clear
 * @procedures: by enum gaslink_procedure
 * @working: the bits of the setting "mode" that show a running procedure, if there is such
 *	a setting
 * @connect: returns 0 if this model answers; optional, replaces gl_identify()
 * @read: read the bytes that hold a group of settings into @image
 * @write: send @request for a setting or an action; the reply replaces it
 * @gas: read the name, unit and range of the gas
 * @correct: correct a concentration that the instrument may misreport, using the gas
 *	channel's @level
 * @check: refuse settings that conflict
 * @validate: refuse a raw request, or change its flags
 * @after: called after each request that was sent, including raw requests
 * @restarted: called when the driver's sample shows that the instrument is warming up
 * @unlock: send the password, and set @dev->unlocked if the instrument must be locked again
 * @lock: lock the instrument again
 */
struct gl_instrument {
	const struct gaslink_model *model;
	const char *description;
	const struct gaslink_param *tables[GL_MAX_TABLES];
	const struct gl_meaning *meanings;
	const struct gaslink_param *logs;
	const struct gaslink_param *log_time;
	const char *alarms[GL_ALARMS];
	const char *alarms_off[GL_ALARMS];
	const struct gl_procedure *procedures[GL_PROCEDURES];
	u32 working;

	int (*connect)(struct gaslink_dev *dev);
	int (*read)(struct gaslink_dev *dev, const struct gl_io *io, struct gl_image *image);
	int (*write)(struct gaslink_dev *dev, const struct gaslink_param *param,
		     struct gl_image *request);
	int (*gas)(struct gaslink_dev *dev, struct gl_gas *gas);
	int (*correct)(struct gaslink_dev *dev, const struct gaslink_param *param, double level,
		       struct gl_image *image);
	int (*check)(struct gl_change *change);
	int (*validate)(struct gaslink_dev *dev, u8 command, const u8 *data, size_t len,
			unsigned int *flags);
	void (*after)(struct gaslink_dev *dev, int result);
	int (*restarted)(struct gaslink_dev *dev);
	int (*unlock)(struct gaslink_dev *dev);
	int (*lock)(struct gaslink_dev *dev);
};

struct gl_watch {
	bool on;
	int fd[2];			/* the caller's end, and the thread's */
	struct gaslink_schedule_entry entry;	/* has no meter if the driver polls */
	struct gaslink_sample posted;
	atomic_int error;		/* the error that ended the polling */
	struct gl_error why;
};

/* An open instrument. */
struct gaslink_dev {
	const struct gl_instrument *instrument;
	const struct gaslink_model *model;
	struct gaslink_line *line;
	u8 address;			/* where it is now */
	struct gaslink_wire wire;	/* where the line's options do not say otherwise */
	bool probing;			/* it may be absent, so use one short try */
	bool connected;			/* this model has answered since the last outage */
	unsigned int holds;		/* depth of gl_hold() */
	unsigned int unlocks;		/* depth of gl_unlock() */
	bool unlocked;			/* we may have unlocked it */
	bool has_password;
	u8 password[GL_PASSWORD_SIZE];	/* in Latin-1 */
	struct gaslink_hart_identity hart;	/* from command 0 */
	u16 base;			/* Xgard Bright: where its live values are, or 0 */
	u8 interlock;			/* 7911: the mask last set through this handle */
	struct gaslink_meter meter;	/* used if the driver does not poll */
	u64 polled;			/* line->polled after the meter's last reading */
	u64 changed;			/* when this handle last sent a change */
	struct gl_watch watch;
	struct gaslink_xfer xfer;	/* the last exchange */
	char where[GL_WHERE_SIZE];
};

/* request.c */
void gl_meter_init(struct gaslink_dev *dev, struct gaslink_meter *meter);
int gl_identify(struct gaslink_dev *dev);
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

/* Is it certain that the instrument did not act on the request that returned @ret? */
static inline bool gl_refused(int ret)
{
	return ret == -EREMOTEIO || ret == -EKEYREJECTED || ret == -EBUSY;
}

/* meter.c */
enum gaslink_meter_result gl_meter_step(struct gaslink_dev *dev, u64 wait);
int gl_meter_error(struct gaslink_dev *dev);
void gl_meter_export(const struct gaslink_dev *dev, struct gaslink_ioc_sample *out);
int gl_meter_read(struct gaslink_dev *dev, u16 wanted, u16 fresh, struct gaslink_ioc_sample *out);

/* reading.c */
int gl_reading_new(const struct gaslink_ioc_sample *sample, struct gaslink_reading **reading);

/* read.c */
int gl_explain_sample(struct gaslink_dev *dev, const struct gaslink_ioc_sample *sample);
int gl_read_fresh(struct gaslink_dev *dev, const char *label, struct gaslink_reading **reading);
int gl_read_online(struct gaslink_dev *dev, struct gaslink_reading **reading);
int gl_withheld(const struct gaslink_reading *reading, const char *name);

/* watch.c */
void gl_unwatch(struct gaslink_dev *dev);

/* open.c: @list has the models to choose from, and ends with NULL. */
int gl_probe(const struct gl_instrument *const *list, struct gaslink_line *line,
	     enum gaslink_core_protocol protocol, int address, const struct gl_instrument **found);
int gl_probe_any(const struct gl_instrument *const *list, struct gaslink_line *line, int address,
		 const struct gl_instrument **found);
int gl_open(const struct gl_instrument *instrument, struct gaslink_line *line, int address,
	    struct gaslink_dev **dev);

#endif /* LIBGASLINK_DEVICE_H */
