// SPDX-License-Identifier: BSD-2-Clause
/* Crestline 7911. Offsets count plain bytes, as the transcript has unpacked them. */

#include "models.h"

#define GASES		6
#define SEVEN_SERIAL	30
#define EIGHT_SERIAL	31
#define ID_7911		3
#define TAG(byte)	((byte) >> 4)
#define TAG_STATUS_HIGH	0xc
/* Two bytes of status and two of checksum */
#define TAIL_LEN	4
/* In counts: what a gas can drift between two replies, and how far below zero */
#define GAS_SLACK	20
#define LEAST_GAS	(-3000)

static const char *const gas_names[GASES] = { "hexane", "propane", "co2", "co", "o2", "no" };

static const struct query queries[] = {
	{ COMMAND(0x31), 15, .again = true },
	{ COMMAND(0x4a), 3, .again = true },
	{ COMMAND(0x4b), 30 },
	{ COMMAND(0x32), 9 },
	{ COMMAND(0x34), 8 },
	{ COMMAND(0x3d), SEVEN_SERIAL },
	{ COMMAND(0x3e), 4 },
	{ COMMAND(0x33), 19 },
	{ COMMAND(0x46), 1 },
	/* The EEPROM: 255 bytes from address 0, and the last one, which no block can reach */
	{ COMMAND_WITH(0x3a, 0x90, 0x90, 0x90, 0x90, 0x8f, 0x8f), 255 },
	{ COMMAND_WITH(0x39, 0x90, 0x90, 0x9f, 0x9f), 1 },
	{}
};

static struct field gas_in(uint8_t command, size_t gas)
{
	return (struct field){ COMMAND(command), 2 * gas, S16 };
}

static bool sums_without_status(const struct frame *frame)
{
	const uint8_t *end = frame->bytes + frame->len;
	uint8_t sum = 0;

	if (frame->len < 2 + TAIL_LEN)
		return false;

	for (const uint8_t *byte = frame->bytes + 1; byte < end - TAIL_LEN; byte++)
		sum += *byte;

	return sum == ((end[-2] & 0x0f) << 4 | (end[-1] & 0x0f));
}

static enum verdict check_checksum(const struct diagnosis *d, struct finding *f)
{
	if (best_outcome(heard(d)) >= REFUSED)
		return AGREES;

	for (const struct exchange *e = NULL; (e = next_exchange(heard(d), e));)
		if (e->outcome == DAMAGED && sums_without_status(&e->heard))
			return differs(f, "The checksum is correct only without the status bytes.");

	return UNCHECKED;
}

static enum verdict check_status_order(const struct diagnosis *d, struct finding *f)
{
	const struct frame *frame = &answer_to(heard(d), gas_in(0x31, 0).request)->heard;

	return TAG(frame->bytes[frame->len - TAIL_LEN]) == TAG_STATUS_HIGH ? AGREES :
	       variant(f, "The low half comes first. gaslink goes by the tags of the bytes.");
}

static enum verdict check_id(const struct diagnosis *d, struct finding *f)
{
	const struct exchange *e = answer_to(heard(d), (struct request)COMMAND(0x48));
	uint8_t byte = e->data[e->len - 1], id = byte >= '0' ? byte - '0' : byte;

	if (!id || id > ID_7911)
		return differs(f, "The id is 0x%02X.", byte);
	if (id != ID_7911)
		return variant(f, "The id is %u: an IRidium bench, which has the same commands.",
			       id);

	return byte == id ? AGREES : variant(f, "The id comes as an ASCII digit.");
}

static enum verdict check_serial(const struct diagnosis *d, struct finding *f)
{
	size_t len = answer_to(heard(d), (struct request)COMMAND(0x3d))->len;

	return conclude(len == SEVEN_SERIAL || len == EIGHT_SERIAL ? AGREES : DIFFERS, f,
			"The serial number has %d characters.", (int)len - SEVEN_SERIAL + 7);
}

static enum verdict check_extended(const struct diagnosis *d, struct finding *f)
{
	const struct transcript *t = heard(d);

	if (!answer_to(t, gas_in(0x31, 0).request) || !answer_to(t, gas_in(0x4a, 0).request))
		return unchecked(f, "$31 or $4A was not answered.");

