# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2154,SC2016
# Each assumption that reads can check, turned the other way in the simulator.

# turned INSTRUMENT CHECK VERDICT REGEX [COMMAND]
turned() {
	instrument "$1"
	[[ -z ${5:-} ]] || ctl "$5"
	diagnose any
	found "$2" "$3" "${4:-}"
	if [[ $3 == differs ]]; then
		json ".checks.$2.next | length > 10" true
		json '.next | any(test("advice"))' true
	else
		verdicts differs ""
	fi
}

table turned turned <<'END'
packed_status | xgardiq,packed_status=1 | status_layout | differs | 9 bytes
full_status_in_order | xgardiq,full_status_in_order=1,calibration_due=1 | full_status | differs | byte 15
full_status_of_11 | xgardiq,status_length=11,calibration_due=1 | full_status | agrees | 11 bytes
inhibit_holds_pv | xgardiq,inhibit_holds_pv=1,inhibit=1,gas=15 | inhibited_gas | differs | PV is 0, and QV is 15
inhibit_measures | xgardiq,inhibit=1,gas=15 | inhibited_gas | agrees | PV is 15
inhibit_hides_alarms | xgardiq,inhibit_hides_alarms=1,inhibit=1,gas=50 | inhibited_alarms | differs | 50
cross_name_first | xgardiq,cross_name_first=1,cross_gases=2 | cross_gases | variant | "C3H8", 50 "ppm".*name before its level
cross_level_0 | xgardiq,cross_gases=1,cross1_level=0 | cross_gases | differs | "C3H8", 0 "ppm"
cross_gases | xgardiq,cross_gases=2,cross_gas=1,gas=15 | cross_gases | agrees | "C3H8", 50 "ppm", factor 1.25
level_in_percent | xgardiq,range=45,calibration_level=50 | calibration_unit | differs | 50, in a range of 45
level_unit_unseen | xgardiq,level_in_percent=1,range=200 | calibration_unit | unchecked | range of 200
multidrop | xgardiq,loop_mode=0,gas=15 | loop_current | unchecked | fixed
ppm_as_integer | ts4000h,ppm_as_integer=1,gas=25 | ppm_field | differs | 25 as an integer
error_word_swapped | ts4000h,error_word=swapped,gas=70 | error_word | differs | 0x00C0.*swapped
error_word_f_codes | ts4000h,error_word=f-codes,fault=1 | error_word | differs | F codes
pv_is_mode | ts4000h,pv_is_mode=1,gas=20 | primary_variable | variant | holds the mode
log_number_first | ts4000h,log_number_first=1 | log_record | variant | 15 bytes
short_log_record | ts4000h | log_record | differs | 12 bytes | inject length=12 always command=148
oxygen | ts4000h,sensor=1,gas=20.9 | ppm_field | agrees | oxygen
gas_check | ts4000h,inhibit=1,gas=70 | current_range | agrees | 3.50 mA
hart_5 | hart,revision=5 | variable_codes | variant | HART 5
no_fixed_codes | hart,revision=6,fixed_codes=0,variables=2 | variable_codes | variant | variables 0 to 3
range_in_kelvin | hart,range_unit=35 | range_unit | variant | unit code 35
stuck_current | hart,pv=50,loop_current=4 | loop_current | differs | 4.00 mA at 50.0 %
refused_command | hart | requests | differs | command 3: refused with response code 64 | inject code=64 always command=3
short_reply | ts4000h | requests | differs | command 164: 3 bytes, not 8 | inject length=3 always command=164
id_as_digit | 7911,id_as_digit=1 | bench_id | variant | digit
status_swapped | 7911,status_swapped=1 | status_order | variant | low half
long_serial | 7911,serial_number=79110042 | serial_number | agrees | 8
negative_hexane | 7911,hexane=-3 | signed_gases | agrees |
no_4b | 7911 | requests | differs | \$4B: refused | inject code=1 always command=0x4B
base_998 | xgard-bright,base=998 | live_values | variant | 998
multi_value | xgard-bright,multi_value=1 | whole_values | variant | faster
init_in_100 | xgard-bright,init_in_100=1,initialising=1 | initialising | differs | Register 100
init_all_zero | xgard-bright,init_all_zero=1,initialising=1 | product_name | differs | ""
supply_in_volts | xgard-bright,supply_in_volts=1 | supply | differs | looks like volts
gas_0_in_fault | xgard-bright,gas_mirrors_output=0,fault=1 | fault_level | differs | 1.00 mA
gas_live_in_inhibit | xgard-bright,gas_mirrors_output=0,inhibit=1,gas=10 | gas_mirrors_output | differs | 2.00 mA at 10.0 %
odd_unit | xgard-bright,unit=mg/m3 | gas_unit | differs | mg/m3
ir400 | ir700,model_number=2104,gas_id=100,unit=%LEL | gas_unit | differs | %LEL
model_2104 | ir700,model_number=2104 | model_number | variant | 2104
s4000 | ir700,model_number=4000 | model_number | differs | 4000
unknown_gas_id | ir700,gas_id=140 | gas_id | differs | 140
twos_complement | ir700,gas=-200 | negative_gas | agrees | 0xFFFF
negative_byte | ir700,negative_gas=byte,gas=-200 | negative_gas | differs | 0x00FC
negative_sign_bit | ir700,negative_gas=sign-bit,gas=-200 | negative_gas | differs | 0x8004
ppm_low_first | ir700,ppm_low_first=1,gas=1000 | ppm_words | differs | swapped
over_range | ir700,gas=80000 | ppm_words | agrees | 80000 ppm
rising_gas | ir700,gas=500,gas_step=40 | ppm_words | agrees |
partial_block_blinds | ir700,partial_block_blinds=1,beam_block=80,gas=1000 | partial_beam_block | differs | 0.00 mA
partial_block_measures | ir700,beam_block=80,gas=1000 | partial_beam_block | agrees | 7.20 mA
no_beam_block | ir700,has_beam_block=0 | beam_block | variant | refused
full_scale_ppm | ir700,full_scale_ppm=1 | full_scale | variant | 5000
clock_flag_inverted | ir700,clock_flag_inverted=1,clock_lost=1,clock=0 | clock_flag | differs | flag is 0
range_inverted | ir700,range_inverted=1,hart_config=1,warmup=1e6 | output_range | differs | 3.50 mA
count_at_d6 | ir700,count_at_d6=1,log_event=maintenance | gas_check_count | variant | 0xD6
END

