// SPDX-License-Identifier: BSD-2-Clause
/*
 * The threads that use the line while it is upset.
 *
 * Each opens what it needs and goes on until that fails. It keeps a descriptor
 * for the whole visit, so it cannot slip over to a new device of the same name:
 * once its device has gone it must come back, unprompted.
 */

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <linux/gaslink.h>
#include <linux/gpio.h>
#include <linux/iio/events.h>

#include "stress.h"

#define BREATH_US	20000
#define STATE_OFFLINE	4

/**
 * struct user - one thread
 * @name: for the report
 * @visit: makes one visit
 * @layer: what it depends on
 * @seed: for its choices
 * @iio_dir: where it was invited to
 * @inside: it has all that it needs open, and if it gets data, has got some
 * @away: it is between visits
 * @dismissed: it is to end the visit
 * @thread: itself
 * @visits: how many have ended
 * @noted: @visits before the upset, or -1 if it was not inside
 * @served: how often it got data
 * @evicted: how often an upset ended a visit
 */
struct user {
	const char *name;
	void (*visit)(struct user *user);
	enum layer layer;
	unsigned short seed[3];
	char iio_dir[RIG_PATH];
	atomic_bool inside;
	atomic_bool away;
	atomic_bool dismissed;
	pthread_t thread;
	atomic_long visits;
	long noted;
	atomic_ulong served;
	unsigned long evicted;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t invited = PTHREAD_COND_INITIALIZER;
static char invitation[RIG_PATH];
/* An IIO device can be open only once, so the buffer's reader fetches this too. */
static atomic_int spare_events = -1;
static atomic_ulong false_values;
static atomic_ulong missed_changes;

static void close_fd(const int *fd)
{
	if (*fd >= 0)
		close(*fd);
}

#define AUTO_CLOSE	__attribute__((cleanup(close_fd)))

static void serve(struct user *user)
{
	user->served++;
	user->inside = true;
}

static bool breathe(struct user *user)
{
	usleep(nrand48(user->seed) % BREATH_US);

	return !user->dismissed;
}

static int open_attr(const struct user *user, const char *name)
{
	return open(text("%s/%s", user->iio_dir, name), O_RDONLY | O_CLOEXEC);
}

static int open_node(const char *sysfs_dir)
{
	return open(text("/dev%s", strrchr(sysfs_dir, '/')), O_RDONLY | O_CLOEXEC);
}

/* In gassim's unit; NaN if the device has gone. */
static double count_size(const struct user *user)
{
	return attr_number(user->iio_dir, text("%s_scale", line.instrument->gas_stem)) /
	       line.instrument->gas_unit;
}

static void check_gas(const struct user *user, double gas)
{
	if (fabs(gas - LOW_GAS) < 0.01 || fabs(gas - HIGH_GAS) < 0.01)
		return;

	printf("# the %s got %g from the %s\n", user->name, gas, line.instrument->model);
	false_values++;
}

static void read_sysfs(struct user *user)
{
	static const char *const others[] = {
		"state", "error_status", "serial_number", "label", "in_count15_raw",
		"in_count15_label", "sampling_frequency", "../model", "../../protocol",
		"../../statistics/requests", "events/in_count16_thresh_rising_value",
	};
	AUTO_CLOSE int raw = open_attr(user, text("%s_raw", line.instrument->gas_stem));
	double size = count_size(user);

	if (raw < 0 || isnan(size))
		return;

	do {
		char value[32] = "";

		if (pread(raw, value, sizeof(value) - 1, 0) > 0) {
			check_gas(user, strtod(value, NULL) * size);
			serve(user);
		} else if (errno == ENODEV) {
			return;
		}
		attr_error(user->iio_dir, others[nrand48(user->seed) % ARRAY_SIZE(others)]);
	} while (breathe(user));
}

static void poll_state(struct user *user)
{
	AUTO_CLOSE int fd = open_attr(user, "state");
	struct pollfd state = { .fd = fd, .events = POLLPRI };
	char value[32];

	while (!user->dismissed && pread(fd, value, sizeof(value), 0) > 0) {
		serve(user);
		if (poll(&state, 1, -1) < 0)
			break;
	}
}

static int start_buffer(const struct user *user)
{
	const char *dir = user->iio_dir;

	return attr_write(dir, "buffer/enable", "0") ?:
	       attr_write(dir, text("scan_elements/%s_en", line.instrument->gas_stem), "1") ?:
	       attr_write(dir, "scan_elements/in_count15_en", "1") ?:
	       attr_write(dir, "scan_elements/in_timestamp_en", "1") ?:
	       attr_write(dir, "buffer/enable", "1") ?: attr_write(dir, "sampling_frequency", "10");
}

static void read_buffer(struct user *user)
{
	AUTO_CLOSE int fd = open_node(user->iio_dir);
	double size = count_size(user);
	struct gas_scan scan;
	int events;

	if (fd < 0 || isnan(size) || start_buffer(user))
		return;

	if (!ioctl(fd, IIO_GET_EVENT_FD_IOCTL, &events)) {
		events = atomic_exchange(&spare_events, events);
		close_fd(&events);
	}

	while (!user->dismissed && read(fd, &scan, sizeof(scan)) == sizeof(scan)) {
		if (scan.gas == IIO_NOT_MEASURED)
			continue;

		check_gas(user, (scan.status & STATUS_STATE) == STATE_OFFLINE ? NAN :
										 scan.gas * size);
		serve(user);
	}
}

static void read_events(struct user *user)
{
	AUTO_CLOSE int fd = atomic_exchange(&spare_events, -1);
	struct iio_event_data event;

	if (fd < 0)
		return;

	user->inside = true;
	while (!user->dismissed && read(fd, &event, sizeof(event)) == sizeof(event))
		serve(user);
}

/* Requests a line, which sets it, then reads it back and sets it again. */
static void switch_output(struct user *user, int chip)
{
	struct gpio_v2_line_request request = {
		.offsets = { nrand48(user->seed) % 8 },
		.num_lines = 1,
		.config.flags = GPIO_V2_LINE_FLAG_OUTPUT,
	};
	struct gpio_v2_line_values values = { .mask = 1 };

	if (ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request))
		return;

