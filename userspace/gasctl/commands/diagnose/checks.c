// SPDX-License-Identifier: BSD-2-Clause
/* The checks of the line, which every model has, and the running of all checks. */

#include <math.h>

#include "models/models.h"

#define HART_DAMAGED_REQUEST	0x80
/* A USB adapter's latency timer */
#define ADAPTER_MS		16
/* A good line may lose a single exchange, or one in this many. */
#define TOLERATED_LOSS		20
#define SHOWN_BYTES		16
#define SHOWN_REPLIES		4

static const struct plan *const plans[] = {
	&xgardiq_plan, &ts4000h_plan, &hart_plan, &crestline_plan, &bright_plan, &ir700_plan, NULL
};

/* With a @protocol, a described HART model gets the universal commands. */
const struct plan *find_plan(const char *model, const char *protocol)
{
	for (size_t i = 0; plans[i]; i++)
		if (equal(model, plans[i]->model))
			return plans[i];

	return *model && equal(protocol, "hart") ? &hart_plan : NULL;
}

const struct query *query_at(const struct plan *plan, size_t index)
{
	for (size_t i = 0; i < MAX_TABLES; i++)
		for (const struct query *q = plan->queries[i]; q && q->request.command; q++)
			if (!index--)
				return q;

	return NULL;
}

/* What to do about an instrument that was not reached */
static const struct {
	const char *moved, *traffic, *parity, *speed, *neighbour, *loop, *wiring;
	const char *label, *identity;
} advice = {
	.moved = "Give those options to gasctl, and put the same settings into the line file.",
	.traffic =
	"Tell the control room, and disconnect the other devices one by one. Modbus allows one master. HART allows two, if one has --hart-master secondary. Also check the speed, and that the modem's carrier detect is not stuck on.",
	.parity =
	"Check the parity, and that no two instruments share the address. On RS-485, check the termination and the bias resistors.",
	.speed =
	"Compare the speed and the format with the instrument's menu. On RS-485, swap A and B. Check that this tty is the instrument's line.",
	.neighbour =
	"The line works, because another address answers. Check this instrument's address, its power and its own wiring.",
	.loop =
	"Check the power, and that the loop has a load of 230 ohms or more with the modem across it. A modem on RS-232 needs --rts on. An XgardIQ is silent for 5 s after power-on. \"gasctl scan --all\" tries every address.",
	.wiring =
	"Check the power and the wiring: swap A and B on RS-485, or transmit and receive on RS-232. An adapter may need --rts on or --rs485. \"gasctl scan --all\" tries every protocol, address and speed.",
	.label =
	"Check the address, and the model on the instrument's label. If the instrument has just been switched on, run diagnose again in a minute. A Modbus detector of another model needs a description file, given with -m.",
	.identity =
	"Check the address, and the model on the instrument's label. Then check the description's [identity] and [read] sections: \"gasctl --trace read\" shows each field.",
};

static enum verdict describe_silence(const struct diagnosis *d, struct finding *f)
{
	f->next = *d->elsewhere ? advice.neighbour :
		  heard(d)->framing == FRAMING_HART && *d->expected ? advice.loop : advice.wiring;

	append(f->found, FOUND_SIZE, "No reply came.");
	if (d->contact.counts[ECHOES] > 0)
		append(f->found, FOUND_SIZE, " The requests echo, so the adapter is sending.");
	if (d->searched)
		append(f->found, FOUND_SIZE, " %u other settings and addresses were tried.",
		       d->searched);
	if (d->search_cut)
		append(f->found, FOUND_SIZE,
		       " The search stopped at its limit of %d s, and is incomplete.",
		       SEARCH_LIMIT_S);

	return differs(f, "%s%s", *d->elsewhere ? " " : "", d->elsewhere);
}

static enum verdict check_contact(const struct diagnosis *d, struct finding *f)
{
	const double *counts = d->contact.counts;

	if (*d->moved) {
		f->next = advice.moved;
		return differs(f, "The instrument answers only with %s.", d->moved);
	}
	if (best_outcome(heard(d)) >= REFUSED)
		return AGREES;
	if (!heard(d)->count && !(counts[JAMS] > 0))
		return unchecked(f, "No request was sent.");

	if (counts[JAMS] > 0) {
		f->next = advice.traffic;
		return differs(f, "The line is busy with other traffic.");
	}
	if (best_outcome(heard(d)) == DAMAGED) {
		f->next = advice.parity;
		return differs(f, "Replies come, but every one is damaged.");
	}
	if (counts[NOISE_BYTES] > 0) {
		f->next = advice.speed;
		return differs(f,
			       "%.0f bytes came, but no frame. The usual cause is a wrong speed.",
			       counts[NOISE_BYTES]);
	}

