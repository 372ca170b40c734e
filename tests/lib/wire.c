// SPDX-License-Identifier: BSD-2-Clause
/*
 * The lines of a script that are about bytes on the wire, for the call above.
 *
 *   > BODY			a later request had this body
 *   >> FRAME			the same for a whole frame
 *   < BODY			the reply to that request
 *   ! BODY			no request had this body
 *   within MS			it took no longer than this
 *   answer BODY = BODY		from now on, this reply takes the place of the simulator's;
 *				with none after the sign, the simulator answers again
 *   overhear BYTES		another master's traffic arrives during the next call
 *   covered|written N|N-M...	">" has seen the simulator answer each of these commands or
 *				registers (for "written", a write), since the last such line
 *
 * A body is hex with optional spaces, and * and ? as in the shell. HART: the
 * command (in a reply, the response code) in decimal, a colon and the data.
 * 7911: from the command to the status. Modbus: from the function to the data.
 */

#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>

#include "unit/seal.h"
#include "virtual.h"

#define MAX_EXCHANGES	4096
#define MAX_ANSWERS	32
#define MAX_NUMBER	2048
#define PREAMBLE	0xff
#define PREAMBLES	5
#define STX		0x02
#define HART_LONG	0x80
#define HART_REPLY	0x04
#define MODBUS_READ	3

struct frame {
	size_t len;
	u8 bytes[LINE_SIZE / 2];
};

static struct exchange {
	struct frame request, reply;
	bool scripted;
} exchanges[MAX_EXCHANGES];

static struct { char request[LINE_SIZE], reply[LINE_SIZE]; } answers[MAX_ANSWERS];
static size_t exchange_count, cursor, answer_count;
static int64_t call_start;
static bool seen[2][MAX_NUMBER];

/* No script puts a Modbus device at address 2. */
static enum gaslink_core_protocol protocol_of(const struct frame *request)
{
	if (request->bytes[0] == PREAMBLE)
		return GL_PROTO_HART;

	return request->bytes[0] == STX ? GL_PROTO_7911 : GL_PROTO_MODBUS;
}

static const u8 *hart_delimiter(const struct frame *frame)
{
	const u8 *byte = frame->bytes;

	while (*byte == PREAMBLE)
		byte++;
	return byte;
}

static const u8 *hart_command(const struct frame *frame)
{
	return hart_delimiter(frame) + (*hart_delimiter(frame) & HART_LONG ? 6 : 2);
}

static const char *hex(char *text, const u8 *from, const u8 *end)
{
	for (char *at = text + strlen(text); from < end; at += 2)
		sprintf(at, "%02x", *from++);
	return text;
}

static const char *body(const struct exchange *exchange, const struct frame *frame)
{
	const u8 *command = hart_command(frame), *end = frame->bytes + frame->len;
	bool reply = frame == &exchange->reply;
	static char text[2 * LINE_SIZE];

	*text = '\0';
	if (!frame->len)
		return text;
	if (protocol_of(&exchange->request) != GL_PROTO_HART)
		return hex(text, frame->bytes + 1, end - 2);

	sprintf(text, "%u:", command[reply ? 2 : 0]);
	return hex(text, command + (reply ? 4 : 2), end - 1);
}

static bool fits(const char *pattern, const char *text)
{
	char plain[4 * LINE_SIZE], *out = plain;

	for (; *pattern; pattern++)
		if (*pattern != ' ')
			*out++ = (char)tolower(*pattern);
	*out = '\0';

	return !fnmatch(plain, text, 0);
}

static size_t build_reply(const struct frame *request, const char *text, u8 *reply)
{
	enum gaslink_core_protocol protocol = protocol_of(request);
	size_t head = hart_command(request) + 1 - hart_delimiter(request), len;
	char *data;

	reply[0] = request->bytes[0];
	if (protocol == GL_PROTO_MODBUS)
		return seal(protocol, reply, 1 + parse_hex(text, reply + 1, LINE_SIZE / 2));
	if (protocol == GL_PROTO_7911)
		return 1 + seal(protocol, reply + 1, parse_hex(text, reply + 1, LINE_SIZE / 2));

	memset(reply, PREAMBLE, PREAMBLES);
	reply += PREAMBLES;
	memcpy(reply, hart_delimiter(request), head);
	reply[0] |= HART_REPLY;
	reply[head + 1] = strtoul(text, &data, 10);
	reply[head + 2] = 0;
	len = 2 + parse_hex(data + 1, reply + head + 3, UINT8_MAX - 2);
	reply[head] = len;

	return PREAMBLES + seal(protocol, reply, head + 1 + len);
}

/* Of a long procedure, the first exchanges and the last one are kept. */
size_t wire_request(const u8 *bytes, size_t len, u8 *reply)
{
	struct exchange *exchange;

	exchange_count += exchange_count < MAX_EXCHANGES;
	exchange = &exchanges[exchange_count - 1];
	*exchange = (struct exchange) { .request.len = len };
	memcpy(exchange->request.bytes, bytes, len);

	for (size_t i = answer_count; i--;) {
		if (fits(answers[i].request, body(exchange, &exchange->request))) {
			exchange->scripted = *answers[i].reply;
			return exchange->scripted ?
			       build_reply(&exchange->request, answers[i].reply, reply) : 0;
		}
	}

	return 0;
}

