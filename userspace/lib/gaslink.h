/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * libgaslink: read, configure and calibrate serial gas instruments, through
 * the driver's /dev/gaslinkN or on a plain tty.
 *
 * Build with `pkg-config --cflags --libs gaslink`.
 *
 * Errors. A call that returns int gives 0 or more on success, else a negative
 * errno, and gaslink_error() says why in a sentence. These have one meaning:
 *
 *   EINVAL		bad input; nothing was written
 *   ENOENT		no such target, model, setting or action
 *   EOPNOTSUPP		this instrument or this kind of line cannot do that
 *   EPERM		dangerous, and GASLINK_CONFIRMED was not given
 *   EKEYREJECTED	the instrument's password is missing or wrong
 *   EBUSY		the tty is taken, or the instrument is busy
 *   ETIMEDOUT		no reply
 *   EBADMSG		a damaged or invalid reply
 *   EMEDIUMTYPE	another model answers at that address
 *   EREMOTEIO		the instrument refused; see gaslink_error_code()
 *   EIO		a procedure failed, or a value did not read back as written
 *   ENOLINK		outcome unknown: a change was sent, and not seen to succeed or fail
 *   ECANCELED		a procedure or a line was cancelled, and any inhibit undone
 *   ENOTRECOVERABLE	an inhibit, a fixed current or an unlock could not be undone
 *
 * Text. All text is UTF-8, and text from an instrument has no control
 * characters. Names and choices match in any letter case, with '-' for '_'.
 * Numbers take a decimal point or comma, whatever the locale, and a unit.
 *
 * Threads. One thread at a time may use a line and the instruments on it.
 *
 * Enumerations may gain values, and records may gain fields.
 */
#ifndef GASLINK_H
#define GASLINK_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

struct gaslink_line;	/* a serial line: a port of the driver, or a plain tty */
struct gaslink_dev;	/* one instrument on a line */
struct gaslink_record;	/* named values in order; records can form a chain */
struct gaslink_field;	/* one value of a record */
struct gaslink_reading;	/* one judged sample */
struct gaslink_param;	/* describes a setting, an action or an argument */
struct gaslink_job;	/* a guided procedure */

/* The library's version, such as "0.1.0". */
const char *gaslink_version(void);

/* Why this thread's last failed call failed. */
const char *gaslink_error(void);

/* The instrument's own code for that failure (response code, exception), or 0. */
int gaslink_error_code(void);

/* ---- Records ---- */

enum gaslink_type {
	GASLINK_TYPE_NONE,	/* an action */
	GASLINK_TYPE_BOOL,	/* "on" or "off"; also takes yes, no, true, false, 1, 0 */
	GASLINK_TYPE_INTEGER,	/* also takes 0x... */
	GASLINK_TYPE_REAL,
	GASLINK_TYPE_CHOICE,	/* one of gaslink_param_choice() */
	GASLINK_TYPE_FLAGS,	/* names with a space between them; may be empty */
	GASLINK_TYPE_TEXT,
	GASLINK_TYPE_DATE,	/* 2025-03-31 */
	GASLINK_TYPE_TIME,	/* 2025-03-31T14:05:00Z; also takes "now" */
};

/* Frees a whole chain, with its fields. NULL is allowed, as for every free and close. */
void gaslink_record_free(struct gaslink_record *record);

/* The next record of the chain, or NULL. */
const struct gaslink_record *gaslink_record_next(const struct gaslink_record *record);

/* A field by its place or its name, or NULL if there is none. */
const struct gaslink_field *gaslink_record_at(const struct gaslink_record *record, size_t index);
const struct gaslink_field *gaslink_record_find(const struct gaslink_record *record,
						const char *name);

const char *gaslink_field_name(const struct gaslink_field *field);
enum gaslink_type gaslink_field_type(const struct gaslink_field *field);

/* Such as "ppm", "%LEL", "%vol", "°C" or "V"; empty if it has none. */
const char *gaslink_field_unit(const struct gaslink_field *field);

