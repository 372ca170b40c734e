// SPDX-License-Identifier: BSD-2-Clause
/* Sends a model's safe reads, and then takes a reading. The replies go to the transcript. */

#include <errno.h>

#include "base/stop.h"
#include "diagnosis.h"

#define NS_PER_MS	INT64_C(1000000)
/* The survey ends after this many reads in a row with no reply of any kind. */
#define MAX_UNANSWERED	2
#define FRESH_WAIT_MS	5000
#define LISTEN_MS	100

struct pass {
	size_t done;
	size_t total;
	unsigned int unanswered;
};

static int send_query(struct diagnosis *d, const struct query *query)
{
	const struct request *request = &query->request;
	const uint8_t registers[] = { request->address >> 8, request->address, 0, request->count };
	struct gaslink_record *record = NULL;
	uint8_t reply[GASLINK_REPLY_MAX];
	int ret;

	if (!query->setting)
		return gaslink_raw(d->dev, request->command,
				   request->count ? registers : request->data,
				   request->count ? sizeof(registers) : request->len,
				   GASLINK_REPEATABLE, reply, NULL);

	ret = gaslink_get(d->dev, &query->setting, 1, &record);
	gaslink_record_free(record);

	return ret;
}

static bool was_answered_since(const struct transcript *t, int64_t time)
{
	for (const struct exchange *e = NULL; (e = next_exchange(t, e));)
		if (e->sent.time >= time && e->outcome >= REFUSED)
			return true;

	return false;
}

/* Returns whether to go on. */
static bool ask(struct diagnosis *d, const struct query *query, struct pass *pass)
{
	int64_t start = clock_ms(CLOCK_REALTIME) * NS_PER_MS;
	char name[REQUEST_NAME_SIZE];
	int ret;

	pass->done++;
	if (query->when && !query->when(heard(d), query))
		return true;

	progress_begin("Reading %s (%zu of %zu)",
		       query->setting ?: name_request(heard(d), query->request, name), pass->done,
		       pass->total);
	ret = send_query(d, query);
	if (ret >= 0 || was_answered_since(heard(d), start))
		pass->unanswered = 0;
	else
		pass->unanswered++;

	return !is_fatal(d, ret) && pass->unanswered < MAX_UNANSWERED &&
	       !is_past(d, SURVEY_LIMIT_S);
}

static void ask_all(struct diagnosis *d)
{
	struct pass pass = {};

	for (size_t i = 0; query_at(d->plan, i); i++)
		pass.total += 1 + query_at(d->plan, i)->again;

	for (size_t i = 0; query_at(d->plan, i); i++)
		if (!ask(d, query_at(d->plan, i), &pass))
			return;
	for (size_t i = 0; query_at(d->plan, i); i++)
		if (query_at(d->plan, i)->again && !ask(d, query_at(d->plan, i), &pass))
			return;
}

/* When the gas was read, in milliseconds since 1970 */
static int64_t time_of(const struct gaslink_reading *reading)
{
	return clock_ms(CLOCK_REALTIME) -
	       (int64_t)(1000 * number_of(gaslink_reading_details(reading), "age"));
}

/*
 * A replay gives each request's last reply, so the reading must come from those. The driver's
 * sample is awaited until it is newer than our own reads, and its later polls are left out.
 */
static int read_from_driver(struct diagnosis *d, struct gaslink_reading **reading)
{
	int64_t start = clock_ms(CLOCK_REALTIME), taken;
	int64_t end = clock_ms(CLOCK_MONOTONIC) + FRESH_WAIT_MS;

	for (;;) {
		int ret = gaslink_read(d->dev, reading);

		if (ret)
			return ret;

		taken = time_of(*reading);
		gaslink_listen(d->line, 0);
		if (taken > start || clock_ms(CLOCK_MONOTONIC) >= end || stop_requested())
			break;

		gaslink_reading_free(*reading);
		gaslink_listen(d->line, LISTEN_MS);
	}
	transcript_cut(&d->contact.transcript, (taken > start ? taken : start) * NS_PER_MS);

	return 0;
}

static void take_reading(struct diagnosis *d)
{
	struct gaslink_reading *reading;
	int ret;

	progress_begin("Taking a reading");
	ret = gaslink_dev_is_polled(d->dev) > 0 ? read_from_driver(d, &reading) :
						  gaslink_read(d->dev, &reading);
	if (ret) {
		if (!is_fatal(d, ret))
			copy_text(d->unread, sizeof(d->unread), gaslink_error());
		return;
	}

	sample_update(&d->reading, reading);
	d->has_reading = true;
	gaslink_reading_free(reading);
}

void survey(struct diagnosis *d)
{
	if (!d->dev)
		return;

	if (d->identified && d->plan && !is_fatal(d, 0))
		ask_all(d);
	if (!is_fatal(d, 0))
		take_reading(d);
	contact_measure(d);
}
