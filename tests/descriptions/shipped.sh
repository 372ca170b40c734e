# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# The shipped Modbus descriptions, against libmodbus. The registers here are from the makers' maps.
# The caller defines "use MODEL" and "becomes STATE VALUE [CONDITION]...".

# loses_power VALUE: which it reads before and after.
loses_power() {
	becomes ok "$1"
	mv registers off
	becomes offline null no_response
	mv off registers
	becomes ok "$1"
}

test_senseair_s8() {
	input 0=0 1=0 2=0 3=412
	serve 254
	use senseair-s8
	becomes ok 412
	input 3=0xfffb
	becomes ok -5
	input 0=0x20 3=10000
	becomes ok 10000 out_of_range
	input 0=0x41 3=0
	becomes fault null fatal_error memory_error
	input 0=0 3=650
	loses_power 650
}

test_senseair_sunrise() {
	input 0=0x80 1=0 2=0 3=0
	serve 0x68
	use senseair-sunrise
	becomes warming-up null no_measurement_yet
	input 0=0 3=1234
	becomes ok 1234
	input 0=0x08
	becomes ok 1234 calibration_error
	input 0=0x100 3=0
	becomes fault null low_voltage
	input 0=0 3=420
	loses_power 420
}

test_vaisala_gmp25x() {
	holding 0=0 1=0x7fc0 0x800=0 0x801=256
	serve 240
	use vaisala-gmp25x
	becomes warming-up null not_ready
	holding 0=0xd47a 1=0x43e8 0x801=0
	becomes ok 465.66
	grep -qx 'F0 03 00 00 00 02 D1 2A' requests
	holding 0x800=4
	becomes ok 465.66 warning
	holding 0=0 1=0x7fc0 0x800=0
	becomes fault null no_value
	holding 0=0 1=0 0x800=2
	becomes fault null error
	holding 0=0x4000 1=0x461c 0x800=0
	loses_power 10000
}

# s4000 MODEL IDENTITY: 65535 is 21.7 mA, so 12080 is 4 mA, 24160 is 8 mA and 48321 is 16 mA.
s4000() {
	holding 0=0 1=0x01 2=0 4="$2"
	serve 1 1
	use "$1"
	becomes warming-up null starting
	holding 0=12080 1=0x02
	becomes ok 0
	holding 0=24160 2=0x4000
	becomes ok 25 alarm1 warning
	holding 0=48321 2=0xc000
	becomes ok 75 alarm1 alarm2 warning alarm
	holding 0=0 2=0xe008
	becomes fault null alarm1 alarm2 warning alarm fault sensor_error
	holding 0=12080 2=0
	loses_power 0
	holding 0=4530 1=0x08
	becomes maintenance null calibrating
}

has_calibration_current() {
	gives maintenance null calibrating &&
		prints '"gas_lel":\{"value":null,"unit":"%LEL"\},"loop_current":\{"value":1\.(5|49)'
}

test_s4000c() {
	s4000 s4000c 4004
	eventually has_calibration_current
}

test_s4000t() {
	s4000 s4000t 4001
}
