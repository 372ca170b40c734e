// SPDX-License-Identifier: GPL-2.0-only
/* The 7911's eight output lines, which run its pump and valves, as a GPIO chip. */

#include <linux/gpio/driver.h>

#include "gaslink-iio.h"

#define LINES	8

static int gaslink_gpio_get_direction(struct gpio_chip *chip, unsigned int line)
{
	return GPIO_LINE_DIRECTION_OUT;
}

static int gaslink_gpio_get_multiple(struct gpio_chip *chip, unsigned long *mask,
				     unsigned long *bits)
{
	int lines = gaslink_device_get_outputs(gpiochip_get_data(chip));

	if (lines < 0)
		return lines;

	*bits = (*bits & ~*mask) | (lines & *mask);
	return 0;
}

static int gaslink_gpio_get(struct gpio_chip *chip, unsigned int line)
{
	int lines = gaslink_device_get_outputs(gpiochip_get_data(chip));

	return lines < 0 ? lines : !!(lines & BIT(line));
}

/* Log a failure, such as a pump that did not stop, because older kernels cannot return it. */
static int gaslink_gpio_set_multiple(struct gpio_chip *chip, unsigned long *mask,
				     unsigned long *bits)
{
	int ret = gaslink_device_set_outputs(gpiochip_get_data(chip), *mask, *bits);

	if (ret)
		dev_err_ratelimited(chip->parent,
				    "failed to set output lines %#04lx, state unknown: %pe\n",
				    *mask, ERR_PTR(ret));

	return ret;
}

static int gaslink_gpio_set(struct gpio_chip *chip, unsigned int line, int value)
{
	unsigned long mask = BIT(line), bits = value ? mask : 0;

	return gaslink_gpio_set_multiple(chip, &mask, &bits);
}

static void gaslink_gpio_try_set_multiple(struct gpio_chip *chip, unsigned long *mask,
					  unsigned long *bits)
{
	gaslink_gpio_set_multiple(chip, mask, bits);
}

static void gaslink_gpio_try_set(struct gpio_chip *chip, unsigned int line, int value)
{
	gaslink_gpio_set(chip, line, value);
}

int gaslink_iio_add_gpio(struct gaslink_device *gdev)
{
	struct gpio_chip *chip;

	chip = devm_kzalloc(&gdev->dev, sizeof(*chip), GFP_KERNEL);
	if (!chip)
		return -ENOMEM;

	chip->label = gdev->label ?: dev_name(&gdev->dev);
	chip->parent = &gdev->dev;
	chip->owner = THIS_MODULE;
	chip->base = -1;
	chip->ngpio = LINES;
	chip->can_sleep = true;
	chip->get_direction = gaslink_gpio_get_direction;
	chip->direction_output = gaslink_gpio_set;
	chip->get = gaslink_gpio_get;
	chip->get_multiple = gaslink_gpio_get_multiple;
	chip->set = GL_GPIO_SETTER(gaslink_gpio_set, gaslink_gpio_try_set);
	chip->set_multiple = GL_GPIO_SETTER(gaslink_gpio_set_multiple,
					    gaslink_gpio_try_set_multiple);

	return devm_gpiochip_add_data(&gdev->dev, chip, gdev);
}
