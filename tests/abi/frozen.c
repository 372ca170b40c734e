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
#define AT(name, field, at)	IS(offsetof(struct gaslink_ioc_##name, field), at)
#define WIDTH(name, field, n)	IS(sizeof((*(struct gaslink_ioc_##name *)0).field), n)

SIZE(info, 64);
AT(info, speed, 0);
WIDTH(info, speed, 4);
AT(info, protocol, 4);
WIDTH(info, protocol, 1);
AT(info, data_bits, 5);
WIDTH(info, data_bits, 1);
AT(info, parity, 6);
WIDTH(info, parity, 1);
AT(info, stop_bits, 7);
WIDTH(info, stop_bits, 1);
AT(info, tty, 8);
WIDTH(info, tty, 32);

SIZE(request, 832);
AT(request, protocol, 0);
WIDTH(request, protocol, 1);
AT(request, address, 1);
WIDTH(request, address, 1);
AT(request, command, 2);
WIDTH(request, command, 1);
AT(request, preambles, 3);
WIDTH(request, preambles, 1);
AT(request, unique, 4);
WIDTH(request, unique, 5);
AT(request, len, 10);
WIDTH(request, len, 2);
AT(request, flags, 12);
WIDTH(request, flags, 4);
AT(request, timeout_ms, 16);
WIDTH(request, timeout_ms, 4);
AT(request, reply_len, 20);
WIDTH(request, reply_len, 2);
AT(request, code, 22);
WIDTH(request, code, 1);
AT(request, status, 23);
WIDTH(request, status, 1);
AT(request, time_ns, 24);
WIDTH(request, time_ns, 8);
AT(request, tries, 32);
WIDTH(request, tries, 1);
AT(request, data, 64);
WIDTH(request, data, 256);
AT(request, reply, 320);
WIDTH(request, reply, 512);

SIZE(hold, 16);
AT(hold, duration_ms, 0);
WIDTH(hold, duration_ms, 4);
AT(hold, address, 4);
WIDTH(hold, address, 1);

SIZE(frame, 544);
AT(frame, time_ns, 0);
WIDTH(frame, time_ns, 8);
AT(frame, lost, 8);
WIDTH(frame, lost, 4);
AT(frame, len, 12);
WIDTH(frame, len, 2);
AT(frame, protocol, 14);
WIDTH(frame, protocol, 1);
AT(frame, flags, 15);
WIDTH(frame, flags, 1);
AT(frame, data, 16);
WIDTH(frame, data, 528);

SIZE(channel, 144);
AT(channel, time_ns, 0);
WIDTH(channel, time_ns, 8);
AT(channel, raw, 8);
WIDTH(channel, raw, 4);
AT(channel, error, 12);
WIDTH(channel, error, 4);
AT(channel, flags, 16);
WIDTH(channel, flags, 2);
AT(channel, exponent, 18);
WIDTH(channel, exponent, 1);
AT(channel, index, 19);
WIDTH(channel, index, 1);
AT(channel, label, 32);
WIDTH(channel, label, 32);
AT(channel, unit, 64);
WIDTH(channel, unit, 40);
AT(channel, display_unit, 104);
WIDTH(channel, display_unit, 40);

SIZE(level, 16);
AT(level, on, 0);
WIDTH(level, on, 4);
AT(level, off, 4);
WIDTH(level, off, 4);
AT(level, flags, 8);
WIDTH(level, flags, 4);

