// SPDX-License-Identifier: BSD-2-Clause
/* The wire: the timing of each byte, collisions, and the bytes that the host receives. */

#include <stdlib.h>
#include <string.h>

#include "line.h"

#define LONG_AGO		MS(-3600000)
#define DEFAULT_BAUD		9600
/* An incomplete request is dropped after this gap. It is long: a host may be preempted. */
#define REQUEST_GAP_MS		100
#define REQUEST_GAP_CHARACTERS	28
#define STRICT_GAP_CHARACTERS	3.5
/* A modem's carrier detect follows the carrier this late. */
#define CARRIER_LAG_BITS	6
#define HART_CHARACTER_BITS	11

static const char babble[] = "$GPGLL,4916.45,N,12311.12,W,225444,A*31\r\n";

struct gassim *gassim_new(void)
{
	struct gassim *sim = calloc(1, sizeof(*sim));

	if (!sim)
		return NULL;

	sim->keys.time_scale = 1;
	sim->keys.handheld_interval = 1000;
	sim->last_byte = LONG_AGO;
	sim->last_other = LONG_AGO;

	return sim;
}

void gassim_free(struct gassim *sim)
{
	size_t i;

	if (!sim)
		return;

	for (i = 0; i < sim->station_count; i++) {
		free(sim->stations[i]->inst);
		free(sim->stations[i]);
	}
	free(sim);
}

/* At the line's speed, even if the line is fast. */
int64_t sim_character_time(const struct gassim *sim)
{
	static const unsigned int bits[] = {
		[SIM_8N1] = 10, [SIM_8N2] = 11, [SIM_8E1] = 11,
		[SIM_8O1] = 11, [SIM_8E2] = 12, [SIM_8O2] = 12,
	};
	unsigned int baud = DEFAULT_BAUD, format = SIM_8N1;

	if (sim->station_count) {
		baud = sim->stations[0]->inst->baud;
		format = sim->stations[0]->inst->format;
	}
	if (sim->keys.host_baud)
		baud = sim->keys.host_baud;
	if (sim->keys.host_format)
		format = sim->keys.host_format - 1;

	return MS(1000) * bits[format] / baud;
}

static int64_t pace(const struct gassim *sim)
{
	return sim->keys.fast ? 0 : sim_character_time(sim);
}

static void push(struct gassim *sim, struct queue *queue, struct gassim_byte byte)
{
	if (queue->count == QUEUE_SIZE)
		sim->keys.overruns++;
	else
		queue->bytes[(queue->first + queue->count++) % QUEUE_SIZE] = byte;
}

static struct gassim_byte pop(struct queue *queue)
{
	struct gassim_byte byte = queue->bytes[queue->first];

	queue->first = (queue->first + 1) % QUEUE_SIZE;
	queue->count--;

	return byte;
}

static int64_t first_time(const struct queue *queue)
{
	return queue->count ? queue->bytes[queue->first].time : GASSIM_NEVER;
}

static void deliver(struct gassim *sim, int64_t time, uint8_t value, uint8_t flags)
{
	int64_t lump = MS(sim->keys.lump);

	if (lump)
		time = (time + lump - 1) / lump * lump;
	sim->last_delivery = sim_later(time, sim->last_delivery);

	sim->to_host.profile = sim->keys.receiver;
	sim->to_host.idle = sim->keys.receiver_idle;
	if (!sim_receiver_put(&sim->to_host,
			      (struct gassim_byte) { sim->last_delivery, value, flags },
			      sim_character_time(sim)))
		sim->keys.overruns++;
}

static int64_t last_due(const struct transmission *t)
{
	return t->due + (int64_t)(t->len - t->sent - 1) * t->step;
}

/* The list is kept in order of time; a talker that would overlap another waits for it. */
struct transmission *sim_transmit(struct gassim *sim, const struct transmission *what,
				  int64_t delay)
{
	int64_t character = what->talker == TALKER_BABBLE ? sim_character_time(sim) : pace(sim);
	struct transmission new = *what, *list = sim->transmissions;
	size_t at;

	if (!new.len)
		return NULL;
	if (sim->transmission_count == MAX_TRANSMISSIONS) {
		sim->keys.overruns++;
		return NULL;
	}

	new.step = sim_later(character, MS(sim->keys.spacing));
	new.due = sim->now + delay + character;
	for (at = 0; at < sim->transmission_count; at++) {
		if (!list[at].sent && last_due(&new) + character < list[at].due)
			break;
		new.due = sim_later(new.due, last_due(&list[at]) + character);
	}

	memmove(&list[at + 1], &list[at], (sim->transmission_count++ - at) * sizeof(new));
	list[at] = new;

	return &list[at];
}

