// SPDX-License-Identifier: GPL-2.0-only
/*
 * GASLINK_IOC_WATCH. A change is queued as a snapshot. A sample without a change
 * only marks its address as pending, and is fetched when it is read. Samples
 * therefore never displace changes, and a reader's last record is always current.
 */

#include <linux/bitmap.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "port.h"

#define ADDRESSES	(U8_MAX + 1)
#define BACKLOG		GASLINK_IOC_WATCH_BACKLOG

static_assert(BACKLOG > GASLINK_MAX_INSTRUMENTS);

/**
 * struct gaslink_loss - the changes at one address that were dropped
 * @count: their number
 * @alarms: the alarms that were set in any of them
 * @last_alarms: the alarms that were set in the last change
 */
struct gaslink_loss {
	u32 count;
	u8 alarms;
	u8 last_alarms;
};

/**
 * struct gaslink_watch - the watched addresses and the unread records of one file
 * @samples: the port's samples, whose lock protects the fields from @node to @queue
 * @wait: the file's wait queue
 * @node: in the port's list
 * @watched: addresses whose changes are delivered
 * @sampled: addresses whose samples are delivered too
 * @pending: addresses whose current snapshot is to be read once @queue is empty
 * @lossy: addresses with a loss to report; all of these are pending
 * @turn: the pending address that was read last
 * @loss: for each address
 * @first: index of the oldest entry of @queue
 * @queued: number of entries in @queue
 * @queue: changes, each with a reference to its instrument
 * @mutex: serialises readers, which use the next two fields
 * @snapshot: the snapshot being read
 * @record: that snapshot in the uAPI's format
 */
struct gaslink_watch {
	struct gaslink_samples *samples;
	wait_queue_head_t *wait;

	struct list_head node;
	DECLARE_BITMAP(watched, ADDRESSES);
	DECLARE_BITMAP(sampled, ADDRESSES);
	DECLARE_BITMAP(pending, ADDRESSES);
	DECLARE_BITMAP(lossy, ADDRESSES);
	unsigned int turn;
	struct gaslink_loss loss[ADDRESSES];
	unsigned int first;
	unsigned int queued;
	struct gaslink_snapshot queue[BACKLOG];

	struct mutex mutex; /* readers */
	struct gaslink_snapshot snapshot;
	struct gaslink_ioc_sample record;
};

static void gaslink_watch_drop(struct gaslink_watch *watch, u8 address, u32 count, u8 alarms)
{
	struct gaslink_loss *loss = &watch->loss[address];

	loss->count += min(count, U32_MAX - loss->count);
	loss->alarms |= alarms;
	__set_bit(address, watch->lossy);
	__set_bit(address, watch->pending);
}

/*
 * After a loss, nothing is queued until the loss has been reported. Otherwise an
 * instrument that keeps changing could delay that report indefinitely.
 */
static void gaslink_watch_queue(struct gaslink_watch *watch,
				const struct gaslink_snapshot *snapshot)
{
	u8 address = snapshot->inst->meter.address;

	watch->loss[address].last_alarms = snapshot->sample.alarms;
	if (watch->queued == BACKLOG || !bitmap_empty(watch->lossy, ADDRESSES)) {
		gaslink_watch_drop(watch, address, 1, snapshot->sample.alarms);
		return;
	}

	get_device(&snapshot->inst->gdev.dev);
	watch->queue[(watch->first + watch->queued++) % BACKLOG] = *snapshot;
}

void gaslink_watches_notify(struct gaslink_samples *samples,
			    const struct gaslink_snapshot *snapshot, bool changed)
{
	u8 address = snapshot->inst->meter.address;
	struct gaslink_watch *watch;

	list_for_each_entry(watch, &samples->watches, node) {
		if (!test_bit(address, changed ? watch->watched : watch->sampled))
			continue;

		if (changed)
			gaslink_watch_queue(watch, snapshot);
		else
			__set_bit(address, watch->pending);
		wake_up_interruptible_poll(watch->wait, EPOLLIN | EPOLLRDNORM);
	}
}

void gaslink_watches_wake(struct gaslink_samples *samples)
{
	struct gaslink_watch *watch;

	list_for_each_entry(watch, &samples->watches, node)
		wake_up_interruptible_all(watch->wait);
}