/*
 * The next three accept NULL for a field that is missing.
 *
 * gaslink_field_error() is 0 if there is a value, else a negative errno. For a
 * channel: EAGAIN warming up, EBUSY maintenance, EIO fault, ETIMEDOUT offline.
 *
 * gaslink_field_text() gives the value as gaslink_set() takes it, or NULL if
 * there is none. The text of an integer or a real is a valid JSON number.
 *
 * gaslink_field_number() gives NaN, never 0, if there is no value or it is
 * text. A time is in seconds since 1970; a choice gives its code on the wire.
 */
int gaslink_field_error(const struct gaslink_field *field);
const char *gaslink_field_text(const struct gaslink_field *field);
double gaslink_field_number(const struct gaslink_field *field);

/*
 * Read a number as users type it, and give it in @unit, such as "s" or "ppm". Another
 * unit after the number is converted or refused. With a NULL @unit, any passes as it is.
 * Return: 1 if @text has a unit, 0 if it has none, or -EINVAL.
 */
int gaslink_parse_number(const char *text, const char *unit, double *number);

/* Read a GASLINK_TYPE_DATE or GASLINK_TYPE_TIME, as seconds since 1970. No zone means UTC. */
int gaslink_parse_time(const char *text, enum gaslink_type type, int64_t *seconds);

/* Of @words, which end with NULL, the one that @typed most likely stands for; or NULL. */
const char *gaslink_nearest(const char *typed, const char *const *words);

/* ---- Finding and opening ---- */

/*
 * One record a supported model: "model", "description", "protocol" ("hart",
 * "7911" or "modbus"), its defaults "speed", "format" and "address", and
 * "first_address" and "last_address". A described model also has "table", the
 * path of its compiled description, which is empty if the program added it.
 */
int gaslink_list_supported(struct gaslink_record **chain);

/*
 * Make a model known to this program from @table, as "gasctl description install"
 * writes it. It goes before an installed one of the same name. Installed tables need
 * no call. *@model gets its name, a constant string.
 * Return: 0; -EBADMSG if it is damaged, -EPROTONOSUPPORT if it is of a newer format,
 * -EFBIG if it is too large, -EEXIST if it has the name of a built-in model.
 */
int gaslink_add_description(const void *table, size_t len, const char **model);

/* 0 if @model can be opened, -ENOENT if it is unknown, else why its installed table is refused. */
int gaslink_check_model(const char *model);

/*
 * Whenever this program polls a described model, tell @show which field gave
 * which value or condition, a line at a time. Call it before anything is opened.
 */
void gaslink_trace_descriptions(void (*show)(const char *text));

/*
 * What the driver has, from /sys/bus/gaslink; no line is touched. Each port
 * gives a record with "port" (gaslink0), "path" (/dev/gaslink0) and "tty".
 * Each of its instruments follows with those three, "instrument" (its name on
 * the bus), "model" and "address", and where they exist "label", "iio"
 * (iio:device0) and "state". With no driver or no port, *chain is NULL.
 */
int gaslink_list(struct gaslink_record **chain);

/**
 * gaslink_line_open() - open a line
 * @target: a port, an instrument or a label as gaslink_list() names them, the
 *	path of a port or a tty, or NULL for the only port
 * @options: NULL, or words with commas or spaces between them
 * @line: the result
 *
 * The options, of which a port takes only readonly and wait:
 *
 *   speed=N		bits a second; without it, the model's default
 *   format=8N1		also 8E1, 8O1, 8N2...; without it, the model's default
 *   rts		raise RTS while sending, for a HART modem that needs it
 *   rs485		put the UART into RS-485 mode
 *   carrier		the HART modem's carrier detect is wired to DCD
 *   secondary		be the secondary HART master
 *   protocol=NAME	what gaslink_listen() expects: hart, 7911 or modbus
 *   wait=SECONDS	how long to wait for another program's lock; 0 by default
 *   readonly		only listen
 *
 * rts, rs485, carrier, secondary and readonly also take =on and =off.
 *
 * A plain tty is locked with flock(2) until it is closed. If the driver owns
 * it, the call fails with EBUSY and gaslink_error() names the port to use.
 * Read access to a port is enough for the driver's samples.
 */
int gaslink_line_open(const char *target, const char *options, struct gaslink_line **line);

/* The line stays open until its instruments are closed too. */
void gaslink_line_close(struct gaslink_line *line);

/* Change options of an open plain tty; the others keep their values. */
int gaslink_line_configure(struct gaslink_line *line, const char *options);

