// SPDX-License-Identifier: BSD-2-Clause
/* The wire and its faults. */

#include <stdio.h>
#include <stdlib.h>

#include "host.h"

#define DEVICE		"add hart short_commands=1 pv=25"
#define READ_PV		"FFFFFFFFFF0280010083"
#define FRAME		"0680010700002041C8000029"
#define REPLY		"FFFFFFFFFF" FRAME
#define CHARACTER_MS	(11 / 1.2)

static double heard_ms(size_t index)
{
	return (double)(host.heard[index].time - host.sent_at) / MS;
}

static void pacing(void)
{
	ctl(DEVICE " turnaround=20");
	TEXT(raw(READ_PV), REPLY);
	NUMBER(heard_ms(0), 11 * CHARACTER_MS + 20);
	NUMBER(heard_ms(16), 27 * CHARACTER_MS + 20);
	ctl("set line spacing=12");
	raw(READ_PV);
	NUMBER(heard_ms(16) - heard_ms(0), 16 * 12);
	ctl("set line spacing=0 lump=33");
	TEXT(raw(READ_PV), REPLY);
	for (size_t i = 0; i < host.heard_len; i++)
		CHECK(host.heard[i].time % (33 * MS) == 0);
	ctl("set line lump=0 fast=1; inject late=700");
	raw(READ_PV);
	NUMBER(heard_ms(16), 700);
}

/* The reply's 17 characters end 11 to 27 character times after the request began. */
static void receivers(void)
{
	ctl(DEVICE " turnaround=0; set line receiver=pl011");
	TEXT(raw(READ_PV), REPLY);
	NUMBER(heard_ms(0), 26 * CHARACTER_MS);
	NUMBER(heard_ms(15), 26 * CHARACTER_MS);
	NUMBER(heard_ms(16), (27 + 3.2) * CHARACTER_MS);
	ctl("set line receiver=omap");
	TEXT(raw(READ_PV), REPLY);
	NUMBER(heard_ms(0), (27 + 4) * CHARACTER_MS);
	ctl("set line receiver=dma");
	TEXT(raw(READ_PV), REPLY);
	NUMBER(heard_ms(0), (27 + 8) * CHARACTER_MS);
	ctl("set line receiver_idle=1");
	TEXT(raw(READ_PV), REPLY);
	NUMBER(heard_ms(0), (27 + 1) * CHARACTER_MS);

	/* With 32 bytes of junk, the reply outgrows an OMAP's FIFO. */
	ctl("set line receiver=omap receiver_idle=0");
	ctl("inject trail=0000000000000000000000000000000000000000000000000000000000000000");
	raw(READ_PV);
	NUMBER(heard_ms(47), (10 + 48) * CHARACTER_MS);
	NUMBER(heard_ms(48), (10 + 49 + 4) * CHARACTER_MS);
}

static void one_flag_a_packet(void)
{
	ctl(DEVICE " baud=9600; set line receiver=ftdi; inject garbage=FE");
	TEXT(raw(READ_PV), REPLY "FE");
	CHECK(host.heard[16].time == host.heard[17].time && !host.heard[0].flags);
	for (size_t i = 0; i < host.heard_len; i++) {
		CHECK(host.heard[i].time % (16 * MS) == 0);
		NUMBER(host.heard[i].flags,
		       host.heard[i].time == host.heard[17].time ? GASSIM_FRAMING_ERROR : 0);
	}
}

/* It follows the reply, from 10 to 27 character times, six bits late. */
static void carrier_detect(void)
{
	static const struct { double characters; bool on; } levels[] = {
		{ 5, false }, { 10.5, false }, { 10.6, true }, { 27.5, true }, { 27.6, false },
	};

	ctl(DEVICE " turnaround=0");
	send_hex(READ_PV);
	for (size_t i = 0; i < sizeof(levels) / sizeof(levels[0]); i++) {
		int64_t time = host.now + (int64_t)(levels[i].characters * CHARACTER_MS * MS);

		CHECK(gassim_carrier(host.sim, time) == levels[i].on);
	}
}

static void request_in_pieces(void)
{
	ctl(DEVICE);
	send_hex("FFFFFFFFFF0280");
	wait_ms(200);
	TEXT(raw("010083"), REPLY);
	TEXT(raw("FFFFFFFFFF0280"), "");
	TEXT(raw(READ_PV), REPLY);
	TEXT(ctl("get line bad_requests requests"), "1 2");
	TEXT(ctl("get line last_request"), "FF FF FF FF FF 02 80 01 00 83");
}

static void faults(void)
{
	static const char *const rows[][2] = {
		{ "inject drop", "" },
		{ "inject ignore", "" },
		{ "inject lead=00 trail=5A", "00" REPLY "5A" },
		{ "inject cut_head=6", "80010700002041C8000029" },
		{ "inject cut_tail=2", "FFFFFFFFFF0680010700002041C800" },
		{ "inject lose=1", "FFFFFFFFFF06010700002041C8000029" },
		{ "inject flip=-4", "FFFFFFFFFF0680010700002041C9000029" },
		{ "inject preambles=2 false_start", "FFFF5625FFFF" FRAME },
		{ "inject busy", "FFFFFFFFFF068001022000A5" },
		{ "inject empty", "FFFFFFFFFF06800102000085" },
		{ "inject code=8", "FFFFFFFFFF0680010708002041C8000021" },
		{ "inject parity", "FFFFFFFFFF0680010700002041C8101029" },
	};

	ctl(DEVICE);
	for (size_t i = 0; i < sizeof(rows) / sizeof(rows[0]); i++) {
		TEXT(raw(READ_PV), REPLY);
		ctl(rows[i][0]);
		TEXT(raw(READ_PV), rows[i][1]);
	}
	CHECK(host.heard[14].flags == GASSIM_PARITY_ERROR && !host.heard[16].flags);
	TEXT(ctl("get hart requests.1"), "23");

	ctl("inject garbage=FE skip=1 count=2; inject drop command=3 always");
	TEXT(raw(READ_PV), REPLY);
	TEXT(raw(READ_PV), REPLY "FE");
	TEXT(raw(READ_PV), REPLY "FE");
	NUMBER(host.heard[17].flags, GASSIM_FRAMING_ERROR);
	TEXT(raw(READ_PV), REPLY);
}