static void remove_transmission(struct gassim *sim, size_t at)
{
	struct transmission *list = sim->transmissions;

	memmove(&list[at], &list[at + 1], (--sim->transmission_count - at) * sizeof(*list));
}

/* Cancels an instrument's transmissions, even in the middle of a frame. */
void sim_silence(struct gassim *sim, const struct instrument *inst)
{
	size_t at = sim->transmission_count;

	while (at--)
		if (sim->transmissions[at].owner == inst)
			remove_transmission(sim, at);
}

static void drop_heard(struct gassim *sim, size_t count)
{
	sim->heard_len -= count;
	memmove(sim->heard, sim->heard + count, sim->heard_len);
	memmove(sim->heard_at, sim->heard_at + count, sim->heard_len * sizeof(int64_t));
	memmove(sim->quiet_from, sim->quiet_from + count, sim->heard_len * sizeof(int64_t));
}

static void find_requests(struct gassim *sim, bool silent)
{
	uint8_t junk[SIM_FRAME_MAX];
	size_t junk_len = 0;

	while (sim->heard_len) {
		int len = sim->protocol->frame(sim->heard, sim->heard_len, silent);

		if (!len && !silent && sim->heard_len < SIM_FRAME_MAX)
			break;

		if (len > 0) {
			int64_t quiet = sim->heard_at[0] - pace(sim) - sim->quiet_from[0];

			sim_dispatch(sim, sim->heard, len, quiet, TALKER_HOST);
			drop_heard(sim, len);
		} else {
			junk[junk_len++] = sim->heard[0];
			drop_heard(sim, 1);
		}
	}

	if (junk_len) {
		sim->keys.bad_requests++;
		sim_log(sim, TALKER_HOST, junk, junk_len, "not a request");
	}
}

static int64_t silence_due(const struct gassim *sim)
{
	int64_t character = sim_character_time(sim), gap;

	if (!sim->heard_len)
		return GASSIM_NEVER;

	if (sim->keys.strict)
		gap = (int64_t)(STRICT_GAP_CHARACTERS * (double)character);
	else
		gap = sim_later(MS(REQUEST_GAP_MS), REQUEST_GAP_CHARACTERS * character);

	return sim->heard_at[sim->heard_len - 1] + gap;
}

/* Whether the host's byte that ends now has shared the wire with another. */
static bool collides(struct gassim *sim)
{
	struct transmission *other = sim->transmissions;
	int64_t character = pace(sim);
	bool ahead = sim->transmission_count && other->due < sim->now + character;

	if (sim->protocol->full_duplex || (!ahead && sim->last_other <= sim->now - character))
		return false;

	if (!sim->colliding)
		sim->keys.collisions++;
	sim->colliding = true;
	if (ahead && sim->keys.strict) {
		other->bytes[other->sent] ^= 0x55;
		other->flags[other->sent] |= GASSIM_FRAMING_ERROR;
		other->damaged = true;
	}

	return true;
}

static void host_byte_ends(struct gassim *sim)
{
	uint8_t value = pop(&sim->from_host).value;
	int64_t previous = sim->last_byte;

	if (sim->keys.need_rts && (!sim->rts || sim->rts_since > sim->now - pace(sim))) {
		sim->keys.unkeyed_bytes++;
		return;
	}

	sim->last_byte = sim->now;
	sim->turn.heard = HEARD_OTHER;
	if (sim->keys.echo)
		deliver(sim, sim->keys.echo == ECHO_LUMP ? sim->host_done : sim->now, value, 0);
	if (!sim->protocol || (collides(sim) && sim->keys.strict) || sim->keys.babble)
		return;

	sim->heard[sim->heard_len] = value;
	sim->heard_at[sim->heard_len] = sim->now;
	sim->quiet_from[sim->heard_len++] = previous;
	find_requests(sim, false);
}