/* From now on nothing is sent: calls fail with ECANCELED. Safe in a signal handler. */
void gaslink_line_cancel(struct gaslink_line *line);

/* The line's file descriptor, which stays the library's. */
int gaslink_line_fd(const struct gaslink_line *line);

/*
 * A line's totals, since a plain tty was opened or a port appeared: "requests", "timeouts",
 * "retries", "bad_checks", "parity_errors", "noise_bytes", "jams" and "echoes". Once the line
 * has shown a limit, "receiver_holds" is the most bytes that its UART keeps back. Once the line is
 * set, it has "speed" and "format". Sends nothing.
 */
int gaslink_line_statistics(struct gaslink_line *line, struct gaslink_record **record);

/* The address for an instrument that has the model's default, or is the only one. */
#define GASLINK_ANY_ADDRESS	(-1)

/**
 * gaslink_probe() - identify the device at one address, with reads only
 * @line: the line
 * @protocol: "hart", "7911" or "modbus"
 * @address: the address; 0 for a 7911
 * @model: the result, a constant string
 *
 * Silence costs one time-out. On a plain tty with no speed or format option,
 * it tries the defaults of the protocol's models and stays at those that worked.
 *
 * Return: 0, -ETIMEDOUT if nothing answers, -EMEDIUMTYPE for an unknown device.
 */
int gaslink_probe(struct gaslink_line *line, const char *protocol, int address,
		  const char **model);

/**
 * gaslink_open() - open one instrument, and its line
 * @target: as for gaslink_line_open(); NULL for the only instrument
 * @model: its model, or NULL: the driver's word on a port, a probe on a plain tty
 * @address: its address, or GASLINK_ANY_ADDRESS
 * @options: as for gaslink_line_open()
 * @dev: the result
 *
 * With a model nothing is sent yet, so the instrument may be off. Whatever is
 * sent later first checks that the device is of this model.
 */
int gaslink_open(const char *target, const char *model, int address, const char *options,
		 struct gaslink_dev **dev);

/* The same on a line that is open, which several instruments can share. */
int gaslink_open_on(struct gaslink_line *line, const char *model, int address,
		    struct gaslink_dev **dev);

void gaslink_close(struct gaslink_dev *dev);

const char *gaslink_dev_model(const struct gaslink_dev *dev);
int gaslink_dev_address(const struct gaslink_dev *dev);
struct gaslink_line *gaslink_dev_line(const struct gaslink_dev *dev);

/* 1 if its readings are the driver's samples, 0 if the library polls it. Sends nothing. */
int gaslink_dev_is_polled(struct gaslink_dev *dev);

/* How to reach it now, such as "/dev/ttyUSB0 (9600 8N1), address 1". */
const char *gaslink_dev_where(struct gaslink_dev *dev);

/*
 * Give the password of a protected XgardIQ, or NULL to forget it. Each later
 * change unlocks the instrument and locks it again, on failure too.
 */
int gaslink_use_password(struct gaslink_dev *dev, const char *password);

/* ---- Typed operations ---- */

/*
 * Who it is: "model", "address", "protocol", "line" (a path), "speed" and
 * "format"; then where it has them "serial_number", "firmware_version",
 * "gas_name", "gas_unit" and "gas_range".
 */
int gaslink_identify(struct gaslink_dev *dev, struct gaslink_record **record);

enum gaslink_state {
	GASLINK_STATE_OK,
	GASLINK_STATE_WARMING_UP,
	GASLINK_STATE_MAINTENANCE,
	GASLINK_STATE_FAULT,
	GASLINK_STATE_OFFLINE,
};

/* "ok", "warming-up", "maintenance", "fault" or "offline" */
const char *gaslink_state_name(enum gaslink_state state);

/*
 * Give the driver's newest sample, which sends nothing, and waits only for its
 * first or for one after this handle's last change. If the driver has none,
 * take a sample and judge it in the same way. An instrument that does not
 * answer gives a reading too: it is offline, no channel has a value (there are
 * no channels if it never answered), and gaslink_error() says why.
 */
int gaslink_read(struct gaslink_dev *dev, struct gaslink_reading **reading);

