// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Identifying a HART device, and following its device status. */

#include "hart-device.h"

#define READ_IDENTITY		0
#define READ_LOOP_MODE		7
#define LOOP_MODE		1

static const struct {
	u16 type;
	const struct gaslink_model *model;
} hart_known[] = {
	{ GL_HART_XGARDIQ, &gaslink_model_xgardiq },
	{ GL_HART_TS4000H, &gaslink_model_ts4000h },
};

static struct gaslink_hart_peer *hart_peer(struct gaslink_meter *m)
{
	return GL_PRIV(m, struct gaslink_hart_peer);
}

const struct gaslink_hart_identity *gaslink_hart_identity_of(struct gaslink_meter *m)
{
	return &hart_peer(m)->id;
}

static void hart_reread_settings(struct gaslink_meter *m)
{
	hart_peer(m)->knows_loop = false;
	gaslink_meter_reread_settings(m);
}

static void hart_note_status(struct gaslink_meter *m, u8 status)
{
	struct gaslink_hart_peer *peer = hart_peer(m);
	u8 risen = status & ~peer->status;

	/* After an outage, all tasks run in any case. */
	if (risen & (GL_HART_COLD_START | GL_HART_CONFIG_CHANGED) && m->last_state != GL_OFFLINE)
		hart_reread_settings(m);

	peer->status_changed |= status != peer->status;
	peer->status = status;
}

static int hart_transfer(struct gaslink_meter *m, u16 min_reply)
{
	int ret = gaslink_meter_transfer(m);
	u8 status = m->xfer.status;

	if (ret)
		return ret;

	/* Only every second burst carries the flag for this master. */
	if (!m->xfer.tries)
		status |= hart_peer(m)->status & GL_HART_CONFIG_CHANGED;

	hart_note_status(m, status);
	return gaslink_hart_is_error(m->xfer.code) || m->xfer.reply_len < min_reply ?
	       -EREMOTEIO : 0;
}

/* Sends a read in a long frame, unless the device sends the reply as a burst. */
int gaslink_hart_ask(struct gaslink_meter *m, u8 command, const u8 *data, u8 len, u16 min_reply)
{
	struct gaslink_xfer *xfer = gaslink_meter_request(m, command);
	const struct gaslink_hart_identity *id = &hart_peer(m)->id;

	xfer->flags |= GASLINK_XFER_LONG | GASLINK_XFER_BURST;
	xfer->preambles = id->preambles;
	memcpy(xfer->unique, id->unique, sizeof(xfer->unique));
	if (len)
		memcpy(xfer->data, data, len);
	xfer->len = len;

	return hart_transfer(m, min_reply);
}

/* In a short frame, since some devices ignore command 0 in a long one. */
static int hart_read_identity(struct gaslink_meter *m, u8 preambles,
			      struct gaslink_hart_identity *id)
{
	gaslink_meter_request(m, READ_IDENTITY)->preambles = preambles;

	return hart_transfer(m, 0) ?: gaslink_hart_identity(&m->xfer, id);
}

int gaslink_hart_identify(struct gaslink_meter *m, unsigned int arg)
{
	const struct gaslink_model *best = &gaslink_model_hart;
	struct gaslink_hart_peer *peer = hart_peer(m);
	size_t i;
	int ret;

	ret = hart_read_identity(m, GL_HART_MAX_PREAMBLES, &peer->id);
	if (ret)
		return ret;

	for (i = 0; i < ARRAY_SIZE(hart_known); i++)
		if (hart_known[i].type == peer->id.type)
			best = hart_known[i].model;
	m->advice = best == m->model || m->model->described ? NULL : best->name;
	if (m->advice && m->model != &gaslink_model_hart)
		return -EREMOTEIO;

	peer->status_changed = true;
	peer->knows_loop = false;
	snprintf(m->next.serial, sizeof(m->next.serial), "%u", peer->id.id);
	snprintf(m->next.firmware, sizeof(m->next.firmware), "%u", peer->id.software);

	return 0;
}

/*
 * Only a write clears "configuration changed", so the flag stays set. Further
 * changes then show only in the change counter.
 */
int gaslink_hart_watch(struct gaslink_meter *m, unsigned int arg)
{
	struct gaslink_hart_peer *peer = hart_peer(m);
	struct gaslink_hart_identity id;
	int ret;

	if (!(peer->status & GL_HART_CONFIG_CHANGED) || peer->id.revision < 6 ||
	    m->sample.state == GL_OFFLINE)
		return 0;

	ret = hart_read_identity(m, peer->id.preambles, &id);
	if (ret || id.id != peer->id.id)
		return ret;

	if (id.changes != peer->id.changes)
		hart_reread_settings(m);
	peer->id = id;

	return 0;
}

static int hart_read_loop_mode(struct gaslink_meter *m)
{
	return gaslink_hart_ask(m, READ_LOOP_MODE, NULL, 0, LOOP_MODE + 1);
}

/**
 * gaslink_hart_check_loop() - distinguish a multidrop loop from a loop test
 * @m: the meter
 * @fixed: the loop current is fixed, and no status of the device says why
 *
 * For a multidrop loop this sets the peer's @multidrop, and else the condition
 * "output_held". If the device lacks command 7, any address but 0 is multidrop,
 * as it always is in HART 5.
 *
 * Return: 0, or the link's error.
 */
int gaslink_hart_check_loop(struct gaslink_meter *m, bool fixed)
{
	struct gaslink_hart_peer *peer = hart_peer(m);
	int ret = GL_SKIP;

	if (!fixed) {
		peer->knows_loop = false;
		peer->multidrop = false;
		return 0;
	}

	if (!peer->knows_loop) {
		if (peer->id.revision >= 6)
			ret = gaslink_optional_ask(m, GL_HART_LOOP_MODE, hart_read_loop_mode);
		if (ret < 0 && ret != -EREMOTEIO && ret != -EBUSY)
			return ret;

		peer->knows_loop = !ret;
		peer->multidrop = ret ? m->address : !m->xfer.reply[LOOP_MODE];
	}
	if (!peer->multidrop)
		m->next.common |= BIT(GL_OUTPUT_HELD);

	return 0;
}

/* A cold start is reported only once, possibly in the reply to another program's request. */
void gaslink_hart_observe(struct gaslink_meter *m, const struct gaslink_xfer *xfer, bool answered)
{
	if (answered) {
		hart_note_status(m, xfer->status);
	} else if (!(xfer->flags & GASLINK_XFER_READ)) {
		hart_peer(m)->status_changed = true;
		hart_peer(m)->knows_loop = false;
	}
}

/* If the device marks a value as not updated, the previous value is kept until it expires. */
void gaslink_hart_set(struct gaslink_meter *m, unsigned int chan, u8 unit, const u8 *value)
{
	if (m->xfer.code != GL_HART_NOT_UPDATED)
		gaslink_meter_set_float(m, chan, unit, get_unaligned_be32(value));
}
