/* SPDX-License-Identifier: BSD-2-Clause */
/* A sample from the attributes of the driver's IIO device, here or behind an iiod. */
#ifndef GASCTL_IIO_SAMPLE_H
#define GASCTL_IIO_SAMPLE_H

#include "libiio.h"
#include "sample.h"

/* What the context's time-out must be set to. */
#define IIO_TIMEOUT_MS	5000

bool is_gas_instrument(const struct iio_device *device);

/* These two return 0 or a negative errno. After -ENOLINK the context must not be used again. */
int label_from_iio(const struct iio_device *device, char label[SAMPLE_NAME_SIZE]);

/*
 * Fills in all but the name, or fails and only adds the alarms that it saw.
 * If @label is given, it fails unless the device still has that label afterwards.
 */
int sample_from_iio(const struct iio_device *device, const char *label, struct sample *sample);

#endif
