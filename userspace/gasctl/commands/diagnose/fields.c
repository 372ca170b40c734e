// SPDX-License-Identifier: BSD-2-Clause
/* Finds replies in a transcript, and numbers and text in replies. */

#include <math.h>
#include <stdio.h>

#include "base/text.h"
#include "transcript.h"

const struct exchange *best_try(const struct transcript *t, struct request request)
{
	const struct exchange *best = NULL;

	for (const struct exchange *e = NULL; (e = next_exchange(t, e));)
		if (same_request(&e->request, &request) && (!best || e->outcome >= best->outcome))
			best = e;

	return best;
}

const struct exchange *answer_to(const struct transcript *t, struct request request)
{
	const struct exchange *best = best_try(t, request);

	return best && best->outcome == ANSWERED ? best : NULL;
}

enum outcome best_outcome(const struct transcript *t)
{
	enum outcome best = SILENCE;

	for (const struct exchange *e = NULL; (e = next_exchange(t, e));)
		if (e->outcome > best)
			best = e->outcome;

	return best;
}

double number_at(const struct exchange *answer, size_t at, enum field_type type)
{
	static const size_t sizes[] = {
		[U8] = 1, [S8] = 1, [U16] = 2, [S16] = 2, [U32] = 4, [F32] = 4,
	};
	uint32_t bits = 0;
	float real;

	if (!answer || answer->outcome != ANSWERED || at + sizes[type] > answer->len)
		return NAN;

	for (size_t i = 0; i < sizes[type]; i++)
		bits = bits << 8 | answer->data[at + i];
	memcpy(&real, &bits, sizeof(real));

	switch (type) {
	case S8:
		return (int8_t)bits;
	case S16:
		return (int16_t)bits;
	case F32:
		return real;
	default:
		return bits;
	}
}

double value_of(const struct transcript *t, struct field field)
{
	return number_at(answer_to(t, field.request), field.at, field.type);
}

struct span span_of(const struct transcript *t, struct field field)
{
	struct span span = { NAN, NAN };

	for (const struct exchange *e = NULL; (e = next_exchange(t, e));) {
		if (same_request(&e->request, &field.request)) {
			span.low = fmin(span.low, number_at(e, field.at, field.type));
			span.high = fmax(span.high, number_at(e, field.at, field.type));
		}
	}

	return span;
}

struct span scaled(struct span span, double factor, double offset)
{
	double a = span.low * factor + offset, b = span.high * factor + offset;

	return (struct span){ fmin(a, b), fmax(a, b) };
}

bool spans_meet(struct span a, struct span b, double slack)
{
	return a.low <= b.high + slack && b.low <= a.high + slack;
}

bool text_at(const struct exchange *answer, size_t at, size_t len, char *text)
{
	bool printable = true;
	const char *start;

	*text = '\0';
	if (!answer || at + len > answer->len)
		return false;

	memcpy(text, answer->data + at, len);
	text[len] = '\0';
	for (char *c = text; *c; c++) {
		if (*c < ' ' || *c > '~') {
			printable = false;
			*c = '?';
		}
	}
	start = trim(text);
	memmove(text, start, strlen(start) + 1);

	return printable && *text;
}

const char *name_request(const struct transcript *t, struct request asked,
			 char name[REQUEST_NAME_SIZE])
{
	/* The IR700's manual numbers its registers in hexadecimal, the Bright's in decimal. */
	if (t->framing == FRAMING_MODBUS)
		snprintf(name, REQUEST_NAME_SIZE, "register address %u (0x%02X)", asked.address,
			 asked.address);
	else if (t->framing == FRAMING_7911)
		snprintf(name, REQUEST_NAME_SIZE, "$%02X", asked.command);
	else
		snprintf(name, REQUEST_NAME_SIZE, "command %u", asked.command);

	return name;
}
