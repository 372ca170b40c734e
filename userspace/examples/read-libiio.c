// SPDX-License-Identifier: BSD-2-Clause
/*
 * Print one channel through libiio, in IIO's unit: percent by volume for a concentration.
 *
 * build: cc -o read-libiio read-libiio.c $(pkg-config --cflags --libs libiio)
 * usage: read-libiio URI MODEL LABEL	such as: read-libiio local: xgardiq gas
 */

#include <err.h>
#include <iio.h>
#include <stdio.h>
#include <string.h>

static const struct iio_channel *find_channel(const struct iio_device *device, const char *wanted)
{
	for (unsigned int i = 0; device && i < iio_device_get_channels_count(device); i++) {
		const struct iio_channel *channel = iio_device_get_channel(device, i);
		char label[64];

		if (iio_channel_attr_read(channel, "label", label, sizeof(label)) > 0 &&
		    !strcmp(label, wanted))
			return channel;
	}

	return NULL;
}

int main(int argc, char **argv)
{
	const struct iio_channel *channel;
	const struct iio_device *device;
	struct iio_context *context;
	char state[32] = "unknown";
	double raw, scale = 1;

	if (argc != 4)
		errx(2, "usage: read-libiio URI MODEL LABEL");

	context = iio_create_context_from_uri(argv[1]);
	if (!context)
		err(1, "%s", argv[1]);

	device = iio_context_find_device(context, argv[2]);
	channel = find_channel(device, argv[3]);
	if (!channel)
		errx(1, "no %s with a channel %s", argv[2], argv[3]);

	/* A value that was not measured is an error. Never take it for 0. */
	if (iio_channel_attr_read_double(channel, "raw", &raw) ||
	    (iio_channel_find_attr(channel, "scale") &&
	     iio_channel_attr_read_double(channel, "scale", &scale))) {
		iio_device_attr_read(device, "state", state, sizeof(state));
		errx(1, "no measurement: %s", state);
	}

	printf("%g\n", raw * scale);
	iio_context_destroy(context);

	return 0;
}
