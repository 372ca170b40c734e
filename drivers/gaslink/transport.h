/* SPDX-License-Identifier: GPL-2.0-only */
/* A port, as the line discipline and the serdev driver see it. */
#ifndef GASLINK_TRANSPORT_H
#define GASLINK_TRANSPORT_H

#include "proto/link.h"

struct device;
struct fwnode_handle;
struct gaslink_port;

/**
 * struct gaslink_transport - moves a port's bytes
 * @write: takes what fits without waiting; returns how much, or an error
 * @drain: waits while the driver knows of bytes to send, or for @timeout jiffies
 * @discard: drops what is not yet sent, which a USB adapter cannot
 * @set_rts: raises or drops RTS
 * @get_carrier: returns the level of carrier detect, or an error; optional
 * @one_stop_bit: the UART cannot be given a second stop bit
 *
 * The hooks are called from the port's thread alone, and may sleep. None is
 * called once gaslink_port_unregister() has returned.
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
 * struct gaslink_port_config - what a transport knows of its line
 * @parent: the UART's device, or NULL
 * @name: of the tty or the serdev device
 * @transport: its hooks
 * @context: their argument
 * @protocol: the only protocol allowed, or GL_PROTO_NONE
 * @secondary: be the secondary HART master
 * @has_rts: there is an RTS line to key
 * @rts_raised: how RTS was found, and stands while it is not keyed
 * @keying: when to key it
 * @carrier_detect: whether to heed it on a HART loop
 * @no_wire: it has no modem lines, as a pty, so its format means nothing either
 * @usb: it is a USB adapter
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
	bool no_wire;
	bool usb;
};

#define GASLINK_DEFAULT_ADDRESS	(-1)

/**
 * struct gaslink_board_info - an instrument to be added
 * @model: its model's name, built in or described
 * @table: in place of @model, the firmware name of its description's table
 * @logged: an error that an earlier try has logged, and this one need not
 * @address: its address, or GASLINK_DEFAULT_ADDRESS
 * @label: what its owner calls it, or NULL
 * @fwnode: its node, or NULL. It may be the node of the port's parent.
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