static struct gaslink_snapshot *gaslink_watch_dequeue(struct gaslink_watch *watch)
{
	struct gaslink_snapshot *snapshot = &watch->queue[watch->first];

	watch->first = (watch->first + 1) % BACKLOG;
	watch->queued--;

	return snapshot;
}

/* Dequeues the oldest change. Returns true if the instrument has a newer snapshot. */
static bool gaslink_watch_take_change(struct gaslink_watch *watch)
{
	struct gaslink_snapshot *snapshot = &watch->snapshot;
	struct gaslink_latest *latest;
	u8 address;

	*snapshot = *gaslink_watch_dequeue(watch);
	latest = &snapshot->inst->latest;
	address = snapshot->inst->meter.address;

	gaslink_latest_refresh(latest);
	if (snapshot->changes != latest->snapshot.changes ||
	    snapshot->polls != latest->snapshot.polls) {
		__set_bit(address, watch->pending);
		return true;
	}

	*snapshot = latest->snapshot;
	if (!test_bit(address, watch->lossy))
		__clear_bit(address, watch->pending);

	return false;
}

/* Takes the current snapshot of a pending address; its inst is NULL if that was deleted. */
static struct gaslink_loss gaslink_watch_take_current(struct gaslink_watch *watch,
						      struct gaslink_latest *latest)
{
	struct gaslink_loss *loss = &watch->loss[watch->turn];
	struct gaslink_loss taken = *loss;

	loss->count = 0;
	loss->alarms = 0;
	__clear_bit(watch->turn, watch->lossy);
	__clear_bit(watch->turn, watch->pending);

	watch->snapshot.inst = NULL;
	if (latest) {
		watch->snapshot = latest->snapshot;
		get_device(&watch->snapshot.inst->gdev.dev);
	}

	return taken;
}

/* Selects the next pending address, round robin. Returns its instrument, or NULL. */
static struct gaslink_latest *gaslink_watch_next_turn(struct gaslink_watch *watch)
{
	struct gaslink_latest *latest;

	watch->turn = find_next_bit_wrap(watch->pending, ADDRESSES, watch->turn + 1);
	latest = gaslink_latest_find(watch->samples, watch->turn);
	if (latest)
		gaslink_latest_refresh(latest);

	return latest;
}

static bool gaslink_watch_has_record(const struct gaslink_watch *watch)
{
	return watch->queued || !bitmap_empty(watch->pending, ADDRESSES);
}

/* Fills in the next record. Returns 0, -EAGAIN if there is none yet, or -ENODEV. */
static int gaslink_watch_next(struct gaslink_watch *watch)
{
	struct gaslink_ioc_sample *record = &watch->record;
	struct gaslink_samples *samples = watch->samples;
	struct gaslink_latest *latest = NULL;
	struct gaslink_loss loss = {};
	bool past = false;
	int ret = 0;

	spin_lock(&samples->lock);
	if (!gaslink_watch_has_record(watch))
		ret = samples->closed ? -ENODEV : -EAGAIN;
	else if (!watch->queued)
		latest = gaslink_watch_next_turn(watch);

	/* Evaluating the current snapshot may have queued a change. */
	if (watch->queued)
		past = gaslink_watch_take_change(watch);
	else if (!ret)
		loss = gaslink_watch_take_current(watch, latest);
	spin_unlock(&samples->lock);
	if (ret)
		return ret;

	if (watch->snapshot.inst) {
		gaslink_snapshot_export(&watch->snapshot, record);
		put_device(&watch->snapshot.inst->gdev.dev);
	} else {
		memset(record, 0, sizeof(*record));
		record->judged_ns = ktime_get_boottime_ns();
		record->flags = GASLINK_IOC_SAMPLE_GONE;
		record->address = watch->turn;
		record->state = GASLINK_IOC_STATE_OFFLINE;
		record->health = GASLINK_IOC_HEALTH_FAILURE;
		record->alarms = loss.last_alarms;
	}
	record->lost = loss.count;
	record->lost_alarms = loss.alarms;
	if (past)
		record->flags |= GASLINK_IOC_SAMPLE_PAST;

	return 0;
}

