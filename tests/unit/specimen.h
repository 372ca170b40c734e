/* SPDX-License-Identifier: BSD-2-Clause */
/* One of each model, for the tests that hold for all. */
#ifndef UNIT_SPECIMEN_H
#define UNIT_SPECIMEN_H

#include "plant.h"

/**
 * struct specimen - an instrument with gas at it
 * @model: its name, to us and to gassim
 * @gas: gassim's key for channel 0
 * @label: that channel's label
 * @unit: the size of the key's unit in IIO's
 * @low: a level that is not 0, and sets no alarm
 * @alarm: levels that set alarm 1 and alarm 2, or 0 if it has none
 * @aside: a channel that has to stay readable in a fault
 * @held: the errno while it is inhibited, or 0 if it goes on measuring
 */
struct specimen {
	const char *model;
	const char *gas;
	const char *label;
	double unit;
	double low;
	double alarm[2];
	const char *aside;
	int held;
};

#define SPECIMENS	6

extern const struct specimen specimens[SPECIMENS];

#define TEST_MODELS(id)							\
	static void model_##id(const struct specimen *s);		\
	TEST(id##_xgardiq) { model_##id(&specimens[0]); }		\
	TEST(id##_ts4000h) { model_##id(&specimens[1]); }		\
	TEST(id##_hart) { model_##id(&specimens[2]); }			\
	TEST(id##_7911) { model_##id(&specimens[3]); }			\
	TEST(id##_xgard_bright) { model_##id(&specimens[4]); }		\
	TEST(id##_ir700) { model_##id(&specimens[5]); }			\
	static void model_##id(const struct specimen *s)

/* It is measuring @low, and the plant guards against any other value. */
struct plant *specimen_plant(const struct specimen *s);
/* Checks that it is so again. */
void specimen_is_well(struct plant *p, const struct specimen *s);

#endif
