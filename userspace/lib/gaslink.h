/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * libgaslink: read, configure and calibrate serial gas instruments, through
 * the driver's /dev/gaslinkN (a "port") or on a plain tty.
 *
 * Build with `pkg-config --cflags --libs gaslink`.
 *
 * Errors. A function that returns int returns 0 or more on success, and a
 * negative errno on failure. gaslink_error() then returns a message for the
 * user. These codes have the same meaning for every function:
 *
 *   EINVAL           invalid input; nothing was written to the instrument
 *   ENOENT           no such target, model, setting, action or job option
 *   EOPNOTSUPP       not supported by this instrument or this kind of line
 *   EPERM            the change is dangerous, and GASLINK_CONFIRMED was not given
 *   EACCES           no permission to open the line, or to send on it
 *   EKEYREJECTED     the instrument's password is missing or wrong
 *   EBUSY            the tty is in use, the port has too many users, or the
 *                    instrument is busy
 *   ENODEV           the line was unplugged or detached
 *   ETIMEDOUT        no reply
 *   EBADMSG          a damaged or invalid reply
 *   EMEDIUMTYPE      the device at that address is of another model
 *   EREMOTEIO        the instrument refused the request; see gaslink_error_code()
 *   EIO              a procedure failed, or a value did not read back as written
 *   ENOLINK          a change was sent, and its outcome is unknown
 *   ECANCELED        a procedure or a line was cancelled; a procedure has undone
 *                    its inhibit
 *   ENOTRECOVERABLE  an inhibit, a fixed current or an unlock could not be undone
 *
 * Memory. The caller frees a record or a reading that is returned through a
 * non-const pointer. A const pointer is valid as long as the object that it
 * came from. Every free and close function accepts NULL.
 *
 * Text. All text is UTF-8, and text from an instrument contains no control
 * characters. Names and choices are case-insensitive, and '-' matches '_'. A
 * number may have a decimal point or a decimal comma, regardless of the locale,
 * and may be followed by a unit.
 *
 * Threads. Only one thread at a time may use a line and the instruments on it.
 *
 * Later versions may add values to enumerations, and fields to records.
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
struct gaslink_record;	/* an ordered set of fields; records can be linked into a chain */
struct gaslink_field;	/* a named value, with its type and unit */
struct gaslink_reading;	/* an instrument's state, alarms, conditions and values at one time */
struct gaslink_param;	/* the description of a setting, an action, an argument or an option */
struct gaslink_job;	/* one run of a guided procedure, such as a calibration */

/* Return the library's version, such as "0.1.0". */
const char *gaslink_version(void);

/* Return the message for the last failure in this thread. The next call may overwrite it. */
const char *gaslink_error(void);

/*
 * Return the HART response code, Modbus exception or 7911 NAK (0x15) of that
 * failure, or 0. If an Xgard Bright fails an adjustment, this is its result code.
 */
int gaslink_error_code(void);

/* ---- Records ---- */

/* The type of a field or a parameter, and the form of its text */
enum gaslink_type {
	GASLINK_TYPE_NONE,	/* no value; the type of an action */
	GASLINK_TYPE_BOOL,	/* "on" or "off"; input may also be yes, no, true, false, 1 or 0 */
	GASLINK_TYPE_INTEGER,	/* decimal; input may also be hexadecimal, after 0x */
	GASLINK_TYPE_REAL,
	GASLINK_TYPE_CHOICE,	/* one of the names from gaslink_param_choice() */
	GASLINK_TYPE_FLAGS,	/* zero or more of those names, separated by spaces */
	GASLINK_TYPE_TEXT,
	GASLINK_TYPE_DATE,	/* 2025-03-31 */
	GASLINK_TYPE_TIME,	/* 2025-03-31T14:05:00Z; input may also be "now" */
};

/* Free a record, its fields, and the records that follow it in the chain. */
void gaslink_record_free(struct gaslink_record *record);

/* Return the next record of the chain, or NULL after the last. */
const struct gaslink_record *gaslink_record_next(const struct gaslink_record *record);

/* Return a field by its index (from 0) or by its name, or NULL if there is no such field. */
const struct gaslink_field *gaslink_record_at(const struct gaslink_record *record, size_t index);
const struct gaslink_field *gaslink_record_find(const struct gaslink_record *record,
						const char *name);

/* Return a field's name or type. @field must not be NULL. */
const char *gaslink_field_name(const struct gaslink_field *field);
enum gaslink_type gaslink_field_type(const struct gaslink_field *field);

/* Return the unit, such as "ppm", "%LEL" or "°C"; "" if there is none or @field is NULL. */
const char *gaslink_field_unit(const struct gaslink_field *field);