SIZE(sample, 8192);
AT(sample, time_ns, 0);
WIDTH(sample, time_ns, 8);
AT(sample, taken_ns, 8);
WIDTH(sample, taken_ns, 8);
AT(sample, judged_ns, 16);
WIDTH(sample, judged_ns, 8);
AT(sample, period_ns, 24);
WIDTH(sample, period_ns, 8);
AT(sample, id, 32);
WIDTH(sample, id, 4);
AT(sample, polls, 36);
WIDTH(sample, polls, 4);
AT(sample, changes, 40);
WIDTH(sample, changes, 4);
AT(sample, lost, 44);
WIDTH(sample, lost, 4);
AT(sample, flags, 48);
WIDTH(sample, flags, 4);
AT(sample, address, 52);
WIDTH(sample, address, 1);
AT(sample, state, 53);
WIDTH(sample, state, 1);
AT(sample, alarms, 54);
WIDTH(sample, alarms, 1);
AT(sample, lost_alarms, 55);
WIDTH(sample, lost_alarms, 1);
AT(sample, num_channels, 56);
WIDTH(sample, num_channels, 4);
AT(sample, health, 60);
WIDTH(sample, health, 4);
AT(sample, levels, 328);
WIDTH(sample, levels, 32);
AT(sample, model, 360);
WIDTH(sample, model, 32);
AT(sample, label, 392);
WIDTH(sample, label, 128);
AT(sample, gas_name, 520);
WIDTH(sample, gas_name, 40);
AT(sample, serial_number, 560);
WIDTH(sample, serial_number, 40);
AT(sample, firmware_version, 600);
WIDTH(sample, firmware_version, 40);
AT(sample, channels, 640);
WIDTH(sample, channels, 3456);
AT(sample, conditions, 4096);
WIDTH(sample, conditions, 4096);

SIZE(query, 40);
AT(query, sample, 0);
WIDTH(query, sample, 8);
AT(query, after_ns, 8);
WIDTH(query, after_ns, 8);
AT(query, timeout_ms, 16);
WIDTH(query, timeout_ms, 4);
AT(query, channels, 20);
WIDTH(query, channels, 4);
AT(query, address, 24);
WIDTH(query, address, 1);

SIZE(watch, 24);
AT(watch, flags, 0);
WIDTH(watch, flags, 4);
AT(watch, address, 4);
WIDTH(watch, address, 1);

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
IS(GASLINK_IOC_WATCH_BACKLOG, 128);
IS(GASLINK_IOC_STATE_OK, 0);
IS(GASLINK_IOC_STATE_WARMING_UP, 1);
IS(GASLINK_IOC_STATE_MAINTENANCE, 2);
IS(GASLINK_IOC_STATE_FAULT, 3);
IS(GASLINK_IOC_STATE_OFFLINE, 4);
IS(GASLINK_IOC_HEALTH_GOOD, 1);
IS(GASLINK_IOC_HEALTH_MAINTENANCE_REQUIRED, 2);
IS(GASLINK_IOC_HEALTH_OUT_OF_SPEC, 3);
IS(GASLINK_IOC_HEALTH_FUNCTION_CHECK, 4);
IS(GASLINK_IOC_HEALTH_FAILURE, 5);
IS(GASLINK_IOC_MAX_CHANNELS, 24);
IS(GASLINK_IOC_ALARMS, 2);
IS(GASLINK_IOC_CHANNEL_GAS, 1);
IS(GASLINK_IOC_CHANNEL_UNSCALED, 2);
IS(GASLINK_IOC_LEVEL_KNOWN, 1);
IS(GASLINK_IOC_LEVEL_FALLING, 2);
IS(GASLINK_IOC_SAMPLE_IDENTIFIED, 1);
IS(GASLINK_IOC_SAMPLE_MEASURING, 2);
IS(GASLINK_IOC_SAMPLE_HAS_ALARMS, 4);
IS(GASLINK_IOC_SAMPLE_PAST, 8);
IS(GASLINK_IOC_SAMPLE_GONE, 16);
IS(GASLINK_IOC_SAMPLE_ALARMS_KNOWN, 32);
IS(GASLINK_IOC_NOW, 0xffffffffffffffff);
IS(GASLINK_IOC_WATCH_ALL, 1);
IS(GASLINK_IOC_WATCH_SAMPLES, 2);
IS(GASLINK_IOC_SAMPLE, 0x4028b945);
IS(GASLINK_IOC_WATCH, 0x4018b946);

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
IS(GASLINK_CAUTIOUS, 0x08);
IS(GASLINK_EEPROM_SIZE, 256);
IS(GASLINK_EEPROM_USER, 73);
IS(GASLINK_REPEATABLE, 0x04);
IS(GASLINK_REPLY_MAX, 512);
IS(GASLINK_FRAME_SENT, 0x01);
IS(GASLINK_FRAME_DAMAGED, 0x02);
IS(GASLINK_FRAME_REQUEST, 0x04);