void wire_reply(const u8 *bytes, size_t len)
{
	struct frame *reply = exchange_count ? &exchanges[exchange_count - 1].reply : NULL;

	if (reply && reply->len + len < sizeof(reply->bytes)) {
		memcpy(reply->bytes + reply->len, bytes, len);
		reply->len += len;
	}
}

static int64_t milliseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_BOOTTIME, &now);
	return now.tv_sec * 1000 + now.tv_nsec / NSEC_PER_MSEC;
}

void rig_new_call(void)
{
	call_start = milliseconds();
	exchange_count = 0;
	cursor = 0;
}

void wire_reset(void)
{
	answer_count = 0;
	rig_new_call();
}

/* It counts if the simulator carried it out. An Xgard Bright's registers count from 1. */
static void note(const struct exchange *exchange)
{
	const u8 *request = exchange->request.bytes, *reply = exchange->reply.bytes;
	unsigned int number = request[1];
	bool write = false;

	if (exchange->scripted || !exchange->reply.len)
		return;

	if (protocol_of(&exchange->request) == GL_PROTO_HART) {
		number = *hart_command(&exchange->request);
		if (!fits("[08]:*", body(exchange, &exchange->reply)))
			return;
	} else if (reply[1] != request[1]) {
		return;
	} else if (protocol_of(&exchange->request) == GL_PROTO_MODBUS) {
		number = (request[2] << 8 | request[3]) +
			 !strcmp(gaslink_dev_model(dev), "xgard-bright");
		write = request[1] != MODBUS_READ;
	}
	seen[write][number % MAX_NUMBER] = true;
}

static void expect_request(const char *pattern, bool whole)
{
	for (size_t i = cursor; i < exchange_count; i++) {
		const struct frame *frame = &exchanges[i].request;
		char text[LINE_SIZE] = "";

		if (fits(pattern, whole ? hex(text, frame->bytes, frame->bytes + frame->len) :
					  body(&exchanges[i], frame))) {
			note(&exchanges[i]);
			cursor = i + 1;
			return;
		}
	}

	fail("no such request among these:");
	for (size_t i = cursor; i < exchange_count && i < cursor + MAX_WORDS; i++)
		printf("#   %s\n", body(&exchanges[i], &exchanges[i].request));
}

static void expect_reply(const char *pattern)
{
	const char *text = cursor ? body(&exchanges[cursor - 1], &exchanges[cursor - 1].reply) : "";

	if (!fits(pattern, text))
		fail("the reply was %s", text);
}

static void expect_none(const char *pattern)
{
	if (exchange_count == MAX_EXCHANGES)
		fail("too many requests to tell");
	for (size_t i = 0; i < exchange_count; i++)
		if (fits(pattern, body(&exchanges[i], &exchanges[i].request)))
			fail("it sent %s", body(&exchanges[i], &exchanges[i].request));
}

static void expect_covered(const char *list, bool *numbers)
{
	for (char *end; *list; list = end) {
		unsigned long number = strtoul(list, &end, 0), last = number;

		if (end == list)
			return fail("not a number: %s", list);
		if (*end == '-')
			last = strtoul(end + 1, &end, 0);
		for (; number <= last; number++)
			if (!numbers[number % MAX_NUMBER])
				fail("%lu (0x%lx) has no vector", number, number);
	}
	memset(numbers, 0, MAX_NUMBER);
}

static void expect_within(long limit)
{
	long took = milliseconds() - call_start;

	if (took > limit)
		fail("it took %ld ms, with %zu requests", took, exchange_count);
}

static void add_answer(const char *text)
{
	int len = (int)strcspn(text, "=");

	if (answer_count == MAX_ANSWERS || !text[len])
		return fail("too many answers, or no =");

	snprintf(answers[answer_count].request, LINE_SIZE, "%.*s", len, text);
	snprintf(answers[answer_count++].reply, LINE_SIZE, "%s", text + len + 1);
}

bool rig_expect(const char *line)
{
	if (*line == '>')
		expect_request(line + strspn(line, ">"), line[1] == '>');
	else if (*line == '<')
		expect_reply(line + 1);
	else if (*line == '!')
		expect_none(line + 1);
	else if (!strncmp(line, "within ", 7))
		expect_within(strtol(line + 7, NULL, 10));
	else if (!strncmp(line, "answer ", 7))
		add_answer(line + 7);
	else if (!strncmp(line, "overhear ", 9))
		overhear(line + 9);
	else if (!strncmp(line, "covered ", 8) || !strncmp(line, "written ", 8))
		expect_covered(line + 8, seen[*line == 'w']);
	else
		return false;

	return true;
}
