// SPDX-License-Identifier: BSD-2-Clause
/*
 * Each frame becomes a UDP datagram between two addresses that RFC 5737 keeps for
 * documentation. HART goes in HART-IP's pass-through message, and Modbus behind the
 * header of Modbus/TCP. Wireshark knows no 7911, so its frames are bare data, as are
 * damaged frames.
 */

#include <arpa/inet.h>
#include <netinet/ip.h>
#include <netinet/udp.h>

#include "base/text.h"
#include "pcap.h"

#define PCAP_MAGIC_NANOSECONDS	0xa1b23c4d
#define LINKTYPE_RAW		101
#define NS_PER_SECOND		1000000000

#define MASTER_ADDRESS		0xc0000201	/* 192.0.2.1 */
#define INSTRUMENT_ADDRESS	0xc0000202
#define MASTER_PORT		49152
#define HART_IP_PORT		5094
#define MODBUS_PORT		502
#define CRESTLINE_PORT		7911
#define DAMAGED_PORT		49153

#define HART_IP_VERSION		1
#define HART_IP_REQUEST		0
#define HART_IP_RESPONSE	1
#define HART_IP_PUBLISH		2
#define HART_IP_PASS_THROUGH	3
#define HART_FRAME_TYPE		0x07
#define HART_BURST		0x01
#define MODBUS_CRC_SIZE		2

struct wrapping {
	uint16_t port;
	uint16_t header[4];
	size_t header_len;
	size_t data_len;
};

void pcap_begin(FILE *out)
{
	const struct {
		uint32_t magic;
		uint16_t major, minor;
		uint32_t reserved[2], snap_len, link_type;
	} header = { PCAP_MAGIC_NANOSECONDS, 2, 4, {}, UINT16_MAX, LINKTYPE_RAW };

	fwrite(&header, sizeof(header), 1, out);
}

static struct wrapping wrap(const struct gaslink_frame *frame)
{
	struct wrapping wrapping = { CRESTLINE_PORT, .data_len = frame->len };
	bool request = frame->flags & GASLINK_FRAME_REQUEST;
	/* Wireshark pairs a reply with its request by this number. */
	static uint16_t sequence;

	if (request)
		sequence++;
	if (frame->flags & GASLINK_FRAME_DAMAGED || frame->len <= MODBUS_CRC_SIZE) {
		wrapping.port = DAMAGED_PORT;
	} else if (equal(frame->protocol, "hart")) {
		int type = request ? HART_IP_REQUEST : HART_IP_RESPONSE;

		if ((frame->data[0] & HART_FRAME_TYPE) == HART_BURST)
			type = HART_IP_PUBLISH;
		wrapping.port = HART_IP_PORT;
		wrapping.header_len = 8;
		wrapping.header[0] = htons(HART_IP_VERSION << 8 | type);
		wrapping.header[1] = htons(HART_IP_PASS_THROUGH << 8);
		wrapping.header[2] = htons(sequence);
		wrapping.header[3] = htons(wrapping.header_len + frame->len);
	} else if (equal(frame->protocol, "modbus")) {
		wrapping.port = MODBUS_PORT;
		wrapping.header_len = 6;
		wrapping.data_len -= MODBUS_CRC_SIZE;
		wrapping.header[0] = htons(sequence);
		wrapping.header[2] = htons(wrapping.data_len);
	}

	return wrapping;
}

static uint16_t ip_checksum(const struct iphdr *ip)
{
	uint16_t words[sizeof(*ip) / 2];
	uint32_t sum = 0;

	memcpy(words, ip, sizeof(words));
	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		sum += words[i];
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);

	return ~sum;
}

void pcap_add(FILE *out, const struct gaslink_frame *frame)
{
	const struct wrapping wrapping = wrap(frame);
	const bool request = frame->flags & GASLINK_FRAME_REQUEST;
	const struct udphdr udp = {
		.source = htons(request ? MASTER_PORT : wrapping.port),
		.dest = htons(request ? wrapping.port : MASTER_PORT),
		.len = htons(sizeof(udp) + wrapping.header_len + wrapping.data_len),
	};
	const uint32_t len = sizeof(struct iphdr) + ntohs(udp.len);
	struct iphdr ip = {
		.version = IPVERSION,
		.ihl = sizeof(ip) / 4,
		.tot_len = htons(len),
		.ttl = IPDEFTTL,
		.protocol = IPPROTO_UDP,
		.saddr = htonl(request ? MASTER_ADDRESS : INSTRUMENT_ADDRESS),
		.daddr = htonl(request ? INSTRUMENT_ADDRESS : MASTER_ADDRESS),
	};
	const uint32_t record[] = {
		frame->time_ns / NS_PER_SECOND, frame->time_ns % NS_PER_SECOND, len, len
	};

	ip.check = ip_checksum(&ip);
	fwrite(record, sizeof(record), 1, out);
	fwrite(&ip, sizeof(ip), 1, out);
	fwrite(&udp, sizeof(udp), 1, out);
	fwrite(wrapping.header, 1, wrapping.header_len, out);
	fwrite(frame->data, 1, wrapping.data_len, out);
}
