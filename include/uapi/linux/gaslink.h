/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/*
 * /dev/gaslinkN: the samples of one serial line's gas instruments, and raw
 * access to the line.
 *
 * Every structure has the same layout for 32- and 64-bit callers. Padding and
 * reserved fields must be zero, else the call fails with EINVAL. Every call
 * fails with ENODEV once the port has gone, and with ENOTTY if the driver is
 * too old to know it.
 */
#ifndef _UAPI_LINUX_GASLINK_H
#define _UAPI_LINUX_GASLINK_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define GASLINK_IOC_PROTO_NONE		0
#define GASLINK_IOC_PROTO_HART		1
#define GASLINK_IOC_PROTO_7911		2
#define GASLINK_IOC_PROTO_MODBUS	3

#define GASLINK_IOC_MAX_DATA		255
#define GASLINK_IOC_MAX_TIMEOUT_MS	30000
#define GASLINK_IOC_MAX_HOLD_MS		5000
/* Limits for each port; past them a call fails with EAGAIN. */
#define GASLINK_IOC_MAX_QUEUED		32
#define GASLINK_IOC_MAX_MONITORS	8
#define GASLINK_IOC_MAX_WATCHES		64
/* Frames kept for a monitor that does not read; newer ones are dropped. */
#define GASLINK_IOC_BACKLOG		64
/* Changes kept for a watch that does not read; newer ones are counted as lost. */
#define GASLINK_IOC_WATCH_BACKLOG	128

/**
 * struct gaslink_ioc_info - a port's line
 * @speed: bits a second
 * @protocol: GASLINK_IOC_PROTO_*; NONE while the port has no instrument
 * @data_bits: 5 to 8
 * @parity: 'N', 'E' or 'O'
 * @stop_bits: 1 or 2
 * @tty: name of the tty or serdev device
 * @reserved: zero
 */
struct gaslink_ioc_info {
	__u32 speed;
	__u8 protocol;
	__u8 data_bits;
	__u8 parity;
	__u8 stop_bits;
	char tty[32];
	__u32 reserved[6];
};

/* The request changes nothing, so it may be sent again if the reply is lost. */
#define GASLINK_IOC_READ		(1 << 0)
/* Try once only, even a read. */
#define GASLINK_IOC_ONCE		(1 << 1)
/* HART: address the frame by @unique. */
#define GASLINK_IOC_LONG		(1 << 2)

/**
 * struct gaslink_ioc_request - one request and its reply
 * @protocol: GASLINK_IOC_PROTO_*; EPROTOTYPE if the port speaks another
 * @address: HART polling address (for long frames too), Modbus address, or 0
 * @command: HART command, 7911 command byte, or Modbus function 3, 4, 6 or 16
 * @preambles: HART: 5 to 20, or 0 for 20
 * @unique: HART long address; the master and burst bits are ignored
 * @padding: zero
 * @len: bytes in @data
 * @flags: GASLINK_IOC_READ, GASLINK_IOC_ONCE, GASLINK_IOC_LONG
 * @timeout_ms: time for the reply to begin, or 0 for the command's own
 * @time_ns: out: CLOCK_BOOTTIME when the reply ended
 * @reply_len: out: bytes in @reply
 * @code: out: HART response code, Modbus exception, 0x15 for a 7911 NAK, or 0
 * @status: out: HART device status or 7911 status byte
 * @tries: out: times that the request went out. It is set on failure too: if
 *	it is 0 the instrument saw nothing, else a write's outcome is unknown
 * @padding2: zero
 * @reserved: zero
 * @data: what follows the command (and HART's byte count) on the wire
 * @reply: out: the same part of the reply, without status and check bytes
 *
 * A reply that carries an error code is a success. Failures are ETIMEDOUT (no
 * reply), EBADMSG (a damaged one), ECOMM (the instrument received the request
 * damaged), EBUSY (it stayed busy), EPROTO (other traffic fills the line),
 * ETIME (the caller's hold on this address ran out), EAGAIN and EINTR.
 */
