// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Taking turns on a HART loop with a second master and a bursting device.
 *
 * Each frame on the loop passes an implied token. Its holder must begin within
 * HOLD. Otherwise the masters get alternating windows, each one every HOLD + RT2.
 *
 * A window is too short to hit if the UART delivers frames late. But between our
 * window and the other master's there is a gap of six characters in which no master
 * may begin. We send in that gap, and the other master then defers to our carrier.
 */

#include "hart-token.h"
#include "link-ops.h"

/* A bursting device also waits GL_HART_RT1_PRIMARY for a reply, and has to go first. */
#define RT1_BURSTING		37

/* From the start of our window to a point within that gap, in half characters */
#define FREE_IF_THEIRS_LEADS	11
#define FREE_IF_THEIRS_FOLLOWS	15

/* After this long without other traffic, the windows are ignored. */
#define SHARED_MS		60000
/* If the UART hides traffic, wait this long after others' frames for one that passes the token. */
#define BUSY_MS			2000
/* A busy host can make any UART look slow, but not for this many frames in a row. */
#define HIDDEN_FRAMES		8

/* One reply without the burst bit may be from another device on the loop. */
#define BURST_MEMORY		2

static u64 token_rt1(const struct gaslink_link *link)
{
	if (link->secondary)
		return gaslink_hart_slow_chars(link, GL_HART_RT1_SECONDARY);

	return gaslink_hart_slow_chars(link,
				       link->hart.bursting ? RT1_BURSTING : GL_HART_RT1_PRIMARY);
}

static void token_at(struct gaslink_link *link, u64 time, bool theirs_follows)
{
	struct gaslink_link_hart *h = &link->hart;

	h->token = time;
	h->granted_from = 0;
	h->granted_until = 0;
	h->theirs_follows = theirs_follows;
	h->planned = 0;
}

static void token_after_silence(struct gaslink_link *link, u64 since)
{
	token_at(link, max_t(u64, since, link->sent_end) + token_rt1(link), link->secondary);
}

/*
 * A frame that ended at @time has passed the token to us. With carrier detect and a
 * UART that may deliver late, send in the six-character gap instead of within HOLD.
 */
static void token_grant(struct gaslink_link *link, u64 time)
{
	bool late = link->hart.carrier.trusted && link->receiver.holds > 1;

	token_at(link, time, false);
	link->hart.granted_from = time + (late ? GL_HART_HOLD + 1 : 0) * link->char_time;
	link->hart.granted_until = time + (late ? GL_HART_RT2 - 1 : GL_HART_HOLD) * link->char_time;
}

/* Others may be sending, and neither the UART nor carrier detect would show it. */
static bool token_traffic_hidden(const struct gaslink_link *link)
{
	return gaslink_receiver_hides(&link->receiver) && !link->hart.carrier.trusted;
}

/* A secondary master assumes that a primary master is active. */
void gaslink_token_reset(struct gaslink_link *link, u64 now)
{
	token_after_silence(link, now);
	if (link->secondary)
		link->hart.busy_until = now + GL_MS(BUSY_MS);
}

void gaslink_token_sent(struct gaslink_link *link)
{
	token_after_silence(link, link->sent_end);
	gaslink_carrier_sent(link);
}

/*
 * The slowest UARTs deliver a burst just as the next burst begins, so that every
 * request collides. After a failed try, alternate to the pause just before the next
 * delivery.
 */
void gaslink_token_unanswered(struct gaslink_link *link)
{
	struct gaslink_link_hart *h = &link->hart;

	h->carrier.suspect = !h->carrier.answered;
	h->early = !h->early && h->bursting && link->receiver.holds == GL_RECEIVER_WHOLE;
}

static void token_note_others(struct gaslink_link *link, const struct gaslink_hart_frame *frame,
			      bool ours, u64 now)
{
	struct gaslink_link_hart *h = &link->hart;

	if (frame->type == GL_HART_BURST || (frame->type == GL_HART_REPLY && frame->bursting))
		h->bursting = BURST_MEMORY;
	else if (frame->type == GL_HART_REPLY && h->bursting)
		h->bursting--;
	if (!ours || h->bursting)
		h->shared_until = now + GL_MS(SHARED_MS);
	/* A master that polls an absent device never passes the token by a frame. */
	if ((!ours || h->bursting) &&
	    (frame->type != GL_HART_REQUEST || h->last_type != GL_HART_REQUEST))
		h->busy_until = now + GL_MS(BUSY_MS);
	if (!ours && frame->type != GL_HART_BURST)
		h->master_until = now + GL_MS(SHARED_MS);

	if (!token_traffic_hidden(link))
		h->hidden_frames = 0;
	else if (link->xfer && (!ours || h->bursting) && ++h->hidden_frames == HIDDEN_FRAMES)
		link->unsafe = true;
}

