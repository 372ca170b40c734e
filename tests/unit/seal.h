/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef UNIT_SEAL_H
#define UNIT_SEAL_H

#include "proto/xfer.h"

/*
 * Appends the protocol's check to the @len bytes that it covers, and returns
 * the new length. The tests' instruments use this, not the core's own code.
 */
size_t seal(enum gaslink_core_protocol protocol, u8 *bytes, size_t len);

#endif