	while (!ioctl(request.fd, GPIO_V2_LINE_GET_VALUES_IOCTL, &values)) {
		serve(user);
		values.bits ^= 1;
		if (!breathe(user) || !(nrand48(user->seed) % 4) ||
		    ioctl(request.fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values))
			break;
	}
	close(request.fd);
}

static void use_gpio(struct user *user)
{
	const char *dir = find_path(text("%s/../gpiochip*", user->iio_dir));
	AUTO_CLOSE int chip = dir ? open_node(dir) : -1;
	struct gpiochip_info info;

	while (!ioctl(chip, GPIO_GET_CHIPINFO_IOCTL, &info) && breathe(user))
		switch_output(user, chip);
}

static void send_requests(struct user *user)
{
	const struct gaslink_ioc_hold hold = {
		.duration_ms = 50,
		.address = line.instrument->address,
	};
	AUTO_CLOSE int port = open(PORT_NODE, O_RDWR | O_CLOEXEC);
	struct gaslink_ioc_info info;

	while (!ioctl(port, GASLINK_IOC_INFO, &info) && breathe(user)) {
		/* Holds end in all three ways: released, run out, and closed. */
		AUTO_CLOSE int other = open(PORT_NODE, O_RDWR | O_CLOEXEC);
		int choice = nrand48(user->seed) % 8;

		if (choice < 3)
			ioctl(choice ? port : other, GASLINK_IOC_HOLD, &hold);
		if (!line_request(port, GASLINK_IOC_READ))
			serve(user);
		if (choice != 1)
			ioctl(port, GASLINK_IOC_RELEASE);
	}
}

static void watch_frames(struct user *user)
{
	AUTO_CLOSE int port = open(PORT_NODE, O_RDONLY | O_CLOEXEC);
	struct gaslink_ioc_frame frames[8];

	if (ioctl(port, GASLINK_IOC_MONITOR))
		return;

	while (!user->dismissed && read(port, frames, sizeof(frames)) > 0)
		serve(user);
}

static void check_sample(struct user *user, const struct gaslink_ioc_sample *sample)
{
	const struct gaslink_ioc_channel *gas = &sample->channels[0];
	double value = gas->raw / line.instrument->gas_unit;

	if (!sample->num_channels || gas->error)
		return;

	for (int i = 0; i > gas->exponent; i--)
		value /= 10;
	check_gas(user, sample->flags & GASLINK_IOC_SAMPLE_MEASURING ? value : NAN);
	serve(user);
}

static void query_samples(struct user *user)
{
	bool writer = nrand48(user->seed) % 2;
	AUTO_CLOSE int port = open(PORT_NODE, (writer ? O_RDWR : O_RDONLY) | O_CLOEXEC);
	struct gaslink_ioc_sample sample;
	struct gaslink_ioc_query query = {
		.sample = (uintptr_t)&sample,
		.timeout_ms = GASLINK_IOC_MAX_TIMEOUT_MS,
		.channels = writer ? ~0U : 0,
		.address = line.instrument->address,
	};

	while (port >= 0 && breathe(user)) {
		query.after_ns = nrand48(user->seed) % 8 ? 0 : GASLINK_IOC_NOW;
		if (!ioctl(port, GASLINK_IOC_SAMPLE, &query))
			check_sample(user, &sample);
		else if (errno == ENODEV)
			return;
	}
}