/*
 * Limits how often we send after a burst, because a collision can cost the other
 * master its turn.
 */
static bool token_is_throttled(const struct gaslink_link *link, u64 now)
{
	return token_traffic_hidden(link) && link->receiver.holds == GL_RECEIVER_WHOLE &&
	       now < link->hart.master_until && now < link->sent_end + GL_MS(BUSY_MS);
}

/* @now is when the frame's last byte was received. */
void gaslink_token_frame(struct gaslink_link *link, const struct gaslink_hart_frame *frame,
			 u64 now)
{
	struct gaslink_link_hart *h = &link->hart;
	bool ours = frame->primary != link->secondary;
	bool early = h->early && token_traffic_hidden(link) && now >= h->master_until;
	u64 period = h->last_type == GL_HART_BURST ? now - h->frame_end : 0;
	u64 end;

	token_note_others(link, frame, ours, now);
	h->frame_end = now;
	h->last_type = frame->type;

	/* Ignore our echo, and a frame that was still in the UART when we began to send. */
	if (link->awaiting && (ours ? frame->type == GL_HART_REQUEST : now <= link->sent_end))
		return;

	end = gaslink_carrier_frame(link, frame, now);
	if (frame->type == GL_HART_REPLY && !h->bursting && ours)
		token_at(link, end + GL_HART_RT2 * link->char_time, true);
	else if ((frame->type == GL_HART_REPLY && !h->bursting) ||
		 (frame->type == GL_HART_BURST && !ours && !early &&
		  !token_is_throttled(link, now)))
		token_grant(link, end);
	else if (frame->type == GL_HART_BURST && ours && early && period)
		token_grant(link, end + period - (GL_HART_HOLD + 1) * link->char_time);
	else
		token_after_silence(link, end);
}

/* Something was received that is not a valid frame, or whose time of arrival is unknown. */
void gaslink_token_noise(struct gaslink_link *link, u64 now)
{
	token_after_silence(link, now);
}

/*
 * The slowest UARTs deliver a frame after the token that it passed has expired. So
 * use the end of the carrier: after a reply or a burst, send if the token's holder
 * has not begun.
 */
void gaslink_token_carrier(struct gaslink_link *link, bool on, u64 now)
{
	const struct gaslink_link_carrier *c = &link->hart.carrier;

	if (!gaslink_carrier_sample(link, on, now))
		return;

	if (c->last == (link->hart.bursting ? GL_HART_BURST : GL_HART_REPLY) && !link->awaiting &&
	    c->delay > (GL_HART_RT2 - 2) * link->char_time && !gaslink_link_reply_due(link, now))
		token_grant(link, c->fell);
	else
		token_after_silence(link, c->fell);
}

/* The next moment at which the other master cannot begin. */
static u64 token_next_window(struct gaslink_link *link, u64 now)
{
	struct gaslink_link_hart *h = &link->hart;
	u64 cycle = (GL_HART_HOLD + GL_HART_RT2) * link->char_time;
	u64 start = h->token;

	if (h->planned && now >= h->planned && now < h->planned + link->char_time)
		return now;

	/*
	 * The other master's window may border on ours, and a UART hears a
	 * start only one character later. So aim for the middle of ours.
	 */
	if (link->receiver.holds == 1 && now <= start + link->char_time)
		return now;
	if (link->receiver.holds == 1)
		start += link->char_time;
	else
		start += (h->theirs_follows ? FREE_IF_THEIRS_FOLLOWS : FREE_IF_THEIRS_LEADS) *
			 link->char_time >> 1;

	if (now > start)
		start += div64_u64(now - start + cycle - 1, cycle) * cycle;
	h->planned = start;

	return start;
}

/* Returns when we may send, if nothing more is received. With @burst_serves, wait for a burst. */
u64 gaslink_token_clear_at(struct gaslink_link *link, bool burst_serves, u64 now)
{
	struct gaslink_link_hart *h = &link->hart;
	u64 wait = gaslink_carrier_clear_at(link, now);

	if (h->bursting && h->granted_until && (now >= h->granted_until || burst_serves))
		token_at(link, h->token + 2 * token_rt1(link), false);

	wait = max_t(u64, wait, h->granted_from ?: h->token);
	if (token_traffic_hidden(link) && now >= h->granted_until)
		wait = max_t(u64, wait, h->busy_until);
	if (now < wait)
		return wait;
	if (now < h->granted_until)
		return now;

	h->bursting = 0;
	return now < h->shared_until ? token_next_window(link, now) : now;
}