/*
 * The same with fewer requests, for the state, alarms, conditions, main channel
 * and @count more @labels. Other channels may have the error ENODATA.
 */
int gaslink_read_channels(struct gaslink_dev *dev, const char *const *labels, size_t count,
			  struct gaslink_reading **reading);

/*
 * Returns a file descriptor, the library's, for poll(2). Whenever it is readable,
 * call gaslink_read_next(), which never blocks, until that gives -EAGAIN. Where
 * the driver does not poll, a thread does so every @period_ms (0: every second).
 */
int gaslink_watch(struct gaslink_dev *dev, unsigned int period_ms);
int gaslink_read_next(struct gaslink_dev *dev, struct gaslink_reading **reading);

/*
 * The same for all instruments of a port, present and future, at the cost of one of the port's
 * watches. The line can then not be monitored. -EOPNOTSUPP on a plain tty or an older driver.
 */
int gaslink_line_watch(struct gaslink_line *line);
int gaslink_line_read_next(struct gaslink_line *line, struct gaslink_reading **reading);

void gaslink_reading_free(struct gaslink_reading *reading);
enum gaslink_state gaslink_reading_state(const struct gaslink_reading *reading);

/* NAMUR NE 107's summary, from the best to the worst */
enum gaslink_health {
	GASLINK_HEALTH_GOOD = 1,
	GASLINK_HEALTH_MAINTENANCE_REQUIRED,
	GASLINK_HEALTH_OUT_OF_SPEC,
	GASLINK_HEALTH_FUNCTION_CHECK,
	GASLINK_HEALTH_FAILURE,
};

enum gaslink_health gaslink_reading_health(const struct gaslink_reading *reading);

/* "good", "maintenance-required", "out-of-specification", "function-check" or "failure" */
const char *gaslink_health_name(enum gaslink_health health);

/*
 * Bit 0 for alarm 1, bit 1 for alarm 2. An alarm stays until a measurement clears it; through
 * a port, so does one that the driver saw. An alarm that is not set is known to be absent only
 * if gaslink_reading_knows_alarms() gives 1.
 */
unsigned int gaslink_reading_alarms(const struct gaslink_reading *reading);
int gaslink_reading_knows_alarms(const struct gaslink_reading *reading);

/* The name of an active condition, or NULL past the last. */
const char *gaslink_reading_condition(const struct gaslink_reading *reading, size_t index);

/*
 * All conditions that @model can have, most severe first, and a cause before its symptoms:
 * "name", "help" (what it means and what to do; empty if a description gives none) and "effect",
 * which is "alarm2", "alarm1", "offline", "fault", "warming-up", "maintenance-no-value",
 * "maintenance", "channel-withheld", "out-of-specification", "maintenance-required" or "note".
 */
int gaslink_list_conditions(const char *model, struct gaslink_record **chain);

/* One field a channel, named by its label, in the units that people use. */
const struct gaslink_record *gaslink_reading_channels(const struct gaslink_reading *reading);

/*
 * "time" and "age" (seconds) of the sample; "missed", the changes that a slow watcher
 * has lost before it, and "missed_alarms", the bits of their alarms. Where known,
 * "serial_number", "firmware_version", "gas_name", "alarm1_level" and "alarm2_level".
 * "sampled_ms" and "judged_ms" are CLOCK_BOOTTIME when the sample was taken and when its state
 * was so. "channel_mask" has a bit for each channel's number in the device tree binding. From
 * gaslink_line_read_next() also "address", "model", "label", and "deleted" (1 or 0).
 */
const struct gaslink_record *gaslink_reading_details(const struct gaslink_reading *reading);

/*
 * The unit that people use for the IIO channel @id, such as "temp0", with the
 * @display_unit that it has, and the @factor for raw times scale. NULL if unitless.
 */
const char *gaslink_iio_unit(const char *id, const char *display_unit, double *factor);

/*
 * The level of alarm 1 or 2, in the unit of the gas channel. An instrument
 * that counts in percent of its range refuses a level between two steps. On an
 * XgardIQ the level at which the alarm clears moves in proportion.
 */
int gaslink_get_alarm(struct gaslink_dev *dev, unsigned int alarm, double *level);
int gaslink_set_alarm(struct gaslink_dev *dev, unsigned int alarm, double level);

