// SPDX-License-Identifier: BSD-2-Clause
/*
 * What programs that are already compiled rely on, and abidiff cannot see: the
 * layout of the ioctl interface, and the constants of both headers. Lines may
 * be added here, but none may change.
 */

#include <gaslink.h>
#include <linux/gaslink.h>

#define IS(what, value)		_Static_assert((what) == (value), #what " has changed")
#define SIZE(name, size)	IS(sizeof(struct gaslink_ioc_##name), size)
#define FIELD(name, field, at, size) \
	_Static_assert(offsetof(struct gaslink_ioc_##name, field) == (at) && \
		       sizeof(((struct gaslink_ioc_##name *)0)->field) == (size), \
		       #field " has moved")

SIZE(info, 64);
FIELD(info, speed, 0, 4);
FIELD(info, protocol, 4, 1);
FIELD(info, data_bits, 5, 1);
FIELD(info, parity, 6, 1);
FIELD(info, stop_bits, 7, 1);
FIELD(info, tty, 8, 32);

SIZE(request, 832);
FIELD(request, protocol, 0, 1);
FIELD(request, address, 1, 1);
FIELD(request, command, 2, 1);
FIELD(request, preambles, 3, 1);
FIELD(request, unique, 4, 5);
FIELD(request, len, 10, 2);
FIELD(request, flags, 12, 4);
FIELD(request, timeout_ms, 16, 4);
FIELD(request, reply_len, 20, 2);
FIELD(request, code, 22, 1);
FIELD(request, status, 23, 1);
FIELD(request, time_ns, 24, 8);
FIELD(request, tries, 32, 1);
FIELD(request, data, 64, 256);
FIELD(request, reply, 320, 512);

SIZE(hold, 16);
FIELD(hold, duration_ms, 0, 4);
FIELD(hold, address, 4, 1);

SIZE(frame, 544);
FIELD(frame, time_ns, 0, 8);
FIELD(frame, lost, 8, 4);
FIELD(frame, len, 12, 2);
FIELD(frame, protocol, 14, 1);
FIELD(frame, flags, 15, 1);
FIELD(frame, data, 16, 528);

IS(GASLINK_IOC_INFO, 0x8040b940);
IS(GASLINK_IOC_REQUEST, 0xc340b941);
IS(GASLINK_IOC_HOLD, 0x4010b942);
IS(GASLINK_IOC_RELEASE, 0xb943);
IS(GASLINK_IOC_MONITOR, 0xb944);
IS(GASLINK_IOC_PROTO_NONE, 0);
IS(GASLINK_IOC_PROTO_HART, 1);
IS(GASLINK_IOC_PROTO_7911, 2);
IS(GASLINK_IOC_PROTO_MODBUS, 3);
IS(GASLINK_IOC_READ, 1);
IS(GASLINK_IOC_ONCE, 2);
IS(GASLINK_IOC_LONG, 4);
IS(GASLINK_IOC_FRAME_SENT, 1);
IS(GASLINK_IOC_FRAME_DAMAGED, 2);

IS(GASLINK_ANY_ADDRESS, -1);
IS(GASLINK_READABLE, 0x01);
IS(GASLINK_WRITABLE, 0x02);
IS(GASLINK_ACTION, 0x04);
IS(GASLINK_SAVED, 0x08);
IS(GASLINK_SECRET, 0x10);
IS(GASLINK_DANGEROUS, 0x20);
IS(GASLINK_CUTS_LINK, 0x40);
IS(GASLINK_OPTIONAL, 0x80);
IS(GASLINK_TEXT_MAX, 1024);
IS(GASLINK_CONFIRMED, 0x01);
IS(GASLINK_DRY_RUN, 0x02);
IS(GASLINK_EEPROM_SIZE, 256);
IS(GASLINK_EEPROM_USER, 73);
IS(GASLINK_REPEATABLE, 0x04);
IS(GASLINK_REPLY_MAX, 512);
IS(GASLINK_FRAME_SENT, 0x01);
IS(GASLINK_FRAME_DAMAGED, 0x02);
IS(GASLINK_FRAME_REQUEST, 0x04);
