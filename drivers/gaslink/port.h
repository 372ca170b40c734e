/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The inside of a port.
 *
 * One thread a port does all that touches the wire or a meter, a turn at a
 * time. Everyone else changes what is asked for, and kicks it.
 *
 * Lock order: the tty's locks, gaslink_port.mutex, an instrument's device
 * lock, then either gaslink_port.lock alone, or gaslink_instrument.lock and
 * one of the listener's and gaslink_samples.lock. No lock is taken in an
 * interrupt, and the thread takes only the spinlocks.
 */
#ifndef GASLINK_PORT_H
#define GASLINK_PORT_H

#include <linux/atomic.h>
#include <linux/cdev.h>
#include <linux/completion.h>
#include <linux/gaslink/bus.h>
#include <linux/mutex.h>
#include <linux/ratelimit.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>
#include <uapi/linux/gaslink.h>

#include "meter/schedule.h"
#include "proto/link.h"
#include "samples.h"
#include "transport.h"

#define GASLINK_MAX_PORTS	256
#define GASLINK_MAX_INSTRUMENTS	64

struct gaslink_description;
struct gaslink_monitor;
struct regulator;

/**
 * struct gaslink_instrument - the bus's side of a gaslink_device
 * @gdev: the driver's side
 * @port: its port, which is its parent
 * @description: its own copy of its table, or NULL if its model is built in
 * @supply: its regulator, or NULL
 * @node: in the port's list; changed under both of the port's locks
 * @entry: its place in the schedule, under the port's spinlock
 * @wanted: channels for every sample to refresh, likewise
 * @gone: it is being deleted, likewise
 * @demand: what files wait for, likewise
 * @latest: its sample, for files
 * @meter: belongs to the thread
 * @complaint: the error last logged, or 0; the thread's too
 * @advised: the meter's advice has been logged
 * @log_limit: keeps an instrument that comes and goes from filling the log
 * @bind: offers it to the drivers
 * @lock: guards the rest
 * @identified: @layout is its own
 * @outdated: a driver that is bound may have an earlier layout
 * @failed_probes: in a row
 * @probe_at: when to try again after one, or 0
 * @layout: as last published
 * @sample: as last published
 * @listener: its driver's, or NULL
 */
struct gaslink_instrument {
	struct gaslink_device gdev;
	struct gaslink_port *port;
	struct gaslink_description *description;
	struct regulator *supply;

	struct list_head node;
	struct gaslink_schedule_entry entry;
	u16 wanted;
	bool gone;
	struct gaslink_demand demand;
	struct gaslink_latest latest;

	struct gaslink_meter meter;
	int complaint;
	bool advised;
	struct ratelimit_state log_limit;
	struct work_struct bind;

	spinlock_t lock; /* what is published */
	bool identified;
	bool outdated;
	u8 failed_probes;
	u64 probe_at;
	struct gaslink_layout layout;
	struct gaslink_sample sample;
	struct gaslink_listener *listener;
};

enum gaslink_hold_state {
	GASLINK_HOLD_NONE,
	GASLINK_HOLD_WAITING,
	GASLINK_HOLD_GRANTED,
	GASLINK_HOLD_EXPIRED,
};

/**
 * struct gaslink_client - one user of the request queue; starts as all zeros
 * @killable: only a fatal signal ends its waits
 * @instrument: if set, its requests fail when this is deleted
 * @hold: the state of its one hold; this and the rest are under the port's spinlock
 * @address: what it holds
 * @until: when that ends
 * @node: in the port's holders, while the hold is granted
 */
struct gaslink_client {
	bool killable;
	struct gaslink_instrument *instrument;

	enum gaslink_hold_state hold;
	u8 address;
	u64 until;
	struct list_head node;
};

/**
 * struct gaslink_request - a client's place in the queue, on its own stack
 * @node: in the queue, or empty
 * @client: who waits
 * @address: of the instrument
 * @protocol: of @xfer
 * @xfer: the exchange, or NULL for a hold
 * @duration: of a hold
 * @result: 0 or an error
 * @done: completed under the port's spinlock
 */
struct gaslink_request {
	struct list_head node;
	struct gaslink_client *client;
	u8 address;
	u8 protocol;
	struct gaslink_xfer *xfer;
	u64 duration;
	int result;
	struct completion done;
};

/**
 * struct gaslink_port - one serial line
 * @dev: gaslinkN on the bus
 * @cdev: /dev/gaslinkN
 * @config: from the transport; sysfs changes its @keying, @carrier_detect and @secondary
 * @name: of the tty or the serdev device
 * @thread: the poller
 * @wait: where it sleeps
 * @readers: where monitors sleep
 * @samples: its instruments' samples, for files
 * @mutex: serialises adding and deleting instruments, suspend and removal
 * @lock: guards the fields from here to @monitors
 * @halt: -ENODEV once the line has gone, -EINTR during suspend, else 0
 * @kicked: the thread has something to look at
 * @protocol: that of the instruments, or GL_PROTO_NONE
 * @wire: the line's settings
 * @spaced: send a byte at a time, for want of a second stop bit
 * @link: the line's state machine
 * @instruments: all that are polled
 * @schedule: whose turn it is among them
 * @queue: requests that wait
 * @holders: clients with a hold
 * @polled: the instrument being polled, or NULL
 * @request: the request being served, or NULL if none or its client has left
 * @cancel: the error that ends this turn, or 0
 * @monitors: files that watch the frames
 * @xfer: the thread's copy of @request's exchange
 * @charged: line time that requests have had and the poller has not made up for
 * @lingering: since then the line has been kept for a holder's next request, or 0
 * @rts: as the thread last set it
 * @warned_unsafe: the thread has logged that the loop cannot be shared safely
 * @taken_at: when the UART first took bytes of the last write, or 0; set in interrupts
 */
