// SPDX-License-Identifier: BSD-2-Clause
/* Reads the text of a recording, also after a mail program or an editor has saved it. */

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../protocols/crestline.h"
#include "../protocols/hart.h"
#include "../protocols/modbus.h"
#include "recording.h"

#define MAGIC			"gaslink-recording"
#define UTF8_BOM		"\xef\xbb\xbf"
#define UTF8_NO_BREAK_SPACE	"\xc2\xa0"
#define NO_BREAK_SPACE		0xa0
#define DOS_END_OF_FILE		0x1a
#define BLANKS			" \t"
#define DIGITS			"0123456789"
#define MAX_SPEED		4000000
#define MIN_SPEED		50
#define MAX_TURNAROUND_MS	60000

/*
 * @words:	the rest of the line that is being read
 * @seen:	a bit for each of the header's keywords that has come
 * @frame:	takes the bytes that follow, or is NULL
 * @frame_line:	where it began
 * @awaiting:	the last request has no outcome yet
 */
struct parser {
	struct recording *recording;
	struct recording_error *error;
	unsigned int line;
	char *words;
	unsigned int seen;
	struct recorded_frame *frame;
	unsigned int frame_line;
	bool begun;
	bool awaiting;
	bool ended;
};

static __attribute__((format(printf, 2, 3))) bool refuse(struct parser *p, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(p->error->cause, sizeof(p->error->cause), format, args);
	va_end(args);
	p->error->line = p->line;

	/* It may quote the file. */
	for (char *c = p->error->cause; *c; c++)
		if (*c < ' ' || *c > '~')
			*c = '?';

	return false;
}

/* Converts UTF-16 in place. Only ASCII matters, so any character above 255 becomes '?'. */
static size_t from_utf16(char *text, size_t len)
{
	const uint8_t *in = (const uint8_t *)text;
	bool big_endian, marked;
	size_t count = 0;

	if (len < 2 || len % 2)
		return len;

	big_endian = !in[0] || in[0] == 0xfe;
	marked = in[big_endian] == 0xff && in[!big_endian] == 0xfe;
	if (!marked && in[!big_endian])
		return len;

	for (size_t i = marked ? 2 : 0; i < len; i += 2)
		text[count++] = in[i + !big_endian] ? '?' : text[i + big_endian];

	return count;
}

/* Leaves "\n" between the lines, and plain spaces. */
static size_t normalize(char *text, size_t len)
{
	size_t count = 0;

	text[len] = '\0';
	for (size_t i = 0; i < len; i++) {
		if (!strncmp(text + i, UTF8_BOM, strlen(UTF8_BOM)))
			i += strlen(UTF8_BOM) - 1;
		else if (!strncmp(text + i, UTF8_NO_BREAK_SPACE, strlen(UTF8_NO_BREAK_SPACE)))
			continue;
		else if ((uint8_t)text[i] == NO_BREAK_SPACE)
			text[count++] = ' ';
		else if (text[i] == '\r' && text[i + 1] != '\n' && text[i + 1] != '\r')
			text[count++] = '\n';
		else if (text[i] != '\r' && (text[i] != DOS_END_OF_FILE || i + 1 < len))
			text[count++] = text[i];
	}
	text[count] = '\0';

	return count;
}

static const char *next_word(struct parser *p)
{
	p->words += strspn(p->words, BLANKS);

	return *p->words ? strtok_r(p->words, BLANKS, &p->words) : "";
}

static bool take_number(struct parser *p, const char *name, unsigned int min, unsigned int max,
			unsigned int *number)
{
	const char *word = next_word(p);
	unsigned long long value = strtoull(word, NULL, 10);

	if (!*word || word[strspn(word, DIGITS)] || value < min || value > max)
		return refuse(p, "%s takes a whole number from %u to %u, not '%.32s'", name, min,
			      max, word);

	*number = value;
	return true;
}

static bool take_version(struct parser *p, const char *word)
{
	unsigned int version = 0;

	if (strcasecmp(word, MAGIC) != 0)
		return refuse(p, "not a recording of gasctl diagnose, which begins with '%s %d'",
			      MAGIC, RECORDING_VERSION);
	if (!take_number(p, MAGIC, 1, UINT16_MAX, &version))
		return false;
	if (version > RECORDING_VERSION)
		return refuse(p,
			      "the recording has version %u, and this gassim reads version %d; use a newer gassim",
			      version, RECORDING_VERSION);

	p->begun = true;
	return true;
}

