/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Instruments' samples, as /dev/gaslinkN gives them out. samples.c keeps the
 * latest of each and finds its changes, query.c gives one on request, and
 * watch.c queues them for read().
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
 * struct gaslink_samples - a port's part
 * @lock: guards this, each gaslink_latest and each watch
 * @instruments: their gaslink_latest
 * @watches: files that watch them
 * @last_id: given to the instrument last added
 * @closed: the port has gone
 */
struct gaslink_samples {
	spinlock_t lock; /* all that files read */
	struct list_head instruments;
	struct list_head watches;
	u32 last_id;
	bool closed;
};

/**
 * struct gaslink_snapshot - an instrument at one time
 * @inst: the instrument
 * @judged: the time
 * @taken: when the poll that read the gas began
 * @id: as in struct gaslink_ioc_sample, like the next two
 * @polls: samples and failed polls so far
 * @changes: changes so far
 * @identified: @layout is its own
 * @gone: it is no longer polled
 * @layout: its channels
 * @sample: offline if it was too old at @judged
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
 * struct gaslink_latest - an instrument's part
 * @node: in the port's gaslink_samples, until it is gone
 * @wait: where queries sleep
 * @expiry: tells the watches when the sample turns offline with no new poll
 * @snapshot: the newest
 * @taken: for each channel, when the last poll that read it began
 * @begun: when the last poll that gave a sample or failed began
 * @ended: the same, from the end of that poll until it is published, else 0; the thread's
 * @scratch: room to judge the meter's sample in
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
 * struct gaslink_demand - the poll that queries ask for; starts as all zeros
 * @reader_after: it must begin no earlier than this; 0 if none is asked for
 * @writer_after: the same for files with write access, which need not wait for it
 * @channels: those that a writer's poll must read
 * @last_start: of the instrument's last turn on the line
 * @failed: that turn failed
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
void gaslink_latest_judge(struct gaslink_latest *latest);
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
