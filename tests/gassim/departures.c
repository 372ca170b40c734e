// SPDX-License-Identifier: BSD-2-Clause
/* HART instruments that depart from their manuals. */

#include "host.h"

static void edited_replies(void)
{
	plug_in("hart pv=25 pv_unit=161");
	ctl("inject data=4E6E6B28 at=1 command=1");
	TEXT(data_of(2, ""), "4100000041C80000");
	TEXT(data_of(1, ""), "A14E6E6B28");
	TEXT(data_of(1, ""), "A141C80000");
	ctl("inject length=3; inject length=7 data=FFFF at=6 skip=1");
	TEXT(data_of(1, ""), "A141C8");
	TEXT(data_of(1, ""), "A141C8000000FF");
	TEXT(refusal("inject at=1"), "inject needs a fault, such as drop or late=100");
}

static void write_not_done(void)
{
	plug_in("ts4000h");
	ctl("inject no_effect");
	TEXT(data_of(190, "14"), "14");
	TEXT(ctl("get ts4000h calibration_level writes"), "50 1");
}

static void range_in_kelvin(void)
{
	plug_in("hart pv=50 range_unit=35 lower_range=273.15 upper_range=373.15");
	ask(15, "");
	TEXT(data_hex(2, 5), "2343BA9333");
	ask(2, "");
	NUMBER(float_at(0), 12);
	NUMBER(ask(35, "20 42C80000 00000000"), 18);
	/* The sensor's upper limit is 150 degrees Celsius. */
	NUMBER(ask(35, "23 43FA0000 43960000"), 11);
	NUMBER(ask(35, "23 43C80000 43960000"), 0);
	TEXT(ctl("get hart lower_range upper_range"), "300 400");
}

static void late_current(void)
{
	plug_in("xgardiq current_delay=2");
	ctl("set xgardiq gas=50");
	ask(3, "");
	CHECK(float_at(0) == 4 && float_at(5) == 50);
	wait_ms(2000);
	ask(3, "");
	NUMBER(float_at(0), 12);
}

static void xgardiq_departs(void)
{
	plug_in("xgardiq gas=45 bump_due=1 calibration_due=1 packed_status=1 cross_gases=1");
	TEXT(data_of(48, ""), "060000000000004001");
	ctl("set xgardiq full_status_in_order=1 cross_name_first=1 last_relay_test=5");
	ask(156, "");
	TEXT(data_hex(2, 9), "0600000000000000");
	ask(140, "");
	CHECK(host.data[34] == 'C' && float_at(50) == 50);
	NUMBER(ask(155, "06"), 2);

	ctl("set xgardiq inhibit=1 inhibit_holds_pv=1 inhibit_hides_alarms=1");
	ask(3, "");
	CHECK(float_at(5) == 0 && float_at(20) == 45);
	ask(48, "");
	NUMBER(host.data[0], 0x28);

	ctl("set xgardiq range=50 gas=25 level_in_percent=1");
	NUMBER(ask(130, "01 41C80000"), 8);
	wait_ms(11000);
	TEXT(ctl("get xgardiq true_gain"), "0.5");
}

static void ts4000h_departs(void)
{
	plug_in("ts4000h gas=70 ppm_as_integer=1 error_word=swapped");
	ask(163, "");
	TEXT(data_hex(8, 4), "000000C0");
	TEXT(data_hex(17, 5), "4600000046");

	ctl("set ts4000h gas=5 error_word=f-codes supply=17 low_supply_online=1");
	ask(163, "");
	TEXT(data_hex(0, 2), "0201");
	TEXT(data_hex(8, 4), "00400040");
	NUMBER(host.data[17], 5);

	ctl("set ts4000h supply=24 sensor=14 level_in_ppm=1 log_number_first=1");
	NUMBER(ask(190, "05"), 0);
	TEXT(ctl("get ts4000h calibration_level"), "25");
	ask(148, "");
	NUMBER(host.data_len, 15);

	ctl("set ts4000h gas_in_calibration=1");
	NUMBER(ask(192, ""), 0);
	TEXT(ctl("get ts4000h measured"), "5");
}

static void oxygen_about_air(void)
{
	plug_in("ts4000h sensor=1 gas=20.9 span=0.8 span_about_air=1");
	ctl("after 6 set ts4000h gas=12.5");
	NUMBER(ask(192, ""), 0);
	wait_ms(30000);
	ctl("set ts4000h gas=20.9");
	TEXT(ctl("get ts4000h true_gain measured"), "1 20.9");
}

const struct test departure_tests[] = {
	{ "departures: a reply's data is replaced, cut and padded", edited_replies },
	{ "departures: a write is acknowledged and not done", write_not_done },
	{ "departures: a range in another unit than PV", range_in_kelvin },
	{ "departures: the loop current is reported late", late_current },
	{ "departures: xgardiq", xgardiq_departs },
	{ "departures: ts4000h", ts4000h_departs },
	{ "departures: a TS4000H spans oxygen about air", oxygen_about_air },
	{}
};
