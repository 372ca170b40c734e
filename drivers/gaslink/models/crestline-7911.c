// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Crestline 7911 infrared bench.
 *
 * Warm-up and a failed sensor show only in the long reply to $4B or, on an older
 * bench, in the reply to $4A. The shorter $31 is used while the last status is
 * recent and nothing suggests a change.
 */

#include "../meter/model.h"
#include "../proto/crestline.h"

#define READ_OPERATING		0x4a

#define STATUS_VALID_MS		500
/* For the retry of a suspended request. The manual's 2 s would let the gas value expire. */
#define RETRY_TIMEOUT_MS	1000
/* Noise does not bring a gas from this many counts to exactly 0. */
#define DROP_COUNTS		10
/* Between the tachometer and the status, $4B has six words of no stated scale. */
#define EXTENDED_UNUSED		(6 * 4)
#define LAST_BENCH_ID		3

/* The reply to $3D begins with a revision, a serial number and a date. */
#define REVISION_LEN		2
#define MAX_SERIAL_LEN		8
#define DATE_LEN		12
#define BENCH_NUMBERS_LEN	(5 * 2 + 2 * 4)

#define ZERO_KELVIN		273150
#define AUX_FULL_SCALE_UV	5000000
#define AMBIENT_STEP		200
/* Two pi, in milliradians, times the 2 MHz of the tachometer's clock */
#define TACH_TURN		12566370614ULL

/* Offsets in a sample's status */
#define AT_OPERATING		1
#define OPERATING_LEN		2
#define WARM_UP			BIT(7)
#define AT_SERVICE		3
#define SERVICE_LEN		4
/* This bit toggles with the noise around zero. */
#define OUT_OF_RANGE		BIT(0)

enum {
	HEXANE, PROPANE, CO2, CO, O2, NO, CELL_TEMP, AMBIENT_TEMP, CELL_PRESSURE, VACUUM,
	AUX1, AUX2, AUX3, SUPPLY, TACH
};

enum { OPTIONAL_SHORT, OPTIONAL_EXTENDED };

struct bench {
	u64 status_due;
	bool was_reset;
};

#define PERCENT_GAS(name, what) { .label = (name), .unit = "%vol", .kind = GL_CONCENTRATION, \
				  .substance = (what), .exponent = GL_PPB, .gas = true }

static const struct gaslink_layout bench_layout = {
	.has = GL_HAS_SERIAL | GL_HAS_FIRMWARE | GL_HAS_OUTPUTS,
	.chan = {
		[HEXANE] = GL_GAS("hexane", GL_OTHER_GAS),
		[PROPANE] = GL_GAS("propane", GL_OTHER_GAS),
		[CO2] = PERCENT_GAS("co2", GL_CO2),
		[CO] = PERCENT_GAS("co", GL_OTHER_GAS),
		[O2] = PERCENT_GAS("o2", GL_O2),
		[NO] = GL_GAS("no", GL_OTHER_GAS),
		[CELL_TEMP] = GL_DEGREES("cell_temp"),
		[AMBIENT_TEMP] = GL_DEGREES("ambient_temp"),
		[CELL_PRESSURE] = { .label = "cell_pressure", .kind = GL_PRESSURE, .exponent = -2 },
		[VACUUM] = { .label = "vacuum", .kind = GL_PRESSURE },
		[AUX1] = GL_MILLIVOLTS("aux1"),
		[AUX2] = GL_MILLIVOLTS("aux2"),
		[AUX3] = GL_MILLIVOLTS("aux3"),
		[SUPPLY] = { .label = "supply", .kind = GL_VOLTAGE, .unscaled = true },
		[TACH] = { .label = "tach", .kind = GL_ROTATION, .exponent = -3 },
	},
};

/* Parts per billion in a count on the wire, and the measuring range in such counts */
static const struct {
	s32 step;
	s32 range;
} bench_gases[] = {
	[HEXANE] = { 1000, 2000 }, [PROPANE] = { 1000, 30000 }, [CO2] = { 100000, 2000 },
	[CO] = { 10000, 15000 }, [O2] = { 100000, 2500 }, [NO] = { 1000, 5000 },
};

