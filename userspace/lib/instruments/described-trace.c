// SPDX-License-Identifier: BSD-2-Clause
/* Says in words which field of a description gave which value or condition. */

#include "described.h"

#define TEXT_SIZE	256

static void (*tracer)(const char *text);

void gaslink_trace_descriptions(void (*show)(const char *text))
{
	tracer = show;
}

static double number_of(const struct gaslink_table_field *field, u32 bits)
{
	u8 bytes[sizeof(bits)];

	gl_put_be(bytes, sizeof(bytes), bits);
	return field->type == GL_TYPE_F32 ? gl_get_float(bytes) :
					    (double)gaslink_table_rank(field, bits);
}

static double real_of(const struct gaslink_table_number *number)
{
	char text[GL_NUMBER_SIZE];

	gl_format(text, sizeof(text), "%de%d", number->digits, number->exponent);
	return gl_strtod(text, NULL);
}

/* As the description spells it, and what it holds. */
static void add_field(char *text, const struct gaslink_table *t,
		      const struct gaslink_table_field *field, u32 bits)
{
	static const char *const variables[] = { "pv", "sv", "tv", "qv" };
	const struct gaslink_table_read *read = &t->reads[field->read];

	if (read->source == GL_FROM_VARIABLES)
		gl_append(text, TEXT_SIZE, "%s", variables[field->offset / sizeof(u32)]);
	else if (read->source == GL_FROM_IDENTITY)
		gl_append(text, TEXT_SIZE, "%s", field->offset ? "device_type" : "maker");
	else if (read->source == GL_FROM_STATUS)
		gl_append(text, TEXT_SIZE, "command 48 byte %u", field->offset);
	else
		gl_append(text, TEXT_SIZE, "%s %u", read->source == GL_FROM_INPUT ? "input" :
			  "holding", read->first + field->offset / 2);

	if (field->mask)
		gl_append(text, TEXT_SIZE, " mask 0x%04x", field->mask);
	gl_append(text, TEXT_SIZE, field->type == GL_TYPE_F32 ? " = %.7g (0x%0*x): " :
		  " = %.0f (0x%0*x): ", number_of(field, bits), 2 * gaslink_table_size(field),
		  bits);
}

static void add_value(char *text, const struct gaslink_table_field *field, u32 bits,
		      const struct gaslink_table_scale *scale, const char *unit, int error)
{
	if (error)
		gl_append(text, TEXT_SIZE, " has no value");
	else
		gl_append(text, TEXT_SIZE, " = %.7g %s", number_of(field, bits) *
			  real_of(&scale->factor) + real_of(&scale->offset), unit);
}

void gl_trace_field(const struct gaslink_meter *m, enum gaslink_described_use use,
		    unsigned int index, u32 bits, int result)
{
	const struct gaslink_table *t = &gaslink_described_of(m->model)->table;
	char text[TEXT_SIZE];

	if (!tracer)
		return;

	*text = '\0';
	if (use == GL_FOR_VALUE) {
		add_field(text, t, &t->channels[index].field, bits);
		gl_append(text, sizeof(text), "%s", m->draft.chan[index].label);
		add_value(text, &t->channels[index].field, bits, &t->channels[index].scale,
			  m->draft.chan[index].unit, result);
	} else if (use == GL_FOR_UNIT) {
		add_field(text, t, &t->channels[index].unit_field, bits);
		gl_append(text, sizeof(text), "%s is in %s", t->text + t->channels[index].label,
			  result < 0 ? "an unknown unit" : t->text + t->units[result].name);
	} else if (use == GL_FOR_LEVEL) {
		add_field(text, t, &t->head.alarms[index].field, bits);
		gl_append(text, sizeof(text), "the level of alarm %u", index + 1);
		add_value(text, &t->head.alarms[index].field, bits, &t->head.alarms[index].scale,
			  m->draft.chan[0].unit, result);
	} else {
		const struct gaslink_table_condition *c = &t->conditions[index];

		add_field(text, t, &c->field, bits);
		if (c->means == GL_MEANS_OTHER_MODEL)
			gl_append(text, sizeof(text), "the identity is %s",
				  result ? "WRONG" : "right");
		else
			gl_append(text, sizeof(text), "%s is %s", t->text + c->name,
				  result ? "ACTIVE" : "clear");
	}

	tracer(text);
}
