/* SPDX-License-Identifier: BSD-2-Clause */
/* Frames in a capture file, wrapped so that Wireshark decodes them with no set-up. */
#ifndef GASCTL_PCAP_H
#define GASCTL_PCAP_H

#include <gaslink.h>
#include <stdio.h>

void pcap_begin(FILE *out);
void pcap_add(FILE *out, const struct gaslink_frame *frame);

#endif
