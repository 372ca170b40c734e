/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/*
 * /dev/gaslinkN: raw access to one serial line of gas instruments.
 *
 * Every structure has the same layout for 32- and 64-bit callers. Padding and
 * reserved fields must be zero, else the call fails with EINVAL. Every call
 * fails with ENODEV once the port has gone.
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
/* Frames kept for a monitor that does not read; newer ones are dropped. */
#define GASLINK_IOC_BACKLOG		64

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
 * the instrument until GASLINK_IOC_RELEASE, close() or the end of the time.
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

#define GASLINK_IOC_MAGIC	0xB9

#define GASLINK_IOC_INFO	_IOR(GASLINK_IOC_MAGIC, 0x40, struct gaslink_ioc_info)
/* These three need a file that is open for writing (EBADF). */
#define GASLINK_IOC_REQUEST	_IOWR(GASLINK_IOC_MAGIC, 0x41, struct gaslink_ioc_request)
#define GASLINK_IOC_HOLD	_IOW(GASLINK_IOC_MAGIC, 0x42, struct gaslink_ioc_hold)
#define GASLINK_IOC_RELEASE	_IO(GASLINK_IOC_MAGIC, 0x43)
/* From now on read() and poll() deliver the line's frames, whole records only. */
#define GASLINK_IOC_MONITOR	_IO(GASLINK_IOC_MAGIC, 0x44)

#endif /* _UAPI_LINUX_GASLINK_H */