# A zero in air would make a carbon dioxide or oxygen detector read low.
test_advice_names_the_right_zero_gas() {
	local model

	for model in ir700,negative_gas=byte,gas=-200 ir700 xgard-bright; do
		[[ ! -e tty.ready ]] || unplug
		instrument "$model"
		diagnose any
		json '[.checks[].next // empty | select(test("Zero |gasctl zero"))] |
			all(test("in nitrogen") and (test("Zero in air") | not))' true
	done
}

test_advice_ends_what_it_begins() {
	instrument xgardiq
	diagnose any
	json '[.checks[].next // empty | select(test("^Inhibit")) | test("end the inhibit")]' \
		'[true,true]'
	json '.next[0] | test("^Tell the control room")' true
}

# The 7911's manual lists the read $37, which is not sent.
test_report_claims_only_the_reads_that_were_sent() {
	instrument 7911,zero_due=0
	diagnose any -o report
	equal "$(awk '$1 == "request" && $4 ~ /^3[17]$/ { print $4 }' report | sort -u)" 31
	json '.checks.requests | [.verdict, .assumption]' \
		'["agrees","The instrument answers each read that diagnose sends."]'
}

test_turned_checksum_without_status() {
	instrument 7911,sum_status=0
	LOSSY=1 diagnose 3
	verdicts differs "contact checksum"
}