/*
 * Return 0 if the field has a value, -ENOENT if @field is NULL, or else the
 * reason why there is no value. For a channel, the reason is -EAGAIN (warming
 * up), -EBUSY (maintenance), -EIO (fault), -ETIMEDOUT (offline, or the value is
 * too old) or -ENODATA (left out by gaslink_read_channels()).
 */
int gaslink_field_error(const struct gaslink_field *field);

/*
 * Return the value as text, in the form that gaslink_set() accepts, or NULL if
 * there is no value or @field is NULL. The text of an integer or a real is a
 * valid JSON number.
 */
const char *gaslink_field_text(const struct gaslink_field *field);

/*
 * Return the value as a number: seconds since 1970 for a time, and the
 * instrument's own code for a choice. The result is NaN, never 0, if there is no
 * value, the value is text, or @field is NULL.
 */
double gaslink_field_number(const struct gaslink_field *field);

/* ---- User input ---- */

/**
 * gaslink_parse_number() - parse a number with an optional unit
 * @text: such as "25", "2,5", "25ppm" or "500 ms"
 * @unit: the unit of the result, such as "ppm" or "s". Another unit in @text is
 *	converted, or refused if it cannot be. With "", @text must have no unit.
 *	With NULL, any unit is accepted and the number is not converted.
 * @number: receives the result
 *
 * A number such as "2,500" is refused, because its comma is ambiguous.
 *
 * Return: 1 if @text has a unit, 0 if it has none, or -EINVAL.
 */
int gaslink_parse_number(const char *text, const char *unit, double *number);

/*
 * Parse a GASLINK_TYPE_DATE or a GASLINK_TYPE_TIME into seconds since 1970. A
 * time may also be written "2025-03-31 14:05", and may end with a zone such as
 * "+01:00". A time without a zone is UTC.
 */
int gaslink_parse_time(const char *text, enum gaslink_type type, int64_t *seconds);

/* Return the entry of the NULL-terminated @words most like @typed, or NULL if none is close. */
const char *gaslink_nearest(const char *typed, const char *const *words);

/* ---- Models ---- */

/*
 * List the supported models, one record each:
 *
 *   model, description           the name, and a line of text for users
 *   protocol                     "hart", "7911" or "modbus"
 *   speed, format, address       the model's defaults
 *   first_address, last_address  the range of valid addresses
 *   table                        for a described model only: the path of its compiled
 *                                description, or "" after gaslink_add_description()
 */
int gaslink_list_supported(struct gaslink_record **chain);

/**
 * gaslink_add_description() - add a described model, for this program only
 * @table: a compiled description, as "gasctl description install" writes it; it is copied
 * @len: its size in bytes
 * @model: receives the model's name, which is valid until the program ends
 *
 * The model takes precedence over an installed model of the same name.
 * Installed descriptions are found without this call.
 *
 * Return: 0, or -EBADMSG (the table is damaged), -EPROTONOSUPPORT (its format is
 * newer than the library), -EFBIG (it is too large) or -EEXIST (it has the name
 * of a built-in model).
 */
int gaslink_add_description(const void *table, size_t len, const char **model);

/*
 * Check a model's name. Returns 0 if the model can be opened, -ENOENT if it is
 * unknown, or another error if its installed table cannot be read or is invalid.
 */
int gaslink_check_model(const char *model);

/*
 * Trace described models. Whenever the library itself polls one, @show is called
 * with a line of text for each field: what was read, and the resulting value or
 * condition. Call this function before opening any instrument.
 */
void gaslink_trace_descriptions(void (*show)(const char *text));

/*
 * List every condition that @model can report, one record each. The most severe
 * come first, and a cause comes before its symptoms.
 *
 *   name    as from gaslink_reading_condition()
 *   help    what the condition means and what to do; "" if a description has no such text
 *   effect  "alarm2", "alarm1", "offline", "fault", "warming-up", "maintenance-no-value",
 *           "maintenance", "channel-withheld", "out-of-specification",
 *           "maintenance-required" or "note"
 */
int gaslink_list_conditions(const char *model, struct gaslink_record **chain);

/* ---- Finding and opening ---- */

/*
 * List the driver's ports and instruments, from /sys/bus/gaslink. Nothing is
 * sent. Each port has one record, which is followed by one record for each of
 * its instruments. *@chain is NULL if the driver is not loaded or has no port.
 *
 *   port, path, tty             in every record: "gaslink0", "/dev/gaslink0", "ttyUSB0"
 *   instrument, model, address  for an instrument: "gaslink0-1", "ir700", 1
 *   label                       if the instrument has a label
 *   iio, state                  if the instrument has an IIO device: "iio:device0", "ok"
 */
int gaslink_list(struct gaslink_record **chain);

