// SPDX-License-Identifier: BSD-2-Clause
/* The HART data link and standard commands, on the generic device. */

#include "host.h"

#define IDENTIFY	"FFFFFFFFFF 02 80 00 00 82"

static void identity(void)
{
	ctl("add hart revision=5 manufacturer=0x15 device_type=2 device_id=0x0D9143");
	TEXT(raw(IDENTIFY), "FFFFFFFFFF0680000E0000FE15020505010108000D9143B6");
	ctl("remove hart");
	plug_in("hart revision=6 variables=2 config_counter=0x102");
	TEXT(data_hex(12, 99), "0501010200");
	ctl("remove hart");
	plug_in("hart manufacturer=0x1234 device_type=0xE5A6");
	TEXT(data_hex(0, 5), "FEE5A60507");
	TEXT(data_hex(17, 99), "1234123401");
	NUMBER(ask(0, ""), 0);
}

static void addressing(void)
{
	plug_in("hart tag=82717030 long_tag=abc");
	TEXT(raw("FFFFFFFFFF 02 81 00 00 83"), "");
	TEXT(raw("FFFFFFFFFF 02 80 01 00 83"), "");
	TEXT(raw("FF 02 80 00 00 82"), "");
	CHECK(*raw("00 FFFF 02 80 00 00 82"));
	TEXT(raw("FFFFFFFFFF 02 80 00 00 83"), "FFFFFFFFFF0680000288000C");
	ctl("set hart short_only=1");
	NUMBER(ask(0, ""), SILENT);
	NUMBER(ask(77, ""), 64);

	host.address[4]++;
	NUMBER(ask(1, ""), SILENT);
	memcpy(host.address, "\x80\0\0\0", 5);
	NUMBER(ask(1, ""), SILENT);
	NUMBER(ask(11, "E32DF1DF0CF0"), 0);
	NUMBER(ask(11, "E32DF1DF0CF1"), SILENT);
	NUMBER(ask(21, "616263"), 0);

	ctl("set hart preambles=7");
	TEXT(raw(IDENTIFY), "");
	CHECK(*raw("FFFF" IDENTIFY));
}

static void values_and_slots(void)
{
	plug_in("hart pv=25 sv=nan sv_unit=139 sv_status=0x10 variables=2");
	TEXT(data_of(1, ""), "2041C80000");
	TEXT(data_of(2, ""), "4100000041C80000");
	TEXT(data_of(3, ""), "410000002041C800008B7FA00000");
	TEXT(data_of(33, "F5"), "F52741000000");
	NUMBER(ask(9, "F7 02"), 0);
	TEXT(data_hex(0, 17), "00F7008B7FA00000100200FA7FA0000030");
	NUMBER(host.data_len, 21);
	NUMBER(ask(9, ""), 5);
	ctl("set hart revision=6 manufacturer=0xF9");
	NUMBER(ask(9, "0000000000"), 30);
	NUMBER(host.data_len, 33);
	ctl("set hart revision=5 not_updated=1");
	NUMBER(ask(9, "00"), 64);
	NUMBER(ask(1, ""), 8);
	NUMBER(float_at(1), 25);
}

static void each_master_has_its_flags(void)
{
	plug_in("hart warmup_time=0");
	TEXT(data_of(19, "010203"), "010203");
	TEXT(data_of(16, ""), "010203");
	NUMBER(host.status, 0x40);
	NUMBER(ask(38, "0000"), 9);
	TEXT(data_of(38, "0001"), "0001");
	NUMBER(host.status, 0);
	NUMBER(ask(42, ""), 0);
	ask(1, "");
	NUMBER(host.status, 0x20);
	ask(1, "");
	NUMBER(host.status, 0);
	host.address[0] &= 0x7f;
	ask(1, "");
	NUMBER(host.status, 0x60);
}