static bool take_model(struct parser *p)
{
	const char *word = next_word(p);

	if (!*word || strlen(word) >= sizeof(p->recording->model))
		return refuse(p, "model takes a name of under %zu bytes",
			      sizeof(p->recording->model));

	for (size_t i = 0; word[i]; i++)
		p->recording->model[i] = word[i] > ' ' && word[i] <= '~' ? word[i] : '?';

	return true;
}

static bool take_protocol(struct parser *p)
{
	static const struct protocol *const protocols[] = {
		&sim_hart_protocol, &sim_crestline, &sim_modbus,
	};
	const char *word = next_word(p);

	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++)
		if (!strcasecmp(word, protocols[i]->name))
			p->recording->protocol = protocols[i];

	return p->recording->protocol ||
	       refuse(p, "protocol takes hart, 7911 or modbus, not '%.32s'", word);
}

static bool take_address(struct parser *p)
{
	const struct protocol *protocol = p->recording->protocol;

	if (!protocol)
		return refuse(p, "protocol must come before address");

	return take_number(p, "address", protocol->min_address, sim_recorded_max_address(protocol),
			   &p->recording->address);
}

static bool take_speed(struct parser *p)
{
	return take_number(p, "speed", MIN_SPEED, MAX_SPEED, &p->recording->speed);
}

static bool take_format(struct parser *p)
{
	const size_t step = sizeof("8N1");
	const char *word = next_word(p);

	for (size_t i = 0; i < sizeof(SIM_FORMATS) / step; i++) {
		if (strlen(word) == step - 1 &&
		    !strncasecmp(word, &SIM_FORMATS[i * step], step - 1)) {
			p->recording->format = i;
			return true;
		}
	}

	return refuse(p, "format takes %s, not '%.32s'", SIM_FORMATS, word);
}

static bool take_turnaround(struct parser *p)
{
	return take_number(p, "turnaround", 0, MAX_TURNAROUND_MS, &p->recording->turnaround);
}

static const struct {
	const char *name;
	bool (*take)(struct parser *p);
} header[] = {
	{ "model", take_model }, { "protocol", take_protocol }, { "address", take_address },
	{ "speed", take_speed }, { "format", take_format }, { "turnaround", take_turnaround },
};

static bool check_header(struct parser *p)
{
	for (size_t i = 0; i < ARRAY_SIZE(header); i++)
		if (!(p->seen & BIT(i)))
			return refuse(p, "the line '%s' is missing before this one",
				      header[i].name);

	return true;
}

static bool is_byte(const char *word)
{
	return isxdigit((uint8_t)word[0]) && isxdigit((uint8_t)word[1]) && !word[2];
}

static bool take_bytes(struct parser *p, const char *word)
{
	for (; *word; word = next_word(p)) {
		if (!is_byte(word))
			return refuse(p, "'%.32s' is not a byte of two hexadecimal digits", word);
		if (p->frame->len == SIM_FRAME_MAX)
			return refuse(p, "a frame has at most %d bytes", SIM_FRAME_MAX);

		p->frame->bytes[p->frame->len++] = strtoul(word, NULL, 16);
	}

	return true;
}

/* The time is not used. Its decimal point distinguishes it from a byte. */
static bool begin_frame(struct parser *p, struct recorded_frame *frame)
{
	const char *time = next_word(p);

	if (time[strspn(time, DIGITS ".,")] || !strpbrk(time, ".,"))
		return refuse(p, "a frame begins with a time such as 0.125, not '%.32s'", time);

	p->frame = frame;
	p->frame_line = p->line;

	return take_bytes(p, next_word(p));
}

static struct exchange *last_exchange(const struct parser *p)
{
	return &p->recording->exchanges[p->recording->count - 1];
}