/**
 * gaslink_line_open() - open a line
 * @target: a name from gaslink_list() (its field port, tty, instrument, label or iio);
 *	the path of a port or a plain tty; or NULL if the driver has exactly one port
 * @options: NULL, or options separated by commas or spaces
 * @line: receives the line
 *
 * The options are:
 *
 *   speed=N        bits per second; the model's default if not given
 *   format=8N1     or 8E1, 8O1, 8N2, 8E2, 8O2; the model's default if not given
 *   rts            raise RTS while sending, for a HART modem that needs it
 *   rs485          put the UART into RS-485 mode
 *   carrier        the HART modem's carrier detect is wired to DCD
 *   secondary      act as the secondary HART master
 *   protocol=NAME  hart, 7911 or modbus: the protocol that gaslink_listen()
 *                  decodes, and the only one that gaslink_open() probes
 *   wait=SECONDS   how long to wait for another program's lock; 0 by default
 *   readonly       never send a request
 *
 * rts, rs485, carrier, secondary and readonly also accept =on and =off. A port
 * takes only protocol, wait and readonly, because its line was configured when it
 * was attached.
 *
 * A plain tty is locked with flock(2) until it is closed. Opening it takes a second
 * if its last user was gasctl attach or did not close it. If the tty is attached
 * to the driver, the call fails with -EBUSY and gaslink_error() names the port
 * to use instead. Reading the driver's samples needs only read access to a port.
 *
 * Return: 0, or a negative errno.
 */
int gaslink_line_open(const char *target, const char *options, struct gaslink_line **line);

/*
 * Release a line. It stays open until every instrument on it has also been closed.
 * Just after a time-out, closing a plain tty waits up to a second for the late reply.
 */
void gaslink_line_close(struct gaslink_line *line);

/* Change options of an open plain tty, except readonly. Options not given keep their values. */
int gaslink_line_configure(struct gaslink_line *line, const char *options);

/*
 * Stop this program's requests on a line, permanently; the driver keeps polling.
 * Later requests, and gaslink_read(), fail with -ECANCELED, so a running
 * procedure could not undo its inhibit: cancel a procedure with
 * gaslink_job_cancel() instead. Safe in a signal handler.
 */
void gaslink_line_cancel(struct gaslink_line *line);

/* Return the line's file descriptor. Do not close it. */
int gaslink_line_fd(const struct gaslink_line *line);

/*
 * Get a line's counters, as one record. Nothing is sent. The counters start when
 * a plain tty is opened or a port is created, and have the same meanings as a
 * port's attributes in sysfs.
 *
 *   requests, timeouts, retries, bad_checks, parity_errors, noise_bytes, jams, echoes
 *   speed, format   the line's settings, once they have been set
 *   receiver_holds  the most bytes that the UART holds back, once that is known
 */
int gaslink_line_statistics(struct gaslink_line *line, struct gaslink_record **record);

/* As an address: that of the port's only matching instrument; if none, the model's default. */
#define GASLINK_ANY_ADDRESS	(-1)

/**
 * gaslink_probe() - find the model of the device at one address
 * @line: the line
 * @protocol: "hart", "7911" or "modbus"
 * @address: the address; 0 for a 7911
 * @model: receives the model's name, which is valid until the program ends
 *
 * Only read requests are sent. An unused address costs one time-out, and up to one
 * more for each described Modbus model that has this default address. On a plain
 * tty with no speed or format option, the probe uses the default settings of the
 * protocol's models, and leaves the tty at the settings of the model found.
 *
 * Return: 0, -ETIMEDOUT if nothing answers, -EMEDIUMTYPE if an unknown device
 * answers, or another negative errno.
 */
int gaslink_probe(struct gaslink_line *line, const char *protocol, int address,
		  const char **model);

/**
 * gaslink_open() - open one instrument, and its line
 * @target: as for gaslink_line_open(); NULL if the driver has exactly one instrument
 *	that matches @model and @address
 * @model: the model, or NULL to use the driver's model for this instrument. If
 *	the driver has none, as on a plain tty, NULL probes for the model.
 * @address: the address, or GASLINK_ANY_ADDRESS
 * @options: as for gaslink_line_open()
 * @dev: receives the instrument
 *
 * Unless the model has to be probed, nothing is sent, so the instrument may be
 * switched off. The library verifies the model before its first request.
 *
 * Return: 0, or a negative errno.
 */
int gaslink_open(const char *target, const char *model, int address, const char *options,
		 struct gaslink_dev **dev);

/* Like gaslink_open(), on a line that is already open. Several instruments can share the line. */
int gaslink_open_on(struct gaslink_line *line, const char *model, int address,
		    struct gaslink_dev **dev);

/* Close an instrument, end its watch, and release its line. */
void gaslink_close(struct gaslink_dev *dev);

/* Return an instrument's model, its current address, or its line. Do not close that line. */
const char *gaslink_dev_model(const struct gaslink_dev *dev);
int gaslink_dev_address(const struct gaslink_dev *dev);
struct gaslink_line *gaslink_dev_line(const struct gaslink_dev *dev);