static void writes(void)
{
	plug_in("hart");
	NUMBER(ask(18, "E32DF1DF0CF0 0420E0820820820820820820 1F0C7E"), 0);
	TEXT(ctl("get hart tag descriptor date"), "82717030 ABC 1F0C7E");
	NUMBER(ask(35, "20 43480000 00000000"), 11);
	NUMBER(ask(35, "21 42480000 00000000"), 18);
	NUMBER(ask(35, "20 42480000 00000000"), 0);
	ask(15, "");
	NUMBER(float_at(3), 50);
	NUMBER(ask(45, "40880000"), 9);
	NUMBER(ask(40, "40800000"), 0);
	NUMBER(ask(45, "40880000"), 0);
	TEXT(ctl("get hart zero_trim output"), "-0.25 4");
	TEXT(data_of(6, "05"), "0500");
	NUMBER(ask(40, "40800000"), 11);
	NUMBER(ask(6, "40"), 2);
	ctl("set @5 write_protect=1");
	NUMBER(ask(6, "00"), 7);
}

static void clock_runs(void)
{
	plug_in("hart");
	TEXT(data_of(89, "01 1C027C 68FF6500 0000"), "011C027C68FF6500");
	wait_ms(86400000);
	TEXT(data_of(90, ""), "1D027C68FF65001C027C68FF650001");
	NUMBER(ask(89, "01 1E027C 00000000 0000"), 9);
}

static void delayed_response(void)
{
	plug_in("hart delayed_command=19 delayed_time=2");
	NUMBER(ask(19, "000007"), 33);
	NUMBER(ask(1, ""), 0);
	NUMBER(ask(19, "000007"), 34);
	host.address[0] ^= 0x80;
	NUMBER(ask(19, "000007"), 36);
	host.address[0] ^= 0x80;
	TEXT(ctl("get hart assembly_number"), "0");
	wait_ms(2001);
	NUMBER(ask(19, "000007"), 0);
	TEXT(ctl("get hart assembly_number"), "7");
}

static void states(void)
{
	plug_in("hart fault=1");
	ask(9, "00");
	CHECK(host.status & 0x80 && host.data[0] == 0x08 && host.data[8] == 0x00);
	ctl("set hart fault=0 inhibit=1");
	ask(9, "00");
	CHECK(!(host.status & 0x80) && host.data[0] == 0x20 && host.data[8] == 0x80);
	ctl("set hart state=ok pv=200");
	ask(2, "");
	CHECK(host.status == 0x04 && float_at(0) == 20.5);
}

/* A burst of command 1 has 21 characters, and the link grant between two is 8. */
static void bursts_take_turns(void)
{
	plug_in("hart pv=25");
	TEXT(data_of(108, "000100"), "000100");
	TEXT(data_of(109, "0100"), "0100");
	ctl("set line fast=0");
	host.heard_len = 0;
	wait_ms(600);
	CHECK(host.heard_len >= 42 && host.heard[5].value == 0x81 && host.heard[26].value == 0x81);
	NUMBER(host.heard[6].value ^ host.heard[27].value, 0x80);
	CHECK(host.heard[6].value & 0x40);
	NUMBER((double)(host.heard[21].time - host.heard[20].time) / MS, 9 * 11 / 1.2);
}

static void second_master(void)
{
	ctl("add hart; set line handheld=secondary");
	wait_ms(9900);
	TEXT(ctl("get line handheld_requests handheld_replies collisions"), "10 10 0");
	NUMBER(host.heard[21].value, 0x00);
	wait_ms(200);
	raw(IDENTIFY);
	TEXT(ctl("get line collisions"), "1");
}

const struct test hart_tests[] = {
	{ "hart: identity in each revision", identity },
	{ "hart: answers only what is meant for it", addressing },
	{ "hart: variables", values_and_slots },
	{ "hart: each master has its own flags", each_master_has_its_flags },
	{ "hart: writes", writes },
	{ "hart: the clock runs into a leap day", clock_runs },
	{ "hart: delayed response", delayed_response },
	{ "hart: states", states },
	{ "hart: bursts name each master in turn", bursts_take_turns },
	{ "hart: a second master, and talking over it", second_master },
	{}
};