struct gaslink_ioc_request {
	__u8 protocol;
	__u8 address;
	__u8 command;
	__u8 preambles;
	__u8 unique[5];
	__u8 padding;
	__u16 len;
	__u32 flags;
	__u32 timeout_ms;
	__u16 reply_len;
	__u8 code;
	__u8 status;
	__aligned_u64 time_ns;
	__u8 tries;
	__u8 padding2[3];
	__u32 reserved[7];
	__u8 data[256];
	__u8 reply[512];
};

/**
 * struct gaslink_ioc_hold - keep an instrument to this open file for a while
 * @duration_ms: 1 to GASLINK_IOC_MAX_HOLD_MS
 * @address: as in a request
 * @padding: zero
 * @reserved: zero
 *
 * The call waits its turn. Then neither the poller nor another file reaches
 * the instrument until GASLINK_IOC_RELEASE, close() or the end of the time,
 * unless this file waits for a sample (see struct gaslink_ioc_query).
 * After the time ran out, requests to the address fail with ETIME until
 * GASLINK_IOC_RELEASE. A file has one hold at most (EALREADY).
 */
struct gaslink_ioc_hold {
	__u32 duration_ms;
	__u8 address;
	__u8 padding[3];
	__u32 reserved[2];
};

/* We sent it. */
#define GASLINK_IOC_FRAME_SENT		(1 << 0)
/* It failed its check; the data of such a HART frame is blanked. */
#define GASLINK_IOC_FRAME_DAMAGED	(1 << 1)

/**
 * struct gaslink_ioc_frame - what read() returns after GASLINK_IOC_MONITOR
 * @time_ns: CLOCK_BOOTTIME at the start of a frame sent, the end of one heard
 * @lost: frames dropped before this one because the backlog was full
 * @len: bytes in @data
 * @protocol: GASLINK_IOC_PROTO_*
 * @flags: GASLINK_IOC_FRAME_*
 * @data: the frame, without HART preambles and with passwords blanked
 */
struct gaslink_ioc_frame {
	__aligned_u64 time_ns;
	__u32 lost;
	__u16 len;
	__u8 protocol;
	__u8 flags;
	__u8 data[528];
};

#define GASLINK_IOC_STATE_OK		0
#define GASLINK_IOC_STATE_WARMING_UP	1
#define GASLINK_IOC_STATE_MAINTENANCE	2
#define GASLINK_IOC_STATE_FAULT		3
#define GASLINK_IOC_STATE_OFFLINE	4

/* NAMUR NE 107's summary */
#define GASLINK_IOC_HEALTH_GOOD			1
#define GASLINK_IOC_HEALTH_MAINTENANCE_REQUIRED	2
#define GASLINK_IOC_HEALTH_OUT_OF_SPEC		3
#define GASLINK_IOC_HEALTH_FUNCTION_CHECK	4
#define GASLINK_IOC_HEALTH_FAILURE		5

#define GASLINK_IOC_MAX_CHANNELS	24
#define GASLINK_IOC_ALARMS		2

/* The value is withheld unless the instrument is measuring. */
#define GASLINK_IOC_CHANNEL_GAS		(1 << 0)
/* The size of a count is not known: @unit is empty and @exponent is 0. */
#define GASLINK_IOC_CHANNEL_UNSCALED	(1 << 1)

/**
 * struct gaslink_ioc_channel - one value, which is @raw * 10 ^ @exponent of @unit
 * @time_ns: when its reply ended, or 0 with @error. Not all are read in every poll.
 * @raw: as the IIO channel's _raw; INT32_MIN with @error
 * @error: 0, or the positive errno that reading _raw gives: EAGAIN (warming up),
 *	EBUSY (maintenance), EIO (fault) or ETIMEDOUT (offline, or too old)
 * @flags: GASLINK_IOC_CHANNEL_*
 * @exponent: the IIO channel's _scale, as a power of ten
 * @index: its number in the device tree binding, which is fixed for the model
 * @reserved: zero
 * @label: as the IIO channel's _label
 * @unit: IIO's unit for the quantity: "%vol", "m°C", "mV", "mA", "kPa", "rad/s",
 *	"rad", "m", "m/s", "Ω", "nF", "S/m", "µg/m³", "pH", "J" or "mW". For a
 *	quantity that IIO has no type for, the instrument's own, such as "%LEL".
 * @display_unit: the unit that the instrument shows, such as "ppm"; may be empty
 */
