// SPDX-License-Identifier: BSD-2-Clause
/* HART's universal commands, for revisions 5 to 7. */

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "hart.h"

#define HART_NAN		0x7fa00000
#define EXPANSION_CODE		254
#define HARDWARE_REVISION	(1 << 3)
#define DEVICE_REVISION		1
#define HART5_MAX_ADDRESS	15
#define ALARM_LOW		1
#define LINEAR			0

#define PACKED(characters)	((characters) * 3 / 4)
#define TAG_LEN			8
#define DESCRIPTOR_LEN		16
#define MESSAGE_LEN		32
#define LONG_TAG_LEN		32

enum { CODE_PERCENT = 244, CODE_CURRENT, CODE_PV, CODE_QV = 249 };

void sim_hart_put8(struct hart_call *call, unsigned int value)
{
	*call->out++ = value;
}

void sim_hart_put16(struct hart_call *call, unsigned int value)
{
	call->out = sim_put16(call->out, value);
}

static void put24(struct hart_call *call, unsigned int value)
{
	sim_hart_put8(call, value >> 16);
	sim_hart_put16(call, value);
}

void sim_hart_put32(struct hart_call *call, uint32_t value)
{
	call->out = sim_put32(call->out, value);
}

void sim_hart_put_float(struct hart_call *call, double value)
{
	call->out = isnan(value) ? sim_put32(call->out, HART_NAN) : sim_put_float(call->out, value);
}

void sim_hart_put_bytes(struct hart_call *call, const void *bytes, size_t len)
{
	memcpy(call->out, bytes, len);
	call->out += len;
}

void sim_hart_put_text(struct hart_call *call, const char *text, size_t len)
{
	while (len--)
		sim_hart_put8(call, *text ? *text++ : 0);
}

static void put_packed(struct hart_call *call, const char *text, size_t characters)
{
	unsigned int group = 0;
	size_t i;

	for (i = 1; i <= characters; i++) {
		group = group << 6 | ((*text ? toupper((uint8_t)*text++) : ' ') & 0x3f);
		if (i % 4 == 0)
			put24(call, group);
	}
}

static void get_packed(const uint8_t *from, char *text, size_t characters)
{
	size_t i;

	for (i = 0; i < characters; i++) {
		const uint8_t *group = from + i / 4 * 3;
		unsigned int bits = group[0] << 16 | sim_get16(group + 1);
		unsigned int code = bits >> (18 - i % 4 * 6) & 0x3f;

		text[i] = (char)(code < ' ' ? code + '@' : code);
	}
	while (i && text[i - 1] == ' ')
		text[--i] = '\0';
}

static int read_identity(struct hart_device *dev, struct hart_call *call)
{
	sim_hart_put8(call, EXPANSION_CODE);
	sim_hart_put8(call, dev->revision < 7 ? dev->manufacturer : dev->device_type >> 8);
	sim_hart_put8(call, dev->device_type);
	sim_hart_put8(call, dev->preambles);
	sim_hart_put8(call, dev->revision);
	sim_hart_put8(call, DEVICE_REVISION);
	sim_hart_put8(call, dev->software_revision);
	sim_hart_put8(call, HARDWARE_REVISION);
	sim_hart_put8(call, 0);
	put24(call, dev->device_id);
	if (dev->revision < 6)
		return HART_OK;

	sim_hart_put8(call, dev->reply_preambles);
	sim_hart_put8(call, dev->view.variable_count - 1);
	sim_hart_put16(call, dev->config_counter);
	sim_hart_put8(call, dev->view.status[HART_EXTENDED_STATUS]);
	if (dev->revision < 7)
		return HART_OK;

	sim_hart_put16(call, dev->manufacturer);
	sim_hart_put16(call, dev->manufacturer);
	sim_hart_put8(call, dev->profile);

	return HART_OK;
}

static double percent(const struct hart_device *dev)
{
	return 100 * sim_hart_fraction(dev, dev->view.variables[0].value);
}

static void put_value(struct hart_call *call, const struct hart_variable *variable)
{
	sim_hart_put8(call, variable->unit);
	sim_hart_put_float(call, variable->value);
}

static int read_pv(struct hart_device *dev, struct hart_call *call)
{
	put_value(call, &dev->view.variables[0]);

	return HART_OK;
}

static int read_current(struct hart_device *dev, struct hart_call *call)
{
	sim_hart_put_float(call, sim_hart_current(dev));
	sim_hart_put_float(call, percent(dev));

	return HART_OK;
}