struct gaslink_port {
	struct device dev;
	struct cdev cdev;
	struct gaslink_port_config config;
	char name[sizeof_field(struct gaslink_ioc_info, tty)];
	struct task_struct *thread;
	wait_queue_head_t wait;
	wait_queue_head_t readers;
	struct gaslink_samples samples;
	struct mutex mutex; /* the set of instruments */

	spinlock_t lock; /* all that the thread shares */
	int halt;
	bool kicked;
	u8 protocol;
	struct gaslink_wire wire;
	bool spaced;
	struct gaslink_link link;
	struct list_head instruments;
	struct gaslink_schedule schedule;
	struct list_head queue;
	struct list_head holders;
	struct gaslink_instrument *polled;
	struct gaslink_request *request;
	int cancel;
	struct list_head monitors;

	struct gaslink_xfer xfer;
	u64 charged;
	u64 lingering;
	bool rts;
	bool warned_unsafe;
	atomic64_t taken_at;
};

static inline struct gaslink_port *to_gaslink_port(struct device *dev)
{
	return container_of(dev, struct gaslink_port, dev);
}

static inline struct gaslink_instrument *to_gaslink_instrument(struct gaslink_device *gdev)
{
	return container_of(gdev, struct gaslink_instrument, gdev);
}

static inline bool gaslink_port_gone(const struct gaslink_port *port)
{
	return READ_ONCE(port->halt) == -ENODEV;
}

/* bus.c */
extern GL_BUS_TYPE gaslink_bus;
extern dev_t gaslink_devt;

/* port.c; the first two under the port's spinlock */
void gaslink_port_kick(struct gaslink_port *port);
void gaslink_port_cancel(struct gaslink_port *port, int error);
const char *gaslink_protocol_name(enum gaslink_core_protocol protocol);
__printf(4, 5) int gaslink_refuse(struct gaslink_port *port, const struct gaslink_board_info *info,
				  int error, const char *format, ...);

/* port-sysfs.c */
extern const struct attribute_group *gaslink_port_groups[];

/* instrument.c; the last two under the port's mutex */
extern const struct device_type gaslink_instrument_type;
void gaslink_instrument_probed(struct gaslink_instrument *inst, int result);
void gaslink_instrument_publish(struct gaslink_instrument *inst);
struct gaslink_instrument *gaslink_instrument_find(struct gaslink_port *port, u8 address);
void gaslink_instrument_delete(struct gaslink_instrument *inst);

/* description.c */
extern const struct attribute_group *gaslink_description_groups[];
int gaslink_description_load(struct gaslink_port *port, const struct gaslink_board_info *info,
			     struct gaslink_description **description,
			     const struct gaslink_model **model);

/* firmware-path.c */
bool gaslink_firmware_is_missing(const char *name);

/* poller.c */
int gaslink_poller(void *data);

/* exchange.c; for the thread alone */
void gaslink_wait_until(struct gaslink_port *port, u64 until);
void gaslink_rest_rts(struct gaslink_port *port, enum gaslink_core_protocol protocol);
int gaslink_exchange(struct gaslink_port *port, enum gaslink_core_protocol protocol,
		     struct gaslink_xfer *xfer);

/* request.c, for clients */
int gaslink_client_request(struct gaslink_port *port, struct gaslink_client *client,
			   enum gaslink_core_protocol protocol, struct gaslink_xfer *xfer);
int gaslink_client_hold(struct gaslink_port *port, struct gaslink_client *client, u8 address,
			u64 duration);
void gaslink_client_release(struct gaslink_port *port, struct gaslink_client *client);

/* request.c, under the port's spinlock */
struct gaslink_client *gaslink_holder(struct gaslink_port *port, u8 address);
u64 gaslink_holds_expire(struct gaslink_port *port, u64 now);
struct gaslink_request *gaslink_request_next(struct gaslink_port *port, bool holders_only);
bool gaslink_request_begin(struct gaslink_port *port, struct gaslink_request *request, u64 now);
void gaslink_request_end(struct gaslink_port *port, int result);
void gaslink_requests_fail(struct gaslink_port *port, struct gaslink_instrument *inst, int error);

/* chardev.c */
extern const struct file_operations gaslink_fops;

/* monitor.c */
void gaslink_monitor_frame(struct gaslink_link *link, const u8 *frame, size_t len,
			   unsigned int flags, u64 now);
struct gaslink_monitor *gaslink_monitor_open(struct gaslink_port *port);
void gaslink_monitor_close(struct gaslink_monitor *monitor);
ssize_t gaslink_monitor_read(struct gaslink_monitor *monitor, char __user *buf, size_t count,
			     bool wait);
bool gaslink_monitor_ready(struct gaslink_monitor *monitor);

#endif /* GASLINK_PORT_H */