/* Return 1 if the driver polls the instrument, or 0 if the library does. Nothing is sent. */
int gaslink_dev_is_polled(struct gaslink_dev *dev);

/* Return the current line and address as text, such as "/dev/ttyUSB0 (9600 8N1), address 1". */
const char *gaslink_dev_where(struct gaslink_dev *dev);

/*
 * Set the password for a protected XgardIQ, or clear it with NULL. Each later
 * change unlocks the instrument first and locks it afterwards, even if the change
 * fails. Nothing is sent by this call.
 */
int gaslink_use_password(struct gaslink_dev *dev, const char *password);

/*
 * Read an instrument's identity, as one record:
 *
 *   model, address, protocol
 *   line, speed, format              the line's path and settings
 *   serial_number, firmware_version  if the instrument reports them
 *   gas_name, gas_unit, gas_range    if the instrument names its gas
 */
int gaslink_identify(struct gaslink_dev *dev, struct gaslink_record **record);

/* ---- Readings ---- */

/*
 * Get a reading. If the driver polls the instrument, this is the driver's newest
 * sample, and nothing is sent. The call then waits only for the driver's first
 * poll, or for the first poll after a change that was made through @dev.
 * Otherwise the library polls the instrument, with the same code as the driver.
 *
 * The call also succeeds if the instrument does not answer. The reading is then
 * offline, no channel has a value, and gaslink_error() gives the cause. If the
 * instrument has never answered, the reading has no channels.
 */
int gaslink_read(struct gaslink_dev *dev, struct gaslink_reading **reading);

/*
 * Like gaslink_read(), but with fewer requests when the library polls. The
 * reading has the state, the alarms, the conditions, the main channel, and the
 * @count channels named in @labels. Other channels may have the error -ENODATA.
 * An unknown label is ignored. Use gaslink_read() for the serial number, the
 * firmware version and the alarm levels; here they may be missing or differ.
 */
int gaslink_read_channels(struct gaslink_dev *dev, const char *const *labels, size_t count,
			  struct gaslink_reading **reading);

/**
 * gaslink_watch() - receive an instrument's readings in an event loop
 * @dev: the instrument
 * @period_ms: the polling period, or 0 for one second. It applies only if the
 *	library polls, which it then does in a thread of its own.
 *
 * Whenever the returned descriptor is readable, call gaslink_read_next() until
 * it returns -EAGAIN. Do not read or close the descriptor. It is closed by
 * gaslink_close(), and by the next gaslink_watch() for @dev.
 *
 * Return: a file descriptor for poll(2), or a negative errno.
 */
int gaslink_watch(struct gaslink_dev *dev, unsigned int period_ms);

/*
 * Get the next reading of a watched instrument. Never blocks. Returns -EAGAIN if
 * there is no reading yet, -EINVAL if the instrument is not watched, and -ENODEV
 * after the last reading of a line that was unplugged or detached.
 */
int gaslink_read_next(struct gaslink_dev *dev, struct gaslink_reading **reading);

/*
 * Like gaslink_watch() and gaslink_read_next(), for all present and future
 * instruments of a port. This counts as one watch towards the port's limit. A
 * line cannot be used for both this watch and gaslink_monitor().
 * gaslink_line_watch() returns -EOPNOTSUPP for a plain tty, and if the driver is
 * too old to provide samples.
 */
int gaslink_line_watch(struct gaslink_line *line);
int gaslink_line_read_next(struct gaslink_line *line, struct gaslink_reading **reading);

/* Free a reading, with its channels and details. gaslink_close() does not free it. */
void gaslink_reading_free(struct gaslink_reading *reading);

enum gaslink_state {
	GASLINK_STATE_OK,		/* measuring, possibly in alarm */
	GASLINK_STATE_WARMING_UP,	/* power-on, self-test or warm-up */
	GASLINK_STATE_MAINTENANCE,	/* inhibit, zero, calibration or test */
	GASLINK_STATE_FAULT,		/* cannot measure reliably */
	GASLINK_STATE_OFFLINE,		/* does not answer */
};

enum gaslink_state gaslink_reading_state(const struct gaslink_reading *reading);

/* Return "ok", "warming-up", "maintenance", "fault" or "offline". */
const char *gaslink_state_name(enum gaslink_state state);

/* The NAMUR NE 107 status, from best to worst. A gas alarm does not affect it. */
enum gaslink_health {
	GASLINK_HEALTH_GOOD = 1,
	GASLINK_HEALTH_MAINTENANCE_REQUIRED,
	GASLINK_HEALTH_OUT_OF_SPEC,
	GASLINK_HEALTH_FUNCTION_CHECK,
	GASLINK_HEALTH_FAILURE,
};

enum gaslink_health gaslink_reading_health(const struct gaslink_reading *reading);

