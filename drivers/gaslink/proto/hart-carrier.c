// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * A HART modem's carrier detect reveals traffic that the UART is still holding
 * back: that someone is sending, when a frame ended, and, from the pauses, the
 * frame's type.
 *
 * The pin is sampled, and only during an exchange. A tty reports changes of DCD
 * only without CLOCAL, and would then hang up at the end of each frame.
 */

#include "hart-token.h"

/* In character times: samples further apart than this may have missed a change. */
#define LAPSE			3
/* A carrier shorter than this cannot contain a whole frame. */
#define SHORTEST_FRAME		4
/* No frame is this long. */
#define STUCK			400
/* The UART has delivered a frame by this long after its end. */
#define DELIVERED		(GL_RECEIVER_IDLE + 4)

/* Many adapters tie DCD high or leave it open. This many replies without a carrier show that. */
#define MISSES_UNWIRED		3

bool gaslink_carrier_wanted(const struct gaslink_link *link)
{
	/* A faster line is RS-485, which has no carrier. */
	if (link->char_time < gaslink_hart_slow_chars(link, 1))
		return false;

	return link->carrier_detect == GL_CARRIER_ON ||
	       (link->carrier_detect == GL_CARRIER_AUTO &&
		link->hart.carrier.misses < MISSES_UNWIRED);
}

static bool carrier_is_watched(const struct gaslink_link *link, u64 now)
{
	return now <= link->hart.carrier.sampled + LAPSE * link->char_time;
}

/*
 * Infers the type of the frame that ended at @end, from the previous frame's type
 * and the pause between them. Returns 0 if unsure. Frames can follow each other too
 * closely for the carrier to drop, so a burst must also be as long as the previous
 * burst.
 */
static u8 carrier_infer(const struct gaslink_link *link, u64 end)
{
	const struct gaslink_link_carrier *c = &link->hart.carrier;
	u64 pause = c->rose - min_t(u64, c->rose, c->fell);
	u64 burst = link->hart.burst_len * link->char_time, slack = 2 * link->char_time;
	bool within_hold = pause < (GL_HART_HOLD + 2) * link->char_time;
	bool like_burst = end - c->rose + slack > burst && end - c->rose < burst + slack;

	switch (c->last) {
	case GL_HART_REQUEST:
		if (pause < gaslink_hart_slow_chars(link, GL_HART_RT1_PRIMARY - 2))
			return GL_HART_REPLY;
		return link->hart.bursting ? 0 : GL_HART_REQUEST;
	case GL_HART_REPLY:
		if (!link->hart.bursting)
			return GL_HART_REQUEST;
		return within_hold && like_burst ? GL_HART_BURST : 0;
	case GL_HART_BURST:
		if (within_hold)
			return GL_HART_REQUEST;
		return like_burst ? GL_HART_BURST : 0;
	default:
		return 0;
	}
}

/* Returns true if a frame has ended that has not been received. */
bool gaslink_carrier_sample(struct gaslink_link *link, bool on, u64 now)
{
	struct gaslink_link_carrier *c = &link->hart.carrier;
	u64 before = c->sampled;
	bool held;

	/* Some modems detect their own carrier. */
	if (link->awaiting && now < link->sent_end + link->char_time)
		return false;

	if (!carrier_is_watched(link, now)) {
		c->watched_since = now;
		c->listen_until = now + (GL_RECEIVER_IDLE + 1) * link->char_time;
		c->last = 0;
		c->on = false;
	}
	c->sampled = now;
	if (c->on && now > max_t(u64, c->rose, link->last_rx) + STUCK * link->char_time)
		c->trusted = false;
	if (on == c->on)
		return false;

	c->on = on;
	if (on) {
		c->rose = now;
		c->suspect = false;
		c->answered |= link->awaiting && now <= link->reply_by;
		return false;
	}

	c->trusted |= link->carrier_detect == GL_CARRIER_ON;
	held = before > link->hart.frame_end + SHORTEST_FRAME * link->char_time;
	if (held)
		c->last = carrier_infer(link, before);
	c->fell = before;

	return held && c->trusted;
}

void gaslink_carrier_sent(struct gaslink_link *link)
{
	struct gaslink_link_carrier *c = &link->hart.carrier;

	c->stuck = c->on;
	c->answered = false;
	c->last = GL_HART_REQUEST;
	c->fell = link->sent_end;
	c->sampled = link->sent_end;
}

/* A working carrier detect is off before our request, and comes on for the reply. */
static void carrier_verify(struct gaslink_link_carrier *c)
{
	c->trusted = c->answered && !c->stuck;
	c->misses = c->trusted ? 0 : min_t(int, c->misses + 1, MISSES_UNWIRED);
}

/* The UART's usual delay in delivering a frame, for a frame whose end was not observed. */
static u64 carrier_usual_delay(const struct gaslink_link *link)
{
	const struct gaslink_receiver *r = &link->receiver;

	if (!gaslink_receiver_hides(r))
		return r->holds > 1 ? r->holds * link->char_time : 0;

	/* A FIFO that the frame has just filled does not wait. */
	return r->chunk == r->holds ? 0 : link->hart.carrier.delay;
}

/* A frame has been received at @now. Returns when it ended on the wire. */
u64 gaslink_carrier_frame(struct gaslink_link *link, const struct gaslink_hart_frame *frame,
			  u64 now)
{
	struct gaslink_link_carrier *c = &link->hart.carrier;

	if (!gaslink_carrier_wanted(link))
		return now;
	if (link->awaiting && frame->type == GL_HART_REPLY && frame->primary != link->secondary &&
	    !link->silent)
		carrier_verify(c);

	c->last = frame->type;
	if (!c->trusted)
		return now;

	if (carrier_is_watched(link, link->receiver.time)) {
		c->listen_until = 0;
		if (now < c->fell || (c->on && now > c->rose + SHORTEST_FRAME * link->char_time))
			return now;
		if (c->fell >= c->watched_since && now <= c->fell + DELIVERED * link->char_time) {
			/*
			 * A full FIFO is delivered at once, so it does not show the
			 * UART's idle time-out.
			 */
			if (link->receiver.chunk != link->receiver.holds)
				c->delay = max_t(u64, now - c->fell, c->delay - (c->delay >> 3));
			return c->fell;
		}
	}

	c->fell = now - carrier_usual_delay(link);
	return c->fell;
}

/* Returns when the carrier allows sending, if it does not change. */
u64 gaslink_carrier_clear_at(const struct gaslink_link *link, u64 now)
{
	const struct gaslink_link_carrier *c = &link->hart.carrier;

	if (!gaslink_carrier_wanted(link) || (!c->trusted && link->carrier_detect != GL_CARRIER_ON))
		return now;
	if (c->on)
		return GL_NEVER;

	/* A request that ended before sampling began may still be held in the UART. */
	return gaslink_receiver_hides(&link->receiver) ? max_t(u64, now, c->listen_until) : now;
}

/* Did a carrier begin in time to be our reply, and may the UART still be holding that frame? */
bool gaslink_carrier_reply_held(const struct gaslink_link *link, u64 now)
{
	const struct gaslink_link_carrier *c = &link->hart.carrier;

	return c->answered && (c->on || now < c->fell + DELIVERED * link->char_time);
}
