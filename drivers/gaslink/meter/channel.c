// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* How the models fill in a layout and a sample. */

#include "../proto/fixed.h"
#include "model.h"
#include "units.h"

/* The size of a count on a gas channel that is neither a concentration nor in %LEL */
#define OTHER_EXPONENT		(-3)

/*
 * With @any_word, the name may be one word of a text such as "O2 0-25%". The
 * others must match in full, because "Hydrogen sulphide" is not hydrogen.
 */
static const struct {
	const char *name;
	u8 substance;
	bool any_word;
} channel_substances[] = {
	{ "CO2", GL_CO2, true }, { "Carbon dioxide", GL_CO2 },
	{ "O2", GL_O2, true }, { "Oxygen", GL_O2, true }, { "Oxy", GL_O2, true },
	{ "O²", GL_O2, true },
	{ "H2", GL_H2 }, { "Hydrogen", GL_H2 },
};

static void channel_store(struct gaslink_meter *m, unsigned int chan, s32 counts, int error)
{
	m->next.value[chan] = (struct gaslink_core_value) {
		.time = m->now,
		.interval = m->interval,
		.counts = counts,
		.error = error,
	};
}

void gaslink_meter_unset(struct gaslink_meter *m, unsigned int chan, int error)
{
	channel_store(m, chan, 0, error);
}

/* Withholds a physically impossible value. Its counts are kept, to compare with alarm levels. */
void gaslink_meter_reject(struct gaslink_meter *m, unsigned int chan)
{
	m->next.value[chan].error = -EIO;
	m->next.common |= BIT(GL_IMPOSSIBLE);
}

static bool channel_is_clipped(s32 counts)
{
	return counts == S32_MAX || counts == -S32_MAX;
}

/* A value that overflows is clipped, not dropped, so that a large leak still reads as one. */
void gaslink_meter_set(struct gaslink_meter *m, unsigned int chan, s64 counts)
{
	s32 clamped = gaslink_fixed_clamp(counts);

	if (channel_is_clipped(clamped))
		m->next.common |= BIT(GL_CLIPPED);
	channel_store(m, chan, clamped, 0);
}

/* @unit is a HART unit code, whichever protocol brought the float. */
void gaslink_meter_set_float(struct gaslink_meter *m, unsigned int chan, u8 unit, u32 bits)
{
	struct gaslink_chan wider = m->draft.chan[chan];
	s32 counts, tenth = 0;

	if (gaslink_core_convert(&wider, unit, bits, &counts)) {
		gaslink_meter_unset(m, chan, -EIO);
		return;
	}

	/* More than ten times the channel's limit is a corrupt number, not over-range. */
	wider.exponent++;
	if (channel_is_clipped(counts))
		gaslink_core_convert(&wider, unit, bits, &tenth);
	if (channel_is_clipped(tenth)) {
		channel_store(m, chan, counts, 0);
		gaslink_meter_reject(m, chan);
	} else {
		gaslink_meter_set(m, chan, counts);
	}
}

/* The levels are in counts of channel 0, and apply only to its present gas and unit. */
static void channel_forget_levels(struct gaslink_meter *m)
{
	memset(m->next.level, 0, sizeof(m->next.level));
}

/* Sets the unit of a gas channel. @unit_name is used if @unit is not a unit of gas. */
void gaslink_meter_define_gas(struct gaslink_meter *m, unsigned int chan, u8 unit,
			      const char *unit_name)
{
	struct gaslink_chan *c = &m->draft.chan[chan];
	s8 exponent = c->exponent;

	c->label = chan ? "gas_unsuppressed" : "gas";
	c->kind = GL_UNITLESS;
	c->exponent = OTHER_EXPONENT;
	snprintf(c->unit, sizeof(c->unit), "%s", unit_name);

	if (gaslink_core_is_gas_unit(unit)) {
		gaslink_core_unit_name(unit, c->unit);
		c->kind = gaslink_core_unit_kind(unit);
		c->exponent = GL_PPB;
	}
	if (unit == GL_UNIT_LEL) {
		c->label = chan ? "gas_unsuppressed_lel" : "gas_lel";
		c->exponent = GL_LEL_EXPONENT;
	}

	if (c->exponent != exponent)
		channel_forget_levels(m);
}

static bool channel_has_word(const char *text, const char *word)
{
	static const char separators[] = " %()-./_,";
	size_t len;

	for (; *text; text += len ?: 1) {
		len = strcspn(text, separators);
		if (len == strlen(word) && !strncasecmp(text, word, len))
			return true;
	}

	return false;
}

/* Returns an enum gaslink_core_substance. */
u8 gaslink_core_substance(const char *name)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(channel_substances); i++)
		if (channel_substances[i].any_word ?
		    channel_has_word(name, channel_substances[i].name) :
		    !strcasecmp(name, channel_substances[i].name))
			return channel_substances[i].substance;

	return GL_OTHER_GAS;
}

/* An instrument with no sensor sends an empty name or dashes; the last name is kept. */
void gaslink_meter_name_gas(struct gaslink_meter *m, const char *name)
{
	u8 substance = gaslink_core_substance(name);
	size_t i;

	if (!name[strspn(name, "-")] || !strcmp(name, m->draft.gas_name))
		return;

	for (i = 0; i < GL_MAX_CHANNELS; i++)
		if (m->draft.chan[i].gas)
			m->draft.chan[i].substance = substance;

	snprintf(m->draft.gas_name, sizeof(m->draft.gas_name), "%s", name);
	channel_forget_levels(m);
}

/* Do the channels of @old still describe the values that go with @new? */
bool gaslink_core_same_layout(const struct gaslink_layout *old, const struct gaslink_layout *new)
{
	size_t i;

	for (i = 0; i < GL_MAX_CHANNELS; i++) {
		const struct gaslink_chan *a = &old->chan[i], *b = &new->chan[i];

		if (!a->label != !b->label || a->kind != b->kind || a->exponent != b->exponent ||
		    a->substance != b->substance)
			return false;
		if (a->kind == GL_UNITLESS && strcmp(a->unit, b->unit) != 0)
			return false;
	}

	return !old->gas_name[0] || !strcmp(old->gas_name, new->gas_name);
}
EXPORT_SYMBOL_GPL(gaslink_core_same_layout);

/**
 * gaslink_core_text() - make an instrument's text safe to show
 * @text: gets 2 * @len + 1 bytes at the most: UTF-8, with '?' for controls
 * @latin1: ends at a NUL or after @len; spaces at either end are dropped
 * @len: bytes in @latin1
 */
void gaslink_core_text(char *text, const u8 *latin1, size_t len)
{
	size_t i = 0;

	len = strnlen((const char *)latin1, len);
	while (len && latin1[len - 1] == ' ')
		len--;
	while (i < len && latin1[i] == ' ')
		i++;

	for (; i < len; i++) {
		u8 c = latin1[i];

		if (c < ' ' || (c >= 0x7f && c < 0xa0)) {
			*text++ = '?';
		} else if (c < 0x80) {
			*text++ = (char)c;
		} else {
			*text++ = (char)(0xc0 | c >> 6);
			*text++ = (char)(0x80 | (c & 0x3f));
		}
	}
	*text = '\0';
}
