// SPDX-License-Identifier: BSD-2-Clause
/* Polling by the library, for an instrument for which the driver has no sample. */

#include "device.h"
#include "meter/export.h"

/* After this long without a poll, the instrument or its sensor may have been replaced. */
#define UNWATCHED_MS	30000
/* Enough steps to run each task separately, twice. */
#define MAX_STEPS	(2 * GL_MAX_TASKS + 8)

/* @wait is the time spent polling other instruments, which does not count towards UNWATCHED_MS. */
enum gaslink_meter_result gl_meter_step(struct gaslink_dev *dev, u64 wait)
{
	struct gaslink_meter *meter = &dev->meter;
	enum gaslink_meter_result result;
	u64 start = gl_now();

	if (meter->sample.state != GL_OFFLINE &&
	    start > meter->sample.time + wait + GL_MS(UNWATCHED_MS))
		gaslink_meter_restart(meter, start);
	meter->interlock = dev->interlock ?: -1;
	/* Keep the alarms that an older driver, which has no sample ioctl, has seen so far. */
	if (dev->line->transport == &gl_port)
		meter->sample.alarms |= gl_bus_alarms(dev->line->path, dev->address);

	result = gaslink_meter_poll(meter, start);
	dev->line->polled += gl_now() - start;

	return result;
}

/* Returns the error of a failed step, or 0 if the instrument is merely offline. */
int gl_meter_error(struct gaslink_dev *dev)
{
	/*
	 * After a first reading, report a wrong model as offline, so that the last
	 * alarms stay visible.
	 */
	if (dev->meter.error == -EMEDIUMTYPE)
		return gl_fail_model(dev) * !dev->meter.identified;

	return gl_is_link_error(dev->meter.error) ? 0 : dev->meter.error;
}

void gl_meter_export(const struct gaslink_dev *dev, struct gaslink_ioc_sample *out)
{
	const struct gaslink_meter *meter = &dev->meter;
	struct gaslink_sample sample = meter->sample;
	u64 now = gl_now();

	gaslink_core_expire(&sample, now);
	gaslink_core_export(out, dev->model, meter->identified ? &meter->layout : NULL, &sample,
			    now);
}

/* Takes a sample that has the @wanted channels, of which the @fresh ones are read now. */
int gl_meter_read(struct gaslink_dev *dev, u16 wanted, u16 fresh, struct gaslink_ioc_sample *out)
{
	enum gaslink_meter_result result = GL_METER_AGAIN;
	struct gaslink_meter *meter = &dev->meter;
	u64 wait, round;

	/* The time spent on other instruments since this one's last poll shows the line's load. */
	gl_line_claim(dev->line);
	wait = dev->line->polled - dev->polled;
	round = min_t(u64, wait + GL_MS(meter->cost_ms), GL_MS(UNWATCHED_MS));
	meter->period = max_t(u64, round, dev->watch.entry.asked ?: NSEC_PER_SEC);
	meter->line_saturated = round > NSEC_PER_SEC;
	meter->ignored = ~wanted;
	meter->wanted = fresh;

	for (int step = 0; step < MAX_STEPS && result == GL_METER_AGAIN; step++)
		result = gl_meter_step(dev, wait);
	if (result == GL_METER_AGAIN) {
		gaslink_meter_restart(meter, gl_now());
		gl_error_format(0, "%s: the instrument's state keeps changing",
				gaslink_dev_where(dev));
	}
	dev->polled = dev->line->polled;
	gl_meter_export(dev, out);

	return result == GL_METER_FAILED ? gl_meter_error(dev) : 0;
}
