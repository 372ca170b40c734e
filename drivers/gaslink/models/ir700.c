// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * General Monitors IR700 carbon dioxide detector, Modbus RTU.
 *
 * The detector returns one register per request, so the two words of its ppm
 * value can come from different measurements (a torn value). Reading register
 * 0x2d clears its error counters, so that register is never read.
 */

#include "../meter/model.h"
#include "../proto/modbus.h"

#define REG_CURRENT		0x00
#define REG_MODE		0x01
#define REG_ERRORS		0x02
#define REG_MODEL		0x04
#define REG_FIRMWARE		0x05
#define REG_PERCENT		0x0e
#define REG_UNIT		0x11
#define REG_PPM_HIGH		0x12
#define REG_PPM_LOW		0x13
#define REG_ALARM		0x18
#define REG_WARNING		0x19
#define REG_BEAM_BLOCK		0x54
#define REG_GAS_ID		0x8d

#define MODEL_IR700		700
#define MODEL_IR2100		2104
#define UNIT_LEL		0
/* The ids below this are the hydrocarbons of the IR400. */
#define FIRST_CO2_ID		126
#define FULL_CURRENT_NA		21700000ULL
#define WORD_SPAN		0x10000
#define PPM_TRIES		4
#define TORN_SLACK_PPM		4096
#define MIN_RANGE_PPM		2000
#define MAX_RANGE_PPM		50000
/* How far the ppm may fall short of the percent, as fractions of the range and of itself */
#define SLACK_FRACTION		40
#define SHORT_FRACTION		3
/* And how far it may exceed twice the percent, as a fraction of the range */
#define EXCESS_FRACTION		4
#define MIN_PERCENT		(-9)
#define MODE_RUN		BIT(0)
#define KNOWN_MODES		(GENMASK(6, 0) | GENMASK(10, 9))

/* Offsets in a sample's status; each word has its low byte first. */
#define AT_MODE			0
#define AT_ERRORS		2
#define AT_OWN			4

enum { GAS, BEAM_BLOCK, LOOP_CURRENT };
enum { TASK_CURRENT = 6 };
enum { OPTIONAL_PERCENT, OPTIONAL_UNIT, OPTIONAL_GAS_ID };

struct ir700 {
	s32 range_ppm;		/* 0 for a gas id that is not known */
	s32 last_ppm;
	u16 gas_id;
	u16 level[GL_ALARMS];	/* in percent of scale; 0 if not known */
	s16 percent;
	bool has_percent;	/* in this sample */
};

static const struct gaslink_output ir700_output = {
	.chan = LOOP_CURRENT, .task = TASK_CURRENT, .narrowest = 5,
};

/* By gas id. The full-scale register reads 100 whatever the range. */
#define RANGE(id, ppm)		{ .code = (id), .name = #ppm, .amount = (ppm) }

const struct gaslink_code gaslink_ir700_ranges[] = {
	RANGE(128, 2000), RANGE(126, 5000), RANGE(129, 10000), RANGE(130, 30000),
	RANGE(131, 50000), {}
};

static const struct gaslink_layout ir700_layout = {
	.has = GL_HAS_GAS_NAME | GL_HAS_FIRMWARE | GL_HAS_ALARMS,
	.chan = {
		[GAS] = GL_GAS("gas", GL_CO2),
		[BEAM_BLOCK] = { .label = "beam_block", .unit = "%" },
		[LOOP_CURRENT] = GL_MILLIAMPS("loop_current"),
	},
	.gas_name = "CO2",
};

