/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Private definitions of gaslink.ko.
 *
 * Each port has one thread, which does all the sending and runs the meters. It
 * works in turns; a turn is one poll or one request. Other code only queues work or
 * changes settings, and then wakes the thread with gaslink_port_kick().
 *
 * Lock order: the tty's locks, gaslink_port.mutex, an instrument's device lock, and
 * then either gaslink_port.lock alone, or gaslink_instrument.lock followed by the
 * listener's lock or gaslink_samples.lock. No lock is taken in interrupt context,
 * and the thread takes only the spinlocks.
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

struct gaslink_description;
struct gaslink_monitor;
struct regulator;

/**
 * struct gaslink_instrument - the bus's private data for a gaslink_device
 * @gdev: the part that drivers see
 * @port: the port, which is the parent device
 * @description: a private copy of the compiled description, or NULL for a built-in model
 * @supply: the instrument's regulator, or NULL
 * @node: in the port's list; changed under both the port's mutex and its spinlock
 * @entry: the entry in the port's schedule; this and the next three are protected by the
 *	port's spinlock
 * @wanted: channels to read in every poll
 * @gone: the instrument is being deleted
 * @demand: the early poll that queries have requested
 * @latest: the sample for /dev/gaslinkN
 * @meter: used only by the thread
 * @logged_error: the error that was logged last, or 0; used only by the thread
 * @advice_logged: the meter's suggestion of another model has been logged
 * @log_limit: keeps an intermittent instrument from flooding the log
 * @bind: binds or rebinds a driver
 * @lock: protects the remaining fields
 * @identified: the instrument has been sampled, so @layout is valid
 * @outdated: the layout has changed since the driver was bound
 * @failed_probes: consecutive failures of the driver's probe
 * @probe_at: when to retry a failed probe, or 0
 * @layout: the last published layout
 * @sample: the last published sample
 * @listener: the bound driver's listener, or NULL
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
	int logged_error;
	bool advice_logged;
	struct ratelimit_state log_limit;
	struct work_struct bind;

	spinlock_t lock; /* published layout and sample */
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
 * struct gaslink_client - one user of the request queue; initialise to all zeros
 * @killable: only a fatal signal interrupts this client's waits
 * @instrument: if set, the client's requests fail when this instrument is deleted
 * @hold: the state of the client's hold; this and the remaining fields are protected by the
 *	port's spinlock
 * @address: the address that is held
 * @until: when the hold expires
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
 * struct gaslink_request - a queued request or hold; allocated on the client's stack
 * @node: in the queue, or empty
 * @client: the client that waits for it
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
 * @config: from the transport; sysfs changes its keying, carrier_detect and secondary
 * @name: of the tty or the serdev device
 * @thread: runs gaslink_poller()
 * @wait: the thread's wait queue
 * @readers: the wait queue of monitors
 * @samples: the instruments' samples for /dev/gaslinkN
 * @mutex: serialises adding and deleting instruments, suspend and removal
 * @lock: protects the fields from here to @monitors
 * @halt: -ENODEV after a hang-up, -EINTR during suspend, else 0
 * @kicked: the thread must check for new work
 * @protocol: that of the instruments, or GL_PROTO_NONE
 * @wire: the line's settings
 * @spaced: send bytes with a gap between them, to emulate a second stop bit
 * @link: the line's state machine
 * @instruments: the instruments that are polled
 * @schedule: the order in which they are polled
 * @queue: waiting requests
 * @holders: clients with a hold
 * @polled: the instrument being polled, or NULL
 * @request: the request being served; NULL if there is none, or if its client stopped
 *	waiting
 * @cancel: the error with which the current turn was cancelled, or 0
 * @monitors: files that monitor the frames
 * @xfer: the thread's copy of @request's exchange
 * @charged: line time used by requests, for which polls now have priority
 * @idle_since: since when the line has been kept idle for a holder's next request, or 0
 * @rts: the level that the thread last set
 * @warned_unsafe: the thread has logged that the loop cannot be shared safely
 * @taken_at: when the UART first accepted bytes of the last write, or 0; set in interrupt
 *	context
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

	spinlock_t lock; /* state shared with the thread */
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
	u64 idle_since;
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

/* exchange.c; only for the port's thread */
void gaslink_wait_until(struct gaslink_port *port, u64 until);
void gaslink_idle_rts(struct gaslink_port *port, enum gaslink_core_protocol protocol);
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