/* Accept latched alarms. */
int gaslink_acknowledge(struct gaslink_dev *dev);

/* Seconds since 1970. Instruments know no time zone; the library keeps them on UTC. */
int gaslink_get_clock(struct gaslink_dev *dev, int64_t *seconds);
int gaslink_set_clock(struct gaslink_dev *dev, int64_t seconds);

/**
 * gaslink_read_events() - read event logs, each from its newest record on
 * @dev: the instrument
 * @log: "warning", "alarm", "fault", "maintenance", "calibration", or NULL for all
 * @chain: one record an event, or NULL if there is none: "log", "index" (0 is
 *	the newest), "time", "run_time" (seconds) and "detail" (may be empty)
 */
int gaslink_read_events(struct gaslink_dev *dev, const char *log, struct gaslink_record **chain);

/* ---- Settings and actions ---- */

/* What a parameter is */
#define GASLINK_READABLE	0x01
#define GASLINK_WRITABLE	0x02
#define GASLINK_ACTION		0x04	/* for gaslink_do() */
#define GASLINK_SAVED		0x08	/* belongs in a saved configuration */
#define GASLINK_SECRET		0x10	/* must not be shown, logged or put on a command line */
#define GASLINK_DANGEROUS	0x20	/* needs GASLINK_CONFIRMED */
#define GASLINK_CUTS_LINK	0x40	/* changes how the instrument is reached */
#define GASLINK_OPTIONAL	0x80	/* an argument that may be left out */

/* A model's settings and actions in turn; NULL past the last. They are constants. */
const struct gaslink_param *gaslink_param_at(const char *model, size_t index);

/* One by name. If there is none, gaslink_error() suggests the nearest. */
const struct gaslink_param *gaslink_param_find(const char *model, const char *name);

const char *gaslink_param_name(const struct gaslink_param *param);
const char *gaslink_param_help(const struct gaslink_param *param);
enum gaslink_type gaslink_param_type(const struct gaslink_param *param);
unsigned int gaslink_param_flags(const struct gaslink_param *param);

/* Its unit or ""; "gas" stands for one that only the instrument knows: gaslink_get() gives it. */
const char *gaslink_param_unit(const struct gaslink_param *param);

/* The limits of a number, or of a text's length. -ENODATA if it has none. */
int gaslink_param_range(const struct gaslink_param *param, double *min, double *max);

/* A choice's or a flag's names, and an action's arguments; NULL past the last. */
const char *gaslink_param_choice(const struct gaslink_param *param, size_t index);
const struct gaslink_param *gaslink_param_arg(const struct gaslink_param *param, size_t index);

/* Where the manual has it, such as "138/139", "$3D/$3F" or "0x18". */
const char *gaslink_param_source(const struct gaslink_param *param);

/* Room for the text of any setting. */
#define GASLINK_TEXT_MAX	1024

/*
 * Check a value for a setting or an argument, with no instrument. Unless @buf
 * is NULL it gets the text that gaslink_get() would give after that value was
 * written, so that two values are the same if these texts are. A level that
 * has a unit is given back as typed, since only gaslink_set() can convert it.
 */
int gaslink_param_check(const struct gaslink_param *param, const char *value,
			char *buf, size_t size);

/*
 * Read @count settings, with one request for those that share it. With @names
 * NULL, read every readable one; a field that the instrument refuses then has
 * an error, and the call still succeeds.
 */
int gaslink_get(struct gaslink_dev *dev, const char *const *names, size_t count,
		struct gaslink_record **record);

/* The caller has confirmed what is GASLINK_DANGEROUS. */
#define GASLINK_CONFIRMED	0x01
/* Check and compare, but write nothing. */
#define GASLINK_DRY_RUN		0x02
/* Fail with EDOM if alarm 1 would lie beyond alarm 2, or an alarm be set in clean air. */
#define GASLINK_CAUTIOUS	0x08

/**
 * gaslink_set() - change settings
 * @dev: the instrument
 * @names: the settings
 * @values: their new values
 * @count: how many
 * @flags: GASLINK_CONFIRMED, GASLINK_DRY_RUN, GASLINK_CAUTIOUS
 *
 * All are checked before any is written. Settings that share a command go out
 * together, a value that is already right is not written, and what was written
 * is read back. After a change that is GASLINK_CUTS_LINK the handle follows
 * the instrument: show gaslink_dev_where() to the user. On a port, a change of
 * speed or format is refused.
 *
 * Return: how many of the settings differed, or a negative errno. After a
 * failure, gaslink_error() names those that had been written.
 */