/* Return "good", "maintenance-required", "out-of-specification", "function-check" or "failure". */
const char *gaslink_health_name(enum gaslink_health health);

/*
 * Return the active alarms: bit 0 for alarm 1, bit 1 for alarm 2. An alarm stays
 * set until a measurement clears it. On a port, this includes an alarm that the
 * driver saw before the instrument was opened.
 */
unsigned int gaslink_reading_alarms(const struct gaslink_reading *reading);

/*
 * Return 1 if an alarm that is not set is known to be absent. If the result is 0,
 * such an alarm is unknown, and must not be shown as "no alarm".
 */
int gaslink_reading_knows_alarms(const struct gaslink_reading *reading);

/* Return the name of the active condition at @index (from 0), or NULL past the last. */
const char *gaslink_reading_condition(const struct gaslink_reading *reading, size_t index);

/*
 * Return the channels, as a record with one field each. A field's name is the
 * channel's label, and its value is in a display unit such as ppm, %LEL, °C or V.
 * The first field is the main channel, which for a gas detector is the gas.
 */
const struct gaslink_record *gaslink_reading_channels(const struct gaslink_reading *reading);

/*
 * Return a record with further facts about a reading:
 *
 *   model
 *   time, age      when the sample was taken, and how many seconds before the call
 *                  that returned the reading
 *   sampled_ms     CLOCK_BOOTTIME when the sample was taken
 *   judged_ms      CLOCK_BOOTTIME when its state and values were evaluated
 *   channel_mask   bit N is set if the instrument has IIO channel number N
 *   missed         for a watch: the changes dropped before this reading, because the
 *                  program read too slowly
 *   missed_alarms  the bits of the alarms that were set in those changes
 *
 * If they are known, the record also has serial_number, firmware_version,
 * gas_name, alarm1_level and alarm2_level. If the driver polls, it has address,
 * label and deleted, which is 1 in the last reading of a removed instrument.
 */
const struct gaslink_record *gaslink_reading_details(const struct gaslink_reading *reading);

/**
 * gaslink_iio_unit() - convert an IIO channel's value to a display unit
 * @id: the channel's id, as libiio gives it, such as "temp0"
 * @display_unit: the channel's display_unit attribute, or NULL if it has none
 * @factor: receives the factor; raw * scale * factor is the value in the display unit
 *
 * Return: the unit, such as "ppm" or "°C". NULL, with a factor of 1, for a count
 * channel, whose unit attribute names its unit.
 */
const char *gaslink_iio_unit(const char *id, const char *display_unit, double *factor);

/* ---- Alarms, clock and event logs ---- */

/*
 * Get or set the level of alarm 1 or 2, in the unit of the gas channel. Some
 * instruments store the level as a whole percentage of their range; for those, a
 * level between two steps is refused. On an XgardIQ, the level at which the alarm
 * clears is changed in the same proportion.
 */
int gaslink_get_alarm(struct gaslink_dev *dev, unsigned int alarm, double *level);
int gaslink_set_alarm(struct gaslink_dev *dev, unsigned int alarm, double level);

/* Like gaslink_set_alarm(), with the @flags of gaslink_set(). */
int gaslink_change_alarm(struct gaslink_dev *dev, unsigned int alarm, double level,
			 unsigned int flags);

/* Acknowledge latched alarms. */
int gaslink_acknowledge(struct gaslink_dev *dev);

/*
 * Get or set the instrument's clock, in seconds since 1970. Instruments have no
 * time zone, and the library treats their clocks as UTC.
 */
int gaslink_get_clock(struct gaslink_dev *dev, int64_t *seconds);
int gaslink_set_clock(struct gaslink_dev *dev, int64_t seconds);

/**
 * gaslink_read_events() - read an instrument's event logs
 * @dev: the instrument
 * @log: "warning", "alarm", "fault", "maintenance" or "calibration", or NULL for all logs
 * @chain: receives one record for each event, or NULL if there are no events
 *
 * Up to ten events of each log are read, the newest first. A record has the
 * fields log, index (0 for the newest), time, run_time (in seconds) and detail,
 * which may be empty.
 *
 * Return: 0, or a negative errno.
 */
int gaslink_read_events(struct gaslink_dev *dev, const char *log, struct gaslink_record **chain);

/* ---- Settings and actions ---- */

/* The flags of a parameter, from gaslink_param_flags() */
#define GASLINK_READABLE	0x01	/* a setting for gaslink_get() */
#define GASLINK_WRITABLE	0x02	/* a setting for gaslink_set() */
#define GASLINK_ACTION		0x04	/* an action for gaslink_do() */
#define GASLINK_SAVED		0x08	/* belongs in a saved configuration */
#define GASLINK_SECRET		0x10	/* must not be shown, logged or put on a command line */
#define GASLINK_DANGEROUS	0x20	/* needs GASLINK_CONFIRMED */
#define GASLINK_CUTS_LINK	0x40	/* changes the instrument's address, speed or format */
#define GASLINK_OPTIONAL	0x80	/* an argument or option that may be omitted */