static void other_byte_ends(struct gassim *sim)
{
	struct transmission *t = sim->transmissions, ended;

	if (sim->keys.need_rts && sim->rts)
		sim->keys.unkeyed_bytes++;
	else
		deliver(sim, sim->now, t->bytes[t->sent], t->flags[t->sent]);

	sim->last_byte = sim->now;
	sim->last_other = sim->now;
	t->due += t->step;
	if (++t->sent < t->len)
		return;

	ended = *t;
	remove_transmission(sim, 0);
	if (ended.talker != TALKER_BABBLE && ended.talker != TALKER_HANDHELD)
		sim_log(sim, ended.talker, ended.bytes, ended.len,
			ended.damaged ? "damaged" : NULL);
	sim_loop_heard(sim, &ended);
}

static void start_babble(struct gassim *sim)
{
	struct transmission t = { .talker = TALKER_BABBLE, .len = sizeof(babble) - 1 };

	memcpy(t.bytes, babble, t.len);
	sim_transmit(sim, &t, 0);
}

static void request_gap_ends(struct gassim *sim)
{
	find_requests(sim, true);
}

static int64_t deferred_due(const struct gassim *sim)
{
	int64_t due = GASSIM_NEVER;
	size_t i;

	for (i = 0; i < sim->deferred_count; i++)
		due = sim_earlier(due, sim->deferred[i].due);

	return due;
}

struct event {
	int64_t time;
	void (*run)(struct gassim *sim);
};

static struct event next_event(const struct gassim *sim)
{
	bool talking = sim->transmission_count;
	const struct event events[] = {
		{ deferred_due(sim), sim_run_deferred },
		{ talking ? sim->transmissions[0].due : GASSIM_NEVER, other_byte_ends },
		{ first_time(&sim->from_host), host_byte_ends },
		{ silence_due(sim), request_gap_ends },
		{ sim->keys.babble && !talking ? sim->now : GASSIM_NEVER, start_babble },
		{ sim_loop_next(sim), sim_loop_run },
	};
	size_t i, first = 0;

	for (i = 1; i < ARRAY_SIZE(events); i++)
		if (events[i].time < events[first].time)
			first = i;

	return events[first];
}

void sim_advance(struct gassim *sim, int64_t now)
{
	struct event event;

	while (event = next_event(sim), event.time <= now && event.time != GASSIM_NEVER) {
		sim->now = sim_later(sim->now, event.time);
		event.run(sim);
	}
	sim->now = sim_later(sim->now, now);
}

void gassim_write(struct gassim *sim, int64_t now, const uint8_t *bytes, size_t count)
{
	const struct transmission *other = sim->transmissions;
	size_t i;

	sim_advance(sim, now);
	if (!count)
		return;

	/* The host cannot detect a character that has not ended, so this is no collision. */
	if (sim->transmission_count && other->talker == TALKER_HANDHELD && !other->sent) {
		remove_transmission(sim, 0);
		sim->keys.handheld_yields++;
	}

	if (sim->host_done <= sim->now) {
		sim->host_done = sim->now;
		sim->colliding = false;
	}
	for (i = 0; i < count; i++) {
		if (sim->from_host.count < QUEUE_SIZE)
			sim->host_done += pace(sim);
		push(sim, &sim->from_host, (struct gassim_byte) { sim->host_done, bytes[i], 0 });
	}
}

void gassim_rts(struct gassim *sim, int64_t now, bool raised)
{
	sim_advance(sim, now);
	if (raised != sim->rts)
		sim->rts_since = sim->now;
	sim->rts = raised;
}

bool gassim_carrier(struct gassim *sim, int64_t now)
{
	const struct transmission *t = sim->transmissions;
	int64_t lag = sim_character_time(sim) * CARRIER_LAG_BITS / HART_CHARACTER_BITS;

	sim_advance(sim, now);
	if (now < sim->last_other + lag)
		return true;

	return sim->transmission_count && (t->sent || now >= t->due - pace(sim) + lag);
}

size_t gassim_read(struct gassim *sim, int64_t now, struct gassim_byte *bytes, size_t max)
{
	size_t count = 0;

	sim_advance(sim, now);
	while (count < max && sim_receiver_take(&sim->to_host, now, &bytes[count]))
		count++;

	return count;
}

int64_t gassim_next(const struct gassim *sim)
{
	int64_t next = sim_earlier(next_event(sim).time, sim_receiver_next(&sim->to_host));

	return sim_later(next, sim->now);
}
