// SPDX-License-Identifier: BSD-2-Clause
/*
 * An hour on a HART loop with a second master and a bursting device. They keep
 * the token-passing rules, use all the slack that those allow, and hear a
 * carrier six bit times after it begins. Our carrier detect is as slow.
 */

#include "each-uart.h"
#include "queue.h"
#include "random.h"
#include "seal.h"

#define CT		9166667ULL
#define CARRIER_DETECT	(CT * 6 / 11)
#define HOLD		(2 * CT)
#define RT2		(8 * CT)
#define RT1(primary)	(((primary) ? 33 : 41) * CT)
#define STO		(28 * CT)
#define HOUR		(3600 * NSEC_PER_SEC)

enum { BURST = 1, REQUEST = 2, REPLY = 6 };
enum address { BURSTER, PLAIN, DEAD };
enum station { HANDHELD, ANSWERER, PUBLISHER, STATIONS };

struct frame {
	u8 type;
	bool primary;
	enum address address;
};

struct loop {
	struct queue queue;
	bool (*queue_fetch)(struct line *line, struct line_byte *byte);
	u64 (*queue_next)(struct line *line);
	u64 seed;
	bool bursting, handheld_primary, burst_bit;
	u32 think_ms;
	u64 plan[STATIONS];	/* when each will begin, unless it hears a carrier */
	struct frame request;
	u64 wire_free;
	u64 carrier_on, carrier_off, earlier_off;
	u64 wanted;		/* since when the handheld has had a request */
	u64 longest_wait;
	int collisions, handheld_requests;
};

static u64 slack(struct loop *l, u64 most)
{
	return random_below(&l->seed, most);
}

static u64 think(struct loop *l)
{
	return GL_MS(random_below(&l->seed, l->think_ms + 1));
}

/* The first of the handheld's windows in which it has something to send. */
static u64 handheld_start(struct loop *l, const struct frame *frame, u64 end)
{
	bool its = frame->primary == l->handheld_primary;
	u64 window = end + RT1(l->handheld_primary) + (l->bursting ? CT : 0);

	if (frame->type == REPLY && !l->bursting)
		window = end + (its ? RT2 : 0);
	else if (frame->type == BURST && !its && l->wanted <= end)
		window = end;

	while (window < l->wanted)
		window += HOLD + RT2;

	return window + slack(l, HOLD - CT / 8);
}

static void plan_after(struct loop *l, const struct frame *frame, u64 start, u64 end)
{
	u64 next[STATIONS] = { handheld_start(l, frame, end), GL_NEVER, GL_NEVER };
	int i;

	if (frame->type == REQUEST && frame->address != DEAD) {
		l->request = *frame;
		next[ANSWERER] = end + slack(l, STO);
	}
	if (l->bursting && frame->type == REPLY)
		next[PUBLISHER] = end + slack(l, HOLD);
	else if (l->bursting)
		next[PUBLISHER] = end + (frame->type == BURST ? RT2 : RT1(true));

	l->collisions += start < l->wire_free;
	for (i = 0; i < STATIONS; i++) {
		l->collisions += l->plan[i] < start + CARRIER_DETECT;
		l->plan[i] = next[i];
	}
	l->wire_free = end;
}

static void transmit(struct loop *l, struct frame frame)
{
	bool burst_bit = frame.type != REQUEST && frame.address == BURSTER && l->bursting;
	u8 bytes[32] = { 0xff, 0xff, 0xff, 0xff, 0xff, frame.type,
			 frame.primary << 7 | burst_bit << 6 | frame.address, 1,
			 frame.type == REQUEST ? 0 : 7 };
	size_t i, len = 5 + seal(GL_PROTO_HART, bytes + 5, 4 + bytes[8]);
	u64 start = l->queue.line.now;

	for (i = 0; i < len; i++)
		queue_add(&l->queue, start + (i + 1) * CT, bytes[i], false);
	plan_after(l, &frame, start, start + len * CT);
	l->earlier_off = l->carrier_off;
	l->carrier_on = start + CARRIER_DETECT;
	l->carrier_off = start + len * CT + CARRIER_DETECT;
}

static void speak(struct loop *l, enum station station)
{
	u64 now = l->queue.line.now;

	l->plan[station] = GL_NEVER;
	if (station == ANSWERER) {
		transmit(l, (struct frame) { REPLY, l->request.primary, l->request.address });
	} else if (station == PUBLISHER) {
		l->burst_bit = !l->burst_bit;
		transmit(l, (struct frame) { BURST, l->burst_bit, BURSTER });
	} else {
		l->handheld_requests++;
		l->longest_wait = max_t(u64, l->longest_wait, now - l->wanted);
		l->wanted = now + think(l);
		transmit(l, (struct frame) { REQUEST, l->handheld_primary, slack(l, DEAD) });
	}
}

static u64 loop_next(struct line *line)
{
	struct loop *l = (struct loop *)line;
	u64 next = l->queue_next(line);
	int i;

	for (i = 0; i < STATIONS; i++)
		next = min_t(u64, next, l->plan[i]);

	return next;
}

