// SPDX-License-Identifier: BSD-2-Clause
/* The outcome of a diagnosis: its exit status, a few sentences, and what to do next. */

#include <math.h>
#include <stdarg.h>

#include "base/stop.h"
#include "diagnosis.h"

static const struct {
	const char *summary;
	const char *step;
} states[] = {
	[GASLINK_STATE_WARMING_UP] = {
		"The instrument is warming up, so gas is withheld.",
		"Run diagnose again when the warm-up has ended.",
	},
	[GASLINK_STATE_MAINTENANCE] = {
		"The instrument is inhibited or under test, so its outputs may not follow the gas.",
		"When the work is done and any test gas has cleared, end the inhibit, test or calibration that the conditions name. Then run diagnose again.",
	},
	[GASLINK_STATE_FAULT] = {
		"The instrument has a fault, or its values contradict each other, so gas is withheld.",
		"Follow the advice for each condition. If the instrument itself shows no fault, gaslink may be misreading it; report this.",
	},
	[GASLINK_STATE_OFFLINE] = {
		"The instrument answered at first, but gave no reading.",
		"Check the instrument's power and wiring, and run diagnose again.",
	},
};

static PRINTF_LIKE(2, 3) void add(struct json_object *sentences, const char *format, ...)
{
	char text[2 * FOUND_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	push(sentences, new_text(text));
}

static bool has_alarm(const struct diagnosis *d)
{
	return d->has_reading && d->reading.alarms;
}

static bool has_value(const struct diagnosis *d)
{
	return d->has_reading && d->reading.count && !isnan(d->reading.channels->value);
}

static bool is_in_other_state(const struct diagnosis *d)
{
	return d->identified && d->has_reading && d->reading.state != GASLINK_STATE_OK &&
	       d->reading.state < ARRAY_SIZE(states);
}

enum status status_of_diagnosis(const struct diagnosis *d)
{
	if (has_alarm(d))
		return STATUS_ALARM;
	if (stop_requested())
		return STATUS_CANCELLED;
	if (*d->stopped || best_outcome(heard(d)) < REFUSED)
		return STATUS_UNREACHABLE;
	if (!d->identified)
		return STATUS_DIFFERS;
	if (d->has_reading && d->reading.state == GASLINK_STATE_OFFLINE)
		return STATUS_UNREACHABLE;
	if (!is_measuring(d) || !has_value(d))
		return STATUS_NOT_MEASURING;

	return count_verdicts(d, DIFFERS) ? STATUS_DIFFERS : STATUS_OK;
}

struct json_object *new_summary(const struct diagnosis *d)
{
	struct json_object *sentences = new_array();
	size_t differing = count_verdicts(d, DIFFERS);
	size_t checked = d->count - count_verdicts(d, UNCHECKED);

	if (has_alarm(d))
		add(sentences, "A GAS ALARM IS ACTIVE.");
	if (*d->stopped)
		add(sentences, "The diagnosis is incomplete: %s.", d->stopped);

	if (best_outcome(heard(d)) < REFUSED)
		add(sentences, "No instrument was reached.");
	else if (!d->identified)
		add(sentences, "The device that answers was not recognised.");
	else if (is_in_other_state(d))
		add(sentences, "%s", states[d->reading.state].summary);
	else if (has_value(d))
		add(sentences, "The instrument is measuring.");
	else if (*d->unread)
		add(sentences, "The instrument answers, but gaslink cannot take a reading: %s.",
		    d->unread);
	else if (!*d->stopped)
		add(sentences, "The instrument answers, but its main value is withheld.");

	if (d->identified && differing)
		add(sentences,
		    "The instrument differs from what gaslink assumes in %zu of %zu checks.",
		    differing, checked);
	else if (d->identified)
		add(sentences, "The instrument agrees with what gaslink assumes in all %zu checks.",
		    checked);
	if (d->identified && checked < d->count)
		add(sentences, "Other assumptions that could not be checked: %zu.",
		    d->count - checked);
	if (d->identified && !find_plan(d->model, NULL))
		add(sentences, "diagnose cannot check that the model's description is correct.");

	return sentences;
}

struct json_object *new_steps(const struct diagnosis *d, const char *saved_as)
{
	struct json_object *steps = new_array();
	const struct channel *main = d->reading.channels;

	if (has_alarm(d))
		add(steps, "Treat the alarm as real, unless you are applying test gas.");
	if (*d->elsewhere)
		add(steps, "%s To diagnose another address, give it with -a.", d->elsewhere);
	if (!*d->model && !*d->elsewhere && best_outcome(heard(d)) == SILENCE)
		add(steps,
		    "If the instrument is not a built-in model, run diagnose again with -m MODEL. \"gasctl models\" lists the models.");
	if (is_in_other_state(d))
		add(steps, "%s", states[d->reading.state].step);
	if (has_value(d) || count_verdicts(d, UNCHECKED))
		add(steps,
		    "Tell the control room before any test. Test gas, a power cycle or a removed sensor can raise alarms, and an inhibit or a relay test can hide them. In a hazardous area, get a permit before you open the instrument.");
	if (count_verdicts(d, DIFFERS))
		add(steps, "Follow the advice for each check that differs.");
	if (has_value(d))
		add(steps, "Compare the reading (%s: %g %s) with a test gas or a display.",
		    main->label, main->value, main->unit);
	if (count_verdicts(d, UNCHECKED))
		add(steps,
		    "Before you rely on the instrument, confirm the assumptions that could not be checked. After each test, put the instrument back as it was.");

	if (saved_as)
		add(steps,
		    "To report a problem, send %s to gaslink's maintainers. The file holds this text and the frames, with serial numbers and tags but no password.",
		    saved_as);
	else
		add(steps,
		    "To report a problem, run diagnose again with --output FILE, and send that file to gaslink's maintainers.");

	return steps;
}