static int read_dynamic(struct hart_device *dev, struct hart_call *call)
{
	unsigned int i;

	sim_hart_put_float(call, sim_hart_current(dev));
	for (i = 0; i < dev->view.dynamic_count; i++)
		put_value(call, &dev->view.variables[i]);

	return HART_OK;
}

static int read_loop(struct hart_device *dev, struct hart_call *call)
{
	sim_hart_put8(call, dev->inst.address);
	if (dev->revision >= 6)
		sim_hart_put8(call, dev->loop_mode);

	return HART_OK;
}

static int write_loop(struct hart_device *dev, struct hart_call *call)
{
	bool has_mode = dev->revision >= 6 && call->in_len >= 2;

	if (call->in[0] > (dev->revision < 6 ? HART5_MAX_ADDRESS : HART_ADDRESS))
		return HART_INVALID_SELECTION;
	if (has_mode && call->in[1] > 1)
		return HART_INVALID_MODE;

	dev->inst.address = call->in[0];
	dev->loop_mode = has_mode ? call->in[1] : !call->in[0];
	if (!dev->loop_mode)
		dev->fixed_current = 0;

	return read_loop(dev, call);
}

static int read_classes(struct hart_device *dev, struct hart_call *call)
{
	unsigned int i;

	for (i = 0; i < 4; i++)
		sim_hart_put8(call, i < dev->view.dynamic_count ? dev->view.variables[i].class :
								  HART_NOT_USED);

	return HART_OK;
}

static struct hart_variable variable(const struct hart_device *dev, unsigned int code)
{
	const struct hart_variable *pv = dev->view.variables;

	if (code < dev->view.variable_count)
		return pv[code];

	if (dev->fixed_codes && code == CODE_PERCENT)
		return (struct hart_variable) { percent(dev), HART_PERCENT, 0, pv->status };
	if (dev->fixed_codes && code == CODE_CURRENT)
		return (struct hart_variable) { sim_hart_current(dev), HART_MILLIAMPERE,
						HART_CURRENT, HART_VALUE_GOOD };
	if (dev->fixed_codes && code >= CODE_PV && code - CODE_PV < dev->view.dynamic_count)
		return pv[code - CODE_PV];

	return (struct hart_variable) { NAN, HART_NOT_USED, 0, HART_VALUE_CONSTANT };
}

/* A device with one variable gives only that; any other takes at least four. */
static size_t slots(const struct hart_device *dev, const struct hart_call *call)
{
	size_t most = dev->revision < 7 ? 4 : 8;

	if (dev->view.variable_count > 4 || (dev->view.variable_count == 1 && !dev->fixed_codes))
		most = dev->view.variable_count;

	return call->in_len < most ? call->in_len : most;
}

static int read_with_status(struct hart_device *dev, struct hart_call *call)
{
	size_t i, count = slots(dev, call);

	sim_hart_put8(call, dev->view.status[HART_EXTENDED_STATUS]);
	for (i = 0; i < count; i++) {
		struct hart_variable slot = variable(dev, call->in[i]);

		sim_hart_put8(call, call->in[i]);
		sim_hart_put8(call, slot.class);
		put_value(call, &slot);
		sim_hart_put8(call, slot.status);
	}
	if (dev->revision >= 7)
		sim_hart_put32(call, (uint32_t)(fmod(dev->time, SECONDS_PER_DAY) *
						HART_TICKS_PER_SECOND));

	return count < call->in_len ? HART_TRUNCATED : HART_OK;
}

/* Command 33, which is common practice. */
int sim_hart_read_variables(struct hart_device *dev, struct hart_call *call)
{
	size_t i, count = slots(dev, call);

	for (i = 0; i < count; i++) {
		struct hart_variable slot = variable(dev, call->in[i]);

		sim_hart_put8(call, call->in[i]);
		put_value(call, &slot);
	}

	return HART_OK;
}

static int find_by_tag(struct hart_device *dev, struct hart_call *call)
{
	uint8_t own[PACKED(TAG_LEN)];
	struct hart_call scratch = { .out = own };

	put_packed(&scratch, dev->tag, TAG_LEN);

	return memcmp(own, call->in, sizeof(own)) ? HART_SILENCE : read_identity(dev, call);
}

static int find_by_long_tag(struct hart_device *dev, struct hart_call *call)
{
	if (dev->revision < 6 || memcmp(dev->long_tag, call->in, LONG_TAG_LEN) != 0)
		return HART_SILENCE;

	return read_identity(dev, call);
}

static int read_message(struct hart_device *dev, struct hart_call *call)
{
	put_packed(call, dev->message, MESSAGE_LEN);

	return HART_OK;
}

static int write_message(struct hart_device *dev, struct hart_call *call)
{
	get_packed(call->in, dev->message, MESSAGE_LEN);

	return HART_OK;
}

