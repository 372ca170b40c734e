// SPDX-License-Identifier: BSD-2-Clause
/*
 * Plays a dialogue with the engine in virtual time, and reports each line that
 * does not hold. A line is a comment, a control command, or one of:
 *
 *   test TITLE                 start again with an empty line
 *   raw BYTES = BYTES          a request and its reply, which may be empty
 *   modbus BYTES = BYTES       the same, with each CRC added
 *   bench BYTES = BYTES        the same, with the 7911's STX and checksum added
 *   get ... = TEXT             a control command and its answer
 *   took MIN MAX               the ms from the last request's start to its reply's end
 *   wait SECONDS
 *   pause MS                   the silence before each request; 100 at first
 *   patience MS                how long a reply is waited for; 30000 at first
 *
 * BYTES are words of hex, 'text, and for the 7911 :FIELD of 2, 4 or 6 digits
 * and !STATUS. WORD*N repeats a word, and :49-fe counts through 8-bit fields.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "gassim.h"

#define MS		1000000LL
#define FRAME_MAX	1024

struct frame {
	uint8_t bytes[FRAME_MAX];
	size_t len;
};

static struct gassim *sim;
static int64_t now, pause_ns, patience, took;
static const char *path;
static unsigned int line_number, failures;

static void fail(const char *got, const char *wanted)
{
	printf("%s:%u:\n     got %s\n  wanted %s\n", path, line_number, got, wanted);
	failures++;
}

static void add(struct frame *frame, unsigned int byte)
{
	if (frame->len == FRAME_MAX)
		errx(2, "%s:%u: frame too long", path, line_number);
	frame->bytes[frame->len++] = byte;
}

static unsigned int digit(char c)
{
	static const char digits[] = "0123456789abcdef";
	const char *at = c ? strchr(digits, c) : NULL;

	if (!at)
		errx(2, "%s:%u: bad hex", path, line_number);
	return at - digits;
}

static void add_word(struct frame *frame, const char *word)
{
	size_t len = strlen(word);

	if (word[0] == '\'') {
		for (size_t i = 1; i < len; i++)
			add(frame, word[i]);
	} else if (word[0] == ':' && strchr(word, '-')) {
		long last = strtol(strchr(word, '-') + 1, NULL, 16);

		for (long value = strtol(word + 1, NULL, 16); value <= last; value++) {
			add(frame, 0x80 | value >> 4);
			add(frame, 0x80 | value % 16);
		}
	} else if (word[0] == ':') {
		for (size_t i = 1; i < len; i++)
			add(frame, (0x70 + 0x10 * (len / 2)) | digit(word[i]));
	} else if (word[0] == '!') {
		add(frame, 0xc0 | digit(word[1]));
		add(frame, 0xb0 | digit(word[2]));
	} else {
		for (size_t i = 0; i < len; i += 2)
			add(frame, digit(word[i]) << 4 | digit(word[i + 1]));
	}
}

static void add_crc(struct frame *frame)
{
	unsigned int crc = 0xffff;

	for (size_t bit = 0; bit < 8 * frame->len; bit++)
		crc = crc >> 1 ^ ((crc ^ frame->bytes[bit / 8] >> bit % 8) & 1) * 0xa001;
	add(frame, crc & 0xff);
	add(frame, crc >> 8);
}

static void add_checksum(struct frame *frame)
{
	unsigned int sum = 0;

	for (size_t i = 1; i < frame->len; i++)
		sum += frame->bytes[i];
	add(frame, 0xe0 | sum / 16 % 16);
	add(frame, 0xd0 | sum % 16);
}

static void build(struct frame *frame, const char *kind, char *words)
{
	bool bench = !strcmp(kind, "bench");

	frame->len = 0;
	if (!words[strspn(words, " ")])
		return;
	if (bench)
		add(frame, 0x02);
	for (char *word = strtok(words, " "); word; word = strtok(NULL, " ")) {
		char *star = strchr(word, '*');
		long count = star ? strtol(star + 1, NULL, 10) : 1;

		if (star)
			*star = '\0';
		while (count-- > 0)
			add_word(frame, word);
	}
	if (bench)
		add_checksum(frame);
	else if (!strcmp(kind, "modbus"))
		add_crc(frame);
}

static void to_hex(const struct frame *frame, char *text)
{
	*text = '\0';
	for (size_t i = 0; i < frame->len; i++)
		text += sprintf(text, "%02x ", frame->bytes[i]);
}

static void exchange(const char *kind, char *request, char *reply)
{
	char got_text[3 * FRAME_MAX + 1], wanted_text[3 * FRAME_MAX + 1];
	struct frame sent, wanted, got = { .len = 0 };
	struct gassim_byte byte;
	int64_t start;

	build(&sent, kind, request);
	build(&wanted, kind, reply);
	now += pause_ns;
	start = now;
	gassim_write(sim, now, sent.bytes, sent.len);
	while (gassim_next(sim) <= start + patience) {
		now = gassim_next(sim);
		while (gassim_read(sim, now, &byte, 1))
			add(&got, byte.value);
	}
	took = now - start;

	to_hex(&got, got_text);
	to_hex(&wanted, wanted_text);
	if (strcmp(got_text, wanted_text) != 0)
		fail(got_text, wanted_text);
}

static void control(const char *command, const char *wanted)
{
	const char *answer;

	if (gassim_control(sim, now, command, &answer))
		fail(answer, "no error");
	else if (wanted && strcmp(answer, wanted + strspn(wanted, " ")) != 0)
		fail(answer, wanted);
}

static void check_duration(const char *limits)
{
	char *rest, text[32];
	double min = strtod(limits, &rest), ms = (double)took / MS;

	snprintf(text, sizeof(text), "%g", ms);
	if (ms < min || ms > strtod(rest, NULL))
		fail(text, limits);
}

static void start_test(void)
{
	gassim_free(sim);
	sim = gassim_new();
	if (!sim)
		errx(2, "out of memory");
	now = 0;
	pause_ns = 100 * MS;
	patience = 30000 * MS;
}

static void play(char *line)
{
	char *equals = strstr(line, " ="), *wanted = equals ? equals + 2 : NULL;
	char *rest = strchrnul(line, ' ');
	char verb[16];

	if (equals)
		*equals = '\0';
	snprintf(verb, sizeof(verb), "%.*s", (int)(rest - line), line);

	if (!strcmp(verb, "test"))
		start_test();
	else if (!strcmp(verb, "wait"))
		now += strtod(rest, NULL) * 1000 * MS;
	else if (!strcmp(verb, "pause"))
		pause_ns = strtod(rest, NULL) * MS;
	else if (!strcmp(verb, "patience"))
		patience = strtod(rest, NULL) * MS;
	else if (!strcmp(verb, "took"))
		check_duration(rest);
	else if (wanted && strcmp(verb, "get") != 0)
		exchange(verb, rest, wanted);
	else
		control(line, wanted);
}

/* usage: dialogue FILE TITLE */
int main(int argc, char **argv)
{
	bool chosen = false, found = false;
	char line[512];
	FILE *file;

	if (argc != 3)
		errx(2, "usage: dialogue FILE TITLE");
	path = argv[1];
	file = fopen(path, "r");
	if (!file)
		err(2, "%s", path);
	while (fgets(line, sizeof(line), file)) {
		line_number++;
		line[strcspn(line, "\n")] = '\0';
		if (!strncmp(line, "test ", 5))
			chosen = !strcmp(line + 5, argv[2]);
		found |= chosen;
		if (chosen && line[0] && line[0] != '#')
			play(line);
	}
	fclose(file);
	gassim_free(sim);
	if (!found)
		errx(2, "%s has no test '%s'", path, argv[2]);
	return failures != 0;
}