	return describe_silence(d, f);
}

static void append_refusal(const struct transcript *t, const struct exchange *e, char *text)
{
	if (t->framing == FRAMING_7911)
		append(text, FOUND_SIZE, "refused with a NAK");
	else
		append(text, FOUND_SIZE, "refused with %s %u",
		       t->framing == FRAMING_HART ? "response code" : "exception", e->code);
}

static void list_replies(const struct transcript *t, struct finding *f)
{
	char name[REQUEST_NAME_SIZE], hex[3 * SHOWN_BYTES + 1];
	size_t shown = 0;

	for (const struct exchange *e = NULL; shown < SHOWN_REPLIES && (e = next_exchange(t, e));) {
		if (e != best_try(t, e->request) || e->outcome < REFUSED)
			continue;

		append(f->found, FOUND_SIZE, "%s%s", shown++ ? "; " : " For ",
		       name_request(t, e->request, name));
		if (e->request.count > 1)
			append(f->found, FOUND_SIZE, ", %u words", e->request.count);
		append(f->found, FOUND_SIZE, ": ");

		format_hex(hex, sizeof(hex), e->data, e->len < SHOWN_BYTES ? e->len : SHOWN_BYTES);
		if (e->outcome == REFUSED)
			append_refusal(t, e, f->found);
		else
			append(f->found, FOUND_SIZE, "data %s%s", hex,
			       e->len > SHOWN_BYTES ? " and more" : "");
	}
	append(f->found, FOUND_SIZE, ".");
}

static enum verdict check_model(const struct diagnosis *d, struct finding *f)
{
	if (best_outcome(heard(d)) < REFUSED || (!d->identified && *d->stopped))
		return IRRELEVANT;

	if (!d->identified) {
		append(f->found, FOUND_SIZE, "A device answers, but it is not %s%s.",
		       *d->expected ? "of the model " : "of a known model", d->expected);
		list_replies(heard(d), f);
		f->next = *d->expected && !find_plan(d->expected, NULL) ? advice.identity :
									  advice.label;
		return DIFFERS;
	}
	if (*d->expected && !equal(d->expected, d->model))
		return differs(f, "The model %s answers, not %s. This report is about the %s.",
			       d->model, d->expected, d->model);
	if (!find_plan(d->model, NULL))
		return agrees(f,
			      "The device fits the description %s. If that description has no [identity], any device that answers fits.",
			      d->model);

	return agrees(f, "The model is %s.", d->model);
}

/* Appends what is wrong with the reply to @query to @found. Returns false if it was never sent. */
static bool judge_query(const struct transcript *t, const struct query *query, char *found)
{
	const struct exchange *e = best_try(t, query->request);
	char name[REQUEST_NAME_SIZE], fault[FOUND_SIZE] = "";

	if (!e)
		return false;

	if (e->outcome == SILENCE)
		append(fault, sizeof(fault), "no reply");
	else if (e->outcome == DAMAGED)
		append(fault, sizeof(fault), "damaged replies");
	else if (e->outcome == REFUSED && !query->optional)
		append_refusal(t, e, fault);
	else if (e->outcome == ANSWERED && e->len < query->len)
		append(fault, sizeof(fault), "%zu bytes, not %u", e->len, query->len);

	if (*fault)
		append(found, FOUND_SIZE, "%s%s: %s", *found ? "; " : "For ",
		       name_request(t, query->request, name), fault);

	return true;
}

static enum verdict check_requests(const struct diagnosis *d, struct finding *f)
{
	unsigned int sent = 0, unsent = 0;

	if (!d->identified || !d->plan)
		return IRRELEVANT;

	for (size_t i = 0; query_at(d->plan, i); i++) {
		const struct query *query = query_at(d->plan, i);

		if (query->when && !query->when(heard(d), query))
			continue;
		if (judge_query(heard(d), query, f->found))
			sent++;
		else
			unsent++;
	}

	if (*f->found)
		append(f->found, FOUND_SIZE, ".%s", unsent ? " " : "");
	if (unsent)
		return conclude(*f->found || !*d->stopped ? DIFFERS : UNCHECKED, f,
				"%u of %u reads were not sent, because the instrument stopped answering or the run ended.",
				unsent, sent + unsent);

