/* SPDX-License-Identifier: BSD-2-Clause */
/* The Modbus registers of each unit. Any thread may use them, and none waits for long. */
#ifndef GASCTL_REGISTERS_H
#define GASCTL_REGISTERS_H

#include "sources/sample.h"

/* Addresses on the wire. A float takes two registers. */
enum {
	REGISTER_VALID,
	REGISTER_STATE,
	REGISTER_ALARMS,
	REGISTER_HEALTH,
	REGISTER_COUNTER,
	REGISTER_AGE,
	REGISTER_VALUE,
	SUMMARY_REGISTERS = REGISTER_VALUE + 2,
	REGISTER_CHANNELS = 100,
};

/* The unit starts offline, and keeps nothing of an earlier unit with the same number. */
void registers_add(int unit);
void registers_remove(int unit);

/* Past @deadline, in milliseconds of CLOCK_BOOTTIME, the unit reads as offline. */
void registers_update(int unit, const struct sample *sample, int64_t deadline);

/* Offline from now on. The alarms stay. */
void registers_lose(int unit);

bool registers_have(int unit);

/* False if the unit lacks any of the addresses. All @values come from one sample. */
bool registers_read(int unit, unsigned int address, unsigned int count, uint16_t *values);

#endif
