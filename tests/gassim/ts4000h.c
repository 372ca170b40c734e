// SPDX-License-Identifier: BSD-2-Clause
/* The TS4000H. Offsets, codes and bits are those of its HART manual. */

#include "host.h"

static const char *mode(void)
{
	ask(163, "");

	return data_hex(0, 2);
}

static void reads(void)
{
	plug_in("ts4000h gas=25 sensor_signal=-2");
	TEXT(data_hex(1, 4), "DF890506");
	TEXT(data_of(3, ""), "410000008B41C80000");
	TEXT(data_of(163, ""), "00010000410000000000000000000000001941C80000");
	TEXT(data_of(164, ""), "000041C00000FFFE");
	TEXT(data_of(165, ""), "0F8B000000643C00001E000000000000003200000001016400");
	NUMBER(ask(42, ""), 64);
	ctl("set ts4000h sensor=1 gas=21");
	ask(163, "");
	TEXT(data_hex(17, 5), "5400000000");
}

static void alarm_raises_malfunction(void)
{
	plug_in("ts4000h");
	TEXT(data_of(141, "01000000"), "01000000");
	ask(38, "");
	ctl("set ts4000h gas=60");
	TEXT(data_of(48, ""), "0000C00000010200");
	NUMBER(host.status, 0x90);
	ctl("set ts4000h gas=0");
	TEXT(mode(), "0005");
	ask(139, "");
	TEXT(mode(), "0001");
	TEXT(data_of(143, ""), "00010001000000000000");
}

static void power_up(void)
{
	plug_in("ts4000h gas=25 current_range=1");
	ctl("restart ts4000h");
	wait_ms(49000);
	TEXT(data_of(3, ""), "3FA000008B42800000");
	NUMBER(ask(192, ""), 16);
	wait_ms(2000);
	TEXT(mode(), "0001");
	NUMBER(host.data[15], 1);
}

static void calibration(void)
{
	plug_in("ts4000h span=0.8 zero_drift=2");
	TEXT(data_of(149, "0F067D 0C2238"), "0F067D0C2238");
	NUMBER(ask(151, "00000100"), 0);
	NUMBER(ask(192, ""), 0);
	NUMBER(ask(195, ""), 16);
	TEXT(mode(), "0080");
	wait_ms(6000);
	TEXT(mode(), "0088");
	ctl("set ts4000h gas=50");
	TEXT(mode(), "00A0");
	wait_ms(20000);
	TEXT(mode(), "0090");
	ctl("set ts4000h gas=0");
	TEXT(mode(), "0001");
	ctl("set ts4000h gas=10");
	ask(1, "");
	NUMBER(float_at(1), 10);
	TEXT(data_of(156, ""), "0000011A0F067D0C231602");
	TEXT(data_of(154, "01"), "01");
	TEXT(data_of(156, ""), "0000000000000000000000");
	NUMBER(ask(154, "0A"), 3);
}

static void failures(void)
{
	plug_in("ts4000h");
	ask(192, "");
	wait_ms(606000);
	TEXT(data_of(48, ""), "0004200400010100");
	ask(147, "");
	TEXT(data_hex(10, 9), "0004");
	NUMBER(ask(131, ""), 0);
	TEXT(mode(), "0001");

	ctl("set ts4000h calibration_fails=1; after 6 set ts4000h gas=50");
	ask(192, "");
	wait_ms(27000);
	TEXT(mode(), "0400");
}

static void gas_check(void)
{
	plug_in("ts4000h");
	ask(195, "");
	wait_ms(6000);
	ctl("set ts4000h gas=70");
	TEXT(mode(), "0120");
	CHECK(float_at(18) == 70 && float_at(4) == 3.5 && !host.data[12]);
	ctl("set ts4000h gas=0");
	TEXT(data_of(143, ""), "00000000000000010000");
	ask(148, "");
	NUMBER(host.data_len, 14);
	ask(144, "");
	TEXT(data_of(143, ""), "00000000000000000000");
}

static void settings(void)
{
	plug_in("ts4000h");
	NUMBER(ask(136, "65"), 3);
	NUMBER(ask(136, ""), 5);
	NUMBER(ask(170, "02"), 3);
	NUMBER(ask(185, "15"), 3);
	NUMBER(ask(196, "00000007"), 2);
	NUMBER(ask(196, "000001F5"), 3);
	CHECK(!ask(136, "32") && !ask(137, "0A") && !ask(170, "01") && !ask(185, "03"));
	CHECK(!ask(189, "50") && !ask(190, "28") && !ask(141, "00010100"));
	TEXT(data_of(165, ""), "038B000001F43200010A010000000000002800000001015001");
}

const struct test ts4000h_tests[] = {
	{ "ts4000h: reads", reads },
	{ "ts4000h: an alarm raises malfunction, latches and is logged", alarm_raises_malfunction },
	{ "ts4000h: PV holds the mode at power-up", power_up },
	{ "ts4000h: calibration, and its log", calibration },
	{ "ts4000h: calibrations that fail", failures },
	{ "ts4000h: a gas check raises no alarm", gas_check },
	{ "ts4000h: settings", settings },
	{}
};
