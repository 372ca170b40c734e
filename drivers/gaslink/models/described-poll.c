// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Sends a described model's reads, and keeps the fields of their replies. */

#include "../proto/modbus.h"
#include "described.h"
#include "hart-device.h"

/* A slow read that has failed is sent again after this long at the latest. */
#define RETRY_MS		5000
#define FLOAT_NAN		0x7fc00000

/* In the reply to command 0 */
#define ID_MAKER		1
#define ID_TYPE			2
#define ID_MAKER_HART7		17

/* The data of a reply */
struct poll_reply {
	const u8 *data;
	size_t len;
	u8 made[GL_TABLE_VARIABLES * sizeof(u32)];
};

static struct gaslink_hart_peer *poll_peer(struct gaslink_meter *m)
{
	return GL_PRIV(m, struct gaslink_hart_peer);
}

static int poll_registers(struct gaslink_meter *m, const struct gaslink_table_read *read,
			  struct poll_reply *reply)
{
	u8 function = read->source == GL_FROM_INPUT ? GL_MODBUS_READ_INPUT : GL_MODBUS_READ;
	struct gaslink_xfer *xfer = gaslink_meter_request(m, function);
	int ret;

	put_unaligned_be16(read->first, xfer->data);
	put_unaligned_be16(read->size / 2, xfer->data + 2);
	xfer->len = 4;

	ret = gaslink_meter_transfer(m);
	if (ret)
		return ret;
	if (xfer->code || xfer->reply_len != 1 + read->size)
		return -EREMOTEIO;

	reply->data = xfer->reply + 1;
	reply->len = read->size;
	return 0;
}

/* A bit for each variable that has no value, or whose status marks it as invalid. */
static u16 poll_unusable_variables(const struct gaslink_meter *m)
{
	const struct gaslink_model *base = &gaslink_model_hart;
	u16 unusable = 0;
	unsigned int i;

	for (i = 0; i < GL_TABLE_VARIABLES; i++)
		if (m->next.value[m->model->first_variable + i].error)
			unusable |= BIT(i);
	for (i = 0; i < base->num_conditions; i++)
		if (m->next.status[i / 8] & BIT(i % 8) && base->conditions[i].class >= GL_HELD)
			unusable |= base->conditions[i].channels;

	return unusable;
}

static int poll_variables(struct gaslink_meter *m, struct poll_reply *reply)
{
	int ret = gaslink_model_hart.sample(m);
	u16 unusable = poll_unusable_variables(m);
	size_t i;

	for (i = 0; i < GL_TABLE_VARIABLES; i++) {
		u32 bits = unusable & BIT(i) ? FLOAT_NAN : poll_peer(m)->bits[i];

		put_unaligned_be16(bits >> 16, reply->made + i * sizeof(bits));
		put_unaligned_be16(bits & 0xffff, reply->made + i * sizeof(bits) + 2);
	}
	reply->len = ret < 0 ? 0 : sizeof(reply->made);
	gaslink_described_state(m)->retake |= ret == GL_RETAKE;

	return min_t(int, ret, 0);
}

/* Reuses the reply that model hart has just read, because a read may clear the status. */
static int poll_status(struct gaslink_meter *m, struct poll_reply *reply)
{
	const struct gaslink_xfer *xfer = &m->xfer;
	int ret = 0;

	if (xfer->command != GL_HART_READ_STATUS || !xfer->reply_len ||
	    gaslink_hart_is_error(xfer->code))
		ret = gaslink_hart_ask(m, GL_HART_READ_STATUS, NULL, 0, 0);

	reply->data = xfer->reply;
	reply->len = ret ? 0 : xfer->reply_len;
	return ret;
}

/* Uses the reply to command 0, which has just been received. */
static int poll_identity(struct gaslink_meter *m, struct poll_reply *reply)
{
	const u8 *id = m->xfer.reply;

	if (poll_peer(m)->id.revision >= 7 && m->xfer.reply_len >= ID_MAKER_HART7 + 2) {
		memcpy(reply->made, id + ID_MAKER_HART7, 2);
		memcpy(reply->made + 2, id + ID_MAKER, 2);
	} else {
		put_unaligned_be16(id[ID_MAKER], reply->made);
		put_unaligned_be16(id[ID_TYPE], reply->made + 2);
	}
	reply->len = sizeof(u32);

	return 0;
}

static int poll_fetch(struct gaslink_meter *m, const struct gaslink_table_read *read,
		      struct poll_reply *reply)
{
	reply->data = reply->made;
	reply->len = 0;

