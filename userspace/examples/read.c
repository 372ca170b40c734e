// SPDX-License-Identifier: BSD-2-Clause
#include <err.h>
#include <gaslink.h>
#include <stdio.h>

int main(int argc, char **argv)
{
	struct gaslink_reading *reading;
	const struct gaslink_field *gas;
	struct gaslink_dev *dev;
	int ret;

	if (gaslink_open(argc > 1 ? argv[1] : NULL, NULL, GASLINK_ANY_ADDRESS, NULL, &dev))
		errx(1, "%s", gaslink_error());
	ret = gaslink_read(dev, &reading);
	gaslink_close(dev);
	if (ret)
		errx(1, "%s", gaslink_error());
	gas = gaslink_record_at(gaslink_reading_channels(reading), 0);
	if (gaslink_field_error(gas))
		errx(1, "no measurement: %s", gaslink_state_name(gaslink_reading_state(reading)));
	printf("%s %s\n", gaslink_field_text(gas), gaslink_field_unit(gas));
	return 0;
}
