// SPDX-License-Identifier: BSD-2-Clause
/* usage: host [TEST]; without one, lists them. */

#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "host.h"

struct host host;
static int failures;

void expect(bool holds, const char *file, int line, const char *what)
{
	if (holds)
		return;
	printf("%s:%d: %s\n", file, line, what);
	failures++;
}

void expect_text(const char *got, const char *wanted, const char *file, int line)
{
	char what[3 * HEARD_MAX + 512];

	snprintf(what, sizeof(what), "got '%s', wanted '%s'", got, wanted);
	expect(!strcmp(got, wanted), file, line, what);
}

void expect_number(double got, double wanted, const char *file, int line)
{
	char what[128];

	snprintf(what, sizeof(what), "got %.10g, wanted %.10g", got, wanted);
	expect(fabs(got - wanted) <= 0.00001 * (1 + fabs(wanted)), file, line, what);
}

const char *ctl(const char *command)
{
	const char *reply;

	if (gassim_control(host.sim, host.now, command, &reply))
		errx(1, "%s: %s", command, reply);

	return reply;
}

const char *refusal(const char *command)
{
	const char *reply;

	return gassim_control(host.sim, host.now, command, &reply) ? reply : "(accepted)";
}

void wait_ms(double ms)
{
	int64_t end = host.now + (int64_t)(ms * MS);
	struct gassim_byte byte;

	while (gassim_next(host.sim) <= end) {
		host.now = gassim_next(host.sim);
		while (gassim_read(host.sim, host.now, &byte, 1))
			if (host.heard_len < HEARD_MAX)
				host.heard[host.heard_len++] = byte;
	}
	host.now = end;
}

static size_t from_hex(const char *hex, uint8_t *bytes)
{
	size_t len = 0;

	for (; hex += strspn(hex, " "), *hex; hex += 2) {
		char digits[] = { hex[0], hex[1], '\0' };

		bytes[len++] = strtoul(digits, NULL, 16);
	}

	return len;
}

static void send_bytes(const uint8_t *bytes, size_t len)
{
	host.heard_len = 0;
	host.sent_at = host.now;
	gassim_write(host.sim, host.now, bytes, len);
}

void send_hex(const char *hex)
{
	uint8_t bytes[512] = {};

	send_bytes(bytes, from_hex(hex, bytes));
}

const char *heard_hex(void)
{
	static char text[2 * HEARD_MAX + 1];

	text[0] = '\0';
	for (size_t i = 0; i < host.heard_len; i++)
		sprintf(text + 2 * i, "%02X", host.heard[i].value);

	return text;
}

const char *raw(const char *hex)
{
	send_hex(hex);
	wait_ms(2000);

	return heard_hex();
}

const char *data_hex(size_t at, size_t len)
{
	static char text[2 * sizeof(host.data) + 1];

	text[0] = '\0';
	for (size_t i = 0; i < len && at + i < host.data_len; i++)
		sprintf(text + 2 * i, "%02X", host.data[at + i]);

	return text;
}

double float_at(size_t at)
{
	uint32_t bits = 0;
	float value;

	for (size_t i = 0; i < 4; i++)
		bits = bits << 8 | host.data[at + i];
	memcpy(&value, &bits, sizeof(value));

	return value;
}

static int take_reply(size_t address_len, int command)
{
	const struct gassim_byte *frame = host.heard, *count;
	uint8_t check = 0;

	host.data_len = 0;
	if (!host.heard_len)
		return SILENT;

	while (frame->value == 0xff)
		frame++;
	for (count = frame; count < host.heard + host.heard_len; count++)
		check ^= count->value;
	count = frame + address_len + 2;
	CHECK(!check && count[-1].value == command && count->value >= 2);
	CHECK(count + count->value + 2 == host.heard + host.heard_len);

	host.status = count[2].value;
	for (; host.data_len + 2 < count->value; host.data_len++)
		host.data[host.data_len] = count[3 + host.data_len].value;

	return count[1].value;
}

/* The line is fast, so that an exchange takes the instrument no time. */
void plug_in(const char *device)
{
	char command[256];

	snprintf(command, sizeof(command), "add %s; set line fast=1", device);
	ctl(command);
	raw("FFFFFFFFFF 02 80 00 00 82");
	NUMBER(take_reply(1, 0), 0);
	host.address[0] = 0x80 | (host.data[1] & 0x3f);
	host.address[1] = host.data[2];
	memcpy(host.address + 2, host.data + 9, 3);
}

int ask(int command, const char *hex)
{
	uint8_t frame[300] = { 0xff, 0xff, 0xff, 0xff, 0xff, 0x82 };
	size_t len = 13 + from_hex(hex, frame + 13);

	memcpy(frame + 6, host.address, 5);
	frame[11] = command;
	frame[12] = len - 13;
	for (size_t i = 5; i < len; i++)
		frame[len] ^= frame[i];
	send_bytes(frame, len + 1);
	wait_ms(0);

	return take_reply(5, command);
}

const char *data_of(int command, const char *hex)
{
	return ask(command, hex) ? "(refused)" : data_hex(0, sizeof(host.data));
}

static void keep_log(void *context, const char *text)
{
	size_t len = strlen(host.log);

	(void)context;
	snprintf(host.log + len, sizeof(host.log) - len, "%s\n", text);
}

int main(int argc, char **argv)
{
	const struct test *groups[] = {
		hart_tests, xgardiq_tests, ts4000h_tests, line_tests, sensor_tests, departure_tests,
		command_tests,
	};

	for (size_t i = 0; i < sizeof(groups) / sizeof(void *); i++) {
		for (const struct test *test = groups[i]; test->name; test++) {
			if (argc < 2)
				puts(test->name);
			if (argc < 2 || strcmp(argv[1], test->name) != 0)
				continue;

			host.sim = gassim_new();
			gassim_on_frame(host.sim, keep_log, NULL);
			test->run();
			gassim_free(host.sim);
			return failures != 0;
		}
	}

	return argc > 1;
}
