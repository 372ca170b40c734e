// SPDX-License-Identifier: BSD-2-Clause
/* The XgardIQ. Offsets, codes and bits are those of its HART specification. */

#include "host.h"

#define FIFTY	"42480000"

static double gas(void)
{
	ask(1, "");

	return float_at(1);
}

static unsigned int status_byte(size_t at)
{
	ask(48, "");

	return host.data[at];
}

static void reads(void)
{
	static const int lengths[][2] = {
		{ 3, 24 }, { 48, 17 }, { 131, 45 }, { 132, 32 }, { 133, 48 }, { 134, 1 },
		{ 136, 1 }, { 138, 15 }, { 140, 114 }, { 141, 33 }, { 143, 4 }, { 144, 4 },
		{ 146, 12 }, { 148, 1 }, { 154, 6 }, { 156, 10 },
	};

	plug_in("xgardiq gas=12.5 unit=%LEL sensor=ir obscuration=3 sensor_temp=-2 cross_gases=1");
	TEXT(data_hex(1, 2), "E0FC");
	TEXT(data_hex(17, 5), "6031603102");
	TEXT(data_of(3, ""), "40C00000A14148000039404000003A41C00000A141480000");
	TEXT(data_of(33, "04"), "0420C0000000");
	NUMBER(ask(9, "00010203040500"), 30);
	NUMBER(host.data_len, 1 + 6 * 8 + 4);
	for (size_t i = 0; i < sizeof(lengths) / sizeof(lengths[0]); i++) {
		NUMBER(ask(lengths[i][0], "00"), 0);
		NUMBER(host.data_len, lengths[i][1]);
	}
	ask(140, "");
	TEXT((char *)host.data + 16, "%LEL");
	TEXT((char *)host.data + 38, "C3H8");
	CHECK(host.data[33] == 1 && float_at(70) == 1.25 && float_at(110) == 0);
	NUMBER(ask(109, "01"), 64);
	TEXT(ctl("get xgardiq writes"), "0");
}

static void condition_bits(void)
{
	static const struct {
		const char *set;
		unsigned int byte, bits, device_status;
	} rows[] = {
		{ "xgardiq warmup=9", 0, 0x01, 0x00 },
		{ "xgardiq gas=20", 0, 0x02, 0x10 },
		{ "xgardiq gas=40", 0, 0x06, 0x10 },
		{ "xgardiq loop_mode=0", 0, 0x08, 0x08 },
		{ "xgardiq fault=1", 2, 0x01, 0x98 },
		{ "xgardiq sensor=none", 2, 0x10, 0x98 },
		{ "xgardiq sensor_temp=90", 3, 0x20, 0x18 },
		{ "xgardiq gas=-20", 3, 0x40, 0x99 },
		{ "xgardiq sensor=ir obscuration=91", 4, 0x01, 0x9a },
		{ "xgardiq supply=13.9", 5, 0x01, 0x9a },
		{ "xgardiq supply=32.1", 5, 0x02, 0x9a },
		{ "xgardiq sensor=ir obscuration=76", 15, 0x08, 0x98 },
		{ "xgardiq calibration_date=0", 15, 0x40, 0x98 },
		{ "xgardiq bump_due=1", 16, 0x01, 0x98 },
		{ "xgardiq status.14=1", 14, 0x01, 0x00 },
	};

	for (size_t i = 0; i < sizeof(rows) / sizeof(rows[0]); i++) {
		plug_in(rows[i].set);
		NUMBER(status_byte(rows[i].byte), rows[i].bits);
		NUMBER(host.status, rows[i].device_status);
		ctl("remove xgardiq");
	}

	plug_in("xgardiq bump_due=1 status_length=11");
	TEXT(data_of(156, ""), "0021000000000000000001");
}

