/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/*
 * /dev/gaslinkN: the samples of the gas instruments on one serial line (a
 * "port"), and raw access to that line.
 *
 * Every structure has the same layout for 32- and 64-bit callers. The padding
 * and reserved fields of an input must be zero, or the call fails with EINVAL.
 * Every ioctl fails with ENODEV after the port has been removed, and with ENOTTY
 * if the driver is too old to support it. All times are CLOCK_BOOTTIME.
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
/* Limits per port. A call that would exceed one fails with EAGAIN. */
#define GASLINK_IOC_MAX_QUEUED		32
#define GASLINK_IOC_MAX_MONITORS	8
#define GASLINK_IOC_MAX_WATCHES		64
/* Unread frames queued for a monitor. Newer frames are dropped, and counted as lost. */
#define GASLINK_IOC_BACKLOG		64
/* Unread changes queued for a watch. Newer changes are dropped, and counted as lost. */
#define GASLINK_IOC_WATCH_BACKLOG	128

/**
 * struct gaslink_ioc_info - the settings of a port's line, from GASLINK_IOC_INFO
 * @speed: bits per second
 * @protocol: GASLINK_IOC_PROTO_*; NONE until an instrument or the device tree sets it
 * @data_bits: 5 to 8
 * @parity: 'N', 'E' or 'O'
 * @stop_bits: 1 or 2
 * @tty: the name of the tty or the serdev device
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

/* The request changes nothing in the instrument, so it is retried if it fails. */
#define GASLINK_IOC_READ		(1 << 0)
/* Do not retry the request, even with GASLINK_IOC_READ. */
#define GASLINK_IOC_ONCE		(1 << 1)
/* HART: send a long frame, addressed by @unique. */
#define GASLINK_IOC_LONG		(1 << 2)

/**
 * struct gaslink_ioc_request - one request and its reply, for GASLINK_IOC_REQUEST
 * @protocol: GASLINK_IOC_PROTO_*; the call fails with EPROTOTYPE if the port uses another
 * @address: the HART polling address (also for a long frame), the Modbus address,
 *	or 0 for a 7911
 * @command: a HART command, a 7911 command byte, or Modbus function 3, 4, 6 or 16
 * @preambles: HART: the number of preambles, 5 to 20; 0 means 20
 * @unique: HART: the long address; its master and burst bits are ignored
 * @padding: zero
 * @len: bytes in @data, up to GASLINK_IOC_MAX_DATA
 * @flags: any of GASLINK_IOC_READ, GASLINK_IOC_ONCE and GASLINK_IOC_LONG
 * @timeout_ms: how long to wait for the start of the reply, up to
 *	GASLINK_IOC_MAX_TIMEOUT_MS; 0 selects the default for the command
 * @reply_len: out: bytes in @reply
 * @code: out: the HART response code, the Modbus exception, 0x15 for a 7911's NAK, or 0
 * @status: out: the HART device status, or the 7911's status byte
 * @time_ns: out: when the reply ended
 * @tries: out: how many times the request was sent, also if the call fails. 0 means
 *	that the instrument received nothing. If a write was sent and the call
 *	fails, the outcome is unknown, unless the error is ECOMM.
 * @padding2: zero
 * @reserved: zero
 * @data: the bytes that follow the command (in HART, the byte count), without the checksum
 * @reply: out: the same part of the reply, without the status bytes
 *
 * The call succeeds if there is a valid reply, even one with an error in @code.
 * If a HART device replies that it is busy, the request is sent again, regardless
 * of @flags, for up to 3 s or @timeout_ms, whichever is longer. The same applies
 * to a Modbus request with GASLINK_IOC_READ. The errors are:
 *
 * - ETIMEDOUT: no reply
 * - EBADMSG: a damaged reply
 * - ECOMM: the instrument reports that the request arrived damaged
 * - EBUSY: the instrument kept replying that it is busy
 * - EPROTO: other traffic fills the line
 * - EIO: the UART's driver refused the bytes
 * - ETIME: this file's hold on @address has expired
 * - EINVAL: the request is not valid in the protocol
 * - EAGAIN: GASLINK_IOC_MAX_QUEUED requests are already waiting
 * - EINTR: a signal or a system suspend ended the call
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
 * struct gaslink_ioc_hold - exclusive access to one instrument, for GASLINK_IOC_HOLD
 * @duration_ms: 1 to GASLINK_IOC_MAX_HOLD_MS
 * @address: as in struct gaslink_ioc_request
 * @padding: zero
 * @reserved: zero
 *
 * The call is queued like a request, and returns when the hold begins. The hold
 * ends with GASLINK_IOC_RELEASE, with close(), or after @duration_ms. Until then,
 * other files' requests to the instrument wait. The driver does not poll the
 * instrument either, except while this file waits in GASLINK_IOC_SAMPLE.
 *
 * After a hold has expired, this file's requests to @address fail with ETIME until
 * it calls GASLINK_IOC_RELEASE. A file can have only one hold, expired or not; a
 * second fails with EALREADY.
 */
