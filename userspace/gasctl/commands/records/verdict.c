// SPDX-License-Identifier: BSD-2-Clause

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/message.h"
#include "verdict.h"

static const struct {
	const char *outcome;
	const char *style;
	const char *word;
	const char *meaning;
} outcomes[] = {
	{ "passed", "good", "PASSED", "The instrument met the limits of this procedure." },
	{ "failed", "bad", "FAILED", "Do not rely on the instrument until it has passed." },
	{ "cancelled", "bad", "CANCELLED", "The procedure was stopped, and proves nothing." },
	{ "interrupted", "bad", "INTERRUPTED",
	  "The procedure was begun, and no result was recorded. Check the instrument." },
	{ "inconsistent", "bad", "INCONSISTENT",
	  "The record says that the procedure passed, but its readings do not agree." },
	/* Last, because it is also the default. */
	{ "unknown", "bad", "RESULT UNKNOWN", "The procedure ended with no result. Repeat it." },
};

static const struct {
	const char *left;
	const char *remark;
} adjustments[] = {
	{ "unproved", "The sensor may have been adjusted, and no reading confirms the result." },
	{ "miscalibrated", "The instrument was adjusted, and now reads wrong." },
};

static PRINTF_LIKE(2, 3) void remark(struct verdict *verdict, const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	if (vasprintf(&text, format, args) < 0)
		text = NULL;
	va_end(args);

	push(verdict->remarks, new_text(must(text)));
	free(text);
}

/* Any of these remarks turns PASSED into PASSED WITH RESERVATIONS. */
static void add_reservations(struct verdict *verdict, struct json_object *record)
{
	int64_t started = get_time(record, "started") ?: get_time(record, "time");
	long expiry = get_day(record, "expiry");

	if (get_text(record, "message") && !record_is_begun(record))
		remark(verdict, "gasctl reported: %s", get_text(record, "message"));
	if (get_text(record, "widened"))
		remark(verdict, "Limits were widened from their defaults: %s.",
		       get_text(record, "widened"));
	for (size_t i = 0; i < ARRAY_SIZE(adjustments); i++)
		if (equal(get_text(record, "left"), adjustments[i].left))
			remark(verdict, "%s", adjustments[i].remark);

	if (get_text(record, "left_on"))
		remark(verdict, "Not undone at the end: %s.", get_text(record, "left_on"));
	for (size_t i = 0; i < count_of(record, "undo"); i++) {
		struct json_object *item = item_of(record, "undo", i);

		remark(verdict, "Check: %s (gasctl %s).", get_text(item, "text") ?: "",
		       get_text(item, "command") ?: "status");
	}

	/* One day is allowed, because the record may be from another time zone. */
	if (expiry != NO_DAY && expiry < day_of(started) - 1)
		remark(verdict, "The cylinder had expired.");
	if (record_is_version_1(record))
		remark(verdict,
		       "This record has format version 1. It holds only one gas, and does not say which limits were applied.");
}

void find_verdict(struct verdict *verdict, struct json_object *record, struct json_object *later)
{
	const char *outcome = record_outcome(record);
	size_t i = 0;

	while (i + 1 < ARRAY_SIZE(outcomes) && !equal(outcomes[i].outcome, outcome))
		i++;
	*verdict = (struct verdict){
		outcomes[i].style, outcomes[i].word, outcomes[i].meaning, new_array(),
		equal(outcome, "passed")
	};

	add_reservations(verdict, record);
	if (verdict->passed && json_object_array_length(verdict->remarks)) {
		verdict->style = "doubtful";
		verdict->word = "PASSED WITH RESERVATIONS";
		verdict->meaning = "Read the remarks.";
	} else if (verdict->passed && gas_within_limits(record_gas(record, 0)) < 0) {
		verdict->meaning = "The instrument decided the result; gasctl applied no limits.";
	}

	if (get_text(record, "clock_behind"))
		remark(verdict, "An earlier record is dated %s: one of the two dates is wrong.",
		       get_text(record, "clock_behind"));
	if (later)
		remark(verdict, "This is not the newest record of this procedure. On %s: %s.",
		       get_text(later, "time"), record_outcome(later));
}