	return *f->found ? DIFFERS : agrees(f, "All %u reads were answered.", sent);
}

static enum verdict check_turnaround(const struct diagnosis *d, struct finding *f)
{
	double median = turnaround_of(&d->contact).median;

	if (isnan(median) || !d->plan)
		return IRRELEVANT;

	return conclude(median > d->plan->turnaround_ms + receiver_delay_ms(&d->contact) +
			ADAPTER_MS ? DIFFERS : AGREES, f,
			"The turnaround is %.0f ms, and the limit is %.0f ms.",
			median, d->plan->turnaround_ms);
}

static bool was_lost(const struct transcript *t, const struct exchange *e)
{
	if (e->outcome == REFUSED)
		return t->framing == FRAMING_HART && e->code & HART_DAMAGED_REQUEST;

	/* An ignored request, or an instrument that has gone, is not a fault of the line. */
	for (const struct exchange *later = e; (later = next_exchange(t, later));)
		if (same_request(&later->request, &e->request) && later->outcome >= REFUSED)
			return e->outcome < REFUSED;

	return false;
}

static enum verdict check_errors(const struct diagnosis *d, struct finding *f)
{
	const struct transcript *t = heard(d);
	size_t lost = 0;

	if (best_outcome(t) < REFUSED)
		return IRRELEVANT;

	for (const struct exchange *e = NULL; (e = next_exchange(t, e));)
		lost += was_lost(t, e);

	return conclude(lost > 1 && lost * TOLERATED_LOSS > t->count ? DIFFERS : AGREES, f,
			"%zu of %zu replies were lost or damaged.", lost, t->count);
}

static enum verdict check_sharing(const struct diagnosis *d, struct finding *f)
{
	const struct transcript *t = heard(d);

	if (!t->foreign_requests && !t->bursts)
		return IRRELEVANT;

	return variant(f,
		       "Another master sent %u requests, and %u bursts were heard. If exchanges are lost, wire the modem's carrier detect.",
		       t->foreign_requests, t->bursts);
}

static const struct check line_checks[] = {
	{ "contact", "The instrument answers at the given or usual address, speed and format.",
	  check_contact },
	{ "model", "The instrument is of the expected model.", check_model,
	  .advice = "Name that model with -m, or in the line file or the device tree." },
	{ "requests", "The instrument answers each read that diagnose sends.", check_requests,
	  .advice =
	  "The values and settings in those replies cannot be used. If the instrument is starting up, run diagnose again when it is ready.",
	},
	{ "turnaround", "Replies begin in time.", check_turnaround,
	  .advice =
	  "Slow replies will time out now and then. Try another adapter or an idle machine, to see whether the instrument causes the delay.",
	},
	{ "line_errors", "Exchanges succeed at the first try.", check_errors,
	  .advice =
	  "Check the cable, its screen and its termination, and that no other device has the same address or master role.",
	},
	{ "shared_loop", "No other master uses the loop.", check_sharing },
	{}
};

static enum verdict judge(const struct diagnosis *d, struct finding *f)
{
	const struct field *needs = &f->check->needs;
	char name[REQUEST_NAME_SIZE];

	if (!f->check->run)
		return UNCHECKED;
	if (needs->request.command && isnan(value_of(heard(d), *needs)))
		return unchecked(f, "No usable reply came for %s.",
				 name_request(heard(d), needs->request, name));

	return f->check->run(d, f);
}

static void run_table(struct diagnosis *d, const struct check *check)
{
	for (; check && check->name && d->count < MAX_FINDINGS; check++) {
		struct finding *f = &d->findings[d->count];

		*f = (struct finding){ check };
		f->verdict = judge(d, f);
		if (f->verdict == DIFFERS && !f->next)
			f->next = check->advice;
		if (f->verdict == UNCHECKED)
			f->next = check->confirm ?: WHEN_MEASURING;

		/* With no instrument, a list of unchecked points would hide the cause. */
		if (f->verdict < UNCHECKED || (f->verdict == UNCHECKED && d->identified))
			d->count++;
	}
}

void run_checks(struct diagnosis *d)
{
	run_table(d, line_checks);
	for (size_t i = 0; d->plan && i < MAX_TABLES; i++)
		run_table(d, d->plan->checks[i]);
}

size_t count_verdicts(const struct diagnosis *d, enum verdict verdict)
{
	size_t count = 0;

	for (size_t i = 0; i < d->count; i++)
		count += d->findings[i].verdict == verdict;

	return count;
}