static const struct gaslink_condition ir700_conditions[] = {
	/* Mode */
	[GL_BIT(0, 1)] = { "calibrating", GL_HELD },
	[GL_BIT(0, 2)] = { "zeroing", GL_HELD },
	[GL_BIT(0, 3)] = { "calibration_pending", GL_STEP },
	[GL_BIT(0, 4)] = { "apply_gas", GL_STEP },
	[GL_BIT(0, 5)] = { "remove_gas", GL_STEP },
	[GL_BIT(0, 6)] = { "initialising", GL_WARM },
	[GL_BIT(1, 1)] = { "gas_check", GL_TESTING },
	[GL_BIT(1, 2)] = { "zero_and_calibrate", GL_HELD },
	/* Errors */
	[GL_BIT(2, 0)] = { "partial_beam_block", GL_NEEDS_SERVICE },
	[GL_BIT(2, 1)] = { "clean_windows", GL_BROKEN },
	[GL_BIT(2, 2)] = { "beam_block", GL_BROKEN },
	[GL_BIT(2, 3)] = { "ir_high", GL_BROKEN },
	[GL_BIT(2, 4)] = { "wire_short", GL_BROKEN },
	[GL_BIT(2, 5)] = { "low_supply", GL_BROKEN },
	[GL_BIT(2, 6)] = { "calibration_failed", GL_BROKEN },
	[GL_BIT(2, 7)] = { "zero_failed", GL_BROKEN },
	[GL_BIT(3, 0)] = { "test_gas_left_on", GL_BROKEN },
	[GL_BIT(3, 1)] = { "active_lamp_fault", GL_BROKEN },
	[GL_BIT(3, 2)] = { "reference_lamp_fault", GL_BROKEN },
	[GL_BIT(3, 3)] = { "heater_fault", GL_BROKEN },
	[GL_BIT(3, 4)] = { "clipping_fault", GL_BROKEN },
	[GL_BIT(3, 5)] = { "misc_fault", GL_BROKEN },
	[GL_BIT(3, 6)] = { "excess_negative_reading", GL_BROKEN },
	[GL_BIT(3, 7)] = { "eeprom_error", GL_BROKEN },
	[GL_BIT(4, 0)] = { "unknown_mode", GL_BROKEN },
};

static struct ir700 *ir700_of(struct gaslink_meter *m)
{
	return GL_PRIV(m, struct ir700);
}

static int ir700_read(struct gaslink_meter *m, u16 reg, u16 *value)
{
	int ret = gaslink_meter_read_words(m, reg, 1);

	*value = ret ? 0 : get_unaligned_be16(m->xfer.reply);

	return ret;
}

static int ir700_ask_unit(struct gaslink_meter *m)
{
	return gaslink_meter_read_words(m, REG_UNIT, 1);
}

static int ir700_ask_gas_id(struct gaslink_meter *m)
{
	return gaslink_meter_read_words(m, REG_GAS_ID, 1);
}

/* The IR400, a hydrocarbon detector, also reports the model number 2104. */
static int ir700_check_gas(struct gaslink_meter *m)
{
	int unit_ret = gaslink_optional_ask(m, OPTIONAL_UNIT, ir700_ask_unit), ret;
	u16 id;

	if (unit_ret < 0 && unit_ret != -EREMOTEIO)
		return unit_ret;
	if (!unit_ret && get_unaligned_be16(m->xfer.reply) == UNIT_LEL)
		return -EMEDIUMTYPE;

	ret = gaslink_optional_ask(m, OPTIONAL_GAS_ID, ir700_ask_gas_id);
	if (ret < 0 && ret != -EREMOTEIO)
		return ret;
	if (ret)
		return unit_ret ? -EREMOTEIO : 0;

	id = get_unaligned_be16(m->xfer.reply);
	return (unit_ret ? gaslink_ir700_range(id) : id >= FIRST_CO2_ID) ? 0 : -EMEDIUMTYPE;
}

static int ir700_identify(struct gaslink_meter *m, unsigned int arg)
{
	u16 model;
	int ret = ir700_read(m, REG_MODEL, &model);

	if (ret || model == MODEL_IR700)
		return ret;

	return model == MODEL_IR2100 ? ir700_check_gas(m) : -EMEDIUMTYPE;
}

static int ir700_read_firmware(struct gaslink_meter *m, unsigned int arg)
{
	int ret = gaslink_meter_read_words(m, REG_FIRMWARE, 1);

	if (!ret)
		gaslink_core_text(m->next.firmware, m->xfer.reply, m->xfer.reply_len);

	return ret;
}

/* In ppm, or 0 for a gas id that is not known. */
s32 gaslink_ir700_range(u16 gas_id)
{
	const struct gaslink_code *range = gaslink_ir700_ranges;

	while (range->name && range->code != gas_id)
		range++;

	return range->amount;
}

