// SPDX-License-Identifier: BSD-2-Clause
/* The library's own meter, for an instrument whose sample the driver does not give. */

#include "device.h"
#include "meter/export.h"

/* After this long unwatched, it may be another instrument or have another sensor. */
#define UNWATCHED_MS	30000
/* Enough for each task to be a step of its own, twice over. */
#define MAX_STEPS	(2 * GL_MAX_TASKS + 8)

/* @wait is how long it has had to wait for its turn, which does not count as unwatched. */
enum gaslink_meter_result gl_meter_step(struct gaslink_dev *dev, u64 wait)
{
	struct gaslink_meter *meter = &dev->meter;
	enum gaslink_meter_result result;
	u64 start = gl_now();

	if (meter->sample.state != GL_OFFLINE &&
	    start > meter->sample.time + wait + GL_MS(UNWATCHED_MS))
		gaslink_meter_restart(meter, start);
	meter->interlock = dev->interlock ?: -1;
	/* An older driver has watched for longer. Only a measurement clears its alarms. */
	if (dev->line->transport == &gl_port)
		meter->sample.alarms |= gl_bus_alarms(dev->line->path, dev->address);

	result = gaslink_meter_poll(meter, start);
	dev->line->polled += gl_now() - start;

	return result;
}

/* After a step that failed: 0 if the instrument is merely offline. */
int gl_meter_error(struct gaslink_dev *dev)
{
	/* Once it has been read, its last alarms must still be seen. */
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

	/* The time that its neighbours took since its last turn tells how full the line is. */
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
