// SPDX-License-Identifier: GPL-2.0-only
/*
 * Stores each instrument's latest sample for /dev/gaslinkN, and detects its
 * changes. This starts when the instrument is added, whether or not a driver is
 * bound.
 */

#include <linux/jiffies.h>

#include "meter/export.h"
#include "port.h"

static struct gaslink_samples *gaslink_samples_of(const struct gaslink_latest *latest)
{
	return &latest->snapshot.inst->port->samples;
}

struct gaslink_latest *gaslink_latest_find(struct gaslink_samples *samples, u8 address)
{
	struct gaslink_latest *latest;

	list_for_each_entry(latest, &samples->instruments, node)
		if (latest->snapshot.inst->meter.address == address)
			return latest;

	return NULL;
}

/* Compares by name, because readers never see a status bit that has no name. */
static bool gaslink_same_conditions(const struct gaslink_model *model,
				    const struct gaslink_sample *a, const struct gaslink_sample *b)
{
	unsigned int pos_a = 0, pos_b = 0;
	const char *name;

	do {
		name = gaslink_core_next_condition(model, a, &pos_a);
		if (name != gaslink_core_next_condition(model, b, &pos_b))
			return false;
	} while (name);

	return true;
}

static bool gaslink_same_level(const struct gaslink_level *a, const struct gaslink_level *b)
{
	return a->known == b->known && a->falling == b->falling &&
	       (!a->known || (a->on == b->on && a->off == b->off));
}

/* Returns true if the two differ in nothing that readers see, except values and times. */
static bool gaslink_unchanged(const struct gaslink_snapshot *old,
			      const struct gaslink_layout *layout,
			      const struct gaslink_sample *sample)
{
	unsigned int i;

	for (i = 0; i < GL_ALARMS; i++)
		if (!gaslink_same_level(&old->sample.level[i], &sample->level[i]))
			return false;
	for (i = 0; i < GL_MAX_CHANNELS; i++)
		if (strcmp(old->layout.chan[i].unit, layout->chan[i].unit))
			return false;

	return old->sample.state == sample->state && old->sample.measuring == sample->measuring &&
	       gaslink_same_conditions(old->inst->gdev.model, &old->sample, sample) &&
	       !strcmp(old->sample.serial, sample->serial) &&
	       !strcmp(old->sample.firmware, sample->firmware) &&
	       old->layout.has == layout->has && !strcmp(old->layout.gas_name, layout->gas_name) &&
	       gaslink_core_same_layout(&old->layout, layout);
}

static void gaslink_latest_changed(struct gaslink_latest *latest)
{
	latest->snapshot.changes++;
	gaslink_watches_notify(gaslink_samples_of(latest), &latest->snapshot, true);
}

/* Each poll postpones the timer, so it fires only if a poll is late. Only watches need it. */
static void gaslink_latest_arm(struct gaslink_latest *latest)
{
	u64 deadline = gaslink_core_deadline(&latest->snapshot.sample);

	if (deadline == GL_NEVER || list_empty(&gaslink_samples_of(latest)->watches))
		cancel_delayed_work(&latest->expiry);
	else
		mod_delayed_work(system_power_efficient_wq, &latest->expiry,
				 nsecs_to_jiffies(deadline - latest->snapshot.judged) + 1);
}

/* Evaluates the snapshot at the current time. The timer may be late, so every reader calls this. */
void gaslink_latest_refresh(struct gaslink_latest *latest)
{
	struct gaslink_snapshot *snapshot = &latest->snapshot;
	u8 state = snapshot->sample.state;

	lockdep_assert_held(&gaslink_samples_of(latest)->lock);

	snapshot->judged = ktime_get_boottime_ns();
	gaslink_core_expire(&snapshot->sample, snapshot->judged);
	if (state != snapshot->sample.state)
		gaslink_latest_changed(latest);
	if (!delayed_work_pending(&latest->expiry))
		gaslink_latest_arm(latest);
}

static void gaslink_latest_expire(struct work_struct *work)
{
	struct gaslink_latest *latest = container_of(work, struct gaslink_latest, expiry.work);
	struct gaslink_samples *samples = gaslink_samples_of(latest);

	spin_lock(&samples->lock);
	gaslink_latest_refresh(latest);
	spin_unlock(&samples->lock);
}

/* The thread records the end of a poll here, just before it publishes the result. */
void gaslink_latest_polled(struct gaslink_instrument *inst, enum gaslink_meter_result result,
			   u64 start)
{
	inst->latest.ended = result == GL_METER_AGAIN ? 0 : start;
}

/*
 * A poll counts only for the values that it read. Most polls omit the slow
 * channels, and a HART device may reply that its gas value has not been updated.
 */
static void gaslink_latest_count_poll(struct gaslink_latest *latest, u64 start)
{
	struct gaslink_snapshot *snapshot = &latest->snapshot;
	const struct gaslink_sample *sample = &snapshot->sample;
	unsigned int i;

	for (i = 0; i < GL_MAX_CHANNELS; i++) {
		const struct gaslink_chan *chan = &snapshot->layout.chan[i];

		if (sample->value[i].time >= start || sample->value[i].error || !chan->label ||
		    sample->state == GL_OFFLINE || (chan->gas && !sample->measuring))
			latest->taken[i] = start;
	}

	latest->begun = start;
	snapshot->taken = latest->taken[0];
	snapshot->polls++;
}