struct gaslink_ioc_hold {
	__u32 duration_ms;
	__u8 address;
	__u8 padding[3];
	__u32 reserved[2];
};

/* The driver sent the frame. */
#define GASLINK_IOC_FRAME_SENT		(1 << 0)
/* The frame failed its checks. In HART, the data of such a frame is blanked. */
#define GASLINK_IOC_FRAME_DAMAGED	(1 << 1)

/**
 * struct gaslink_ioc_frame - one frame, as read() returns it after GASLINK_IOC_MONITOR
 * @time_ns: the start of a frame that was sent, or the end of one that was received
 * @lost: frames dropped before this one, because the backlog was full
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

/* The NAMUR NE 107 status, as in the attribute "health" */
#define GASLINK_IOC_HEALTH_GOOD			1
#define GASLINK_IOC_HEALTH_MAINTENANCE_REQUIRED	2
#define GASLINK_IOC_HEALTH_OUT_OF_SPEC		3
#define GASLINK_IOC_HEALTH_FUNCTION_CHECK	4
#define GASLINK_IOC_HEALTH_FAILURE		5

#define GASLINK_IOC_MAX_CHANNELS	24
#define GASLINK_IOC_ALARMS		2

/* A gas channel, which has a value only while the instrument is measuring. */
#define GASLINK_IOC_CHANNEL_GAS		(1 << 0)
/* The scale is not known: @unit is empty and @exponent is 0. */
#define GASLINK_IOC_CHANNEL_UNSCALED	(1 << 1)

/**
 * struct gaslink_ioc_channel - one channel; its value is @raw * 10 ^ @exponent, in @unit
 * @time_ns: when the reply with this value ended, or 0 if @error is set. Slow
 *	channels are not read in every poll, so their times can be older.
 * @raw: the same as the IIO channel's _raw, or INT32_MIN if @error is set
 * @error: 0, or the positive errno that reading _raw gives: EAGAIN (warming up),
 *	EBUSY (maintenance), EIO (fault) or ETIMEDOUT (offline, or the value is too old)
 * @flags: GASLINK_IOC_CHANNEL_*
 * @exponent: the IIO channel's _scale, as a power of ten
 * @index: the IIO channel's number, which is fixed for the model. The device tree
 *	binding uses the same number.
 * @reserved: zero
 * @label: the same as the IIO channel's _label
 * @unit: IIO's unit for the quantity: "%vol", "m°C", "mV", "mA", "kPa", "rad/s",
 *	"rad", "m", "m/s", "Ω", "nF", "S/m", "µg/m³", "pH", "J" or "mW". If IIO has
 *	no type for the quantity, this is the instrument's unit, such as "%LEL".
 * @display_unit: the unit that the instrument displays, such as "ppm"; may be empty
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

/* The instrument has reported the level. Without this flag, @on and @off are 0. */
#define GASLINK_IOC_LEVEL_KNOWN		(1 << 0)
/* The alarm is set when the gas falls to the level, as for lack of oxygen. */
#define GASLINK_IOC_LEVEL_FALLING	(1 << 1)

