/* SPDX-License-Identifier: GPL-2.0-only */
/* The interface between a port and its transport: the line discipline or the serdev driver. */
#ifndef GASLINK_TRANSPORT_H
#define GASLINK_TRANSPORT_H

#include "proto/link.h"

struct device;
struct fwnode_handle;
struct gaslink_port;

/**
 * struct gaslink_transport - the UART operations of a port
 * @write: queues as many bytes as fit, without waiting; returns their number, or an error
 * @drain: waits until the UART's driver has sent all bytes, for at most @timeout jiffies
 * @discard: drops unsent bytes; a USB adapter cannot drop those in its own buffer
 * @set_rts: raises or drops RTS
 * @get_carrier: returns the level of carrier detect, or an error; optional
 * @one_stop_bit: the UART cannot be set to two stop bits
 *
 * The hooks are called only from the port's thread, and may sleep. None is called
 * after gaslink_port_unregister() has returned.
 */
struct gaslink_transport {
	int (*write)(void *context, const u8 *bytes, size_t count);
	void (*drain)(void *context, long timeout);
	void (*discard)(void *context);
	void (*set_rts)(void *context, bool raised);
	int (*get_carrier)(void *context);
	bool one_stop_bit;
};

enum gaslink_keying {
	GASLINK_KEYING_AUTO,
	GASLINK_KEYING_ON,
	GASLINK_KEYING_OFF,
};

/**
 * struct gaslink_port_config - the properties of a line, from its transport
 * @parent: the UART's device, or NULL
 * @name: of the tty or the serdev device
 * @transport: the UART operations
 * @context: the first argument of those operations
 * @protocol: the only protocol allowed, or GL_PROTO_NONE
 * @secondary: be the secondary HART master
 * @has_rts: RTS can be controlled
 * @rts_raised: the initial level of RTS, which is kept while keying is off
 * @keying: whether RTS is raised only while sending
 * @carrier_detect: whether to use carrier detect on a HART loop
 * @no_modem_lines: the tty has no modem lines, like a pty, so its format has no meaning either
 * @usb: the UART is a USB adapter
 */
struct gaslink_port_config {
	struct device *parent;
	const char *name;
	const struct gaslink_transport *transport;
	void *context;
	enum gaslink_core_protocol protocol;
	bool secondary;
	bool has_rts;
	bool rts_raised;
	enum gaslink_keying keying;
	enum gaslink_carrier_detect carrier_detect;
	bool no_modem_lines;
	bool usb;
};

#define GASLINK_DEFAULT_ADDRESS	(-1)

/**
 * struct gaslink_board_info - an instrument to be added
 * @model: the name of a built-in or described model
 * @table: instead of @model: the firmware name of a compiled description
 * @logged: an error that a previous attempt logged, and that is not to be logged again
 * @address: the address, or GASLINK_DEFAULT_ADDRESS
 * @label: the label, or NULL
 * @fwnode: the firmware node, or NULL. It may be the node of the port's parent.
 */
struct gaslink_board_info {
	const char *model;
	const char *table;
	int logged;
	s64 address;
	const char *label;
	struct fwnode_handle *fwnode;
};

struct gaslink_port *gaslink_port_alloc(const struct gaslink_port_config *config);
int gaslink_port_register(struct gaslink_port *port);
void gaslink_port_unregister(struct gaslink_port *port);
void gaslink_port_put(struct gaslink_port *port);

/* These do not sleep, and may be called from allocation to the last put. */
void gaslink_port_set_wire(struct gaslink_port *port, const struct gaslink_wire *wire);
void gaslink_port_receive(struct gaslink_port *port, const u8 *bytes, const u8 *errors,
			  size_t count);
void gaslink_port_write_wakeup(struct gaslink_port *port);
void gaslink_port_hang_up(struct gaslink_port *port);

int gaslink_port_add(struct gaslink_port *port, const struct gaslink_board_info *info);

#endif /* GASLINK_TRANSPORT_H */