static const struct gaslink_condition bench_conditions[] = {
	/* In every reply */
	[GL_BIT(0, 0)] = { "concentration_out_of_range", GL_OFF_SPEC },
	[GL_BIT(0, 1)] = { "zero_requested", GL_NEEDS_SERVICE },
	[GL_BIT(0, 2)] = { "bad_command", GL_NOTE },
	[GL_BIT(0, 3)] = { "checksum_error", GL_NOTE },
	[GL_BIT(0, 4)] = { "out_of_specification", GL_OFF_SPEC },
	[GL_BIT(0, 5)] = { "bad_eeprom_address", GL_NOTE },
	[GL_BIT(0, 6)] = { "ir_signal_low", GL_BROKEN },
	[GL_BIT(0, 7)] = { "hardware_fault", GL_BROKEN },
	/* Operating status */
	[GL_BIT(1, 0)] = { "temp_out_of_range", GL_OFF_SPEC },
	[GL_BIT(1, 1)] = { "pressure_out_of_range", GL_OFF_SPEC },
	[GL_BIT(1, 2)] = { "reference_signal_low", GL_BROKEN, GENMASK(CO, HEXANE) },
	[GL_BIT(1, 3)] = { "hc_signal_low", GL_BROKEN, BIT(HEXANE) | BIT(PROPANE) },
	[GL_BIT(1, 4)] = { "co_signal_low", GL_BROKEN, BIT(CO) },
	[GL_BIT(1, 5)] = { "co2_signal_low", GL_BROKEN, BIT(CO2) },
	[GL_BIT(1, 6)] = { "o2_signal_low", GL_BROKEN, BIT(O2) },
	[GL_BIT(1, 7)] = { "no_signal_low", GL_BROKEN, BIT(NO) },
	[GL_BIT(2, 0)] = { "hexane_span_failed", GL_NEEDS_SERVICE },
	[GL_BIT(2, 1)] = { "propane_span_failed", GL_NEEDS_SERVICE },
	[GL_BIT(2, 2)] = { "co_span_failed", GL_NEEDS_SERVICE },
	[GL_BIT(2, 3)] = { "co2_span_failed", GL_NEEDS_SERVICE },
	[GL_BIT(2, 4)] = { "no_span_failed", GL_NEEDS_SERVICE },
	[GL_BIT(2, 5)] = { "o2_span_failed", GL_NEEDS_SERVICE },
	[GL_BIT(2, 6)] = { "zero_or_span_running", GL_HELD },
	[GL_BIT(2, 7)] = { "warm_up", GL_WARM },
	/* Latched in the EEPROM for service, so their cause may have ended long ago. */
	[GL_BIT(3, 0)] = { "logged_ram_error", GL_NOTE },
	[GL_BIT(3, 1)] = { "logged_rom_error", GL_NOTE },
	[GL_BIT(3, 2)] = { "logged_watchdog", GL_NOTE },
	[GL_BIT(3, 3)] = { "logged_eeprom_write_error", GL_NOTE },
	[GL_BIT(3, 4)] = { "logged_reference_light_low", GL_NOTE },
	[GL_BIT(3, 5)] = { "logged_hc_light_low", GL_NOTE },
	[GL_BIT(3, 6)] = { "logged_co2_light_low", GL_NOTE },
	[GL_BIT(3, 7)] = { "logged_co_light_low", GL_NOTE },
	[GL_BIT(4, 0)] = { "logged_reference_adc_range", GL_NOTE },
	[GL_BIT(4, 1)] = { "logged_o2_adc_range", GL_NOTE },
	[GL_BIT(4, 2)] = { "logged_hc_adc_range", GL_NOTE },
	[GL_BIT(4, 3)] = { "logged_no_adc_range", GL_NOTE },
	[GL_BIT(4, 4)] = { "logged_co2_adc_range", GL_NOTE },
	[GL_BIT(4, 5)] = { "logged_cell_temp_adc_range", GL_NOTE },
	[GL_BIT(4, 6)] = { "logged_co_adc_range", GL_NOTE },
	[GL_BIT(4, 7)] = { "logged_pressure_adc_range", GL_NOTE },
	[GL_BIT(5, 0)] = { "logged_ground_fault", GL_NOTE },
	[GL_BIT(5, 1)] = { "logged_ambient_temp_range", GL_NOTE },
	[GL_BIT(5, 2)] = { "logged_aux2_error", GL_NOTE },
	[GL_BIT(5, 3)] = { "logged_flow_error", GL_NOTE },
	[GL_BIT(5, 4)] = { "logged_supply_error", GL_NOTE },
	[GL_BIT(5, 5)] = { "logged_aux3_error", GL_NOTE },
	[GL_BIT(5, 6)] = { "logged_aux1_error", GL_NOTE },
	[GL_BIT(6, 0)] = { "logged_o2_sensor_weak", GL_NEEDS_SERVICE },
	[GL_BIT(6, 1)] = { "logged_o2_sensor_failed", GL_NEEDS_SERVICE },
	[GL_BIT(6, 3)] = { "logged_hexane_span_failed", GL_NEEDS_SERVICE },
	[GL_BIT(6, 4)] = { "logged_propane_span_failed", GL_NEEDS_SERVICE },
	[GL_BIT(6, 5)] = { "logged_co2_span_failed", GL_NEEDS_SERVICE },
	[GL_BIT(6, 6)] = { "logged_co_span_failed", GL_NEEDS_SERVICE },
	[GL_BIT(6, 7)] = { "logged_no_span_failed", GL_NEEDS_SERVICE },
};