/* A record that cannot be copied is lost too, and is reported as such. */
static int gaslink_watch_read_one(struct gaslink_watch *watch, char __user *buf)
{
	const struct gaslink_ioc_sample *record = &watch->record;
	int ret;

	if (mutex_lock_interruptible(&watch->mutex))
		return -ERESTARTSYS;

	ret = gaslink_watch_next(watch);
	if (!ret && copy_to_user(buf, record, sizeof(*record))) {
		spin_lock(&watch->samples->lock);
		gaslink_watch_drop(watch, record->address, record->lost ?: 1,
				   record->alarms | record->lost_alarms);
		spin_unlock(&watch->samples->lock);
		ret = -EFAULT;
	}
	mutex_unlock(&watch->mutex);

	return ret;
}

__poll_t gaslink_watch_poll(struct gaslink_watch *watch)
{
	__poll_t events = 0;

	spin_lock(&watch->samples->lock);
	if (gaslink_watch_has_record(watch))
		events |= EPOLLIN | EPOLLRDNORM;
	if (watch->samples->closed)
		events |= EPOLLHUP | EPOLLERR;
	spin_unlock(&watch->samples->lock);

	return events;
}

ssize_t gaslink_watch_read(struct gaslink_watch *watch, char __user *buf, size_t count, bool wait)
{
	const size_t size = sizeof(watch->record);
	size_t copied = 0;
	int ret = -EINVAL;

	while (count - copied >= size) {
		ret = gaslink_watch_read_one(watch, buf + copied);
		if (!ret)
			copied += size;
		else if (ret != -EAGAIN || copied || !wait)
			break;
		else if (wait_event_interruptible(*watch->wait, gaslink_watch_poll(watch)))
			return -ERESTARTSYS;
	}

	return copied ? (ssize_t)copied : ret;
}

static void gaslink_watch_start(struct gaslink_watch *watch, struct gaslink_latest *latest)
{
	/* This also starts the timer. */
	gaslink_latest_refresh(latest);
	if (!test_bit(latest->snapshot.inst->meter.address, watch->watched))
		gaslink_watch_queue(watch, &latest->snapshot);
}

int gaslink_watch_add(struct gaslink_watch *watch, const struct gaslink_ioc_watch *what)
{
	unsigned int count = what->flags & GASLINK_IOC_WATCH_ALL ? ADDRESSES : 1;
	struct gaslink_samples *samples = watch->samples;
	struct gaslink_latest *latest;
	bool found = count > 1;
	int ret = 0;

	spin_lock(&samples->lock);
	list_for_each_entry(latest, &samples->instruments, node) {
		if (count > 1 || latest->snapshot.inst->meter.address == what->address) {
			gaslink_watch_start(watch, latest);
			found = true;
		}
	}

	if (samples->closed) {
		ret = -ENODEV;
	} else if (!found) {
		ret = -ENXIO;
	} else {
		bitmap_set(watch->watched, what->address, count);
		if (what->flags & GASLINK_IOC_WATCH_SAMPLES)
			bitmap_set(watch->sampled, what->address, count);
		wake_up_interruptible(watch->wait);
	}
	spin_unlock(&samples->lock);

	return ret;
}

static void gaslink_watch_free(struct gaslink_watch *watch)
{
	while (watch->queued)
		put_device(&gaslink_watch_dequeue(watch)->inst->gdev.dev);
	mutex_destroy(&watch->mutex);
	kvfree(watch);
}

/* Returns a watch with no addresses, or an error pointer. */
struct gaslink_watch *gaslink_watch_open(struct gaslink_samples *samples, wait_queue_head_t *wait)
{
	struct gaslink_watch *watch, *other;
	unsigned int count = 0;

	watch = kvzalloc(sizeof(*watch), GFP_KERNEL_ACCOUNT);
	if (!watch)
		return ERR_PTR(-ENOMEM);

	watch->samples = samples;
	watch->wait = wait;
	mutex_init(&watch->mutex);

	spin_lock(&samples->lock);
	list_for_each_entry(other, &samples->watches, node)
		count++;
	if (count < GASLINK_IOC_MAX_WATCHES)
		list_add(&watch->node, &samples->watches);
	spin_unlock(&samples->lock);

	if (count < GASLINK_IOC_MAX_WATCHES)
		return watch;

	gaslink_watch_free(watch);
	return ERR_PTR(-EAGAIN);
}

void gaslink_watch_close(struct gaslink_watch *watch)
{
	spin_lock(&watch->samples->lock);
	list_del(&watch->node);
	spin_unlock(&watch->samples->lock);

	gaslink_watch_free(watch);
}