static void power_up(void)
{
	plug_in("xgardiq gas=30");
	NUMBER(ask(42, ""), 0);
	wait_ms(4900);
	NUMBER(ask(1, ""), SILENT);
	wait_ms(200);
	NUMBER(gas(), 0);
	NUMBER(host.status, 0x20);
	NUMBER(ask(128, "01"), 16);
	wait_ms(25000);
	NUMBER(gas(), 30);
}

static void alarms(void)
{
	plug_in("xgardiq");
	NUMBER(ask(139, "00 41200000 41200000 0005 0000 01 00 01"), 2);
	NUMBER(ask(139, "00 41200000 41000000 012D 0000 01 00 01"), 2);
	NUMBER(ask(139, "02 41200000 41000000 0005 0000 01 00 01"), 2);
	TEXT(data_of(139, "00 41200000 41000000 0005 0000 01 00 01"),
	     "412000004100000000050000010001");
	ctl("set xgardiq gas=11");
	wait_ms(4900);
	NUMBER(status_byte(0), 0);
	wait_ms(200);
	ctl("set xgardiq gas=9");
	ask(152, "");
	NUMBER(status_byte(0), 2);
	ctl("set xgardiq gas=7");
	NUMBER(status_byte(0), 2);
	ask(152, "");
	NUMBER(status_byte(0), 0);
}

static void password(void)
{
	plug_in("xgardiq");
	host.log[0] = '\0';
	NUMBER(ask(135, "01 414243"), 0);
	CHECK(strstr(host.log, "87 04 ** **") && !strstr(host.log, "41 42"));
	for (int i = 0; i < 3; i++) {
		wait_ms(299000);
		TEXT(data_of(136, ""), "00");
	}
	wait_ms(301000);
	TEXT(data_of(136, ""), "01");
	NUMBER(ask(128, "01"), 7);
	NUMBER(ask(38, ""), 7);
	NUMBER(ask(137, "414243"), 0);
	NUMBER(ask(128, "01"), 0);
	NUMBER(ask(137, "4142"), 0);
	NUMBER(ask(128, "00"), 7);
	ctl("set xgardiq password_enabled=0 locked=1");
	NUMBER(ask(128, "00"), 0);
}

static void things_lapse(void)
{
	plug_in("xgardiq gas=10");
	TEXT(data_of(128, "01"), "01");
	NUMBER(gas(), 10);
	TEXT(ctl("get xgardiq output"), "4");
	NUMBER(ask(151, "41A00000"), 0);
	NUMBER(ask(150, "00"), 0);
	wait_ms(899000);
	NUMBER(status_byte(0), 0x7e);
	ask(128, "01");
	wait_ms(2000);
	NUMBER(status_byte(0), 0x28);
	TEXT(ctl("get xgardiq pellistor_saver"), "1");
	wait_ms(899000);
	NUMBER(status_byte(0), 0);
}

static void keys_lapse_from_when_set(void)
{
	plug_in("xgardiq");
	wait_ms(901000);
	ctl("set xgardiq inhibited=1 fixed_current=12 pellistor_saver=0");
	wait_ms(899000);
	TEXT(ctl("get xgardiq inhibited output pellistor_saver"), "1 12 0");
	wait_ms(2000);
	TEXT(ctl("get xgardiq inhibited output pellistor_saver"), "0 4 1");
}

static int finish(int command, const char *request)
{
	int code = ask(command, request);

	wait_ms(10000);

	return code == 8 ? ask(command, "00") : code;
}