static int ir700_read_range(struct gaslink_meter *m, unsigned int arg)
{
	struct ir700 *ir = ir700_of(m);
	u16 id;
	int ret = ir700_read(m, REG_GAS_ID, &id);

	if (ret && ret != -EREMOTEIO)
		return ret;

	/* Another gas may mean another instrument. */
	if (m->delivered && id != ir->gas_id)
		gaslink_meter_reread_settings(m);
	ir->gas_id = id;
	ir->range_ppm = gaslink_ir700_range(id);

	return ret;
}

static int ir700_read_level(struct gaslink_meter *m, unsigned int alarm)
{
	u16 percent;
	int ret = ir700_read(m, alarm ? REG_ALARM : REG_WARNING, &percent);

	if (!ret || ret == -EREMOTEIO)
		ir700_of(m)->level[alarm] = percent <= 100 ? percent : 0;

	return ret;
}

/* Without the range there is no level in ppm, so the percent of scale is compared instead. */
static void ir700_take_levels(struct gaslink_meter *m)
{
	const struct ir700 *ir = ir700_of(m);
	unsigned int i;

	m->levels_compared = 0;
	m->levels_reached = 0;
	for (i = 0; i < GL_ALARMS; i++) {
		s32 on = ir->range_ppm * ir->level[i] * (GL_PPB_PER_PPM / 100);

		m->next.level[i] = (struct gaslink_level) { .on = on, .off = on - 1, .known = on };
		if (!ir->level[i] || !ir->has_percent)
			continue;

		m->levels_compared |= BIT(i);
		if (ir->percent >= ir->level[i])
			m->levels_reached |= BIT(i);
	}
}

static int ir700_read_current(struct gaslink_meter *m, unsigned int arg)
{
	u16 value;
	int ret = ir700_read(m, REG_CURRENT, &value);

	if (!ret)
		gaslink_meter_set(m, LOOP_CURRENT,
				  (s64)div_u64(value * FULL_CURRENT_NA, WORD_SPAN - 1));

	return ret;
}

/* The register lies in a range that the manual calls reserved, and may be absent. */
static int ir700_read_beam_block(struct gaslink_meter *m, unsigned int arg)
{
	struct gaslink_chan *chan = &m->draft.chan[BEAM_BLOCK];
	bool setting_up = m->sample.state == GL_OFFLINE;
	u16 value;
	int ret;

	if (!chan->label && !setting_up)
		return 0;

	ret = ir700_read(m, REG_BEAM_BLOCK, &value);
	if (!ret) {
		*chan = ir700_layout.chan[BEAM_BLOCK];
		gaslink_meter_set(m, BEAM_BLOCK, value);
	} else if (setting_up && m->xfer.code == GL_MODBUS_BAD_ADDRESS) {
		chan->label = NULL;
	}

	return ret;
}

static int ir700_ask_percent(struct gaslink_meter *m)
{
	return gaslink_meter_read_words(m, REG_PERCENT, 1);
}

/* The gas does not need the percent of scale, so its refusal is no error. */
static int ir700_read_percent(struct gaslink_meter *m)
{
	int ret = gaslink_optional_ask(m, OPTIONAL_PERCENT, ir700_ask_percent);
	struct ir700 *ir = ir700_of(m);

	ir->has_percent = !ret;
	if (ret)
		return ret == GL_SKIP || ret == -EREMOTEIO ? 0 : ret;

	/* A percent cannot be this high, so this is a negative value in a single byte. */
	ir->percent = (s16)get_unaligned_be16(m->xfer.reply);
	if (ir->percent >= (u8)MIN_PERCENT && ir->percent <= 0xff)
		ir->percent -= 0x100;

	return 0;
}

/*
 * Within the range, the high word is derived from the low word and the percent
 * of scale. Returns GL_RETAKE if those two do not agree.
 */
