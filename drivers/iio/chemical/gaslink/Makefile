# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_GASLINK_IIO) += gaslink-iio.o
gaslink-iio-y := attributes.o buffer.o channels.o core.o events.o
gaslink-iio-$(CONFIG_GASLINK_IIO_GPIO) += gpio.o
