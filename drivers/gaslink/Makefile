# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_GASLINK) += gaslink.o
gaslink-y := bus.o chardev.o description.o exchange.o firmware-path.o instrument.o \
	     monitor.o outputs.o poller.o port.o port-sysfs.o \
	     query.o request.o samples.o watch.o
gaslink-y += $(addprefix proto/, crestline.o crestline-link.o fixed.o hart.o hart-carrier.o \
				 hart-link.o hart-token.o link.o modbus.o modbus-link.o \
				 receiver.o transmit.o)
gaslink-y += $(addprefix meter/, channel.o crosscheck.o export.o judge.o meter.o optional.o \
				 schedule.o units.o)
gaslink-y += $(addprefix models/, crestline-7911.o described.o described-check.o \
				  described-poll.o described-table.o described-values.o \
				  generic-hart.o generic-hart-scale.o \
				  hart-device.o ir700.o table.o ts4000h.o xgard-bright.o \
				  xgard-bright-setup.o xgardiq.o xgardiq-status.o)

# For define_trace.h to find trace.h.
CFLAGS_monitor.o := -I$(src)

obj-$(CONFIG_GASLINK_LDISC) += n_gaslink.o

obj-$(CONFIG_GASLINK_SERDEV) += gaslink-serdev.o
gaslink-serdev-y := serdev.o