	for (size_t i = 0; i < GASES; i++) {
		struct span brief = span_of(t, gas_in(0x31, i)), full = span_of(t, gas_in(0x4b, i));

		if (!spans_meet(brief, full, GAS_SLACK + fabs(brief.high) * SLACK_PERCENT / 100))
			return differs(f, "For %s, $31 gives %g counts and $4B gives %g.",
				       gas_names[i], brief.high, full.high);
	}
	for (size_t i = 0; i < 2; i++) {
		struct span own = span_of(t, (struct field){ COMMAND(0x4a), i, U8 });
		struct span full = span_of(t, (struct field){ COMMAND(0x4b), 27 + i, U8 });

		if (!spans_meet(own, full, 0))
			return differs(f, "Status byte %zu is %g in $4A and %g in $4B.", i,
				       own.high, full.high);
	}

	return AGREES;
}

static enum verdict check_sign(const struct diagnosis *d, struct finding *f)
{
	enum verdict verdict = UNCHECKED;

	for (size_t i = 0; i < GASES; i++) {
		double counts = span_of(heard(d), gas_in(0x31, i)).low;

		if (counts < LEAST_GAS)
			return differs(f,
				       "%s reads %g counts, which may be a large value that has wrapped around.",
				       gas_names[i], counts);
		if (counts < 0)
			verdict = AGREES;
	}

	return verdict;
}

static enum verdict check_environment(const struct diagnosis *d, struct finding *f)
{
	double kpa = value_of(heard(d), (struct field){ COMMAND(0x32), 0, U16 }) / 100;
	double celsius = value_of(heard(d), (struct field){ COMMAND(0x32), 2, U16 }) / 10 - 273.15;

	return conclude(kpa > 40 && kpa < 150 && celsius > -40 && celsius < 100 ? AGREES : DIFFERS,
			f, "The cell is at %.1f kPa and %.1f °C.", kpa, celsius);
}

static const struct check checks[] = {
	{ "checksum", "A reply's checksum covers its status bytes.", check_checksum,
	  .advice =
	  "gaslink rejects every reply of this bench, although the line works. Report this." },
	{ "status_order", "Command $31 sends the high half of its status first.",
	  check_status_order, { COMMAND(0x31) } },
	{ "bench_id", "Command $48 gives the id 3, as a byte.", check_id, { COMMAND(0x48) },
	  "This is another kind of bench. " DO_NOT_RELY },
	{ "serial_number", "The serial number has 7 or 8 characters.", check_serial,
	  { COMMAND(0x3d) }, "The serial number and the other values of command $3D are wrong." },
	{ "extended_data", "Command $4B has the gases of $31 and the status of $4A.",
	  check_extended, { COMMAND(0x4b), 28, U8 }, DO_NOT_RELY,
	  "Nothing is needed: an older bench lacks $4B, and is read with $31 and $4A." },
	{ "signed_gases", "Gas values are signed, and a value above its range stays positive.",
	  check_sign, { COMMAND(0x31) },
	  "Zero the bench in room air. If the concentration is high, report this.",
	  "Zero in air, apply nitrogen, and run diagnose again. Then apply more than 3.3 % of propane in nitrogen (in air it is explosive), and vent the outlet safely. The reading must not be negative or withheld.",
	},
	{ "environment", "Command $32 gives pressure in 0.01 kPa, and temperature in 0.1 K.",
	  check_environment, { COMMAND(0x32), 2, U16 }, "Do not use cell_pressure and cell_temp." },
	{ "span_mask", "The span command, $36, selects CO2 with bit 2 and CO with bit 3.",
	  .confirm =
	  "Calibrate only co2, with a gas that holds CO2 and CO. The co reading must not change." },
	{ "zero_reply",
	  "The bench replies to a zero or span when it is done, or $4A shows it in progress.",
	  .confirm = "Run \"gasctl zero --trace\" in room air. The zero must succeed." },
	{ "printed_echo",
	  "Replies to $38, $41, $43, $44 and $47 have that command byte, or the manual's.",
	  .confirm =
	  "If no NO error is logged, run \"gasctl do clear_no_error --trace\". The bench must reply.",
	},
	{ "interlock", "A reset clears the interlock mask.",
	  .confirm =
	  "On a plain tty, set interlock_mask, cycle the power, start the pump, and block the inlet briefly. \"gasctl get outputs\" must show no change. Then set interlock_mask again, to protect the pump.",
	},
	{ "inputs", "An input reads 255 counts at 5 V, and the tachometer gets one pulse a turn.",
	  .confirm =
	  "Apply a known voltage below 5 V to aux1, and 5 V pulses at 100 Hz to tach, which must read 6000 rpm.",
	},
	{}
};

const struct plan crestline_plan = {
	.model = "7911",
	.turnaround_ms = 2000,
	.queries = { queries },
	.checks = { checks },
};
