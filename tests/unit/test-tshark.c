// SPDX-License-Identifier: BSD-2-Clause
/*
 * Wireshark's HART-IP dissector reads a capture file of what our models sent
 * and were sent, and must find in it what we did.
 */

#include <unistd.h>

#include "plant.h"

#define FIELDS	"-e hart_ip.pt.delimiter -e hart_ip.pt.short_addr -e hart_ip.pt.long_address " \
		"-e hart_ip.pt.command -e hart_ip.pt.length -e hart_ip.pt.checksum "	       \
		"-e hart_ip.pt.rsp.pv -e _ws.malformed"
#define FRAMES	100

static struct capture {
	char path[32];
	FILE *dump;
	int count;
	char ours[FRAMES][80];
} *capture;

static void capture_free(void *memory)
{
	if (capture->dump)
		fclose(capture->dump);
	unlink(capture->path);
}

static void describe(const u8 *buf, size_t len, char *text)
{
	struct gaslink_hart_frame frame;
	char address[16], pv[16] = "";
	const u8 *a = frame.address;

	gaslink_hart_parse(buf, &frame);
	if (frame.address_len == 1)
		sprintf(address, "%d,", a[0]);
	else
		sprintf(address, ",%02x%02x%02x%02x%02x", a[0] | frame.primary << 7, a[1], a[2],
			a[3], a[4]);
	if (frame.type == GL_HART_REPLY && (frame.command == 1 || frame.command == 3))
		sprintf(pv, "12.5");

	sprintf(text, "0x%02x,%s,%d,%d,0x%02x,%s,\n", frame.type | (frame.address_len > 1) << 7,
		address, frame.command, frame.count, buf[len - 1], pv);
}

/* Behind the header of a HART-IP pass-through message, for text2pcap. */
static void record(struct gaslink_link *link, const u8 *frame, size_t len, unsigned int flags,
		   u64 now)
{
	CHECK(capture->count < FRAMES);
	fprintf(capture->dump, "0000 01 %02x 03 00 00 %02x 00 %02zx %s\n", !(flags & GL_FRAME_SENT),
		capture->count / 2, len + 8, to_hex(frame, len));
	describe(frame, len, capture->ours[capture->count++]);
}

static void record_model(const char *model, int address, const char *gas, double unit)
{
	struct plant *p = plant_for(model);

	p->line.link.monitor = record;
	p->line.link.secondary = address == 63;
	plant_poll(p, model, address);
	sim(p, "add %s@%d %s=12.5", model, address, gas);
	run_samples(p, 1);
	READS(p, gas, 12.5 * unit);
}

TEST(tshark_reads_our_hart_frames_as_we_do)
{
	char command[512], theirs[FRAMES + 1][200];
	int i, count = 0;
	FILE *tshark;

	capture = test_alloc(sizeof(*capture), capture_free);
	snprintf(capture->path, sizeof(capture->path), "/tmp/gaslink-hart-XXXXXX");
	capture->dump = fdopen(mkstemp(capture->path), "w");
	CHECK(capture->dump);
	record_model("xgardiq", 0, "gas", PPM);
	record_model("ts4000h", 9, "gas", PPM);
	record_model("hart", 63, "pv", 1000);
	EQUAL(fflush(capture->dump), 0);

	snprintf(command, sizeof(command), "text2pcap -q -u 5094,5094 %s - 2>/dev/null | %s",
		 capture->path, "tshark -n -r - -T fields -E separator=, " FIELDS " 2>/dev/null");
	tshark = popen(command, "r");
	CHECK(tshark);
	while (count <= FRAMES && fgets(theirs[count], sizeof(theirs[count]), tshark))
		count++;
	if (pclose(tshark))
		FAIL("text2pcap or tshark failed, or is not installed");

	EQUAL(count, capture->count);
	for (i = 0; i < count; i++)
		SAME_TEXT(theirs[i], capture->ours[i]);
	printf("# %d frames\n", count);
}