static int ir700_read_in_range(struct gaslink_meter *m, s32 *ppm)
{
	const struct ir700 *ir = ir700_of(m);
	s32 range = ir->range_ppm;
	s32 slack = (range ?: MAX_RANGE_PPM) / SLACK_FRACTION;
	s32 estimate, offset;
	bool has_ppm;
	u16 low;
	int ret;

	ret = ir700_read(m, REG_PPM_LOW, &low);
	has_ppm = ret != -EREMOTEIO || m->xfer.code != GL_MODBUS_BAD_ADDRESS;
	if (ret && has_ppm)
		return ret;

	ret = ir700_read_percent(m);
	if (ret)
		return ret;

	estimate = ir->percent * (range / 100);
	if (!has_ppm) {
		*ppm = estimate;
		return ir->has_percent && range ? 0 : -EREMOTEIO;
	}

	offset = (s16)(low - estimate);
	*ppm = estimate + offset;

	/* If the range is unknown, only a value near zero can be derived. */
	if (!ir->has_percent || ir->percent >= (range ? 100 : 2) ||
	    offset > slack || offset < -slack)
		return GL_RETAKE;

	return 0;
}

static bool ir700_is_near_wrap(u16 low)
{
	return low < WORD_SPAN / 4 || low > WORD_SPAN / 4 * 3;
}

static bool ir700_wraps(u16 low, u16 next)
{
	return low + (s16)(next - low) != next;
}

/* Returns GL_RETAKE if the value has moved too far between the words. */
static int ir700_read_words(struct gaslink_meter *m, s32 *ppm)
{
	u16 high[3], low[2];
	s32 most, least;
	int ret;

	/* An oscillating value can pass a check of two high words, but not of three. */
	ret = ir700_read(m, REG_PPM_HIGH, &high[0]) ?: ir700_read(m, REG_PPM_LOW, &low[0]) ?:
	      ir700_read(m, REG_PPM_HIGH, &high[1]) ?: ir700_read(m, REG_PPM_HIGH, &high[2]) ?:
	      ir700_read(m, REG_PPM_LOW, &low[1]);
	if (ret)
		return ret;

	most = max_t(s16, max_t(s16, high[0], high[1]), high[2]);
	least = min_t(s16, min_t(s16, high[0], high[1]), high[2]);
	*ppm = most * WORD_SPAN + low[0];
	if (most == least && !ir700_wraps(low[0], low[1]))
		return 0;

	/* The value is near a multiple of 65536, and the low word shows on which side. */
	if (most == least + 1 && ir700_is_near_wrap(low[0]) && ir700_is_near_wrap(low[1])) {
		*ppm = most * WORD_SPAN + (s16)low[0];
		return 0;
	}

	return GL_RETAKE;
}

/* A torn value is wrong by 65536 ppm. */
static bool ir700_looks_torn(s32 from, s32 to)
{
	s64 step = max_t(s64, (s64)to - from, (s64)from - to);

	return step > WORD_SPAN - TORN_SLACK_PPM && step < WORD_SPAN + TORN_SLACK_PPM;
}

/* A torn value near 65536 ppm would look like clean air, but disagrees with the percent. */
static bool ir700_percent_differs(const struct ir700 *ir, s32 ppm)
{
	s32 range = ir->range_ppm ?: MIN_RANGE_PPM;
	s32 expected = ir->percent * (range / 100);
	s32 slack = range / SLACK_FRACTION + max_t(s32, ppm, 0) / SHORT_FRACTION;

	if (!ir->has_percent)
		return false;

	return gaslink_crosscheck_exceeds(expected, ppm, 1, slack) ||
	       (ir->range_ppm && ir->percent < 100 &&
		gaslink_crosscheck_exceeds(ppm, expected, 2, range / EXCESS_FRACTION));
}

static int ir700_read_any(struct gaslink_meter *m, s32 *ppm)
{
	const struct ir700 *ir = ir700_of(m);
	unsigned int i;
	int ret = 0;

	for (i = 0; i < PPM_TRIES; i++) {
		ret = ir700_read_words(m, ppm) ?: ir700_read_percent(m);
		if (ret < 0)
			return ret;
		if (i < PPM_TRIES - 1 && ir700_looks_torn(ir->last_ppm, *ppm))
			continue;
		if (!ret && !ir700_percent_differs(ir, *ppm))
			return 0;
	}

	if (!ret)
		gaslink_crosscheck_fail(m);

	return ret;
}