struct gaslink_ioc_channel {
	__aligned_u64 time_ns;
	__s32 raw;
	__u32 error;
	__u16 flags;
	__s8 exponent;
	__u8 index;
	__u32 reserved[3];
	char label[32];
	char unit[40];
	char display_unit[40];
};

/* The instrument has told the level. Without this, @on and @off are 0. */
#define GASLINK_IOC_LEVEL_KNOWN		(1 << 0)
/* The alarm sets when the gas falls, as for lack of oxygen. */
#define GASLINK_IOC_LEVEL_FALLING	(1 << 1)

/**
 * struct gaslink_ioc_level - an alarm's thresholds, in counts of the first channel
 * @on: where the alarm sets
 * @off: where it clears
 * @flags: GASLINK_IOC_LEVEL_*
 * @reserved: zero
 */
struct gaslink_ioc_level {
	__s32 on;
	__s32 off;
	__u32 flags;
	__u32 reserved;
};

/* The instrument has given a sample. Until then it is offline and has no channels. */
#define GASLINK_IOC_SAMPLE_IDENTIFIED	(1 << 0)
/* The gas values that have no error are measurements. */
#define GASLINK_IOC_SAMPLE_MEASURING	(1 << 1)
/* The instrument has alarms. */
#define GASLINK_IOC_SAMPLE_HAS_ALARMS	(1 << 2)
/* Only from read(): how things stood at @judged_ns. A newer record follows. */
#define GASLINK_IOC_SAMPLE_PAST		(1 << 3)
/* Only from read(): the instrument has been deleted, or the port has gone. It is offline. */
#define GASLINK_IOC_SAMPLE_GONE		(1 << 4)
/* An alarm that is not set is known to be absent. */
#define GASLINK_IOC_SAMPLE_ALARMS_KNOWN	(1 << 5)

/**
 * struct gaslink_ioc_sample - all that the driver knows of one instrument
 * @time_ns: when the reply with the gas ended or the last poll failed; 0 before either
 * @taken_ns: the poll that read the gas, or failed, began no earlier than this
 * @judged_ns: the time at which state and values were judged, as sysfs judges them
 * @period_ns: how often the instrument is really polled; 0 until it is identified
 * @id: not 0, and differs for each instrument that is added to the port
 * @polls: counts the instrument's samples and failed polls, and wraps
 * @changes: counts its changes, and wraps. A change is one of state, alarms,
 *	conditions, levels, identity, the set of channels, or @flags but for PAST.
 * @lost: only from read(): changes at this address, since its last record, for
 *	which the backlog had no room
 * @flags: GASLINK_IOC_SAMPLE_*
 * @address: as in a request
 * @state: GASLINK_IOC_STATE_*
 * @alarms: bit 0 for alarm 1, bit 1 for alarm 2. Only a measurement clears one.
 * @lost_alarms: the alarms that were set in any of the @lost changes
 * @num_channels: entries in @channels; the first is the main one
 * @health: GASLINK_IOC_HEALTH_*
 * @reserved: zero
 * @levels: of the alarms
 * @model: such as "xgardiq"
 * @label: from new_device or the device tree, cut short if need be; or empty
 * @gas_name: empty if the instrument has none, like the next two
 * @serial_number: the instrument's
 * @firmware_version: the instrument's
 * @channels: those that the instrument has
 * @conditions: as error_status: the active ones' names, with a space between them
 *
 * Times are CLOCK_BOOTTIME. Texts end with a NUL. A later driver may give a
 * meaning to reserved fields and flags, where zero will mean "not told".
 */
struct gaslink_ioc_sample {
	__aligned_u64 time_ns;
	__aligned_u64 taken_ns;
	__aligned_u64 judged_ns;
	__aligned_u64 period_ns;
	__u32 id;
	__u32 polls;
	__u32 changes;
	__u32 lost;
	__u32 flags;
	__u8 address;
	__u8 state;
	__u8 alarms;
	__u8 lost_alarms;
	__u32 num_channels;
	__u32 health;
	__u32 reserved[66];
	struct gaslink_ioc_level levels[GASLINK_IOC_ALARMS];
	char model[32];
	char label[128];
	char gas_name[40];
	char serial_number[40];
	char firmware_version[40];
	struct gaslink_ioc_channel channels[GASLINK_IOC_MAX_CHANNELS];
	char conditions[4096];
};

