/* SPDX-License-Identifier: BSD-2-Clause */
/* A sample from the attributes of the driver's IIO device, here or behind an iiod. */
#ifndef GASCTL_IIO_SAMPLE_H
#define GASCTL_IIO_SAMPLE_H

#include <iio.h>

#include "sample.h"

/* What the context's time-out must be set to. */
#define IIO_TIMEOUT_MS	5000

bool is_gas_instrument(const struct iio_device *device);

/*
 * Fills in all but the name, or returns a negative errno and only adds the
 * alarms that it saw. After -ENOLINK the context must not be used again.
 */
int sample_from_iio(const struct iio_device *device, struct sample *sample);

#endif