/* Copies the meter's sample. Call from the thread, or with the thread parked. */
void gaslink_latest_update(struct gaslink_instrument *inst)
{
	struct gaslink_samples *samples = &inst->port->samples;
	const struct gaslink_meter *m = &inst->meter;
	struct gaslink_latest *latest = &inst->latest;
	struct gaslink_snapshot *snapshot = &latest->snapshot;
	u64 start = latest->ended;
	bool changed;

	latest->ended = 0;
	spin_lock(&samples->lock);
	if (snapshot->gone)
		goto out;

	/* If the old sample expired before the timer fired, report that as a separate change. */
	gaslink_latest_refresh(latest);
	latest->scratch = m->sample;
	gaslink_core_expire(&latest->scratch, snapshot->judged);
	changed = snapshot->identified != m->identified ||
		  !gaslink_unchanged(snapshot, &m->layout, &latest->scratch);
	snapshot->identified = m->identified;
	snapshot->layout = m->layout;
	snapshot->sample = latest->scratch;

	if (start) {
		gaslink_latest_count_poll(latest, start);
		wake_up_interruptible_all(&latest->wait);
	}
	if (changed)
		gaslink_latest_changed(latest);
	else if (start)
		gaslink_watches_notify(samples, snapshot, false);
	gaslink_latest_arm(latest);
out:
	spin_unlock(&samples->lock);
}

/* Call before the instrument's first poll. */
void gaslink_latest_add(struct gaslink_instrument *inst)
{
	struct gaslink_samples *samples = &inst->port->samples;
	struct gaslink_latest *latest = &inst->latest;
	struct gaslink_snapshot *snapshot = &latest->snapshot;

	init_waitqueue_head(&latest->wait);
	INIT_DELAYED_WORK(&latest->expiry, gaslink_latest_expire);
	snapshot->inst = inst;
	snapshot->judged = ktime_get_boottime_ns();
	snapshot->layout = inst->meter.layout;
	snapshot->sample = inst->meter.sample;

	spin_lock(&samples->lock);
	samples->last_id = samples->last_id + 1 ?: 1;
	snapshot->id = samples->last_id;
	snapshot->gone = samples->closed;
	if (!snapshot->gone) {
		list_add_tail(&latest->node, &samples->instruments);
		gaslink_watches_notify(samples, snapshot, true);
	}
	spin_unlock(&samples->lock);
}

/* An instrument's final record is always offline. */
static void gaslink_latest_end(struct gaslink_latest *latest)
{
	struct gaslink_snapshot *snapshot = &latest->snapshot;

	if (snapshot->gone)
		return;

	list_del(&latest->node);
	snapshot->gone = true;
	snapshot->judged = ktime_get_boottime_ns();
	if (snapshot->sample.state != GL_OFFLINE)
		gaslink_core_expire(&snapshot->sample, GL_NEVER);
	gaslink_latest_changed(latest);
	wake_up_interruptible_all(&latest->wait);
}

void gaslink_latest_remove(struct gaslink_instrument *inst)
{
	struct gaslink_samples *samples = &inst->port->samples;

	spin_lock(&samples->lock);
	gaslink_latest_end(&inst->latest);
	spin_unlock(&samples->lock);

	cancel_delayed_work_sync(&inst->latest.expiry);
}

void gaslink_samples_init(struct gaslink_samples *samples)
{
	spin_lock_init(&samples->lock);
	INIT_LIST_HEAD(&samples->instruments);
	INIT_LIST_HEAD(&samples->watches);
}

/* Called on hang-up. The instruments are deleted later, when the line discipline is closed. */
void gaslink_samples_close(struct gaslink_samples *samples)
{
	struct gaslink_latest *latest, *next;

	spin_lock(&samples->lock);
	list_for_each_entry_safe(latest, next, &samples->instruments, node)
		gaslink_latest_end(latest);
	samples->closed = true;
	gaslink_watches_wake(samples);
	spin_unlock(&samples->lock);
}

/* The caller has a reference to the snapshot's instrument, and needs no lock. */
void gaslink_snapshot_export(const struct gaslink_snapshot *snapshot,
			     struct gaslink_ioc_sample *out)
{
	const struct gaslink_instrument *inst = snapshot->inst;

	gaslink_core_export(out, inst->gdev.model, snapshot->identified ? &snapshot->layout : NULL,
			    &snapshot->sample, snapshot->judged);
	out->taken_ns = snapshot->taken;
	out->id = snapshot->id;
	out->polls = snapshot->polls;
	out->changes = snapshot->changes;
	out->address = inst->meter.address;
	if (snapshot->gone)
		out->flags |= GASLINK_IOC_SAMPLE_GONE;
	snprintf(out->label, sizeof(out->label), "%s", inst->gdev.label ?: "");
}
