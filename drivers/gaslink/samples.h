/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The instruments' samples for /dev/gaslinkN. samples.c stores the latest sample of
 * each instrument and detects changes, query.c implements GASLINK_IOC_SAMPLE, and
 * watch.c implements GASLINK_IOC_WATCH.
 */
#ifndef GASLINK_SAMPLES_H
#define GASLINK_SAMPLES_H

#include <linux/poll.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>
#include <uapi/linux/gaslink.h>

#include "meter/meter.h"

struct gaslink_client;
struct gaslink_instrument;
struct gaslink_port;
struct gaslink_watch;

/**
 * struct gaslink_samples - the samples and watches of one port
 * @lock: protects this structure, each gaslink_latest and each watch
 * @instruments: list of struct gaslink_latest
 * @watches: list of struct gaslink_watch
 * @last_id: the id of the instrument that was added last
 * @closed: the port has been hung up or removed
 */
struct gaslink_samples {
	spinlock_t lock; /* samples and watches */
	struct list_head instruments;
	struct list_head watches;
	u32 last_id;
	bool closed;
};

/**
 * struct gaslink_snapshot - a copy of an instrument's sample, as evaluated at one time
 * @inst: the instrument
 * @judged: the time of the evaluation
 * @taken: when the poll that read the gas began
 * @id: as in struct gaslink_ioc_sample
 * @polls: samples and failed polls so far
 * @changes: changes so far
 * @identified: the instrument has been sampled, so @layout is valid
 * @gone: the instrument is no longer polled
 * @layout: the instrument's channels
 * @sample: the sample; offline if it had expired at @judged
 */
struct gaslink_snapshot {
	struct gaslink_instrument *inst;
	u64 judged;
	u64 taken;
	u32 id;
	u32 polls;
	u32 changes;
	bool identified;
	bool gone;
	struct gaslink_layout layout;
	struct gaslink_sample sample;
};

/**
 * struct gaslink_latest - the latest sample of one instrument
 * @node: in the port's gaslink_samples, until the instrument is removed
 * @wait: the wait queue of queries
 * @expiry: notifies the watches if the sample expires before the next poll ends
 * @snapshot: the newest snapshot
 * @taken: for each channel, when the last poll that read it began
 * @begun: when the last poll that gave a sample or failed began
 * @ended: the start time of a poll that has ended but is not yet published, else 0; used
 *	only by the thread
 * @scratch: temporary copy of the meter's sample, which is too large for the stack
 */
struct gaslink_latest {
	struct list_head node;
	wait_queue_head_t wait;
	struct delayed_work expiry;
	struct gaslink_snapshot snapshot;
	u64 taken[GL_MAX_CHANNELS];
	u64 begun;
	u64 ended;
	struct gaslink_sample scratch;
};

/**
 * struct gaslink_demand - an early poll that queries have requested; initialise to all zeros
 * @reader_after: read-only files need a poll that begins at or after this time; 0 if none
 *	does
 * @writer_after: the same for files with write access, whose polls are not rate-limited
 * @channels: the channels that a writer's poll must read
 * @last_start: when the instrument's last poll began
 * @failed: that poll failed
 */
struct gaslink_demand {
	u64 reader_after;
	u64 writer_after;
	u16 channels;
	u64 last_start;
	bool failed;
};

/* samples.c, for the port */
void gaslink_samples_init(struct gaslink_samples *samples);
void gaslink_samples_close(struct gaslink_samples *samples);
void gaslink_latest_add(struct gaslink_instrument *inst);
void gaslink_latest_remove(struct gaslink_instrument *inst);
void gaslink_latest_polled(struct gaslink_instrument *inst, enum gaslink_meter_result result,
			   u64 start);
void gaslink_latest_update(struct gaslink_instrument *inst);

/* samples.c, for files; the first two under gaslink_samples.lock */
struct gaslink_latest *gaslink_latest_find(struct gaslink_samples *samples, u8 address);
void gaslink_latest_refresh(struct gaslink_latest *latest);
void gaslink_snapshot_export(const struct gaslink_snapshot *snapshot,
			     struct gaslink_ioc_sample *out);

/* query.c; the first under the port's spinlock */
void gaslink_demand_polled(struct gaslink_instrument *inst, enum gaslink_meter_result result,
			   u64 start);
int gaslink_query(struct gaslink_port *port, struct gaslink_client *writer,
		  const struct gaslink_ioc_query *query);

/* watch.c; the first two under gaslink_samples.lock */
void gaslink_watches_notify(struct gaslink_samples *samples,
			    const struct gaslink_snapshot *snapshot, bool changed);
void gaslink_watches_wake(struct gaslink_samples *samples);
struct gaslink_watch *gaslink_watch_open(struct gaslink_samples *samples, wait_queue_head_t *wait);
int gaslink_watch_add(struct gaslink_watch *watch, const struct gaslink_ioc_watch *what);
void gaslink_watch_close(struct gaslink_watch *watch);
ssize_t gaslink_watch_read(struct gaslink_watch *watch, char __user *buf, size_t count, bool wait);
__poll_t gaslink_watch_poll(struct gaslink_watch *watch);

#endif /* GASLINK_SAMPLES_H */