	switch (read->source) {
	case GL_FROM_VARIABLES:
		return poll_variables(m, reply);
	case GL_FROM_STATUS:
		return poll_status(m, reply);
	case GL_FROM_IDENTITY:
		return poll_identity(m, reply);
	default:
		return poll_registers(m, read, reply);
	}
}

/* False unless @field is in this reply, which can be shorter than its read on HART. */
static bool poll_field(const struct gaslink_table_field *field, unsigned int read,
		       const struct poll_reply *reply, u32 *bits)
{
	if (field->read != read || field->offset + gaslink_table_size(field) > reply->len)
		return false;

	*bits = gaslink_table_bits(field, reply->data);
	return true;
}

static bool poll_has_stopped(struct gaslink_meter *m, unsigned int heartbeat, u32 bits,
			     u32 within_ms)
{
	struct gaslink_described_state *s = gaslink_described_state(m);

	if (!s->beat_at[heartbeat] || bits != s->beat[heartbeat]) {
		s->beat_at[heartbeat] = m->now;
		s->beat[heartbeat] = bits;
	}

	return m->now > s->beat_at[heartbeat] + GL_MS(within_ms);
}

/* Returns false if the reply is that of another kind of instrument. */
static bool poll_take_conditions(struct gaslink_meter *m, unsigned int read,
				 const struct poll_reply *reply)
{
	const struct gaslink_described *d = gaslink_described_of(m->model);
	struct gaslink_described_state *s = gaslink_described_state(m);
	const struct gaslink_table *t = &d->table;
	unsigned int i, heartbeats = 0;

	for (i = 0; i < t->head.num_conditions; i++) {
		const struct gaslink_table_condition *c = &t->conditions[i];
		bool active;
		u32 bits;

		heartbeats += c->means == GL_MEANS_STOPPED;
		if (!poll_field(&c->field, read, reply, &bits))
			continue;

		if (c->means == GL_MEANS_STOPPED)
			active = poll_has_stopped(m, heartbeats - 1, bits, c->within_ms);
		else
			active = gaslink_table_is_among(t, &c->field, bits, &c->values) ==
				 !c->inverted;
		gaslink_described_trace(m, GL_FOR_CONDITION, i, bits, active);
		if (active && c->means == GL_MEANS_OTHER_MODEL)
			return false;

		s->active = (s->active & ~(1ULL << i)) | (u64)active << i;
		s->withheld |= active ? d->withholds[i] : 0;
	}

	return true;
}

static void poll_take_values(struct gaslink_meter *m, unsigned int read,
			     const struct poll_reply *reply)
{
	const struct gaslink_table *t = &gaslink_described_of(m->model)->table;
	struct gaslink_described_state *s = gaslink_described_state(m);
	unsigned int i;

	for (i = 0; i < t->head.num_channels; i++) {
		const struct gaslink_table_channel *c = &t->channels[i];
		u32 before = s->unit[i];

		if (poll_field(&c->field, read, reply, &s->value[i]) &&
		    gaslink_table_is_variable(t, &c->field))
			s->unit[i] = poll_peer(m)->unit[c->field.offset / sizeof(u32)];

		/* The value may date from before the change. */
		if (poll_field(&c->unit_field, read, reply, &s->unit[i]) && s->unit[i] != before &&
		    s->good & BIT(read) && c->field.read != read)
			s->retake = true;
	}

	for (i = 0; i < GL_ALARMS; i++)
		poll_field(&t->head.alarms[i].field, read, reply, &s->level[i]);
}

/* Returns the link's error, -EREMOTEIO for a refusal, or -EMEDIUMTYPE. */
static int poll_send(struct gaslink_meter *m, unsigned int index, bool with_values)
{
	const struct gaslink_described *d = gaslink_described_of(m->model);
	const struct gaslink_table_read *read = &d->table.reads[index];
	struct gaslink_described_state *s = gaslink_described_state(m);
	struct poll_reply reply;
	int ret;

	/* A time-out delays the gas, so an optional read that last failed gets no retries. */
	m->once = s->failed & ~d->needed & BIT(index);
	ret = poll_fetch(m, read, &reply);
	m->once = false;
	if (!ret && reply.len < read->size)
		ret = -EREMOTEIO;

	/* An alarm in a short reply still counts. */
	if (!poll_take_conditions(m, index, &reply))
		return -EMEDIUMTYPE;
	if (!with_values)
		return ret;

	poll_take_values(m, index, &reply);
	s->read_at[index] = m->now;
	s->sent |= BIT(index);
	s->good = (s->good & ~BIT(index)) | (ret ? 0 : BIT(index));
	s->failed = (s->failed & ~BIT(index)) | (ret ? BIT(index) : 0);

	return ret;
}

