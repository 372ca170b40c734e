// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Requests that the gas reading does not need. If an instrument refuses one or
 * does not answer it, only the data of that request is lost.
 *
 * A missing reply can also mean a noisy line or an offline instrument. A request
 * that has been answered before is therefore suspended only after several
 * consecutive misses. A suspended request is retried at growing intervals.
 */

#include "model.h"

#define MISSES			3
/* Silence costs far more line time than a refusal: up to 3 s on HART. */
#define REFUSED_RETRY_MS	5000
#define SILENT_RETRY_MS		20000
#define RETRY_DOUBLINGS		5

static unsigned int optional_limit(const struct gaslink_optional *request)
{
	return request->answered ? MISSES : 1;
}

bool gaslink_optional_is_absent(const struct gaslink_optional *request)
{
	return request->misses >= optional_limit(request);
}

/* @ret is the request's result. A busy instrument or a jammed line does not count as a miss. */
void gaslink_optional_count(struct gaslink_optional *request, int ret, u64 now)
{
	unsigned int limit = optional_limit(request);

	if (ret >= 0)
		*request = (struct gaslink_optional) { .answered = true };
	if (ret != -EREMOTEIO && ret != -ETIMEDOUT && ret != -EBADMSG && ret != -ECOMM)
		return;

	request->misses = min_t(u8, request->misses + 1, limit + RETRY_DOUBLINGS);
	request->silent = ret != -EREMOTEIO;
	if (request->misses >= limit)
		request->retry_at = now + (GL_MS(request->silent ? SILENT_RETRY_MS :
						 REFUSED_RETRY_MS) << (request->misses - limit));
}

/* After an outage, a warm-up or a change of settings, a suspended request may work again. */
void gaslink_optional_retry_all(struct gaslink_meter *m, bool silent_too)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(m->optional); i++)
		if (silent_too || !m->optional[i].silent)
			m->optional[i].retry_at = 0;
}

/* @which is as for gaslink_optional_ask(). */
bool gaslink_optional_lacks(const struct gaslink_meter *m, unsigned int which)
{
	return gaslink_optional_is_absent(&m->optional[GL_MAX_TASKS + which]);
}

/**
 * gaslink_optional_ask() - send a request that the model can do without
 * @m: the meter
 * @which: the model's number for the request, below GL_MAX_OPTIONAL
 * @ask: sends it; returns as a model's sample() does
 *
 * Return: GL_SKIP if the instrument lacks the request, else the result of @ask.
 */
int gaslink_optional_ask(struct gaslink_meter *m, unsigned int which,
			 int (*ask)(struct gaslink_meter *m))
{
	struct gaslink_optional *request = &m->optional[GL_MAX_TASKS + which];
	bool absent = gaslink_optional_is_absent(request), retrying = m->retrying;
	int ret;

	if (absent && m->now < request->retry_at)
		return GL_SKIP;

	m->retrying |= absent;
	ret = ask(m);
	m->retrying = retrying;
	gaslink_optional_count(request, ret, m->now);
	if (!gaslink_optional_is_absent(request))
		return ret;

	m->stalled |= request->silent;
	return GL_SKIP;
}
