// SPDX-License-Identifier: BSD-2-Clause
/* The sensors. Expected values follow from T90: a step is 90 % done after one, 99 % after two. */

#include <stdio.h>
#include <stdlib.h>

#include "host.h"

static double key_value(const char *key)
{
	char command[64];

	snprintf(command, sizeof(command), "get %s", key);

	return strtod(ctl(command), NULL);
}

static double pv(void)
{
	ask(1, "");

	return float_at(1);
}

static void every_model_lags(void)
{
	static const char *const gases[][3] = {
		{ "xgardiq", "gas", "" }, { "ts4000h", "gas", "" }, { "hart", "pv", "" },
		{ "xgard-bright", "gas", "" }, { "ir700", "gas", "" },
		{ "7911", "hexane", "hexane_" }, { "7911", "propane", "propane_" },
		{ "7911", "co2", "co2_" }, { "7911", "co", "co_" }, { "7911", "o2", "o2_" },
		{ "7911", "no", "no_" },
	};
	char command[128], sensed[64];

	for (size_t i = 0; i < sizeof(gases) / sizeof(gases[0]); i++) {
		const char *model = gases[i][0], *gas = gases[i][1];

		snprintf(sensed, sizeof(sensed), "%s %ssensed", model, gases[i][2]);
		snprintf(command, sizeof(command), "add %s response_time=20 %s=2; set %s %s=12",
			 model, gas, model, gas);
		ctl(command);
		NUMBER(key_value(sensed), 2);
		wait_ms(20000);
		NUMBER(key_value(sensed), 11);
		wait_ms(20000);
		NUMBER(key_value(sensed), 11.9);
		snprintf(command, sizeof(command), "remove %s", model);
		ctl(command);
	}
}

static void bench_gases_differ(void)
{
	ctl("add 7911 response_time=5 o2_response_time=10; set 7911 co=10 o2=0.9");
	wait_ms(10000);
	NUMBER(key_value("7911 co_sensed"), 9.9);
	NUMBER(key_value("7911 o2_sensed"), 2.9);
}

/* The calibration ends after one T90, while nobody asks. */
static void early_span(void)
{
	plug_in("xgardiq response_time=10 calibration_time=10");
	ctl("set xgardiq gas=50");
	NUMBER(ask(130, "01 42480000"), 8);
	wait_ms(600000);
	CHECK(fabs(key_value("xgardiq true_gain") - 1 / 0.9) < 0.01);
	CHECK(fabs(pv() - 50 / 0.9) < 0.5);
}

static void early_zero(void)
{
	plug_in("xgardiq response_time=5 zero_time=5 gas=50");
	ctl("set xgardiq gas=0");
	NUMBER(ask(129, "01"), 8);
	wait_ms(600000);
	CHECK(fabs(key_value("xgardiq true_offset") + 5) < 0.5);
	NUMBER(key_value("xgardiq true_gain"), 1);
}

static double ts4000h_gain(const char *keys)
{
	plug_in(keys);
	ctl("after 6 set ts4000h gas=50");
	NUMBER(ask(192, ""), 0);
	wait_ms(300000);
	TEXT(ctl("get ts4000h step"), "remove-gas");

	return key_value("ts4000h true_gain");
}

static void waits_for_steady(void)
{
	CHECK(fabs(ts4000h_gain("ts4000h response_time=40 span=0.8") - 1) < 0.005);
	ctl("remove ts4000h");
	CHECK(ts4000h_gain("ts4000h response_time=40 early_span=1") > 1.3);
	ctl("remove ts4000h");
	NUMBER(ts4000h_gain("ts4000h span=0.8 ignore_span=1"), 0.8);
	ctl("remove ts4000h");
	NUMBER(ts4000h_gain("ts4000h span_error=1.25"), 1.25);
}

static void seeded_noise(void)
{
	double least = 50, most = 50, sum = 0, last = 0;

	plug_in("xgardiq@0 gas=50 noise=2 noise_seed=7");
	ctl("remove xgardiq; add xgardiq@0 gas=50 noise=2 noise_seed=7");
	ctl("add xgardiq@1 gas=50 noise=2 noise_seed=7; add xgardiq@2 gas=50 noise=2 noise_seed=8");
	for (int i = 0; i < 400; i++) {
		wait_ms(1000);
		last = pv();
		least = fmin(least, last);
		most = fmax(most, last);
		sum += last;
	}
	CHECK(least >= 48 && least < 48.2 && most <= 52 && most > 51.8);
	CHECK(fabs(sum / 400 - 50) < 0.2);
	NUMBER(key_value("@1 measured"), last);
	CHECK(key_value("@2 measured") != key_value("@1 measured"));
	NUMBER(key_value("@2 settled"), 50);
	ctl("set @0 noise=0 resolution=4 gas=47");
	NUMBER(pv(), 48);
}

static void drift(void)
{
	plug_in("xgardiq range=200 gas=100 drift_rate=1 span_drift_rate=-5");
	ctl("remove xgardiq; add xgardiq range=200 gas=100 drift_rate=1 span_drift_rate=-5");
	wait_ms(2 * 3600 * 1000);
	NUMBER(pv(), 94);
	NUMBER(key_value("xgardiq true_gain"), 0.9);
	NUMBER(key_value("xgardiq true_offset"), 4);
}

const struct test sensor_tests[] = {
	{ "sensor: every gas of every model lags", every_model_lags },
	{ "sensor: each gas of the bench can have its own response time", bench_gases_differ },
	{ "sensor: a span taken early leaves it high", early_span },
	{ "sensor: a zero taken early leaves it low", early_zero },
	{ "sensor: a TS4000H waits for a steady signal, unless told otherwise", waits_for_steady },
	{ "sensor: noise is bounded, and repeats with its seed", seeded_noise },
	{ "sensor: zero and span drift", drift },
	{}
};