/* Each change comes once, or is counted as lost. A second watch is never read. */
static void watch_samples(struct user *user)
{
	const struct gaslink_ioc_watch all = {
		.flags = GASLINK_IOC_WATCH_ALL | GASLINK_IOC_WATCH_SAMPLES,
	};
	AUTO_CLOSE int port = open(PORT_NODE, O_RDONLY | O_CLOEXEC);
	AUTO_CLOSE int unread = open(PORT_NODE, O_RDONLY | O_CLOEXEC);
	struct gaslink_ioc_sample sample;
	uint32_t id = 0, changes = 0;

	if (ioctl(port, GASLINK_IOC_WATCH, &all) || ioctl(unread, GASLINK_IOC_WATCH, &all))
		return;

	while (breathe(user) && read(port, &sample, sizeof(sample)) > 0) {
		check_sample(user, &sample);
		if (sample.id == id && sample.changes - changes > (sample.lost ?: 1)) {
			printf("# change %u came after %u\n", sample.changes, changes);
			missed_changes++;
		}
		id = sample.id;
		changes = sample.changes;
	}
}

static struct user users[] = {
	{ "sysfs reader", read_sysfs, DRIVER_LAYER },
	{ "state poller", poll_state, DRIVER_LAYER },
	{ "buffer reader", read_buffer, DRIVER_LAYER },
	{ "event reader", read_events, DRIVER_LAYER },
	{ "GPIO user", use_gpio, DRIVER_LAYER },
	{ "ioctl caller", send_requests, PORT_LAYER },
	{ "frame monitor", watch_frames, PORT_LAYER },
	{ "sample caller", query_samples, PORT_LAYER },
	{ "sample watcher", watch_samples, PORT_LAYER },
	{}
};

static bool has_business(const struct user *user)
{
	return (user->visit != read_events || line.instrument->alarms) &&
	       (user->visit != use_gpio || line.instrument->outputs);
}

static void *user_thread(void *data)
{
	struct user *user = data;

	for (;;) {
		pthread_mutex_lock(&lock);
		while (!invitation[0] || !has_business(user))
			pthread_cond_wait(&invited, &lock);
		memcpy(user->iio_dir, invitation, sizeof(invitation));
		user->dismissed = false;
		user->away = false;
		pthread_mutex_unlock(&lock);

		user->visit(user);

		pthread_mutex_lock(&lock);
		user->inside = false;
		user->away = true;
		user->visits++;
		pthread_mutex_unlock(&lock);
		breathe(user);
	}

	return NULL;
}

static void ignore(int signal)
{
}

void users_start(void)
{
	const struct sigaction interrupt = { .sa_handler = ignore };

	sigaction(SIGUSR1, &interrupt, NULL);
	for (struct user *user = users; user->name; user++) {
		user->seed[0] = user - users;
		user->away = true;
		if (pthread_create(&user->thread, NULL, user_thread, user))
			bail_out("cannot start the %s", user->name);
	}
}

/* Lets them visit this IIO device and its port; with NULL, begin no more visits. */
void users_invite(const char *iio_dir)
{
	pthread_mutex_lock(&lock);
	if (strcmp(invitation, iio_dir ?: "") != 0)
		pthread_cond_broadcast(&invited);
	snprintf(invitation, sizeof(invitation), "%s", iio_dir ?: "");
	pthread_mutex_unlock(&lock);
}

void users_interrupt(void)
{
	for (struct user *user = users; user->name; user++)
		pthread_kill(user->thread, SIGUSR1);
}

/* Asks them to close their files. Returns true if all have. */
bool users_dismiss(void)
{
	int events = atomic_exchange(&spare_events, -1);
	bool away = true;

	close_fd(&events);
	users_invite(NULL);
	for (struct user *user = users; user->name; user++) {
		user->dismissed = true;
		if (!user->away)
			pthread_kill(user->thread, SIGUSR1);
		away &= user->away;
	}

	return away && spare_events < 0;
}

/* The name of one that should be inside and is not, or NULL. */
const char *users_missing(void)
{
	for (struct user *user = users; user->name; user++)
		if (has_business(user) && !user->inside)
			return user->name;

	return NULL;
}

/* Notes who is inside, just before an upset. */
void users_note(void)
{
	pthread_mutex_lock(&lock);
	for (struct user *user = users; user->name; user++)
		user->noted = user->inside ? user->visits : -1;
	pthread_mutex_unlock(&lock);
}

/* The name of one that was inside what has @gone and still is, or NULL. */
const char *users_stuck(enum layer gone)
{
	for (struct user *user = users; user->name; user++) {
		if (user->noted < 0 || user->layer > gone)
			continue;
		if (user->noted == user->visits)
			return user->name;

		user->noted = -1;
		user->evicted += !user->dismissed;
	}

	return NULL;
}

void users_report(void)
{
	for (struct user *user = users; user->name; user++)
		tap_result(user->served && user->evicted,
			   "the %s got data %lu times, and lost its device %lu times", user->name,
			   user->served, user->evicted);
	tap_result(!false_values, "%lu gas values were not the instrument's", false_values);
	tap_result(!missed_changes, "a watch skipped changes unreported %lu times", missed_changes);
}