static void own_request_heard(void)
{
	ctl(DEVICE "; set line echo=on");
	TEXT(raw(READ_PV), READ_PV REPLY);
	NUMBER(heard_ms(0), CHARACTER_MS);
	ctl("set line echo=lump; set hart power=0");
	TEXT(raw(READ_PV), READ_PV);
	NUMBER(heard_ms(0), 10 * CHARACTER_MS);
}

static const char *keyed_for(double ms)
{
	gassim_rts(host.sim, host.now, true);
	send_hex(READ_PV);
	wait_ms(ms);
	gassim_rts(host.sim, host.now, false);
	wait_ms(2000);

	return heard_hex();
}

static void rts(void)
{
	ctl(DEVICE " turnaround=20; set line need_rts=1");
	TEXT(raw(READ_PV), "");
	TEXT(keyed_for(91), "");
	TEXT(keyed_for(92), REPLY);
	TEXT(keyed_for(160), FRAME);
}

static void unusable_lines(void)
{
	ctl(DEVICE "; set line host_baud=9600");
	TEXT(raw(READ_PV), "");
	ctl("set line host_baud=1200 host_format=8N1");
	TEXT(raw(READ_PV), "");
	ctl("set line host_format=8O1 babble=1");
	CHECK(!strstr(raw(READ_PV), FRAME));
	NUMBER(host.heard_len, floor(2000 / CHARACTER_MS));
	ctl("set line babble=0");
	wait_ms(1000);
	ctl("after 0.2 set hart power=0");
	TEXT(raw(READ_PV), "FFFFFFFFFF06");
}

static void modbus_silence(void)
{
	ctl("add ir700 turnaround=0; set line strict=1");
	send_hex("01 03 0004 0001 C5CB");
	wait_ms(16);
	NUMBER(host.heard_len, 7);
	TEXT(raw("01 03 0004 0001 C5CB"), "");
	TEXT(ctl("get line short_silences; get ir700 reads.4"), "1\n1");
}

static void commands_that_wait(void)
{
	ctl(DEVICE "; set line time_scale=10; restart hart");
	ctl("after 1 set hart message=\"a; b\" sv=1; on hart requests.1 set hart pv=0");
	wait_ms(250);
	TEXT(ctl("get hart warmup sv"), "2.5 101.325");
	wait_ms(750);
	TEXT(ctl("get hart warmup sv message"), "0 1 a; b");
	ctl("set hart cold_start=0");
	TEXT(raw(READ_PV), REPLY);
	TEXT(ctl("get hart pv"), "0");
}

/* Gives one key of the instrument an awkward value, which may be refused. */
static void disturb(void)
{
	static const char *const values[] = {
		"0", "1", "2", "255", "65535", "4294967295", "-1", "1e300", "-1e300", "nan", "inf",
	};
	static const char *const spared[] = { "power", "mute", "boot_time", "preambles", "burst",
		"address", "revision", "manufacturer", "device_type", "device_id", "short_only",
		"uptime", "turnaround" };
	const char *keys = ctl("keys @0"), *key = keys + random() % strlen(keys);
	char name[64], command[128];

	while (key > keys && key[-1] != '\n')
		key--;
	snprintf(name, sizeof(name), "%.*s", (int)strcspn(key, "="), key);
	for (size_t i = 0; i < sizeof(spared) / sizeof(spared[0]); i++)
		if (!strcmp(name, spared[i]))
			return;

	snprintf(command, sizeof(command), "set @0 %s=%s", name,
		 values[random() % (sizeof(values) / sizeof(values[0]))]);
	refusal(command);
}

/* ask() checks the form of each reply, and the sanitizers check the rest. */
static void anything_at_all(void)
{
	static const char *const devices[] = { "hart", "xgardiq boot_time=0", "ts4000h" };

	for (int round = 0; round < 60; round++) {
		plug_in(devices[round % 3]);
		for (int command = 0; command < 200; command++) {
			char hex[2 * 40 + 1] = "";

			for (long i = 0, len = random() % 40; i < len; i++)
				sprintf(hex + 2 * i, "%02lX", random() % (random() % 2 ? 3 : 256));
			if (command != 6 && command != 109)
				CHECK(ask(command, hex) != SILENT ||
				      command == 11 || command == 21);
			if (command % 4 == 0)
				disturb();
			wait_ms((double)(random() % 3000));
		}
		ctl("remove @0");
	}
}

const struct test line_tests[] = {
	{ "line: bytes keep the wire's pace", pacing },
	{ "line: each receiver holds bytes back as its UART does", receivers },
	{ "line: an FTDI gives one error flag to a whole packet", one_flag_a_packet },
	{ "line: carrier detect", carrier_detect },
	{ "line: a request may come in pieces, and half of one is forgotten", request_in_pieces },
	{ "line: each injected fault", faults },
	{ "line: echo", own_request_heard },
	{ "line: RTS must cover the request and no more", rts },
	{ "line: wrong settings, babble and power loss", unusable_lines },
	{ "line: a strict line requires Modbus's silence", modbus_silence },
	{ "line: scaled time, and commands that wait", commands_that_wait },
	{ "line: any request with any settings gets a well-formed reply", anything_at_all },
	{}
};