static bool poll_is_due(struct gaslink_meter *m, unsigned int index)
{
	const struct gaslink_described *d = gaslink_described_of(m->model);
	const struct gaslink_described_state *s = gaslink_described_state(m);
	u32 every_ms = d->table.reads[index].every_ms;

	if (d->table.reads[index].source == GL_FROM_IDENTITY)
		return false;
	if (!every_ms || !(s->sent & BIT(index)) || s->failed & d->needed & BIT(index))
		return true;
	if (s->failed & BIT(index))
		every_ms = min_t(u32, every_ms, RETRY_MS);

	return every_ms != GL_TABLE_ONCE &&
	       m->now + (m->period >> 1) >= s->read_at[index] + GL_MS(every_ms);
}

/*
 * Sends those of @reads that are due. A refusal does not end the round, because
 * a later read may show an alarm, or the cause of the refusal.
 */
static int poll_round(struct gaslink_meter *m, u16 reads, bool with_values)
{
	const struct gaslink_described *d = gaslink_described_of(m->model);
	int refusal = 0;
	unsigned int i;

	for (i = 0; i < d->table.head.num_reads; i++) {
		unsigned int read = d->order[i];
		int ret = reads & BIT(read) && poll_is_due(m, read) ?
			  poll_send(m, read, with_values) : 0;

		if (!ret || !(d->needed & BIT(read)))
			continue;
		if (ret != -EREMOTEIO)
			return ret;
		refusal = ret;
	}

	return refusal;
}

/* If the description has no identity to check, any reply identifies the instrument. */
int gaslink_described_identify(struct gaslink_meter *m, unsigned int arg)
{
	const struct gaslink_described *d = gaslink_described_of(m->model);
	struct gaslink_described_state *s = gaslink_described_state(m);
	const struct gaslink_table *t = &d->table;
	struct poll_reply reply;
	u16 reads = 0;
	u32 i;
	int ret;

	s->sent = 0;
	s->good = 0;
	s->failed = 0;
	s->active = 0;
	s->withheld = 0;

	for (i = 0; i < t->head.num_conditions; i++)
		if (t->conditions[i].means == GL_MEANS_OTHER_MODEL)
			reads |= BIT(t->conditions[i].field.read);

	if (!d->base && !reads) {
		ret = poll_registers(m, &t->reads[t->channels[0].field.read], &reply);
		return ret == -EREMOTEIO ? 0 : ret;
	}

	/* The reply to command 0 is available only until the next request. */
	ret = d->base ? d->base->tasks[0].run(m, arg) : 0;
	for (i = 0; !ret && i < t->head.num_reads; i++)
		if (reads & BIT(i) && t->reads[i].source == GL_FROM_IDENTITY)
			ret = poll_send(m, i, true);
	for (i = 0; !ret && i < t->head.num_reads; i++)
		if (reads & ~s->sent & BIT(i))
			ret = poll_send(m, i, true);

	return ret;
}

static bool poll_may_continue(int ret)
{
	return !ret || ret == -EREMOTEIO;
}

int gaslink_described_sample(struct gaslink_meter *m)
{
	const struct gaslink_described *d = gaslink_described_of(m->model);
	int ret = 0, retake;

	/* Keep poll_status() from reusing a reply of an earlier sample. */
	m->xfer.command = 0;
	gaslink_described_state(m)->retake = false;

	/* An inhibit that began after the last sample could end between gas and status. */
	if (gaslink_meter_has_gap(m) && (d->base || d->with_gas & ~d->judging ||
					 d->judging & (d->judging - 1)))
		ret = poll_round(m, d->judging & ~(d->base ? BIT(0) : 0), false);
	if (poll_may_continue(ret))
		ret = poll_round(m, 0xffff, true);
	if (poll_may_continue(ret) && d->repeated)
		ret = poll_round(m, d->repeated, false) ?: ret;
	if (!poll_may_continue(ret) && ret != -EBUSY)
		return ret;

	retake = gaslink_described_fill(m);
	return ret ?: retake;
}

/* Another program's write may change a unit or a level. */
void gaslink_described_observe(struct gaslink_meter *m, const struct gaslink_xfer *xfer,
			       bool answered)
{
	const struct gaslink_model *base = gaslink_described_of(m->model)->base;

	if (!(xfer->flags & GASLINK_XFER_READ))
		gaslink_described_state(m)->sent = 0;
	if (base)
		base->observe(m, xfer, answered);
}