/*
 * Return a model's setting or action at @index (from 0), or NULL past the last.
 * Parameters are valid until the program ends.
 */
const struct gaslink_param *gaslink_param_at(const char *model, size_t index);

/* Return a setting or action by name. On NULL, gaslink_error() suggests a similar name. */
const struct gaslink_param *gaslink_param_find(const char *model, const char *name);

/* Return a parameter's name, its help text for users, its type, or its flags. */
const char *gaslink_param_name(const struct gaslink_param *param);
const char *gaslink_param_help(const struct gaslink_param *param);
enum gaslink_type gaslink_param_type(const struct gaslink_param *param);
unsigned int gaslink_param_flags(const struct gaslink_param *param);

/*
 * Return a parameter's unit, or "" if it has none. "gas" means that the unit
 * depends on the instrument; the field from gaslink_get() has the actual unit.
 */
const char *gaslink_param_unit(const struct gaslink_param *param);

/* Get the limits of a number, or of the length of a text. Returns -ENODATA if there are none. */
int gaslink_param_range(const struct gaslink_param *param, double *min, double *max);

/* Return the name at @index of a GASLINK_TYPE_CHOICE or _FLAGS, or NULL past the last. */
const char *gaslink_param_choice(const struct gaslink_param *param, size_t index);

/* Return an action's argument at @index, or NULL past the last. */
const struct gaslink_param *gaslink_param_arg(const struct gaslink_param *param, size_t index);

/* Return the commands or the register in the maker's manual: "138/139", "$3D/$3F" or "0x18". */
const char *gaslink_param_source(const struct gaslink_param *param);

/* A buffer of this size holds the text of any setting. */
#define GASLINK_TEXT_MAX	1024

/**
 * gaslink_param_check() - validate a value, without an instrument
 * @param: a writable setting, an argument or an option
 * @value: the value, as text
 * @buf: NULL, or receives the value in normal form
 * @size: the size of @buf
 *
 * The normal form is the text that gaslink_get() would return after @value had
 * been written, so two values are equal if their normal forms are equal. The
 * exception is a gas level with a unit. It is returned unchanged, because
 * converting it requires the instrument's unit.
 *
 * Return: 0, -EINVAL, or -ENOBUFS if @buf is too small.
 */
int gaslink_param_check(const struct gaslink_param *param, const char *value,
			char *buf, size_t size);

/*
 * Read the @count settings in @names into one record. Settings that share a
 * command are read with one request. If @names is NULL, all readable settings are
 * read. In that case a setting that the instrument refuses has an error in its
 * field, and the call still succeeds.
 */
int gaslink_get(struct gaslink_dev *dev, const char *const *names, size_t count,
		struct gaslink_record **record);

/* Allow a GASLINK_DANGEROUS setting or action; the user has confirmed it. */
#define GASLINK_CONFIRMED	0x01
/* Validate the values and compare them with the instrument's, but write nothing. */
#define GASLINK_DRY_RUN		0x02
/*
 * Fail with -EDOM if alarm 1 would be set only after alarm 2, if an alarm would be
 * set in clean air, or if neither alarm of an oxygen sensor would signal lack of oxygen.
 */
#define GASLINK_CAUTIOUS	0x08

/**
 * gaslink_set() - change settings
 * @dev: the instrument
 * @names: the settings
 * @values: their new values, as text
 * @count: the number of settings
 * @flags: any of GASLINK_CONFIRMED, GASLINK_DRY_RUN and GASLINK_CAUTIOUS
 *
 * All values are validated before any is written. A setting that already has its
 * new value is not written. Settings that share a command are written together,
 * and readable settings are then read back.
 *
 * After a GASLINK_CUTS_LINK setting has changed, @dev uses the new address, speed
 * or format; show gaslink_dev_where() to the user. On a port, a change of speed
 * or format is refused.
 *
 * Return: the number of settings that differed, or a negative errno. After a
 * failure, gaslink_error() names the settings that had been written.
 */
int gaslink_set(struct gaslink_dev *dev, const char *const *names, const char *const *values,
		size_t count, unsigned int flags);

/**
 * gaslink_do() - run an action
 * @dev: the instrument
 * @action: the action's name
 * @args: its arguments as text, in the order of gaslink_param_arg()
 * @count: the number of arguments
 * @flags: GASLINK_CONFIRMED, or GASLINK_DRY_RUN to validate the arguments only
 * @result: NULL, or receives the values in the reply; for most actions, an empty record
 *
 * Unlike a procedure, an action is not undone. An inhibit that it sets stays set
 * until another action ends it, or until the instrument's own time limit.
 *
 * Return: 0, or a negative errno.
 */
