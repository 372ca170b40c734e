// SPDX-License-Identifier: GPL-2.0-only
/*
 * GASLINK_IOC_SAMPLE. A query sends nothing itself; it only advances the
 * instrument's next poll. Any number of queries therefore share one poll, which is
 * scheduled like other polls and requests.
 */

#include <linux/jiffies.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "port.h"

/**
 * struct gaslink_call - one query in progress
 * @inst: the instrument, with a reference
 * @writer: the file's client if it has write access, else NULL
 * @after: the sample's poll must begin at or after this time
 * @channels: further channels that must be read after that time
 * @demanded: the earliest start of the poll that this query last requested
 * @snapshot: the newest snapshot
 * @out: the snapshot in the uAPI's format
 */
struct gaslink_call {
	struct gaslink_instrument *inst;
	struct gaslink_client *writer;
	u64 after;
	unsigned long channels;
	u64 demanded;
	struct gaslink_snapshot snapshot;
	struct gaslink_ioc_sample out;
};

/* An offline instrument is not probed early, because each probe delays the others by a time-out. */
static void gaslink_demand_schedule(struct gaslink_instrument *inst)
{
	const struct gaslink_demand *demand = &inst->demand;
	u64 gap = demand->writer_after ? 0 : GL_MS(GASLINK_IOC_MIN_POLL_GAP_MS);

	if ((demand->reader_after || demand->writer_after) && !demand->failed)
		gaslink_schedule_hasten(&inst->entry,
					max(ktime_get_boottime_ns(), demand->last_start + gap));
}

/* Called after the schedule has set the next poll, to advance that poll if queries still wait. */
void gaslink_demand_polled(struct gaslink_instrument *inst, enum gaslink_meter_result result,
			   u64 start)
{
	struct gaslink_demand *demand = &inst->demand;

	if (result != GL_METER_AGAIN && start >= demand->reader_after)
		demand->reader_after = 0;
	if (result != GL_METER_AGAIN && start >= demand->writer_after) {
		demand->writer_after = 0;
		demand->channels = 0;
	}
	demand->last_start = start;
	demand->failed = result == GL_METER_FAILED;
	gaslink_demand_schedule(inst);
}

/* Asks for a poll that begins at @after or later. */
static void gaslink_call_demand(struct gaslink_call *call, u64 after)
{
	struct gaslink_instrument *inst = call->inst;
	struct gaslink_demand *demand = &inst->demand;
	u64 *earliest = call->writer ? &demand->writer_after : &demand->reader_after;
	struct gaslink_port *port = inst->port;

	spin_lock(&port->lock);
	/*
	 * A poll in progress has already chosen its channels, so further channels
	 * need a new poll.
	 */
	call->demanded = call->channels ? ktime_get_boottime_ns() : after;
	if (!inst->gone) {
		*earliest = max(*earliest, call->demanded);
		demand->channels |= call->channels;
		gaslink_demand_schedule(inst);
		gaslink_port_kick(port);
	}
	spin_unlock(&port->lock);
}

/* Allows polls during the caller's own hold, or blocks them again. */
static void gaslink_call_allow_polls(struct gaslink_call *call, bool allow)
{
	struct gaslink_instrument *inst = call->inst;
	struct gaslink_port *port = inst->port;

	spin_lock(&port->lock);
	if (call->writer && gaslink_holder(port, inst->meter.address) == call->writer)
		inst->entry.paused = !allow;
	spin_unlock(&port->lock);
}

/*
 * Takes a snapshot. Returns 0 if it satisfies the query, -EAGAIN if the requested
 * poll has not finished, -ESTALE if that poll did not update every requested
 * channel, or -ENXIO if the instrument was deleted.
 */
static int gaslink_call_check(struct gaslink_call *call)
{
	struct gaslink_samples *samples = &call->inst->port->samples;
	struct gaslink_latest *latest = &call->inst->latest;
	unsigned long channels = call->channels | BIT(0);
	unsigned int i;
	int ret = 0;

	spin_lock(&samples->lock);
	gaslink_latest_refresh(latest);
	call->snapshot = latest->snapshot;
	for_each_set_bit(i, &channels, GL_MAX_CHANNELS)
		if (latest->taken[i] < call->after)
			ret = latest->begun < call->demanded ? -EAGAIN : -ESTALE;
	spin_unlock(&samples->lock);

	return call->snapshot.gone ? -ENXIO : ret;
}

static int gaslink_call_wait(struct gaslink_call *call, long timeout)
{
	wait_queue_head_t *queue = &call->inst->latest.wait;
	DEFINE_WAIT_FUNC(wait, woken_wake_function);
	int ret;

	gaslink_call_allow_polls(call, timeout);
	gaslink_call_demand(call, call->after);

	add_wait_queue(queue, &wait);
	while ((ret = gaslink_call_check(call)) == -EAGAIN || ret == -ESTALE) {
		if (ret == -ESTALE)
			gaslink_call_demand(call, ktime_get_boottime_ns());

		/* Not ERESTARTSYS: a restart would reset both GASLINK_IOC_NOW and the time-out. */
		if (!timeout || signal_pending(current)) {
			ret = timeout ? -EINTR : -ETIMEDOUT;
			break;
		}
		timeout = wait_woken(&wait, TASK_INTERRUPTIBLE, timeout);
	}
	remove_wait_queue(queue, &wait);
	gaslink_call_allow_polls(call, false);

	return ret;
}

static int gaslink_call_run(struct gaslink_call *call, const struct gaslink_ioc_query *query)
{
	int ret = gaslink_call_check(call);

	if (ret && ret != -ENXIO)
		ret = gaslink_call_wait(call, msecs_to_jiffies(query->timeout_ms));
	if (ret && ret != -ETIMEDOUT)
		return ret;

	gaslink_snapshot_export(&call->snapshot, &call->out);
	if (copy_to_user(u64_to_user_ptr(query->sample), &call->out, sizeof(call->out)))
		return -EFAULT;

	return ret;
}

/* Returns the instrument with a reference, or NULL. */
static struct gaslink_instrument *gaslink_query_find(struct gaslink_samples *samples, u8 address)
{
	struct gaslink_instrument *inst = NULL;
	struct gaslink_latest *latest;

	spin_lock(&samples->lock);
	latest = gaslink_latest_find(samples, address);
	if (latest) {
		inst = latest->snapshot.inst;
		get_device(&inst->gdev.dev);
	}
	spin_unlock(&samples->lock);

	return inst;
}

/* @writer is the file's client if it has write access, else NULL. */
int gaslink_query(struct gaslink_port *port, struct gaslink_client *writer,
		  const struct gaslink_ioc_query *query)
{
	u64 now = ktime_get_boottime_ns();
	u64 after = query->after_ns == GASLINK_IOC_NOW ? now : query->after_ns;
	struct gaslink_call *call;
	int ret = -ENXIO;

	if (after > now)
		return -EINVAL;
	/* A longer poll keeps the other instruments waiting. */
	if (query->channels && !writer)
		return -EBADF;

	call = kvzalloc(sizeof(*call), GFP_KERNEL_ACCOUNT);
	if (!call)
		return -ENOMEM;

	call->writer = writer;
	call->after = after;
	call->channels = query->channels & GENMASK(GL_MAX_CHANNELS - 1, 1);
	call->inst = gaslink_query_find(&port->samples, query->address);
	if (call->inst) {
		ret = gaslink_call_run(call, query);
		put_device(&call->inst->gdev.dev);
	}
	kvfree(call);

	return ret == -ENXIO && gaslink_port_gone(port) ? -ENODEV : ret;
}
