# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# Described models in gasctl, on a plain tty. Each case has a firmware path of its own.

use() {
	run 0 description install "$SHIPPED/$1.ini"
	target+=(-m "$1")
}

becomes() {
	PATIENCE=10 eventually gives "$@"
}

test_install_makes_the_folders_and_a_model() {
	example
	(umask 077 && run 0 description install my.ini)
	equal "$(stat -c %a firmware/gaslink firmware/gaslink/my-sensor.bin | xargs)" "755 644"
	run 0 --json models
	json '.[-1] | [.model, .speed, .address, .last_address, .description]' \
		'["my-sensor",9600,254,254,"A carbon dioxide sensor"]'

	run 0 description install my.ini --firmware-dir root/lib/firmware
	run 0 description install my.ini -o elsewhere/table
	run 0 description install my.ini -o elsewhere
	for file in root/lib/firmware/gaslink/my-sensor.bin elsewhere/{table,my-sensor.bin}; do
		cmp firmware/gaslink/my-sensor.bin "$file"
	done

	example 's/= fault/= falt/'
	refuses falt description install my.ini
	cmp firmware/gaslink/my-sensor.bin elsewhere/table
	example
	run 1 description install my.ini --firmware-dir my.ini
	says 'cannot make the folder my.ini/gaslink'
}

test_a_bad_table_is_refused_with_its_cause() {
	local table=firmware/gaslink/my-sensor.bin

	example
	run 0 description install my.ini
	cp "$table" good
	serve 254
	target+=(-m my-sensor)
	head -c -1 good >"$table"
	refuses "$table: the table is damaged" read
	{ head -c 7 good && printf '\2' && tail -c +9 good; } >"$table"
	refuses "$table: .*newer format" read
	head -c 40000 /dev/zero | cat good - >"$table"
	refuses "$table: .*limit of 32 KiB" read
	cp my.ini "$table"
	refuses "$table: this is no.* compiled description" read
	cp good firmware/gaslink/other.bin
	target=(-d ./tty -m other)
	refuses "the table is that of my-sensor" read
	target=()
	run 0 --json models
	json length 6
}

test_a_table_of_version_1_still_reads() {
	mkdir -p firmware/gaslink
	cp "$TOP/tests/fuzz/seeds/table/every-key.bin" firmware/gaslink
	holding 0=0 1=0x41a8 2=5 3=0 4=0 5=600 6=0 7=0 9=85
	input 0x10=200 0x11=0 0x12=0
	serve 7
	run 0 -m every-key --json read
	json '[.state, .channels]' \
		'["ok",{"gas_lel":{"value":21,"unit":"%LEL"},"temp":{"value":22.5,"unit":"°C"}}]'
}

test_a_file_is_used_directly_and_traced() {
	example 's/= i16/= u16/'
	run 0 description install my.ini
	example
	input 0=0 1=0 2=0 3=0xfffe
	serve 254
	run 0 -m ./my.ini --trace --json read
	json .channels.gas.value -2
	says 'input 3 = -2 \(0xfffe\): gas = -2 ppm'
	says 'input 0 mask 0x0001 = 0 \(0x0000\): fatal_error is clear'
	input 0=1
	run 4 -m my.ini --trace status
	says 'fatal_error is ACTIVE'
	prints 'fatal_error'
	refuses 'needs an installed model' -m ./my.ini attach
}

test_every_command_takes_a_described_model() {
	example
	run 0 description install my.ini
	input 0=0 1=0 2=0 3=4999
	serve 254
	target+=(-m My-Sensor)
	run 0 --json status
	json '[.health, .alarms, .alarms_known]' '["good",[],true]'
	input 3=5000
	run 5 status
	run 0 --json info
	json '[.gas_name, .gas_unit]' '["CO2","ppm"]'
	run 0 --json log -n 1
	json '[.model, .channels.gas.value]' '["my-sensor",5000]'
	run 0 metrics
	prints 'gaslink_alarm\{[^}]*model="my-sensor"[^}]*\} 1'
	target=()
	printf '[gaslink]\nformat_version=1\n[line]\ntty=/dev/null\n[instrument]\nmodel=my-sensor\n' \
		>line.conf
	run 0 attach --check -c line.conf
	prints 'my-sensor.*254'
}

test_scan_finds_a_model_by_its_identity_at_its_own_address_and_speed() {
	sed 's/= 7$/= 250/; s/8E1/8N1/' "$DATA/every-key.ini" >my.ini
	run 0 description install my.ini
	sim modbus@250,baud=19200,holding.9=77
	run 0 --json scan --protocol modbus --addresses 250-254
	json '.' '[{"model":"every-key","address":250,"protocol":"modbus","speed":19200,"format":"8N1"}]'
	ctl set modbus holding.9=78
	run 0 --json scan --protocol modbus --addresses 250-254
	json 'map(.model)' '[null]'
	says 'the default of every-key'
	refuses 'every-key' -m every-key read
}

test_a_hart_description_with_an_identity_goes_before_model_hart() {
	run 0 description install "$DATA/hart.ini"
	run 0 description install "$SHIPPED/smc-5100-it.ini"
	sim hart@0 hart@1,manufacturer=17
	run 0 --json scan --protocol hart --addresses 0-1
	json 'map(.model)' '["my-hart","hart"]'
}

# Its manual: command 48 has the state in byte 0, the relays in byte 1 and a trouble code in byte 2.
test_smc_5100_it() {
	sim hart,revision=5,pv=12.5,pv_unit=161,status.0=0x04
	use smc-5100-it
	becomes warming-up null more_status warming
	ctl set hart status.0=0x01
	becomes ok 12.5 more_status
	json '.channels | keys_unsorted' '["gas_lel","pv","sv","tv","qv","loop_current"]'
	ctl set hart pv=70 status.0=0x02 status.1=0x03
	becomes ok 70 alarm1 alarm2 more_status gas_alarm warning_relay alarm_relay
	ctl set hart pv=0 status.0=0x10 status.1=0
	becomes maintenance null more_status calibrating
	json .channels.pv.value null
	ctl set hart status.0=0x08 status.2=5
	becomes fault null more_status trouble trouble_code
}

# The file, the simulator's registers and the lines of output are those of the manual.
test_the_example_in_the_manual() {
	local manual=$TOP/Documentation/descriptions.rst line

	sed -n '/^   \[gaslink\]/,/^\*\*3/s/^   \|^$//p' "$manual" >my.ini
	sim "$(sed -n 's/^   gassim --pty tty //p' "$manual" | sed 's/,format=8E1//')"
	run 0 -m ./my.ini --format 8N1 --trace read
	while read -r line; do
		grep -qxF "$line" out err
	done < <(grep -E '^   (field:|(model|state|health|conditions|gas)  )' "$manual")

	sed -i 's/= warming-up/&p/' my.ini
	run 2 description check my.ini
	grep -qF "$err" "$manual"
}
