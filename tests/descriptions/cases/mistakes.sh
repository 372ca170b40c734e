# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# What the compiler refuses, warns of, and takes however it was saved.

# refuses_each FILE: each line of the input is "SED_SCRIPT|LINE|REGEX".
refuses_each() {
	local edit line cause

	while IFS='|' read -r edit line cause; do
		sed "$edit" "$DATA/$1" >my.ini
		refuses "my.ini:$line: .*$cause" description check my.ini
	done
}

test_mistakes_are_refused_with_line_cause_and_nearest_word() {
	refuses_each example.ini <<-'END'
		s/^.channel/[chanel/|15|did you mean \[channel\]
		s/^label/lable/|16|unknown key "lable" in \[channel\]; did you mean label\?
		s/= fault/= falt/|26|did you mean fault\?
		s/= fault/= xyzzy/|26|use fault, warming-up, .* or note
		s/= modbus/= modbs/|7|did you mean modbus\?
		s/= ppm/= ppn/|20|did you mean ppm\?
		s/= i16/= int16/|19|did you mean i16\?
		s/= input 3/= inptu 3/|18|did you mean input\?
		s/= input 3/= 3/|18|begins with the word holding or input; write one address
		s/= input 3/= 30004/|18|register 30004 is usually "input 3"
		s/= input 3/= holding 40002/|18|register 40002 is usually "holding 1"
		s/input 0-3/input 300001-300004/|13|register 300001 is usually "input 0"
		s/input 0-3/input 0 to 3/|13|write one range
		s/= input 0$/= input 0 bit 3/|24|select its bits with mask
		s/= i16/= s16/|19|did you mean i16\?
		s/= i16/= u64/|19|use u8, u16, .* or f32
		s/= fault/= warning/|26|did you mean alarm1\?
		s/^speed/baud/|8|did you mean speed\?
		s/^mask/bit/|25|did you mean mask\?
		s/= 9600/= 9,600/|8|such as 19200
		s/= 9600/= 9600 8E1/|8|given as both 8E1 and 8N1
		s/= 9600/= 9600 7E1/; /^format =/d|8|unknown format "7E1"
		s/= ppm/= % of span/|20|unknown gas unit
		s/^mask.*/is = 3 4 5/|25|is: "3 4 5" .* commas between them
		s/= input 3/= pv/|18|on Modbus
		s/= input 3/= input 4/|18|input 4 is not in any \[read\]
		s/= input 3/= holding 3/|18|did you mean input 3\?
		s/= i16/= f32/|18|f32 needs two registers
		s/input 0-3/input 3-0/|13|the last register comes before the first
		s/input 0-3/input 0-125/|13|limit of 125 registers
		s/input 0-3/input 65536/|13|from 0 to 65535
		s/^registers.*/command = 48/|13|on Modbus
		s/^registers.*/&\nevery = 10 s/|25|must come from a \[read\] with every = sample
		s/^registers.*/&\nevery = once/|18|gas channel cannot come from
		s/^registers.*/&\nevery = sampel/|14|did you mean sample\?
		s/^registers.*/&\nevery = 10 ppm/|14|a time such as 10 s
		s/= my-sensor/= IR700/|5|built-in model, which cannot be replaced
		s,= my-sensor,= ../x,|5|up to 31 of the characters a-z
		s/= 254/= 255/|10|from 1 to 254
		s/= 254/= 0/|10|from 1 to 254
		s/= 8N1/= 8N3/|9|use 8N1, .* or 8O2
		s/= 0x0001/= 0/|25|from 1 to 65535
		s/= 0x0001/= 0x10000/|25|from 1 to 65535
		s/= 0x0001/= 0x0004\nis = 4/|26|shifted down to bit 0
		s/^means/is = 1\nis_not = 0\n&/|27|give "is" or "is_not", not both
		s/^means/channel = gsa\n&/|26|did you mean gas\?
		s/= fatal_error/= alarm1/|23|must have means = alarm1
		/^means/d|22|needs the key "means"
		/^unit/d|15|needs the key "unit"
		s/^unit.*/unit =/|20|"unit" has no value
		s/^unit/scale = 0\n&/|20|a scale of 0
		s/^unit/none = 9-1\n&/|20|ends below its start
		s/^unit/none = 70000\n&/|20|from -32768 to 65535
		s/^label.*/label = gas_lel/|16|is for %LEL, not for ppm
		s/^label.*/label = status/|16|status is reserved
		s/^number.*/number = 3/|30|from 1 to 2
		s/= 5000/= 5,000/|31|ambiguous
		s/= 5000/= 20 %LEL/|31|cannot be converted to ppm
		/^level/d|29|needs the key "level" or "from"
		$a from = input 1|32|give "level" or "from", not both
		$a hysteresis = -1|32|0 or more
		$a [alarm]\nnumber = 1\nlevel = 1|33|already has the number 1
		$a [model]\nname = b|32|a second \[model\]
		$a [channel]\nlabel = GAS\nfrom = input 1\nunit = V|33|line 15 already has the label
		$a [condition]\nname = fatal-error\nfrom = input 1\nmeans = note|33|already has the name
		$a [heartbeat]\nfrom = input 1|32|needs the key "within"
		/^.channel/,/^unit/d|5|needs a \[channel\]
	END
	refuses_each every-key.ini <<-'END'
		s/5:%LEL/4:%LEL/|35|the code 4 is listed twice
		s/5:%LEL/5 %LEL/|35|has no colon
		/^units/d|34|unit_from needs
		s/^none/mask = 1\n&/|33|an f32 cannot have a mask
		s/= low-first/= low-frist/|32|did you mean low-first\?
		s/holding 4/holding 9/|60|a heartbeat must come from
	END
	refuses_each hart.ini <<-'END'
		s/^command = 48/command = 138/|10|only command 48 .* may change the device
		s/^command = 48/registers = holding 0/|10|on HART
		s/command 48 byte 1/command 3 byte 1/|35|only command 48
		/^.read/,/^command/d|26|is not in any \[read\]
		s/= sv/= holding 0/|23|unknown HART field
		s/= sv/= maker/|23|only an \[identity\]
		s/^protocol.*/&\naddress = 64/|7|from 0 to 63
	END
}

# repeat COUNT TEXT: in which each @ becomes a number.
repeat() {
	local i

	for ((i = 1; i <= $1; i++)); do printf '%b\n' "${2//@/$i}"; done
}

test_limits_are_reached_and_then_named() {
	local count text limit

	while IFS='|' read -r count text limit; do
		example
		repeat "$count" "$text" >>my.ini
		run 0 description check my.ini
		example
		repeat $((count + 1)) "$text" >>my.ini
		refuses "exceeds the limit of $limit" description check my.ini
	done <<-END
		15|[read]\\nregisters = holding @|16 reads
		14|[channel]\\nlabel = c@\\nfrom = input 1\\nunit = V|15 channels
		63|[condition]\\nname = c@\\nfrom = input 1\\nmeans = note\\nhelp = @$(printf %0180d 0)|64 conditions
		4|[heartbeat]\\nfrom = input 1\\nwithin = @ s|4 heartbeats
		25|[identity]\\nfrom = input 1\\nis = $(seq -s , 10)|256 values
	END
}

test_gas_that_nothing_withholds_gets_a_warning() {
	local file

	example 's/= fault/= note/'
	run 0 --json description check my.ini
	says '^gasctl: my.ini:15: warning: no condition can withhold the gas channel "gas"'
	json .warnings 1
	example '/^gas =/d'
	run 0 description check my.ini
	says 'my.ini:15: warning: .* has no key gas'
	for file in "$DATA"/*.ini "$SHIPPED"/*.ini; do
		run 0 description check "$file"
		equal "$err" ""
	done
}

test_likely_mistakes_load_with_a_warning() {
	local edit line cause

	while IFS='|' read -r edit line cause; do
		example "$edit"
		run 0 --json description check my.ini
		says "my.ini:$line: warning: .*$cause"
		json .warnings 1
	done <<-'END'
		s/= 0x0001/= 8000/|25|read as decimal, which is 0x1f40
		s/= 0x0001/= 1e00/|25|read as decimal, which is 0x0001
		s/input 0-3/input 0000-0010/|13|write 0x0010
		s/= input 0$/= input 0.0/|24|select a bit with mask
		s/^unit/none = 32,767\n&/|20|thousands separator
		s/input 3/input 2/; s/= i16/= f32\nnone = 0,9999/|20|read with a decimal comma
		s/^mask.*/is = 3 ; 4 ; 5/|25|only "3" is read
		s/^help.*/help = It failed ; replace it./|27|help is "It failed", .* "replace it."; put
		s/^title.*/title = Sensor #3/|6|title is "Sensor", .* in quotes
		s/^type.*/word_order = low-first/|19|add type = f32
		s/^unit/scale = 0.1\n&/|32|can never set, .* ends at 3276.7
		s/= 5000/= -1\ndirection = falling/; /^type/d|30|can never set, .* ends at 0
		s/= CO2/= O2/; s/= ppm/= %/; s/= 5000/= 19.5/|29|add direction = falling
		/^gas =/d; s/= ppm/= %FS/|15|has no key gas
		$a [channel]\nlabel = co\nfrom = input 1\nunit = ppm|32|has no key gas
		$a [read]\nregisters = holding 40003|33|register 40003 is usually "holding 2"
	END

	example 's/= 0x0001/= 8/; s/^means/is = 0 ; 0 = failed\n&/; s/= 5000/= 32767/; s/t 3/t 03/
		s/^help.*/help = "It failed ; replace it." ; a comment/'
	run 0 description check my.ini
	equal "$err" ""
}

test_only_a_plain_percent_of_co2_is_by_volume() {
	local typed unit

	input 0=0 1=0 2=0 3=40
	serve 254
	while IFS='|' read -r typed unit; do
		example "s/= ppm/= $typed/"
		run 0 -m ./my.ini --json read
		json .channels.gas "{\"value\":40,\"unit\":\"$unit\"}"
	done <<-END
		%|%vol
		% CO2|%vol
		Vol.-%|%vol
		%FS|%FS
		% of range|%FS
	END
}

test_other_spellings_give_the_same_table() {
	local file=$DATA/every-key.ini variant

	gasctl description install "$file" -o wanted.bin >/dev/null
	{ printf '\xef\xbb\xbf' && sed 's/$/\r/' "$file"; } >bom-crlf.ini
	iconv -t UTF-16 "$file" >utf16.ini
	tr '[:lower:]' '[:upper:]' <"$file" >upper.ini
	tr '[:upper:]' '[:lower:]' <"$file" >lower.ini
	sed -E 's/([0-9])\.([0-9])/\1,\2/' "$file" >commas.ini
	sed -E 's/([0-9])-([0-9])/\1 – \2/; s/2.5 s/2500ms/; s/degC/°C/; s/0x10/16/' "$file" >typeset.ini
	sed 's/= -/= –/; s/11-19/11—19/; s/19200/19200 baud/' "$file" >dashes.ini
	sed 's/19200/19200 8E1/; /^format =/d' "$file" >as-printed.ini
	iconv -t CP1252 typeset.ini >ansi.ini
	sed -E 's/= (CH4|degC)/= \xe2\x80\x9c\1\xe2\x80\x9d/' "$file" >quotes.ini
	sed "s/^scale.*/& # $(printf %0300d 0)/" "$file" >long-comment.ini
	for variant in *.ini; do
		run 0 description install "$variant" -o got.bin
		cmp wanted.bin got.bin
	done
}