/**
 * struct gaslink_ioc_level - an alarm's thresholds, in raw counts of the first channel
 * @on: the level at which the alarm is set
 * @off: the level at which the alarm is cleared
 * @flags: GASLINK_IOC_LEVEL_*
 * @reserved: zero
 */
struct gaslink_ioc_level {
	__s32 on;
	__s32 off;
	__u32 flags;
	__u32 reserved;
};

/* The instrument has been sampled at least once. Until then it is offline, with no channels. */
#define GASLINK_IOC_SAMPLE_IDENTIFIED	(1 << 0)
/* The instrument is measuring: each gas channel without an error holds a measurement. */
#define GASLINK_IOC_SAMPLE_MEASURING	(1 << 1)
/* The model reports alarms. */
#define GASLINK_IOC_SAMPLE_HAS_ALARMS	(1 << 2)
/* Only from read(): the record describes @judged_ns, and a newer record follows. */
#define GASLINK_IOC_SAMPLE_PAST		(1 << 3)
/* Only from read(): the instrument was deleted, or the port removed. The state is offline. */
#define GASLINK_IOC_SAMPLE_GONE		(1 << 4)
/* An alarm that is not set is known to be absent. Without this flag, it is unknown. */
#define GASLINK_IOC_SAMPLE_ALARMS_KNOWN	(1 << 5)

/**
 * struct gaslink_ioc_sample - the state and the values of one instrument
 * @time_ns: when the reply with the gas value ended, or when the last poll failed;
 *	0 until either has happened
 * @taken_ns: the start of the last poll that read the gas value or failed. The
 *	request for the gas was sent no earlier than this.
 * @judged_ns: when the state and the values were evaluated, by the same rules as in sysfs
 * @period_ns: the actual polling period; 0 until the instrument is identified
 * @id: a number, never 0, that differs for each instrument ever added to the port
 * @polls: the number of samples and failed polls so far; wraps around
 * @changes: the number of changes so far; wraps around. A change is a difference
 *	in the state, alarms, conditions, levels, identity or set of channels, or in
 *	the flags IDENTIFIED, MEASURING, HAS_ALARMS or GONE.
 * @lost: only from read(): the changes at this address that were dropped since its
 *	previous record, because the backlog was full
 * @flags: GASLINK_IOC_SAMPLE_*
 * @address: as in struct gaslink_ioc_request
 * @state: GASLINK_IOC_STATE_*
 * @alarms: bit 0 for alarm 1, bit 1 for alarm 2. Only a measurement clears an alarm.
 * @lost_alarms: the alarms that were set in any of the @lost changes
 * @num_channels: entries in @channels
 * @health: GASLINK_IOC_HEALTH_*
 * @reserved: zero
 * @levels: the levels of alarms 1 and 2
 * @model: the model, such as "xgardiq"
 * @label: from new_device or the device tree, truncated to fit; may be empty
 * @gas_name: the name of the gas; empty if the instrument reports none
 * @serial_number: the instrument's serial number; empty if it reports none
 * @firmware_version: the instrument's firmware version; empty if it reports none
 * @channels: the instrument's channels. The first is the main channel, which for a
 *	gas detector is the gas.
 * @conditions: the names of the active conditions, separated by spaces, as in the
 *	attribute "error_status"
 *
 * Strings are UTF-8, and end with a NUL. A later driver may use the reserved
 * fields and the unused flags; zero will then mean "not reported".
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

/* For @after_ns: the time of the call. */
#define GASLINK_IOC_NOW			(~0ULL)
/* A poll that a read-only file requests starts at least this long after the previous poll. */
#define GASLINK_IOC_MIN_POLL_GAP_MS	1000