static int ir700_read_status(struct gaslink_meter *m)
{
	u8 *status = m->next.status;
	u16 mode, errors;
	int ret;

	ret = ir700_read(m, REG_MODE, &mode) ?: ir700_read(m, REG_ERRORS, &errors);
	if (ret)
		return ret;

	status[AT_MODE] = mode & 0xff;
	status[AT_MODE + 1] = mode >> 8;
	status[AT_ERRORS] = errors & 0xff;
	status[AT_ERRORS + 1] = errors >> 8;
	status[AT_OWN] = !(mode & KNOWN_MODES) && !errors;

	return 0;
}

/* An error may fix the current, but with a gas of exactly 0 the current is still checked. */
static void ir700_check_output(struct gaslink_meter *m, s32 ppm)
{
	const struct ir700 *ir = ir700_of(m);
	const u8 *status = m->next.status;
	bool held = status[AT_MODE] != MODE_RUN || status[AT_MODE + 1] ||
		    ((status[AT_ERRORS] || status[AT_ERRORS + 1]) && ppm);

	if (ir->range_ppm || !ir->has_percent)
		gaslink_crosscheck_current(m, &ir700_output, ppm, ir->range_ppm, held);
	else
		gaslink_crosscheck_current(m, &ir700_output, ir->percent, 100, held);
}

static int ir700_sample(struct gaslink_meter *m)
{
	bool gap = gaslink_meter_has_gap(m);
	u8 before[AT_OWN];
	s32 ppm = 0;
	int ret;

	ret = gap ? ir700_read_status(m) : 0;
	if (ret)
		return ret;
	memcpy(before, m->next.status, sizeof(before));

	ret = ir700_read_in_range(m, &ppm);
	if (ret == GL_RETAKE)
		ret = ir700_read_any(m, &ppm);
	if (ret < 0 && ret != -EREMOTEIO)
		return ret;

	if (!ret)
		ir700_of(m)->last_ppm = ppm;
	gaslink_meter_set(m, GAS, (s64)ppm * GL_PPB_PER_PPM);
	gaslink_crosscheck_range(m, GAS, ir700_of(m)->range_ppm * GL_PPB_PER_PPM);
	ir700_take_levels(m);
	ret = ir700_read_status(m) ?: ret;
	if (ret)
		return ret;
	if (gap && memcmp(before, m->next.status, sizeof(before)) != 0)
		return GL_RETAKE;

	ir700_check_output(m, ppm);
	return 0;
}

/* The gas is read in ppm, so it is valid without the range or the levels. */
#define SETTING_TASK(how, which) \
	{ .run = (how), .arg = (which), .flags = GL_DEFINES | GL_OPTIONAL, \
	  .interval_s = 10, .saturated_s = 30 }

static const struct gaslink_task ir700_tasks[] = {
	{ .run = ir700_identify, .flags = GL_IDENTIFIES | GL_DEFINES },
	SETTING_TASK(ir700_read_range, 0),
	SETTING_TASK(ir700_read_level, 0),
	SETTING_TASK(ir700_read_level, 1),
	{ .run = ir700_read_firmware, .channels = GL_DETAILS },
	{ .run = ir700_read_beam_block, .interval_s = 2, .saturated_s = 30,
	  .channels = BIT(BEAM_BLOCK) },
	[TASK_CURRENT] = { .run = ir700_read_current, .flags = GL_CHECKS_GAS, .interval_s = 1,
			   .saturated_s = 10, .channels = BIT(LOOP_CURRENT) },
};

const struct gaslink_model gaslink_model_ir700 = {
	.name = "ir700",
	.protocol = GL_PROTO_MODBUS,
	.wire = { .speed = 9600, .data_bits = 8, .parity = 'N', .stop_bits = 1 },
	.address = 1,
	.cost_ms = 300,
	.layout = &ir700_layout,
	.compares = GENMASK(GL_ALARMS - 1, 0),
	.conditions = ir700_conditions,
	.num_conditions = ARRAY_SIZE(ir700_conditions),
	.tasks = ir700_tasks,
	.num_tasks = ARRAY_SIZE(ir700_tasks),
	.sample = ir700_sample,
};