int gaslink_do(struct gaslink_dev *dev, const char *action, const char *const *args,
	       size_t count, unsigned int flags, struct gaslink_record **result);

/* The size of a 7911's EEPROM, and of the writable part at its start */
#define GASLINK_EEPROM_SIZE	256
#define GASLINK_EEPROM_USER	73

/* Read or write @len bytes of a 7911's EEPROM. Written bytes are read back. */
int gaslink_eeprom_read(struct gaslink_dev *dev, size_t address, void *buf, size_t len);
int gaslink_eeprom_write(struct gaslink_dev *dev, size_t address, const void *buf, size_t len);

/* For gaslink_raw(): the request changes nothing, so it may be retried if its reply is lost. */
#define GASLINK_REPEATABLE	0x04
#define GASLINK_REPLY_MAX	512

/**
 * gaslink_raw() - send one request and receive its reply
 * @dev: the instrument
 * @command: a HART command, a 7911 command byte, or Modbus function 3, 4, 6 or 16
 * @data: the bytes that follow the command (in HART, the byte count), without the checksum
 * @len: the number of bytes, up to 255
 * @flags: GASLINK_REPEATABLE; GASLINK_CONFIRMED for the 7911's $49, which erases its firmware
 * @reply: a buffer of GASLINK_REPLY_MAX bytes; receives the same part of the reply,
 *	without the status bytes
 * @status: NULL, or receives the status. For HART, this is the response code * 256
 *	plus the device status. For a 7911 it is the status byte, and for Modbus 0.
 *
 * Return: the length of @reply, or a negative errno; -EREMOTEIO for an error reply.
 */
int gaslink_raw(struct gaslink_dev *dev, unsigned int command, const void *data, size_t len,
		unsigned int flags, void *reply, unsigned int *status);

/* ---- Guided procedures ---- */

enum gaslink_procedure {
	GASLINK_ZERO,
	GASLINK_CALIBRATE,
	GASLINK_BUMP,		/* bump test or gas check */
	GASLINK_LOOP_TEST,	/* set the 4-20 mA output to a fixed current for a time */
};

enum gaslink_step {
	GASLINK_STEP_PROGRESS,	/* information only */
	GASLINK_STEP_APPLY,	/* a prompt to apply the gas that the text names */
	GASLINK_STEP_REMOVE,	/* a prompt to remove the gas, or to end the loop test */
	GASLINK_STEP_CLEARING,	/* information only: waiting for the gas to clear */
};

enum gaslink_answer {
	GASLINK_GO,		/* continue; at a prompt, the user has done what was asked */
	GASLINK_WAIT,		/* at a prompt: the user is not ready, so call again */
	GASLINK_STOP,		/* cancel the procedure */
};

/**
 * typedef gaslink_progress_fn - called about twice a second during a procedure
 * @context: as given to gaslink_job_run()
 * @step: the kind of step
 * @text: a sentence for the user, which does not change during a step
 * @percent: the progress of the step, or -1 if that is not known
 * @gas: the current reading, or NULL; valid only during the call
 *
 * Do not block for more than a minute. Return GASLINK_WAIT instead, so that the
 * library can renew an inhibit before the instrument ends it.
 *
 * Return: how to proceed.
 */
typedef enum gaslink_answer (*gaslink_progress_fn)(void *context, enum gaslink_step step,
						   const char *text, int percent,
						   const struct gaslink_field *gas);

/*
 * Create a job, which is one run of a procedure. Nothing is sent. Returns
 * -EOPNOTSUPP if the model has no such procedure. Keep @dev open while the job is in use.
 */
int gaslink_job_new(struct gaslink_dev *dev, enum gaslink_procedure procedure,
		    struct gaslink_job **job);
void gaslink_job_free(struct gaslink_job *job);

/* Return the job's option at @index, or NULL past the last. They depend on model and procedure. */
const struct gaslink_param *gaslink_job_option(const struct gaslink_job *job, size_t index);

/*
 * Set an option. The value is validated at once, as far as that is possible
 * without the instrument. The main options are:
 *
 *   level                           the concentration of the test gas, by default the
 *                                   instrument's calibration level; mA for a loop test
 *   hexane, propane, co2, co, no    the test gases of a 7911, instead of level
 *   timeout, clear_timeout, settle  times, in seconds
 *   tolerance, max_correction,      limits, in percent
 *   max_zero, stability
 */
int gaslink_job_set(struct gaslink_job *job, const char *name, const char *value);

/*
 * Check the options and the instrument, with read requests only. Unless @text is
 * NULL, it receives a few sentences for the user, which say what the job will do
 * and what gas is needed. The text belongs to the job. Planning again frees the
 * chains from gaslink_job_preview() and gaslink_job_undo().
 */
int gaslink_job_plan(struct gaslink_job *job, const char **text);