int gaslink_set(struct gaslink_dev *dev, const char *const *names, const char *const *values,
		size_t count, unsigned int flags);

/* gaslink_set_alarm() with the flags of gaslink_set(). */
int gaslink_change_alarm(struct gaslink_dev *dev, unsigned int alarm, double level,
			 unsigned int flags);

/*
 * Run an action with its @count arguments, in the order of gaslink_param_arg().
 * Unless @result is NULL it gets what the instrument answered, often no field.
 * An action does just what it says: nothing undoes an inhibit that it sets.
 */
int gaslink_do(struct gaslink_dev *dev, const char *action, const char *const *args,
	       size_t count, unsigned int flags, struct gaslink_record **result);

/* The 7911's EEPROM. Only the first GASLINK_EEPROM_USER bytes may be written. */
#define GASLINK_EEPROM_SIZE	256
#define GASLINK_EEPROM_USER	73

int gaslink_eeprom_read(struct gaslink_dev *dev, size_t address, void *buf, size_t len);
int gaslink_eeprom_write(struct gaslink_dev *dev, size_t address, const void *buf, size_t len);

/* The raw request changes nothing, so it may be sent again if its reply is lost. */
#define GASLINK_REPEATABLE	0x04
#define GASLINK_REPLY_MAX	512

/**
 * gaslink_raw() - send one request
 * @dev: the instrument
 * @command: HART command, 7911 command byte, or Modbus function 3, 4, 6 or 16
 * @data: what follows the command (and HART's byte count) on the wire
 * @len: up to 255
 * @flags: GASLINK_REPEATABLE; GASLINK_CONFIRMED for the 7911's $49
 * @reply: GASLINK_REPLY_MAX bytes for the same part of the reply, less its status
 * @status: NULL, or gets HART's response code times 256 plus the device status,
 *	or the 7911's status byte
 *
 * Return: the reply's length, or a negative errno; -EREMOTEIO for an error reply.
 */
int gaslink_raw(struct gaslink_dev *dev, unsigned int command, const void *data, size_t len,
		unsigned int flags, void *reply, unsigned int *status);

/* ---- Guided procedures ---- */

enum gaslink_procedure {
	GASLINK_ZERO,
	GASLINK_CALIBRATE,
	GASLINK_BUMP,		/* bump test or gas check */
	GASLINK_LOOP_TEST,	/* hold the loop at a fixed current for a while */
};

enum gaslink_step {
	GASLINK_STEP_PROGRESS,	/* news only */
	GASLINK_STEP_APPLY,	/* asks: apply the gas that the text names */
	GASLINK_STEP_REMOVE,	/* asks: remove the gas, or end the loop test */
	GASLINK_STEP_CLEARING,	/* news only: waiting for the gas to clear */
};

enum gaslink_answer {
	GASLINK_GO,		/* carry on; to a question: it is done */
	GASLINK_WAIT,		/* to a question: not yet, ask again */
	GASLINK_STOP,		/* cancel */
};

/**
 * typedef gaslink_progress_fn - told of a procedure's steps, about twice a second
 * @context: as given to gaslink_job_run()
 * @step: what kind of step
 * @text: a sentence for the user; the same one for as long as the step lasts
 * @percent: how far the step is, or -1
 * @gas: the reading now, or NULL
 *
 * Do not block for more than a minute: answer GASLINK_WAIT instead, so that
 * the library can renew an inhibit before it lapses.
 */
typedef enum gaslink_answer (*gaslink_progress_fn)(void *context, enum gaslink_step step,
						   const char *text, int percent,
						   const struct gaslink_field *gas);

/* Sends nothing. -EOPNOTSUPP if the model has no such procedure. */
int gaslink_job_new(struct gaslink_dev *dev, enum gaslink_procedure procedure,
		    struct gaslink_job **job);
void gaslink_job_free(struct gaslink_job *job);