static struct bench *bench_of(struct gaslink_meter *m)
{
	return GL_PRIV(m, struct bench);
}

/* The link has checked the reply's length and form. */
static int bench_transfer(struct gaslink_meter *m)
{
	int ret = gaslink_meter_transfer(m);

	/* A bench that missed a request may have been restarting. */
	if (ret || m->xfer.tries > 1)
		bench_of(m)->status_due = 0;

	return ret ?: m->xfer.code ? -EREMOTEIO : 0;
}

static int bench_ask(struct gaslink_meter *m, u8 command)
{
	gaslink_meter_request(m, command)->timeout_ms = m->retrying ? RETRY_TIMEOUT_MS : 0;

	return bench_transfer(m);
}

/* The id comes as a number or as a digit. */
u8 gaslink_bench_id(const struct gaslink_xfer *xfer)
{
	u8 id = xfer->reply[xfer->reply_len - 1];

	if (id >= '0')
		id -= '0';

	return id;
}

static int bench_identify(struct gaslink_meter *m, unsigned int arg)
{
	int ret = bench_ask(m, GL_7911_ID);
	u8 id;

	if (ret && ret != -EREMOTEIO)
		return ret;

	/* No other instrument refuses a request in this form. */
	id = ret ? LAST_BENCH_ID : gaslink_bench_id(&m->xfer);
	bench_of(m)->was_reset = true;

	return id && id <= LAST_BENCH_ID ? 0 : -EREMOTEIO;
}

static int bench_read_data(struct gaslink_meter *m, unsigned int arg)
{
	int ret = bench_ask(m, GL_7911_BENCH_DATA);
	size_t serial_len;

	if (ret)
		return ret;

	serial_len = m->xfer.reply_len - REVISION_LEN - DATE_LEN - BENCH_NUMBERS_LEN;
	gaslink_core_text(m->next.firmware, m->xfer.reply, REVISION_LEN);
	gaslink_core_text(m->next.serial, m->xfer.reply + REVISION_LEN,
			  min_t(size_t, serial_len, MAX_SERIAL_LEN));

	return 0;
}

static void bench_take_status(struct gaslink_meter *m, const u8 *pos, size_t at, size_t len)
{
	while (len--)
		m->next.status[at++] = gaslink_crestline_get(&pos, 8);
}

static int bench_read_service(struct gaslink_meter *m, unsigned int arg)
{
	int ret = bench_ask(m, GL_7911_SERVICE);

	if (!ret)
		bench_take_status(m, m->xfer.reply, AT_SERVICE, SERVICE_LEN);

	return ret;
}

