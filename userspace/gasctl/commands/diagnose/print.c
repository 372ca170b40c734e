// SPDX-License-Identifier: BSD-2-Clause
/* A diagnosis as text and as JSON. */

#include <math.h>

#include "diagnosis.h"
#include "output/conditions.h"

/* With a recording's margin, a line still fits into a mail. */
#define WIDTH		70
#define TEXT_SIZE	4096

static const struct {
	const char *name;
	const char *heading;
} verdicts[] = {
	[DIFFERS] = { "differs", "DIFFERS" },
	[VARIANT] = { "variant", "Variants that gaslink handles" },
	[AGREES] = { "agrees", "Agrees" },
	[UNCHECKED] = { "unchecked", "Not checked" },
};

struct page {
	FILE *out;
	const char *margin;
};

/* Wraps @text, which begins beside @label. */
static void paragraph(const struct page *page, const char *label, const char *text)
{
	size_t indent = strlen(label), column = indent;
	char copy[TEXT_SIZE], *rest = NULL;

	copy_text(copy, sizeof(copy), text);
	fprintf(page->out, "%s%s", page->margin, label);
	for (char *word = strtok_r(copy, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
		size_t width = count_characters(word);

		if (column > indent && column + 1 + width > WIDTH) {
			fprintf(page->out, "\n%s%*s", page->margin, (int)indent, "");
			column = indent;
		}
		fprintf(page->out, "%s%s", column > indent ? " " : "", word);
		column += width + (column > indent);
	}
	fputc('\n', page->out);
}

static void heading(const struct page *page, const char *text)
{
	fprintf(page->out, "%.1s\n%s%s\n", page->margin, page->margin, text);
}

/* Leaves out a row that has no text. */
static void row(const struct page *page, const char *name, const char *text)
{
	char label[2 * SAMPLE_NAME_SIZE] = "";

	append(label, sizeof(label), "  %-18s ", name);
	if (*text)
		paragraph(page, label, text);
}

static void print_instrument(const struct page *page, const struct diagnosis *d)
{
	char text[TEXT_SIZE] = "";

	fprintf(page->out, "%sInstrument\n", page->margin);
	append(text, sizeof(text), "%s%s", *d->model ? d->model : "unknown",
	       *d->model && !d->identified ? " (expected, but not identified)" : "");
	row(page, "model", text);

	*text = '\0';
	if (*d->model || best_outcome(heard(d)) > SILENCE) {
		append(text, sizeof(text), "%s, %ld %s", d->contact.protocol, d->contact.speed,
		       d->contact.format);
		if (heard(d)->framing != FRAMING_7911)
			append(text, sizeof(text), ", address %d", heard(d)->address);
	}
	row(page, "line", text);
	row(page, "reached through", d->is_port ? "a port of the driver" : "a plain tty");
	row(page, "serial_number", d->reading.serial_number);
	row(page, "firmware_version", d->firmware);
	row(page, "gas_name", d->reading.gas_name);
}

static void print_reading(const struct page *page, const struct diagnosis *d)
{
	static const char *const alarms[] = { "none", "ALARM 1", "ALARM 2", "ALARM 1 and ALARM 2" };
	const struct sample *reading = &d->reading;
	char text[TEXT_SIZE];

	heading(page, "Reading");
	row(page, "state", gaslink_state_name(reading->state));
	row(page, "health", sample_health_name(reading) ?: "unknown");
	row(page, "alarms", reading->alarms || sample_knows_alarms(reading) ?
	    alarms[reading->alarms % ARRAY_SIZE(alarms)] : "unknown");
	row(page, "conditions", *reading->conditions ? reading->conditions : "none");
	for (const struct channel *c = reading->channels; c < reading->channels + reading->count;
	     c++) {
		snprintf(text, sizeof(text), NUMBER_FORMAT " %s", round_for_display(c->value),
			 c->unit);
		row(page, c->label, isnan(c->value) ? "withheld" : text);
	}
}

static void print_line(const struct page *page, const struct diagnosis *d)
{
	const struct contact *contact = &d->contact;
	struct turnaround turnaround = turnaround_of(contact);
	char text[TEXT_SIZE] = "";

	heading(page, d->is_port ? "Line (the counts are the whole port's, during this run)" :
				   "Line");
	if (!isnan(turnaround.median)) {
		append(text, sizeof(text), "median %.0f ms, range %.0f to %.0f ms",
		       turnaround.median, turnaround.least, turnaround.most);
		row(page, "turnaround", text);

		*text = '\0';
		if (contact->holds == 1)
			append(text, sizeof(text), "none");
		else
			append(text, sizeof(text), "may add up to %.0f ms to the turnaround: ",
			       receiver_delay_ms(contact));
		if (isnan(contact->holds))
			append(text, sizeof(text), "the UART may hold back whole frames");
		else if (contact->holds > 1)
			append(text, sizeof(text), "the UART held back up to %.0f bytes",
			       contact->holds);
		row(page, "receiver delay", text);
	}

	if (isnan(contact->counts[ECHOES]))
		row(page, "echo", "unknown: this driver does not report it");
	else
		row(page, "echo", contact->counts[ECHOES] > 0 ? "yes, which is harmless" : "no");
	for (size_t i = 0; i < ECHOES; i++) {
		snprintf(text, sizeof(text), "%.0f", contact->counts[i]);
		row(page, counter_names[i], isnan(contact->counts[i]) ? "unknown" : text);
	}
}

static void print_findings(const struct page *page, const struct diagnosis *d, enum verdict verdict)
{
	if (count_verdicts(d, verdict))
		heading(page, verdicts[verdict].heading);

	for (const struct finding *f = d->findings; f < d->findings + d->count; f++) {
		if (f->verdict != verdict)
			continue;

		paragraph(page, "  - Assumed: ", f->check->assumption);
		if (*f->found)
			paragraph(page, "    Found:   ", f->found);
		if (f->next)
			paragraph(page, verdict == DIFFERS ? "    Advice:  " : "    Confirm: ",
				  f->next);
	}
}

static void print_condition_help(const struct page *page, const struct diagnosis *d)
{
	struct json_object *conditions = new_conditions(d->model, d->reading.conditions);

	if (json_object_array_length(conditions))
		heading(page, "Conditions");

	for (size_t i = 0; i < json_object_array_length(conditions); i++) {
		struct json_object *condition = json_object_array_get_idx(conditions, i);
		struct json_object *name = json_object_object_get(condition, "name");
		struct json_object *help = json_object_object_get(condition, "help");

		paragraph(page, "  - ", json_object_get_string(name));
		if (json_object_get_string_len(help))
			paragraph(page, "    ", json_object_get_string(help));
	}
	json_object_put(conditions);
}

static void print_sentences(const struct page *page, const char *title, const char *label,
			    struct json_object *sentences)
{
	heading(page, title);
	for (size_t i = 0; i < json_object_array_length(sentences); i++)
		paragraph(page, label,
			  json_object_get_string(json_object_array_get_idx(sentences, i)));
	json_object_put(sentences);
}

/* What matters most comes last, where a terminal leaves it in view. */
void print_diagnosis(FILE *out, const char *margin, const struct diagnosis *d, const char *saved_as)
{
	static const enum verdict order[] = { AGREES, UNCHECKED, VARIANT, DIFFERS };
	const struct page page = { out, margin };

	print_instrument(&page, d);
	if (d->has_reading)
		print_reading(&page, d);
	print_line(&page, d);
	for (size_t i = 0; i < ARRAY_SIZE(order); i++)
		print_findings(&page, d, order[i]);
	if (d->has_reading)
		print_condition_help(&page, d);
	print_sentences(&page, "Summary", "  ", new_summary(d));
	print_sentences(&page, "Next steps", "  - ", new_steps(d, saved_as));
}

static struct json_object *new_reading(const struct diagnosis *d)
{
	struct json_object *object = new_object();

	put_reading(object, &d->reading);
	put(object, "alarms", new_alarms(&d->reading));
	put(object, "alarms_known", new_bool(sample_knows_alarms(&d->reading)));
	put(object, "explanations", new_conditions(d->model, d->reading.conditions));

	return object;
}

static struct json_object *new_line(const struct diagnosis *d)
{
	const struct contact *contact = &d->contact;
	struct turnaround turnaround = turnaround_of(contact);
	struct json_object *object = new_object();

	put_text(object, "protocol", contact->protocol);
	put_number(object, "speed", (double)contact->speed);
	put_text(object, "format", contact->format);
	put(object, "port", new_bool(d->is_port));
	put_number(object, "turnaround_ms", turnaround.median);
	put_number(object, "least_turnaround_ms", turnaround.least);
	put_number(object, "most_turnaround_ms", turnaround.most);
	put_number(object, "receiver_holds", contact->holds);
	put_number(object, "receiver_delay_ms",
		   isnan(turnaround.median) ? NAN : round(receiver_delay_ms(contact)));
	put(object, "echo",
	    isnan(contact->counts[ECHOES]) ? NULL : new_bool(contact->counts[ECHOES] > 0));
	for (size_t i = 0; i < COUNTERS; i++)
		put_number(object, counter_names[i], contact->counts[i]);

	return object;
}

static void put_if_known(struct json_object *object, const char *key, const char *text)
{
	put_text(object, key, text && *text ? text : NULL);
}

struct json_object *new_diagnosis(const struct diagnosis *d, const char *saved_as)
{
	struct json_object *object = new_object(), *checks = new_object();

	for (const struct finding *f = d->findings; f < d->findings + d->count; f++) {
		struct json_object *check = new_object();

		put_text(check, "verdict", verdicts[f->verdict].name);
		put_text(check, "assumption", f->check->assumption);
		put_if_known(check, "found", f->found);
		put_if_known(check, "next", f->next);
		put(checks, f->check->name, check);
	}

	put_if_known(object, "model", d->model);
	put_number(object, "address", heard(d)->address);
	put(object, "identified", new_bool(d->identified));
	put(object, "complete", new_bool(!*d->stopped));
	put_if_known(object, "serial_number", d->reading.serial_number);
	put_if_known(object, "firmware_version", d->firmware);
	put_if_known(object, "gas_name", d->reading.gas_name);
	put(object, "reading", d->has_reading ? new_reading(d) : NULL);
	put(object, "line", new_line(d));
	put(object, "checks", checks);
	put(object, "summary", new_summary(d));
	put(object, "next", new_steps(d, saved_as));
	put_text(object, "recording", saved_as);

	return object;
}
