// SPDX-License-Identifier: BSD-2-Clause
/* A bad line behind each UART, with every exchange held against what the instrument really sent. */

#include "unit/each-uart.h"

#include "soak.h"

#define EXCHANGES	250000
/* Then the adapter is swapped for one with other habits. */
#define ADAPTER_LIFE	1000
#define REMEMBERED	32
/* One request in this many meets each fault. */
#define ODDS		40
/* The link promises 600 ms; an adapter and the first character take their share. */
#define LATEST_MS	550

enum fault { REQUEST_LOST, REPLY_LOST, LATE, SLOW, FLIP, LOST_BYTE, NO_HEAD, NO_TAIL, FAULTS };

struct soak {
	struct queue queue;
	u64 seed;
	struct gaslink_xfer xfer;
	int exchange;
	bool echo;
	int echoes;		/* since the adapter was swapped */
	u64 lump;
	u64 wire_free;
	int sends;		/* in this exchange */
	unsigned int replies;
	struct sent {
		struct reply reply;
		int exchange;
		u64 start;
	} sent[REMEMBERED];
	int faults, right, failed, misplaced, altered, repeated;
};

static void deliver(struct soak *s, u64 *time, u8 value, u8 bad)
{
	*time += s->queue.line.link.char_time;
	queue_add(&s->queue, *time + (s->lump ? s->lump - *time % s->lump : 0), value, bad);
}

static void junk(struct soak *s, u64 *time)
{
	while (!random_below(&s->seed, 16))
		deliver(s, time, random_below(&s->seed, 2) ? 0 : random_u32(&s->seed),
			random_below(&s->seed, 2) << random_below(&s->seed, 2));
}

static void transmit(struct soak *s, u64 *time, const u8 *bytes, size_t len, unsigned int fault)
{
	bool parity = s->queue.line.link.protocol == GL_PROTO_HART && !s->lump;
	size_t i, at = random_below(&s->seed, len);

	for (i = 0; i < len; i++) {
		if (fault == FLIP && i == at)
			deliver(s, time, bytes[i] ^ BIT(random_below(&s->seed, 8)), parity);
		else if (fault == NO_HEAD ? i <= at : fault == NO_TAIL ? i >= at :
			 fault == LOST_BYTE && i == at)
			*time += s->queue.line.link.char_time;
		else
			deliver(s, time, bytes[i], false);
	}
}

static void far_send(struct line *line)
{
	struct soak *s = (struct soak *)far_end(line, struct queue);
	const struct gaslink_link *link = &line->link;
	u32 timeout_ms = link->protocol == GL_PROTO_7911 ? 2000 : 300;
	u64 time = line->now, end = time + link->tx_len * link->char_time;
	unsigned int fault = random_below(&s->seed, ODDS);
	struct sent *sent;
	u32 delay_ms;

	s->sends++;
	s->faults += fault < FAULTS;
	/* If a line's first echo were lost without a trace, nothing could tell that it has one. */
	if (s->echo)
		transmit(s, &time, link->tx, link->tx_len,
			 s->echoes++ ? random_below(&s->seed, 4 * ODDS) : FAULTS);

	if (fault == LATE)
		delay_ms = timeout_ms - 40 + random_below(&s->seed, LATEST_MS + 40);
	else
		delay_ms = 2 + random_below(&s->seed, fault == SLOW ? timeout_ms - 50 : 50);

	/* An instrument that is still busy with a late reply may miss the request. */
	time = max_t(u64, end + GL_MS(delay_ms), s->wire_free);
	if (fault == REQUEST_LOST || time > end + GL_MS(timeout_ms + LATEST_MS) ||
	    (s->wire_free > end && random_below(&s->seed, 2)))
		return;

	sent = &s->sent[s->replies++ % REMEMBERED];
	soak_reply(link->protocol, link->tx, &s->seed, &sent->reply);
	sent->exchange = s->exchange;
	sent->start = fault == REPLY_LOST ? GL_NEVER : time;
	if (fault == REPLY_LOST)
		return;

	junk(s, &time);
	transmit(s, &time, sent->reply.wire, sent->reply.len, fault);
	junk(s, &time);
	s->wire_free = time;
}

/* Replies to writes look alike, so one also has to be on the line by now. */
static void judge(struct soak *s)
{
	bool begun = false, earlier = false;
	const struct sent *sent;

	for (sent = s->sent; sent < s->sent + REMEMBERED; sent++) {
		bool ours = sent->exchange == s->exchange;

		if (sent->start > s->queue.line.now)
			continue;
		begun |= ours;
		if (!soak_delivered(&sent->reply, &s->xfer))
			continue;
		if (ours) {
			s->right++;
			return;
		}
		earlier = true;
	}

	if (earlier || !begun)
		s->misplaced++;
	else
		s->altered++;
}

static void swap_adapter(struct soak *s)
{
	static const int lumps_ms[] = { 0, 0, 16, 33 };
	struct line *line = &s->queue.line;
	enum gaslink_core_protocol protocol = line->link.protocol;

	line_idle(line, line->now + GL_MS(5000));
	gaslink_link_reset(&line->link, protocol, usual_wire(protocol), line->now);
	s->echoes = 0;
	s->echo = random_below(&s->seed, 2);
	if (uart->profile == RECEIVER_IDEAL)
		s->lump = GL_MS(lumps_ms[random_below(&s->seed, ARRAY_SIZE(lumps_ms))]);
}

static void exchange(struct soak *s)
{
	struct line *line = &s->queue.line;
	u64 patience = random_below(&s->seed, 200) ? 100000 : random_below(&s->seed, 400);
	int result;

	soak_request(line->link.protocol, random_below(&s->seed, SOAK_REQUESTS), &s->seed,
		     &s->xfer);
	if (!random_below(&s->seed, 8))
		s->xfer.flags |= GASLINK_XFER_ONCE;

	s->sends = 0;
	EQUAL(gaslink_link_start(&line->link, &s->xfer, line->now), 0);
	result = line_run(line, line->now + GL_MS(patience));
	if (result == -EINPROGRESS) {
		CHECK(patience < 400);
		gaslink_link_abort(&line->link, -EINTR, line->now);
		result = line->link.result;
	}

	s->repeated += !(s->xfer.flags & GASLINK_XFER_READ) && s->sends > 1;
	if (result)
		s->failed++;
	else
		judge(s);
}

static void soak(enum gaslink_core_protocol protocol)
{
	struct soak *s = test_alloc(sizeof(*s), NULL);

	queue_open(&s->queue, protocol, far_send);
	s->seed = soak_seed();
	for (s->exchange = 1; s->exchange <= EXCHANGES; s->exchange++) {
		if (s->exchange % ADAPTER_LIFE == 0)
			swap_adapter(s);
		exchange(s);
	}

	printf("# %s: %d exchanges, %d faults, %.0f hours: %d right, %d failed,\n"
	       "# %d altered unseen, %d given to the wrong request, %d writes repeated\n",
	       uart->name, EXCHANGES, s->faults, s->queue.line.now / 3600e9, s->right, s->failed,
	       s->altered, s->misplaced, s->repeated);
	EQUAL(s->misplaced, 0);
	EQUAL(s->repeated, 0);
	WITHIN(s->altered, 0, EXCHANGES / 20000);
	WITHIN(s->right, EXCHANGES * 0.88, EXCHANGES);
}

TEST(bad_line_hart)
{
	soak(GL_PROTO_HART);
}

TEST(bad_line_7911)
{
	soak(GL_PROTO_7911);
}

TEST(bad_line_modbus)
{
	soak(GL_PROTO_MODBUS);
}