/*
 * After gaslink_job_plan(): return a chain like that of gaslink_job_report(), with
 * the levels and limits but no readings. The chain belongs to the job.
 */
const struct gaslink_record *gaslink_job_preview(const struct gaslink_job *job);

/*
 * After gaslink_job_plan(): list what would stay set on the instrument if the
 * program were killed during the run. Returns NULL if nothing would. The chain
 * belongs to the job, and has one record for each item:
 *
 *   name, text        the item, and a sentence about it for the user
 *   action, argument  the gaslink_do() that undoes the item, with GASLINK_CONFIRMED;
 *                     an argument of "" means none. Or:
 *   setting, value    the gaslink_set() that undoes it
 */
const struct gaslink_record *gaslink_job_undo(const struct gaslink_job *job);

/*
 * Run the procedure, with or without an earlier gaslink_job_plan(). A job can be
 * run only once. If @progress is NULL, every prompt is answered with GASLINK_GO.
 * Returns 0 only if the procedure passed. A later step, such as undoing an inhibit,
 * can still fail; the result in gaslink_job_report() then says "passed".
 *
 * However the procedure ends, the library undoes any inhibit, fixed current,
 * pellistor saver and unlock that it set. If that fails, the call returns
 * -ENOTRECOVERABLE, and gaslink_error() says what is still set.
 */
int gaslink_job_run(struct gaslink_job *job, gaslink_progress_fn progress, void *context);

/*
 * Cancel a procedure. gaslink_job_run() finishes the current request, undoes what
 * it set, and returns -ECANCELED. Safe in a signal handler and from another thread.
 */
void gaslink_job_cancel(struct gaslink_job *job);

/*
 * Return the report of a run, however the run ended, or NULL before a run. The
 * chain belongs to the job. Its first record is the summary:
 *
 *   time, duration  when the run ended, and how many seconds it took
 *   model, serial_number, gas_name
 *   procedure       "zero", "calibrate", "bump" or "loop_test"
 *   level           the test gas
 *   before, after   the readings in the test gas, before and after an adjustment;
 *                   either may have no value. In a bump test they are the same.
 *   response_time   T90, in seconds
 *   result          "passed", "failed", "cancelled" or "unknown"
 *   message         the cause of a failure, or remarks for the user
 *   widened         the options that made a limit wider than its default
 *   left            how the sensor was left: "unchanged", "adjusted", "unproved"
 *                   (possibly adjusted, and not confirmed by a reading) or "miscalibrated"
 *   left_on         the items of gaslink_job_undo() that could not be undone, by name
 *
 * One record follows for each gas:
 *
 *   kind                     "gas"
 *   gas_name, channel        the gas, and the label of its channel
 *   level, before, after, response_time
 *   accept_low, accept_high  the limits for "before". Outside them nothing is adjusted,
 *                            but an IR700 or a TS4000H may already have taken its zero and span.
 *   pass_low, pass_high      the limits for "after"; no value if the instrument decides
 *
 * The remaining records, up to 400, are the response curve:
 *
 *   kind     "point"
 *   elapsed  seconds since the start of the run
 *   step     "prepare", "gas", "adjust", "check" or "clear"
 *   LABEL    the reading of each gas, named by the label of its channel
 */
const struct gaslink_record *gaslink_job_report(const struct gaslink_job *job);

/* ---- Monitoring frames ---- */

#define GASLINK_FRAME_SENT	0x01	/* sent by this machine */
#define GASLINK_FRAME_DAMAGED	0x02	/* failed its checks */
#define GASLINK_FRAME_REQUEST	0x04	/* a request from any master, not a reply or a burst */

/**
 * struct gaslink_frame - a frame on a line
 * @time_ns: nanoseconds since 1970
 * @flags: GASLINK_FRAME_*
 * @lost: frames dropped before this one, because the program read too slowly
 * @protocol: "hart", "7911" or "modbus"
 * @text: the decoded frame, as one line
 * @data: the frame's bytes, without HART preambles and with passwords blanked
 * @len: bytes in @data
 *
 * A frame is valid only during the callback. Later versions may add members at the end.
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
 * Set the callback for the line's frames, or remove it with NULL. @show is called
 * during gaslink_listen(), and during this program's own requests.
 */
int gaslink_monitor(struct gaslink_line *line, gaslink_frame_fn show, void *context);

/**
 * gaslink_listen() - wait for frames, and pass them to the callback of gaslink_monitor()
 * @line: the line. A plain tty needs the protocol option, or an open instrument.
 * @timeout_ms: the longest time to wait for a frame, or -1 for no limit
 *
 * Nothing is sent. The call returns as soon as it has passed on at least one frame.
 *
 * Return: the number of frames, which is 0 after a time-out; -EINTR after a
 * signal; or another negative errno.
 */
int gaslink_listen(struct gaslink_line *line, int timeout_ms);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif /* GASLINK_H */
