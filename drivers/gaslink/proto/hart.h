/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* HART frames, revisions 5 to 7. */
#ifndef GASLINK_PROTO_HART_H
#define GASLINK_PROTO_HART_H

#include "xfer.h"

#define GL_HART_MAX_FRAME	267	/* without preambles */
#define GL_HART_MAX_ADDRESS	63
#define GL_HART_MIN_PREAMBLES	5
#define GL_HART_MAX_PREAMBLES	20

/* Frame types, from the delimiter */
#define GL_HART_BURST		1
#define GL_HART_REQUEST		2
#define GL_HART_REPLY		6

/* Response codes */
#define GL_HART_NOT_UPDATED	8
#define GL_HART_BUSY		32
#define GL_HART_DR_STARTED	33
#define GL_HART_DR_RUNNING	34
#define GL_HART_DR_CONFLICT	36
#define GL_HART_COMM_ERROR	BIT(7)

/* Device status */
#define GL_HART_CURRENT_FIXED	BIT(3)
#define GL_HART_MORE_STATUS	BIT(4)
#define GL_HART_COLD_START	BIT(5)
#define GL_HART_CONFIG_CHANGED	BIT(6)
#define GL_HART_MALFUNCTION	BIT(7)

/* Command 9: a byte of extended status, then one slot a variable. */
#define GL_HART_READ_SLOTS	9
#define GL_HART_SLOT_SIZE	8

#define GL_HART_XGARDIQ		0xe0fc
#define GL_HART_TS4000H		0xdf89

/**
 * struct gaslink_hart_frame - the fields of a frame
 * @type: GL_HART_BURST, GL_HART_REQUEST or GL_HART_REPLY
 * @primary: it is from or for the primary master
 * @bursting: the device is in burst mode
 * @address_len: 1 or 5
 * @address: without the master and burst bits
 * @command: the command
 * @count: bytes in @data; in replies and bursts the first two are status
 * @data: points into the frame
 */
struct gaslink_hart_frame {
	u8 type;
	bool primary;
	bool bursting;
	u8 address_len;
	u8 address[5];
	u8 command;
	u8 count;
	const u8 *data;
};

/**
 * struct gaslink_hart_deframer - finds frames in a stream; initialise to all zeros
 * @preambles: how many came before the frame, or since the last other byte
 * @len: bytes in @buf
 * @bad: a character of this frame had an error
 * @complete: @buf holds a frame, until the next byte
 * @buf: the frame from its delimiter on
 */
struct gaslink_hart_deframer {
	u8 preambles;
	u16 len;
	bool bad;
	bool complete;
	u8 buf[GL_HART_MAX_FRAME];
};

/**
 * struct gaslink_hart_identity - the reply to command 0
 * @unique: long address
 * @type: expanded device type, or manufacturer and device type before HART 7
 * @id: device id
 * @revision: HART revision
 * @software: software revision
 * @preambles: the number of preambles that requests to the device need
 * @changes: configuration change counter; 0 before HART 6
 */
struct gaslink_hart_identity {
	u8 unique[5];
	u16 type;
	u32 id;
	u8 revision;
	u8 software;
	u8 preambles;
	u16 changes;
};

size_t gaslink_hart_encode(const struct gaslink_xfer *xfer, bool primary, u8 *buf);
enum gaslink_core_push gaslink_hart_push(struct gaslink_hart_deframer *d, u8 byte, bool bad);
void gaslink_hart_parse(const u8 *buf, struct gaslink_hart_frame *frame);
void gaslink_hart_blank(u8 *buf, bool damaged);
bool gaslink_hart_is_error(u8 code);
int gaslink_hart_identity(const struct gaslink_xfer *xfer, struct gaslink_hart_identity *id);

#endif /* GASLINK_PROTO_HART_H */