static bool loop_fetch(struct line *line, struct line_byte *byte)
{
	struct loop *l = (struct loop *)line;
	int i;

	for (i = 0; i < STATIONS; i++)
		if (l->plan[i] <= line->now)
			speak(l, i);

	return l->queue_fetch(line, byte);
}

static bool loop_carrier(struct line *line)
{
	struct loop *l = (struct loop *)line;

	return line->now < (line->now < l->carrier_on ? l->earlier_off : l->carrier_off);
}

static void loop_send(struct line *line)
{
	const u8 address = line->link.tx[6];
	struct frame frame = { REQUEST, address >> 7, address & 0x3f };

	plan_after((struct loop *)line, &frame, line->now, line->now + line->link.tx_len * CT);
}

static struct loop *loop_new(bool secondary, bool bursting, bool carrier, u32 think_ms)
{
	struct loop *l = test_alloc(sizeof(*l), NULL);
	struct line *line = &l->queue.line;

	queue_open(&l->queue, GL_PROTO_HART, loop_send);
	l->queue_next = line->next;
	l->queue_fetch = line->fetch;
	line->next = loop_next;
	line->fetch = loop_fetch;
	line->carrier = loop_carrier;
	line->link.secondary = secondary;
	line->link.carrier_detect = carrier ? GL_CARRIER_ON : GL_CARRIER_OFF;
	l->handheld_primary = secondary;
	l->bursting = bursting;
	l->think_ms = think_ms;
	l->wanted = line->now;

	/* We join a loop that is already at work. */
	l->plan[HANDHELD] = line->now;
	l->plan[ANSWERER] = GL_NEVER;
	l->plan[PUBLISHER] = GL_NEVER;

	return l;
}

/*
 * Without carrier detect, a master that pauses for long is met blindly, and an
 * i.MX hands a frame over just as the other's window opens. One collision may
 * come before the receiver or the bursts are known.
 */
static int collisions_allowed(u32 think_ms)
{
	if (uart->profile == RECEIVER_DMA && !uart->idle)
		return 1600;

	return think_ms > 2000 && uart->profile != RECEIVER_FTDI ? 70 : 1;
}

/* Each master asks again within @think_ms. One in 20 of our requests is to an absent device. */
static void share(bool secondary, bool bursting, bool carrier, u32 think_ms)
{
	struct loop *l = loop_new(secondary, bursting, carrier, think_ms);
	struct line *line = &l->queue.line;
	bool ideal = uart->profile == RECEIVER_IDEAL;
	int answered = 0, failed = 0;
	u64 longest = 0;

	test_case("carrier detect %d, pauses up to %u ms", carrier, think_ms);
	while (line->now < HOUR) {
		struct gaslink_xfer xfer = {
			.flags = GASLINK_XFER_READ | GASLINK_XFER_ONCE, .command = 1,
			.preambles = 5, .address = slack(l, 20) ? slack(l, DEAD) : DEAD,
		};
		u64 start = line->now;
		int result = line_exchange(line, &xfer);

		failed += result != (xfer.address == DEAD ? -ETIMEDOUT : 0);
		answered += !result;
		longest = max_t(u64, longest, line->now - start);
		line_idle(line, line->now + think(l));
	}

	printf("# %-5s carrier %d, pauses %4u ms: %4d collisions; ", uart->name, carrier, think_ms,
	       l->collisions);
	printf("we %d, within %.1f s; the other %d, within %.1f s\n", answered, longest / 1e9,
	       l->handheld_requests, l->longest_wait / 1e9);
	WITHIN(l->collisions, 0, carrier || ideal ? 0 : collisions_allowed(think_ms));
	WITHIN(failed, 0, l->collisions);
	WITHIN(longest, 0, GL_MS(ideal ? 2500 : 6500));
	WITHIN(l->longest_wait, 0, GL_MS(2500));
	EQUAL(line->link.unsafe, !carrier && !ideal && uart->profile != RECEIVER_FTDI);
	if (!think_ms)
		WITHIN(answered, l->handheld_requests * (ideal ? 0.9 : 0.3),
		       l->handheld_requests * 1.1);
}

static void share_at_any_pace(bool secondary, bool bursting)
{
	int carrier;

	for (carrier = 0; carrier < 2; carrier++) {
		share(secondary, bursting, carrier, 0);
		share(secondary, bursting, carrier, 1500);
		share(secondary, bursting, carrier, 5000);
	}
}

TEST(hour_as_primary_with_a_handheld)
{
	share_at_any_pace(false, false);
}

TEST(hour_as_secondary_with_a_controller)
{
	share_at_any_pace(true, false);
}

TEST(hour_as_primary_with_a_handheld_and_bursts)
{
	share_at_any_pace(false, true);
}

TEST(hour_as_secondary_with_a_controller_and_bursts)
{
	share_at_any_pace(true, true);
}