static int bench_read_environment(struct gaslink_meter *m, unsigned int arg)
{
	int ret = bench_ask(m, GL_7911_ENVIRONMENT);
	const u8 *pos = m->xfer.reply;
	unsigned int chan;

	if (ret)
		return ret;

	gaslink_meter_set(m, CELL_PRESSURE, gaslink_crestline_get(&pos, 16));
	gaslink_meter_set(m, CELL_TEMP, gaslink_crestline_get(&pos, 16) * 100LL - ZERO_KELVIN);
	gaslink_meter_set(m, VACUUM, gaslink_crestline_get(&pos, 8));
	for (chan = AUX1; chan <= AUX3; chan++)
		gaslink_meter_set(m, chan,
				  gaslink_crestline_get(&pos, 8) * AUX_FULL_SCALE_UV / 255);

	return 0;
}

static int bench_read_raw(struct gaslink_meter *m, unsigned int arg)
{
	enum { RAW_AMBIENT = 1, RAW_SUPPLY = 4, RAW_COUNT };
	int ret = bench_ask(m, GL_7911_RAW2);
	const u8 *pos = m->xfer.reply;
	s64 raw[RAW_COUNT];
	unsigned int i;

	if (ret)
		return ret;

	for (i = 0; i < RAW_COUNT; i++)
		raw[i] = gaslink_crestline_get(&pos, 8);
	gaslink_meter_set(m, AMBIENT_TEMP, raw[RAW_AMBIENT] * AMBIENT_STEP);
	gaslink_meter_set(m, SUPPLY, raw[RAW_SUPPLY]);

	return 0;
}

/* Returns the position after the gases and the tachometer. */
static const u8 *bench_take_gas(struct gaslink_meter *m)
{
	const u8 *pos = m->xfer.reply;
	unsigned int chan;
	u32 interval;

	for (chan = HEXANE; chan <= NO; chan++) {
		s32 step = bench_gases[chan].step;

		gaslink_meter_set(m, chan, (s64)(s16)gaslink_crestline_get(&pos, 16) * step);
		/* A gas that overflows its 16 bits turns negative. */
		gaslink_crosscheck_range(m, chan, bench_gases[chan].range * step);
	}

	interval = gaslink_crestline_get(&pos, 24);
	gaslink_meter_set(m, TACH, interval ? (s64)div_u64(TACH_TURN + interval / 2, interval) : 0);
	m->next.status[0] = m->xfer.status;

	return pos;
}

/* The bench loses the mask when it restarts. Sending the mask twice does no harm. */
static int bench_restore_interlock(struct gaslink_meter *m)
{
	struct bench *b = bench_of(m);
	int ret = 0;

	if (b->was_reset && m->interlock >= 0) {
		gaslink_crestline_put(gaslink_meter_request(m, GL_7911_SET_INTERLOCK),
				      m->interlock, 8);
		ret = bench_transfer(m);
	}
	b->was_reset = ret;

	return ret == -EREMOTEIO ? 0 : ret;
}

/* A gas that falls to exactly 0 suggests an undetected restart or sensor failure. */
static bool bench_fell_to_zero(const struct gaslink_meter *m)
{
	const u8 *pos = m->xfer.reply;
	unsigned int chan;

	for (chan = HEXANE; chan <= NO; chan++)
		if (!gaslink_crestline_get(&pos, 16) &&
		    m->next.value[chan].counts >= DROP_COUNTS * bench_gases[chan].step)
			return true;

	return false;
}

static int bench_ask_short(struct gaslink_meter *m)
{
	return bench_ask(m, GL_7911_GAS);
}

/* Zero for every gas, in a cell at 0 kPa and 0 K, is not a measurement. */
static bool bench_is_all_zero(const struct gaslink_meter *m, const u8 *environment)
{
	u32 pressure = gaslink_crestline_get(&environment, 16);
	u32 temperature = gaslink_crestline_get(&environment, 16);
	unsigned int chan;

	for (chan = HEXANE; chan <= NO; chan++)
		if (m->next.value[chan].counts)
			return false;

	return !pressure && !temperature;
}

static int bench_read_extended(struct gaslink_meter *m)
{
	int ret = bench_ask(m, GL_7911_EXTENDED);
	const u8 *pos;

	if (ret)
		return ret;

	pos = bench_take_gas(m);
	bench_take_status(m, pos + EXTENDED_UNUSED, AT_OPERATING, OPERATING_LEN);
	if (bench_is_all_zero(m, pos))
		gaslink_crosscheck_fail(m);

	return 0;
}