/*
 * The options that this job takes, and setting one; it is checked at once.
 * "level" is the test gas (mA for a loop test), by default the instrument's
 * own calibration level. A 7911 takes "hexane", "propane", "co2", "co" and "no"
 * instead. "timeout" and "clear_timeout" are in seconds. The limits ("tolerance",
 * "max_correction", "max_zero" and "stability") are in percent.
 */
const struct gaslink_param *gaslink_job_option(const struct gaslink_job *job, size_t index);
int gaslink_job_set(struct gaslink_job *job, const char *name, const char *value);

/*
 * Check the options and the instrument with reads only, and say in a few
 * sentences what the job will do and what gas it needs. The text is the job's.
 */
int gaslink_job_plan(struct gaslink_job *job, const char **text);

/*
 * Run it, once. With @progress NULL each question counts as answered. However
 * it ends, the library takes back the inhibit, fixed current, pellistor saver
 * and unlock that it set, or returns -ENOTRECOVERABLE and says what is left.
 */
int gaslink_job_run(struct gaslink_job *job, gaslink_progress_fn progress, void *context);

/*
 * Make gaslink_job_run() undo and return -ECANCELED, once the exchange under
 * way has ended. Safe in a signal handler and from another thread.
 */
void gaslink_job_cancel(struct gaslink_job *job);

/*
 * After a run, however it ended. The chain is the job's; NULL before a run.
 *
 * The first record has "time", "duration", "model", "serial_number", "gas_name",
 * "procedure", "level", "before" and "after" (the reading in the test gas, which
 * may have no value), "response_time" (T90), "result" ("passed", "failed",
 * "cancelled" or "unknown"), "message", "widened" (the options that widened a
 * limit), "left" ("unchanged", "adjusted", "unproved" or "miscalibrated") and
 * "left_on" (the names, as in gaslink_job_undo(), of what could not be undone).
 *
 * Each later record has a "kind". A "gas" has "gas_name", "channel", "level",
 * "before", "after", "response_time", and the limits on the reading before and
 * after: "accept_low", "accept_high", "pass_low" and "pass_high". A "point" has
 * "elapsed", "step", and the reading of each gas, named by its channel.
 */
const struct gaslink_record *gaslink_job_report(const struct gaslink_job *job);

/* After a plan: the report as far as it is known, with no readings. The chain is the job's. */
const struct gaslink_record *gaslink_job_preview(const struct gaslink_job *job);

/*
 * After a plan: what a run would leave behind if the program were killed, or NULL.
 * Each record has "name", "text", and what ends it: "action" and "argument" for
 * gaslink_do(), or "setting" and "value" for gaslink_set(). The chain is the job's.
 */
const struct gaslink_record *gaslink_job_undo(const struct gaslink_job *job);

/* ---- Watching a line ---- */

#define GASLINK_FRAME_SENT	0x01	/* by this machine */
#define GASLINK_FRAME_DAMAGED	0x02
#define GASLINK_FRAME_REQUEST	0x04	/* from any master; else a reply or a burst */

/**
 * struct gaslink_frame - a frame on a line; the library's, and it may grow at its end
 * @time_ns: nanoseconds since 1970
 * @flags: GASLINK_FRAME_*
 * @lost: frames dropped before this one because the caller was too slow
 * @protocol: "hart", "7911" or "modbus"
 * @text: the frame decoded, in one line
 * @data: the frame without HART's preambles; passwords are blanked
 * @len: bytes in @data
 */
struct gaslink_frame {
	int64_t time_ns;
	unsigned int flags;
	unsigned int lost;
	const char *protocol;
	const char *text;
	const uint8_t *data;
	size_t len;
};

typedef void (*gaslink_frame_fn)(void *context, const struct gaslink_frame *frame);

/*
 * From now on show the line's frames to @show, or stop with NULL. That happens
 * during gaslink_listen(), and during this program's own requests.
 */
int gaslink_monitor(struct gaslink_line *line, gaslink_frame_fn show, void *context);

/*
 * Wait up to @timeout_ms (-1: for ever) for frames, and send nothing. A plain
 * tty needs the protocol option or an open instrument.
 * Return: how many frames were shown, -EINTR after a signal, or another errno.
 */
int gaslink_listen(struct gaslink_line *line, int timeout_ms);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif /* GASLINK_H */