/**
 * struct gaslink_ioc_query - the argument of GASLINK_IOC_SAMPLE
 * @sample: the address of a struct gaslink_ioc_sample, which receives the newest sample
 * @after_ns: 0 to return the current sample, without sending or waiting. Otherwise
 *	GASLINK_IOC_NOW or a past time; the call then waits for a sample whose
 *	@taken_ns is at or after that time. A future time fails with EINVAL.
 * @timeout_ms: the longest time to wait, up to GASLINK_IOC_MAX_TIMEOUT_MS
 * @channels: further channels that must be read after @after_ns, as a mask of their
 *	indexes. Channels that the instrument lacks are ignored. Unless the mask is 0,
 *	the file must be open for writing, or the call fails with EBADF.
 * @address: as in struct gaslink_ioc_request
 * @padding: zero
 * @reserved: zero
 *
 * If the current sample is older than @after_ns, the driver starts the next poll
 * early, even if @timeout_ms is 0. An offline instrument is not probed earlier than
 * usual. A failed poll also ends the wait: the call succeeds, and the sample is
 * offline. While a file waits here, its own hold does not block the poll.
 *
 * The errors are:
 *
 * - ENXIO: the driver has no instrument at @address, or it was deleted during the wait
 * - ETIMEDOUT: @sample has been filled in, but is older than @after_ns
 * - EINTR: a signal or a system suspend ended the wait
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

/* Watch all of the port's instruments, present and future. @address must be 0. */
#define GASLINK_IOC_WATCH_ALL		(1 << 0)
/* Deliver new samples as well as changes. A slow reader gets only the newest sample. */
#define GASLINK_IOC_WATCH_SAMPLES	(1 << 1)

/**
 * struct gaslink_ioc_watch - the argument of GASLINK_IOC_WATCH
 * @flags: GASLINK_IOC_WATCH_*
 * @address: as in struct gaslink_ioc_request. The call fails with ENXIO if the
 *	driver has no instrument at this address.
 * @padding: zero
 * @reserved: zero
 *
 * Each call adds to the set of addresses that the file watches. An address stays
 * in the set if its instrument is deleted and another is added.
 *
 * read() returns whole records of struct gaslink_ioc_sample: first one for each
 * instrument, then one for each change, in order. An instrument's last record is
 * always evaluated at the time of the read(). After the port has been removed,
 * read() returns the remaining records, and then fails with ENODEV.
 *
 * If the deletion of an instrument was among the dropped changes, the record that
 * reports it has only the fields address, state, health, alarms, flags, judged_ns,
 * lost and lost_alarms.
 */
struct gaslink_ioc_watch {
	__u32 flags;
	__u8 address;
	__u8 padding[3];
	__u32 reserved[4];
};

#define GASLINK_IOC_MAGIC	0xB9

#define GASLINK_IOC_INFO	_IOR(GASLINK_IOC_MAGIC, 0x40, struct gaslink_ioc_info)
/* The next three fail with EBADF unless the file is open for writing. */
#define GASLINK_IOC_REQUEST	_IOWR(GASLINK_IOC_MAGIC, 0x41, struct gaslink_ioc_request)
#define GASLINK_IOC_HOLD	_IOW(GASLINK_IOC_MAGIC, 0x42, struct gaslink_ioc_hold)
#define GASLINK_IOC_RELEASE	_IO(GASLINK_IOC_MAGIC, 0x43)
/* Make read() and poll() deliver the line's frames, as whole struct gaslink_ioc_frame. */
#define GASLINK_IOC_MONITOR	_IO(GASLINK_IOC_MAGIC, 0x44)
#define GASLINK_IOC_SAMPLE	_IOW(GASLINK_IOC_MAGIC, 0x45, struct gaslink_ioc_query)
/* A file can be a monitor or a watch, but not both; the second ioctl fails with EBUSY. */
#define GASLINK_IOC_WATCH	_IOW(GASLINK_IOC_MAGIC, 0x46, struct gaslink_ioc_watch)

#endif /* _UAPI_LINUX_GASLINK_H */
