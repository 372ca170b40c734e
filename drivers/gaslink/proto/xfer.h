/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* A request and its reply, in the one form that all three protocols share. */
#ifndef GASLINK_PROTO_XFER_H
#define GASLINK_PROTO_XFER_H

#include <linux/gaslink/portable.h>

enum gaslink_core_protocol {
	GL_PROTO_NONE,
	GL_PROTO_HART,
	GL_PROTO_7911,
	GL_PROTO_MODBUS,
};

#define GASLINK_XFER_MAX_DATA	255
/* The 7911 sends 255 bytes of EEPROM as 510. */
#define GASLINK_XFER_MAX_REPLY	512

/* The request changes nothing, so it is safe to repeat. */
#define GASLINK_XFER_READ	BIT(0)
/* No retries: the instrument is probably not there. */
#define GASLINK_XFER_ONCE	BIT(1)
/* HART: a long frame, addressed by @unique. */
#define GASLINK_XFER_LONG	BIT(2)
/* HART: if the device sends this reply in burst mode, wait for the burst and send nothing. */
#define GASLINK_XFER_BURST	BIT(3)

/**
 * struct gaslink_xfer - one exchange
 * @address: HART polling address (set for long frames too), Modbus address, or 0
 * @unique: HART long address
 * @preambles: HART: 5 to 20, or 0 for 20
 * @command: HART command, 7911 command byte or Modbus function
 * @flags: GASLINK_XFER_*
 * @timeout_ms: time for the reply to begin, or 0 for the command's default
 * @len: bytes in @data
 * @data: what follows the command (and HART's byte count) on the wire
 * @tries: out: how often the request was sent; valid after a failure too
 * @code: out: HART response code, Modbus exception, the 7911's NAK, or 0
 * @status: out: HART device status or the 7911's status byte
 * @reply_len: out: bytes in @reply
 * @time: out: when the reply ended, or the exchange failed
 * @reply: out: the same part of the reply as @data, less status and check bytes
 */
struct gaslink_xfer {
	u8 address;
	u8 unique[5];
	u8 preambles;
	u8 command;
	u32 flags;
	u32 timeout_ms;
	u16 len;
	u8 data[GASLINK_XFER_MAX_DATA];

	u8 tries;
	u8 code;
	u8 status;
	u16 reply_len;
	u64 time;
	u8 reply[GASLINK_XFER_MAX_REPLY];
};

/**
 * struct gaslink_wire - a line's speed and character format
 * @speed: bits per second
 * @data_bits: 8 for every instrument
 * @parity: 'N', 'E' or 'O'
 * @stop_bits: 1 or 2
 */
struct gaslink_wire {
	u32 speed;
	u8 data_bits;
	char parity;
	u8 stop_bits;
};

static inline u32 gaslink_wire_bits(const struct gaslink_wire *wire)
{
	return 1 + wire->data_bits + (wire->parity != 'N') + wire->stop_bits;
}

/* The UART's error flag for a received byte */
enum gaslink_byte_error {
	GL_BYTE_SOUND,
	/* A framing error or a break, and no parity error */
	GL_BYTE_FRAMING,
	/* A parity error, an overrun, or an error of unknown kind */
	GL_BYTE_PARITY,
};

/* What a byte pushed into a deframer has completed. */
enum gaslink_core_push {
	GL_PUSH_MORE,
	GL_PUSH_FRAME,
	GL_PUSH_DAMAGED,
};

#endif /* GASLINK_PROTO_XFER_H */
