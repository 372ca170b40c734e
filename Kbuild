# SPDX-License-Identifier: GPL-2.0-only
# Out of tree, this file stands in for Kconfig: every module that the kernel can carry is built.

ifdef CONFIG_MODULES
ifndef CONFIG_IIO_KFIFO_BUF
$(error gaslink needs a kernel with IIO, IIO_BUFFER and IIO_KFIFO_BUF)
endif
endif

export CONFIG_GASLINK := m
export CONFIG_GASLINK_LDISC := $(if $(CONFIG_TTY),m)
export CONFIG_GASLINK_SERDEV := $(if $(CONFIG_SERIAL_DEV_BUS),m)
export CONFIG_GASLINK_IIO := m
export CONFIG_GASLINK_IIO_GPIO := $(CONFIG_GPIOLIB)

subdir-ccflags-y += -I$(src)/include
subdir-ccflags-$(CONFIG_GASLINK_IIO_GPIO) += -DCONFIG_GASLINK_IIO_GPIO=1

obj-m += drivers/gaslink/ drivers/iio/chemical/gaslink/
