/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Kernel interfaces that have changed since 6.1. Stable kernels backport such
 * changes, so each macro tests the types in the headers, not the version. Include
 * the subsystem's header before using its macro.
 */
#ifndef _LINUX_GASLINK_COMPAT_H
#define _LINUX_GASLINK_COMPAT_H

#include <linux/compiler.h>
#include <linux/container_of.h>
#include <linux/types.h>
#include <linux/version.h>

/* Only sparse lacks __has_include. */
#ifdef __has_include
#define GL_HAVE_LINUX_UNALIGNED	__has_include("linux/unaligned.h")
#else
#define GL_HAVE_LINUX_UNALIGNED	(LINUX_VERSION_MAJOR * 100 + LINUX_VERSION_PATCHLEVEL >= 612)
#endif

#if GL_HAVE_LINUX_UNALIGNED
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

#define GL_HOOK_IS(type, member, returns, ...) \
	__builtin_types_compatible_p(typeof_member(struct type, member), returns(*)(__VA_ARGS__))
#define GL_TYPE_IF(condition, yes, no) \
	typeof(__builtin_choose_expr(condition, (yes)0, (no)0))

/* The bus type and its callbacks became const in 6.3, 6.4 and 6.11. */
#define GL_BUS_TYPE		typeof(*((struct device *)0)->bus)
#define GL_UEVENT_DEVICE \
	GL_TYPE_IF(GL_HOOK_IS(device_type, uevent, int, struct device *, \
			      struct kobj_uevent_env *), struct device *, const struct device *)
#define GL_MATCH_DRIVER \
	GL_TYPE_IF(GL_HOOK_IS(bus_type, match, int, struct device *, struct device_driver *), \
		   struct device_driver *, const struct device_driver *)

/* struct bin_attribute became const in 6.16. */
#define GL_BIN_ATTRIBUTE \
	GL_TYPE_IF(GL_HOOK_IS(bin_attribute, read, ssize_t, struct file *, struct kobject *, \
			      struct bin_attribute *, char *, loff_t, size_t), \
		   struct bin_attribute *, const struct bin_attribute *)

/* The arguments of a line discipline's receive_buf() changed in 6.6. */
#define GL_OLD_LDISC \
	GL_HOOK_IS(tty_ldisc_ops, receive_buf, void, struct tty_struct *, const u8 *, \
		   const char *, int)
#define GL_LDISC_FLAGS		GL_TYPE_IF(GL_OLD_LDISC, const char *, const u8 *)
#define GL_LDISC_COUNT		GL_TYPE_IF(GL_OLD_LDISC, int, size_t)

/* The return type of serdev's receive_buf() was int, then ssize_t in 6.8, then size_t. */
#define GL_SERDEV_COUNT		typeof(((struct serdev_device_ops *)0)->receive_buf(NULL, NULL, 0))

/* The state argument of write_event_config() is bool since 6.13. */
#define GL_EVENT_STATE \
	GL_TYPE_IF(GL_HOOK_IS(iio_info, write_event_config, int, struct iio_dev *, \
			      const struct iio_chan_spec *, enum iio_event_type, \
			      enum iio_event_direction, int), int, bool)

/* A GPIO chip's setters return an error since 6.17. */
#define GL_GPIO_SETTER(returns_int, returns_void) \
	__builtin_choose_expr(GL_HOOK_IS(gpio_chip, set, int, struct gpio_chip *, unsigned int, \
					 int), returns_int, returns_void)

#endif /* _LINUX_GASLINK_COMPAT_H */