static void zero_and_calibrate(void)
{
	plug_in("xgardiq zero_drift=3 span=0.8 calibration_required=1");
	NUMBER(ask(129, "01"), 8);
	wait_ms(2500);
	NUMBER(ask(129, "00"), 8);
	TEXT(data_hex(0, 2), "0032");
	NUMBER(ask(130, "01" FIFTY), 73);
	NUMBER(gas(), 3);
	wait_ms(2500);
	NUMBER(ask(129, "00"), 14);
	NUMBER(gas(), 0);

	NUMBER(finish(130, "01" FIFTY), 68);
	NUMBER(finish(130, "01 43480000"), 74);
	ctl("set xgardiq gas=20");
	NUMBER(finish(129, "01"), 78);
	NUMBER(finish(130, "01" FIFTY), 10);
	NUMBER(finish(130, "01 40800000"), 9);
	NUMBER(gas(), 16);
	ctl("set xgardiq gas=50 supply=12");
	NUMBER(finish(130, "01" FIFTY), 67);
	ctl("set xgardiq supply=24 calibration_result=71");
	NUMBER(finish(130, "01" FIFTY), 71);
	ctl("set xgardiq calibration_result=0");
	NUMBER(finish(130, "01" FIFTY), 0);
	NUMBER(gas(), 50);
	NUMBER(status_byte(2), 0);
	ask(131, "");
	NUMBER(float_at(40), 80);
}

static int bump(const char *request, const char *then)
{
	ctl("set xgardiq gas=0");
	NUMBER(ask(153, request), 8);
	TEXT(data_hex(0, 3), "01001E");
	NUMBER(status_byte(0), 0x28);
	ctl(then);
	wait_ms(31000);

	return ask(153, "00");
}

static void bump_tests(void)
{
	plug_in("xgardiq bump_due=1");
	NUMBER(bump("0100", "set xgardiq gas=3.9"), 76);
	NUMBER(bump("0100", "set xgardiq gas=10"), 77);
	wait_ms(60000);
	NUMBER(ask(153, "0100"), 28);
	NUMBER(bump("0200", "set xgardiq gas=61"), 9);
	wait_ms(60000);
	NUMBER(status_byte(16), 1);
	NUMBER(bump("0200", "set xgardiq gas=50"), 0);
	TEXT(data_hex(0, 3), "03003B");
	NUMBER(status_byte(16), 0);
	TEXT(data_of(153, "03"), "000000");
	ctl("set xgardiq gas=0");
	ask(153, "0100");
	NUMBER(ask(153, "03"), 79);
	NUMBER(status_byte(0), 0);
}

static void settings(void)
{
	plug_in("xgardiq gas=1.5 cross_gases=1");
	NUMBER(ask(35, "8B 40800000 00000000"), 12);
	NUMBER(ask(35, "8B" FIFTY "3F800000"), 9);
	NUMBER(ask(145, "03000000"), 2);
	NUMBER(ask(147, "0004 001E 00000000" FIFTY), 2);
	NUMBER(ask(157, "02"), 2);
	NUMBER(ask(155, "07"), 2);
	NUMBER(host.status, 0);
	NUMBER(ask(149, "02"), 0);
	NUMBER(ask(157, "01"), 0);
	ask(3, "");
	CHECK(float_at(5) == 0 && float_at(20) == 1.875 && host.status == 0x40);
	NUMBER(ask(142, "4869"), 0);
	TEXT(data_hex(0, 4), "01486900");
	NUMBER(ask(155, "06"), 0);
	NUMBER(status_byte(0), 0x80);
	ctl("set xgardiq relays=0");
	NUMBER(ask(155, "01"), 12);
}

const struct test xgardiq_tests[] = {
	{ "xgardiq: reads", reads },
	{ "xgardiq: status bits, and what they raise", condition_bits },
	{ "xgardiq: silent, then warming up, after a reset", power_up },
	{ "xgardiq: alarms delay, latch and clear", alarms },
	{ "xgardiq: the password locks after five silent minutes", password },
	{ "xgardiq: inhibit and fixed current lapse", things_lapse },
	{ "xgardiq: a key's 15 minutes start when it is set", keys_lapse_from_when_set },
	{ "xgardiq: zero and calibration, and their failures", zero_and_calibrate },
	{ "xgardiq: bump tests", bump_tests },
	{ "xgardiq: settings", settings },
	{}
};