static int read_tag(struct hart_device *dev, struct hart_call *call)
{
	put_packed(call, dev->tag, TAG_LEN);
	put_packed(call, dev->descriptor, DESCRIPTOR_LEN);
	sim_hart_put_bytes(call, dev->date, sizeof(dev->date));

	return HART_OK;
}

static int write_tag(struct hart_device *dev, struct hart_call *call)
{
	get_packed(call->in, dev->tag, TAG_LEN);
	get_packed(call->in + PACKED(TAG_LEN), dev->descriptor, DESCRIPTOR_LEN);
	memcpy(dev->date, call->in + PACKED(TAG_LEN + DESCRIPTOR_LEN), sizeof(dev->date));

	return HART_OK;
}

static int read_sensor(struct hart_device *dev, struct hart_call *call)
{
	put24(call, dev->device_id);
	sim_hart_put8(call, sim_hart_limit_unit(dev));
	sim_hart_put_float(call, dev->upper_limit);
	sim_hart_put_float(call, dev->lower_limit);
	sim_hart_put_float(call, dev->min_span);

	return HART_OK;
}

static int read_output(struct hart_device *dev, struct hart_call *call)
{
	sim_hart_put8(call, ALARM_LOW);
	sim_hart_put8(call, LINEAR);
	sim_hart_put8(call, sim_hart_range_unit(dev));
	sim_hart_put_float(call, dev->upper_range);
	sim_hart_put_float(call, dev->lower_range);
	sim_hart_put_float(call, 0);
	sim_hart_put8(call, dev->view.locked);
	sim_hart_put8(call, dev->revision < 7 ? dev->manufacturer : HART_NOT_USED);
	if (dev->revision >= 6)
		sim_hart_put8(call, 0);

	return HART_OK;
}

static int read_assembly(struct hart_device *dev, struct hart_call *call)
{
	put24(call, dev->assembly_number);

	return HART_OK;
}

static int write_assembly(struct hart_device *dev, struct hart_call *call)
{
	dev->assembly_number = sim_get32(call->in) >> 8;

	return HART_OK;
}

static int read_long_tag(struct hart_device *dev, struct hart_call *call)
{
	sim_hart_put_bytes(call, dev->long_tag, LONG_TAG_LEN);

	return HART_OK;
}

static int write_long_tag(struct hart_device *dev, struct hart_call *call)
{
	memcpy(dev->long_tag, call->in, LONG_TAG_LEN);

	return HART_OK;
}

static int clear_config_changed(struct hart_device *dev, struct hart_call *call)
{
	if (dev->revision >= 7) {
		if (call->in_len == 1)
			return HART_TOO_FEW_BYTES;
		if (call->in_len && sim_get16(call->in) != dev->config_counter)
			return HART_COUNTER_MISMATCH;
		sim_hart_put16(call, dev->config_counter);
	}
	dev->config_changed[call->primary] = false;

	return HART_OK;
}

static int read_status(struct hart_device *dev, struct hart_call *call)
{
	sim_hart_put_bytes(call, dev->view.status, dev->view.status_len);

	return HART_OK;
}

const struct hart_command sim_hart_universal[] = {
	{ 0, read_identity, 0, 0 },
	{ 1, read_pv, 0, 0 },
	{ 2, read_current, 0, 0 },
	{ 3, read_dynamic, 0, 0 },
	{ 6, write_loop, 1, HART_CONFIG },
	{ 7, read_loop, 0, HART_SINCE_6 },
	{ 8, read_classes, 0, HART_SINCE_6 },
	{ 9, read_with_status, 1, HART_SINCE_6 },
	{ 11, find_by_tag, 0, 0 },
	{ 12, read_message, 0, 0 },
	{ 13, read_tag, 0, 0 },
	{ 14, read_sensor, 0, 0 },
	{ 15, read_output, 0, 0 },
	{ 16, read_assembly, 0, 0 },
	{ 17, write_message, PACKED(MESSAGE_LEN), HART_CONFIG | HART_ECHO },
	{ 18, write_tag, PACKED(TAG_LEN + DESCRIPTOR_LEN) + 3, HART_CONFIG | HART_ECHO },
	{ 19, write_assembly, 3, HART_CONFIG | HART_ECHO },
	{ 20, read_long_tag, 0, HART_SINCE_6 },
	{ 21, find_by_long_tag, 0, 0 },
	{ 22, write_long_tag, LONG_TAG_LEN, HART_CONFIG | HART_ECHO | HART_SINCE_6 },
	{ 38, clear_config_changed, 0, HART_WRITE },
	{ 48, read_status, 0, 0 },
	{}
};
