// SPDX-License-Identifier: BSD-2-Clause
/*
 * Readings for an event loop. They are read from a file descriptor as struct
 * gaslink_ioc_sample, and come from the driver or from a thread that polls the
 * line. While that thread runs, it owns the line. Any other use of the line stops
 * the thread, and leaves the descriptors readable, so that gaslink_read_next()
 * restarts it.
 */

#include <poll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "device.h"

/* How soon the thread notices that it must stop, or that a sample has expired */
#define CHECK_MS		50

/*
 * Sends the meter's sample to the reader. It replaces an unread sample, and counts
 * a lost change.
 */
static void post(struct gaslink_dev *dev, bool always)
{
	struct gaslink_sample sample = dev->meter.sample, *last = &dev->watch.posted;
	struct gaslink_ioc_sample new, old;

	gaslink_core_expire(&sample, gl_now());
	always |= sample.time != last->time || sample.state != last->state ||
		  sample.alarms != last->alarms;
	if (dev->watch.error || !always)
		return;

	*last = sample;
	gl_meter_export(dev, &new);
	if (recv(dev->watch.fd[0], &old, sizeof(old), 0) > 0 && old.time_ns) {
		bool lost = old.state != new.state || strcmp(old.conditions, new.conditions) != 0;

		new.lost = old.lost + lost;
		new.lost_alarms = old.lost_alarms | (lost ? old.alarms : 0);
	}
	send(dev->watch.fd[1], &new, sizeof(new), MSG_NOSIGNAL);
}

static void post_all(struct gaslink_line *line, bool always)
{
	for (struct gaslink_schedule_entry *e = line->schedule.first; e; e = e->next)
		post(e->meter->owner, always);
}

static void take_turn(struct gaslink_dev *dev, u64 start)
{
	struct gl_watch *watch = &dev->watch;
	enum gaslink_meter_result result;

	dev->meter.ignored = 0;
	dev->meter.wanted = 0;
	result = gl_meter_step(dev, dev->meter.period);
	gaslink_schedule_done(&dev->line->schedule, &watch->entry, result, start, gl_now());

	/* A wrong model at the address does not end the watch; the sample reports it. */
	if (result != GL_METER_FAILED || dev->meter.error == -EMEDIUMTYPE || !gl_meter_error(dev))
		return;

	post(dev, true);
	watch->entry.paused = true;
	watch->why = gl_last_error;
	watch->error = dev->meter.error;
	shutdown(watch->fd[1], SHUT_WR);
}

static void *poll_line(void *context)
{
	struct gaslink_line *line = context;

	while (!line->pausing) {
		u64 now = gl_now(), wake;
		struct gaslink_schedule_entry *entry;

		entry = gaslink_schedule_next(&line->schedule, now, &wake);
		if (entry)
			take_turn(entry->meter->owner, now);
		else
			gl_sleep_until(min_t(u64, wake, now + GL_MS(CHECK_MS)));
		post_all(line, false);
	}
	post_all(line, true);

	return NULL;
}

static int start_thread(struct gaslink_line *line)
{
	sigset_t signals;

	post_all(line, false);
	line->pausing = false;
	gl_block_signals(&signals);
	line->threaded = !pthread_create(&line->thread, NULL, poll_line, line);
	gl_restore_signals(&signals);

	return line->threaded ? 0 : gl_fail(ENOMEM, "%s: cannot start a thread", line->path);
}

static int watch_by_thread(struct gaslink_dev *dev, u64 period)
{
	struct gl_watch *watch = &dev->watch;

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, watch->fd))
		return gl_fail_errno(dev->line->path, "cannot watch");

	gl_line_claim(dev->line);
	gaslink_dev_where(dev);
	gaslink_schedule_add(&dev->line->schedule, &watch->entry, &dev->meter, gl_now());
	gaslink_schedule_set_period(&watch->entry, period, gl_now());
	post(dev, true);

	return watch->fd[0];
}

int gaslink_watch(struct gaslink_dev *dev, unsigned int period_ms)
{
	int ret = gaslink_dev_is_polled(dev);

	gl_unwatch(dev);
	if (ret >= 0)
		ret = ret ? gl_port_watch(dev->line, dev->address) :
			    watch_by_thread(dev, GL_MS(period_ms ?: 1000));
	dev->watch.fd[0] = ret;
	dev->watch.on = ret >= 0;

	return ret;
}

void gl_unwatch(struct gaslink_dev *dev)
{
	if (dev->watch.entry.meter) {
		gl_line_claim(dev->line);
		gaslink_schedule_remove(&dev->line->schedule, &dev->watch.entry);
		close(dev->watch.fd[1]);
	}
	if (dev->watch.on)
		close(dev->watch.fd[0]);
	dev->watch = (struct gl_watch) {};
}

int gaslink_read_next(struct gaslink_dev *dev, struct gaslink_reading **reading)
{
	struct gl_watch *watch = &dev->watch;
	struct gaslink_ioc_sample sample;
	ssize_t len;

	*reading = NULL;
	if (!watch->on)
		return gl_fail(EINVAL, "call gaslink_watch() before %s()", __func__);
	if (watch->entry.meter && !dev->line->threaded && start_thread(dev->line))
		return -ENOMEM;

	/* Skip the empty sample from before the first poll has ended. */
	do
		len = read(watch->fd[0], &sample, sizeof(sample));
	while (len > 0 && !sample.time_ns && !sample.flags && !sample.lost && !sample.alarms);

	if (!len && watch->error) {
		gl_last_error = watch->why;
		return watch->error;
	}
	if (len <= 0)
		return gl_fail_errno(dev->line->path, "no new sample");
	if (*sample.model && strcmp(sample.model, dev->model->name) != 0)
		return gl_fail_model(dev);

	return gl_explain_sample(dev, &sample) ?: gl_reading_new(&sample, reading);
}

int gaslink_line_watch(struct gaslink_line *line)
{
	struct gaslink_ioc_watch watch = {
		.flags = GASLINK_IOC_WATCH_ALL | GASLINK_IOC_WATCH_SAMPLES,
	};

	if (line->transport == &gl_port && !ioctl(line->fd, GASLINK_IOC_WATCH, &watch)) {
		line->watched = true;
		return line->fd;
	}
	if (line->transport != &gl_port || errno == ENOTTY)
		return gl_fail(EOPNOTSUPP, "%s: the driver has no samples for this line",
			       line->path);

	return errno == EAGAIN ? gl_fail(EBUSY,
					 "%s: too many programs watch this port; stop one of them",
					 line->path) :
				 gl_fail_errno(line->path, "cannot watch");
}

int gaslink_line_read_next(struct gaslink_line *line, struct gaslink_reading **reading)
{
	struct pollfd fd = { .fd = line->fd, .events = POLLIN };
	struct gaslink_ioc_sample sample;

	*reading = NULL;
	if (!line->watched)
		return gl_fail(EINVAL, "call gaslink_line_watch() before %s()", __func__);
	/* The line's descriptor is blocking, so check first. */
	if (poll(&fd, 1, 0) <= 0)
		return gl_fail(EAGAIN, "%s: no new sample", line->path);
	if (read(line->fd, &sample, sizeof(sample)) != sizeof(sample))
		return gl_fail_errno(line->path, "no new sample");

	if (sample.state == GASLINK_IOC_STATE_OFFLINE)
		gl_error_format(0, "%s, address %u: %s", line->path, sample.address,
				sample.flags & GASLINK_IOC_SAMPLE_GONE ?
				"the instrument is no longer polled" :
				sample.time_ns ? sample.conditions :
				"the instrument has not answered yet");

	return gl_reading_new(&sample, reading);
}