static bool end_frame(struct parser *p)
{
	const struct protocol *protocol = p->recording->protocol;
	const struct recorded_frame *frame = p->frame;
	struct question question;

	p->frame = NULL;
	if (!frame)
		return true;

	if (p->awaiting ? sim_recorded_question(protocol, frame, &question) :
	    last_exchange(p)->outcome == OUTCOME_DAMAGED ? frame->len > 0 :
	    sim_recorded_reply_is_sound(protocol, frame))
		return true;

	p->line = p->frame_line;
	return refuse(p,
		      "this %s %s is incomplete or has a wrong checksum; bytes were changed or lost",
		      protocol->name, p->awaiting ? "request" : "reply");
}

static bool check_outcome(struct parser *p)
{
	return !p->awaiting ||
	       refuse(p,
		      "the request before this line has no reply; a 'reply', 'damaged' or 'silence' line must follow it");
}

static bool take_request(struct parser *p)
{
	if (!check_header(p) || !check_outcome(p))
		return false;
	if (p->recording->count == RECORDING_MAX_REQUESTS)
		return refuse(p, "a recording has at most %d requests", RECORDING_MAX_REQUESTS);

	p->recording->count++;
	p->awaiting = true;

	return begin_frame(p, &last_exchange(p)->request);
}

static bool take_outcome(struct parser *p, const char *word, enum outcome outcome)
{
	if (!p->awaiting)
		return refuse(p, "'%s' has no request before it", word);

	p->awaiting = false;
	last_exchange(p)->outcome = outcome;

	return outcome == OUTCOME_SILENCE || begin_frame(p, &last_exchange(p)->reply);
}

static bool take_end(struct parser *p)
{
	unsigned int count = 0;

	if (!check_header(p) || !check_outcome(p) ||
	    !take_number(p, "end", 0, RECORDING_MAX_REQUESTS, &count))
		return false;

	p->ended = true;
	return count == p->recording->count ||
	       refuse(p,
		      "the recording should have %u requests, but has %zu; lines were lost or added",
		      count, p->recording->count);
}

static bool take_keyword(struct parser *p, const char *word)
{
	static const char *const outcomes[] = {
		[OUTCOME_REPLY] = "reply", [OUTCOME_DAMAGED] = "damaged",
		[OUTCOME_SILENCE] = "silence",
	};

	if (!strcasecmp(word, "request"))
		return end_frame(p) && take_request(p);
	if (!strcasecmp(word, "end"))
		return end_frame(p) && take_end(p);
	for (size_t i = 0; i < ARRAY_SIZE(outcomes); i++)
		if (!strcasecmp(word, outcomes[i]))
			return end_frame(p) && take_outcome(p, outcomes[i], i);

	for (size_t i = 0; i < ARRAY_SIZE(header); i++) {
		if (strcasecmp(word, header[i].name) != 0)
			continue;
		if (p->seen & BIT(i))
			return refuse(p, "%s is given twice", header[i].name);

		p->seen |= BIT(i);
		return header[i].take(p);
	}

	return refuse(p, "'%.32s' is not a keyword of a recording; a comment begins with #", word);
}

static bool take_line(struct parser *p, char *line)
{
	const char *word;

	line[strcspn(line, "#")] = '\0';
	p->words = line;
	word = next_word(p);
	if (!*word)
		return true;
	if (p->ended)
		return refuse(p, "text follows the line 'end'; a file holds one recording");
	if (p->frame && is_byte(word))
		return take_bytes(p, word);
	if (!(p->begun ? take_keyword(p, word) : take_version(p, word)))
		return false;

	word = next_word(p);
	return !*word || refuse(p, "unexpected '%.32s' at the end of the line", word);
}

bool sim_parse_recording(char *text, size_t len, struct recording *recording,
			 struct recording_error *error)
{
	struct parser p = { .recording = recording, .error = error };
	const char *end = text + normalize(text, from_utf16(text, len));

	while (text < end) {
		char *line = text;

		text = memchr(line, '\n', end - line) ?: line + (end - line);
		*text++ = '\0';
		p.line++;
		if (line + strlen(line) + 1 != text)
			return refuse(&p, "not a recording of gasctl diagnose: this is not text");
		if (!take_line(&p, line))
			return false;
	}

	if (!p.begun)
		return refuse(&p, "not a recording of gasctl diagnose: the file is empty");

	return p.ended || refuse(&p,
				 "the recording is cut short: its last line, 'end', is missing");
}