/* For @after_ns: the moment of the call. */
#define GASLINK_IOC_NOW			(~0ULL)
/* A file that is not open for writing gets a poll no sooner than this after the last. */
#define GASLINK_IOC_MIN_POLL_GAP_MS	1000

/**
 * struct gaslink_ioc_query - ask for an instrument's newest sample
 * @sample: points to a struct gaslink_ioc_sample, which is filled in
 * @after_ns: 0 for the sample that there is, which sends nothing and never waits.
 *	Else GASLINK_IOC_NOW or a past time, which the sample's @taken_ns must reach.
 * @timeout_ms: how long to wait for that, up to GASLINK_IOC_MAX_TIMEOUT_MS
 * @channels: a bit for the index of each further channel that must be read after
 *	@after_ns, if the instrument has it. This needs write access (EBADF).
 * @address: as in a request
 * @padding: zero
 * @reserved: zero
 *
 * If the sample is too old for @after_ns, the next poll is brought forward,
 * even with a @timeout_ms of 0. An instrument that does not answer is probed no
 * sooner than usual, and a poll that fails gives an offline sample, which is a
 * success. While a file waits here, its own hold does not stop the polling.
 *
 * Failures are ENXIO (the driver does not poll this address, or no longer),
 * ETIMEDOUT (@sample is filled in, but is too old for @after_ns) and EINTR.
 */
struct gaslink_ioc_query {
	__aligned_u64 sample;
	__aligned_u64 after_ns;
	__u32 timeout_ms;
	__u32 channels;
	__u8 address;
	__u8 padding[3];
	__u32 reserved[3];
};

/* All of the port's instruments, present and future. @address must be 0. */
#define GASLINK_IOC_WATCH_ALL		(1 << 0)
/* New samples too, not only changes. A slow reader gets just the newest. */
#define GASLINK_IOC_WATCH_SAMPLES	(1 << 1)

/**
 * struct gaslink_ioc_watch - have read() and poll() deliver an instrument's samples
 * @flags: GASLINK_IOC_WATCH_*
 * @address: as in a request; ENXIO if the driver does not poll it now
 * @padding: zero
 * @reserved: zero
 *
 * Each call adds to what the file watches. An address stays watched when its
 * instrument is deleted and another is added. read() gives whole records of
 * struct gaslink_ioc_sample: one for each instrument at the start, then one
 * for each change, in order. An instrument's last record is always judged at
 * the time of the read(). Once the port has gone, read() gives the records that
 * are left before it fails with ENODEV.
 *
 * If the record of a deletion was lost, the one that says so has only @address,
 * @state, @health, @alarms, @flags, @judged_ns, @lost and @lost_alarms.
 */
struct gaslink_ioc_watch {
	__u32 flags;
	__u8 address;
	__u8 padding[3];
	__u32 reserved[4];
};

#define GASLINK_IOC_MAGIC	0xB9

#define GASLINK_IOC_INFO	_IOR(GASLINK_IOC_MAGIC, 0x40, struct gaslink_ioc_info)
/* These three need a file that is open for writing (EBADF). */
#define GASLINK_IOC_REQUEST	_IOWR(GASLINK_IOC_MAGIC, 0x41, struct gaslink_ioc_request)
#define GASLINK_IOC_HOLD	_IOW(GASLINK_IOC_MAGIC, 0x42, struct gaslink_ioc_hold)
#define GASLINK_IOC_RELEASE	_IO(GASLINK_IOC_MAGIC, 0x43)
/* From now on read() and poll() deliver the line's frames, whole records only. */
#define GASLINK_IOC_MONITOR	_IO(GASLINK_IOC_MAGIC, 0x44)
#define GASLINK_IOC_SAMPLE	_IOW(GASLINK_IOC_MAGIC, 0x45, struct gaslink_ioc_query)
/* A file is a monitor or a watch, not both (EBUSY). */
#define GASLINK_IOC_WATCH	_IOW(GASLINK_IOC_MAGIC, 0x46, struct gaslink_ioc_watch)

#endif /* _UAPI_LINUX_GASLINK_H */