static int bench_read_operating(struct gaslink_meter *m)
{
	int ret = bench_ask(m, READ_OPERATING);

	if (!ret)
		bench_take_status(m, m->xfer.reply, AT_OPERATING, OPERATING_LEN);

	return ret;
}

/* For a bench without $4B. Returns GL_RETAKE if its status changed meanwhile. */
static int bench_read_separately(struct gaslink_meter *m)
{
	u8 *operating = m->next.status + AT_OPERATING, before[OPERATING_LEN];
	int ret = gaslink_meter_has_gap(m) ? bench_read_operating(m) : 0;

	memcpy(before, operating, sizeof(before));
	ret = ret ?: bench_ask_short(m);
	if (ret)
		return ret;

	bench_take_gas(m);
	ret = bench_read_operating(m);
	if (ret)
		return ret;

	m->next.status[0] |= m->xfer.status;
	return memcmp(before, operating, sizeof(before)) != 0 ? GL_RETAKE : 0;
}

static int bench_sample(struct gaslink_meter *m)
{
	u8 *warm_up = &m->next.status[AT_OPERATING + 1];
	bool was_warming = *warm_up & WARM_UP;
	struct bench *b = bench_of(m);
	int ret;

	if (m->last_state == GL_OK && m->now < b->status_due && !m->check.samples) {
		ret = gaslink_optional_ask(m, OPTIONAL_SHORT, bench_ask_short);
		if (ret < 0 && ret != -EREMOTEIO)
			return ret;
		if (!ret && b->status_due &&
		    !((m->xfer.status ^ m->next.status[0]) & ~OUT_OF_RANGE) &&
		    !bench_fell_to_zero(m)) {
			bench_take_gas(m);
			return 0;
		}
	}

	ret = gaslink_optional_ask(m, OPTIONAL_EXTENDED, bench_read_extended);
	if (ret == GL_SKIP || ret == -EREMOTEIO)
		ret = bench_read_separately(m);
	if (ret < 0)
		return ret;

	b->status_due = m->now + GL_MS(STATUS_VALID_MS);
	if (*warm_up & WARM_UP && (!was_warming || m->xfer.tries > 1))
		b->was_reset = true;

	return bench_restore_interlock(m) ?: ret;
}

static void bench_observe(struct gaslink_meter *m, const struct gaslink_xfer *xfer, bool answered)
{
	if (answered || xfer->flags & GASLINK_XFER_READ)
		return;

	bench_of(m)->status_due = 0;
	if (xfer->command == GL_7911_RESET)
		bench_of(m)->was_reset = true;
	if (xfer->command == GL_7911_ZERO || xfer->command == GL_7911_SPAN)
		gaslink_meter_set_busy(m, GL_MS(xfer->timeout_ms ?:
					      gaslink_crestline_timeout_ms(xfer->command)));
}

static const struct gaslink_task bench_tasks[] = {
	{ .run = bench_identify, .flags = GL_IDENTIFIES },
	{ .run = bench_read_data, .channels = GL_DETAILS },
	{ .run = bench_read_service, .interval_s = 5, .saturated_s = 10 },
	{ .run = bench_read_raw, .interval_s = 1, .saturated_s = 3,
	  .channels = BIT(AMBIENT_TEMP) | BIT(SUPPLY) },
	{ .run = bench_read_environment, .interval_s = 1, .saturated_s = 2,
	  .channels = BIT(CELL_TEMP) | GENMASK(AUX3, CELL_PRESSURE) },
};

const struct gaslink_model gaslink_model_7911 = {
	.name = "7911",
	.protocol = GL_PROTO_7911,
	.wire = { .speed = 9600, .data_bits = 8, .parity = 'N', .stop_bits = 1 },
	.cost_ms = 100,
	.layout = &bench_layout,
	.separate_sensors = true,
	.conditions = bench_conditions,
	.num_conditions = ARRAY_SIZE(bench_conditions),
	.tasks = bench_tasks,
	.num_tasks = ARRAY_SIZE(bench_tasks),
	.sample = bench_sample,
	.observe = bench_observe,
};
