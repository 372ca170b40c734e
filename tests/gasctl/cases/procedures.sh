# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2154
# Guided procedures, with a technician who does what gasctl says. These run in the guest too.

# technician LINE: at "Apply", the simulator's $model gets $gas or zero gas, and at "Remove", $air.
# With SIGNAL, that is sent instead of the answer to "Apply $WHEN...".
technician() {
	case $1:${SIGNAL:-} in
	"Apply ${WHEN:-}"*Enter.:?*) sim_has "$model" "${busy[@]}" && kill "-$SIGNAL" "$pid" ;;
	"Apply "[0-9]*Enter.:) ctl set "$model" "$gas" && answer ;;
	Apply*Enter.:*) ctl set "$model" "${gas%=*}=0" && answer ;;
	Remove*Enter.:*) ctl set "$model" "$air" && answer ;;
	esac
}

# guide STATUS ARGUMENT...
guide() {
	[[ -z ${SIGNAL:-} ]] || echo "with SIG$SIGNAL:"
	converse "$1" technician gasctl "${target[@]}" "${@:2}"
	ctl set "$model" "$air"
}

# as_found: nothing is left inhibited or unlocked, and it measures.
as_found() {
	eventually sim_has "$model" "${idle[@]}"
	[[ $model != xgardiq ]] || sim_has xgardiq locked 1
	eventually run 0 status
}

# try PROCEDURE SPOIL REPAIR ARGUMENT...: interrupted twice, failing after SPOIL, passing after REPAIR.
try() {
	local spoil repair command=("$1" "${@:4}" settle=1 clear_timeout=30 "${unlock[@]}" --record record.csv)

	[[ " ${PROCEDURES:-$1} " == *" $1 "* ]] || return 0
	read -ra spoil <<<"$2"
	read -ra repair <<<"$3"
	rm -f record.csv
	for signal in INT TERM; do
		SIGNAL=$signal guide 7 "${command[@]}"
		as_found
	done
	ctl set "$model" "${spoil[@]}"
	guide 1 "${command[@]}"
	says "gasctl: "
	eventually sim_has "$model" "${idle[@]}"
	[[ $model != xgardiq ]] || sim_has xgardiq locked 1
	ctl set "$model" "${repair[@]}"
	guide 0 "${command[@]}"
	report=$out
	as_found
	equal "$(cut -d, -f5,10 record.csv | xargs)" \
		"procedure,result $1,cancelled $1,cancelled $1,failed $1,passed"
}

# rig MODEL[,KEY=VALUE]...
rig() {
	model=${1%%,*} air=gas=0 unlock=() busy=(power 1) idle=(power 1)
	SCALE=1 instrument "$1,zero_time=0.5,calibration_time=0.5"
}

test_procedures_xgardiq() {
	rig xgardiq,password=Sesame42,bump_time=5
	echo Sesame42 >password
	gas=gas=50 unlock=(--password-file password) busy=(inhibited 1) idle=(inhibited 0)
	try zero "zero_result=6 zero_drift=3" zero_result=0
	try calibrate "calibration_result=6 span=0.75" calibration_result=0 50
	matches "$report" $'before +37.5\nafter +50\n'
	busy=(bump_state 1) idle=(bump_state 0)
	try bump bump_result=6 bump_result=0
}

test_procedures_ts4000h() {
	rig ts4000h
	gas=gas=50 busy=(step apply-gas) idle=(step none)
	try calibrate "calibration_fails=1 span=0.5" calibration_fails=0
	ctl set ts4000h gas=10
	sim_has ts4000h measured 10
	ctl set ts4000h gas=0
	try bump span=0.25 span=1
}

test_procedures_7911() {
	rig 7911
	gas=co2=12 air=co2=0
	try zero fail_zero=1 "fail_zero=0 service0=0 service1=0 service2=0 service3=0"
	try calibrate "fail_calibration=1 sensitivity=0.9" fail_calibration=0 co2=12
	sim_has 7911 calibrations 1
	try bump sensitivity=0.5 sensitivity=0.9 co2=12
}

test_procedures_xgard_bright() {
	rig xgard-bright
	gas=gas=50
	try zero fail_zero=1 fail_zero=0
	try calibrate "fail_calibration=1 sensitivity=0.75" fail_calibration=0 50
	matches "$report" $'before +37.5\nafter +50\n'
	try bump sensitivity=0.4 sensitivity=0.75
}

test_procedures_ir700() {
	rig ir700,gas=420,pending_time=8
	gas=gas=2500 air=gas=420 idle=(mode 1)
	try zero fail_zero=1 fail_zero=0
	# It leaves a calibration only below 5 % of its range.
	ctl set ir700 pending_time=30
	air=gas=200 busy=(mode $((0x10)))
	WHEN=2500 try calibrate fail_calibration=1 fail_calibration=0
	sim_has ir700 calibrations 1
	busy=(mode $((0x200)))
	try bump sensitivity=0.5 sensitivity=1
}
