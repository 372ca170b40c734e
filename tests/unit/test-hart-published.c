// SPDX-License-Identifier: BSD-2-Clause
/*
 * Frames that others have published, from the file that $GASLINK_HART_FRAMES
 * names. After a line of headings, each line has, between tabs: a name;
 * request, response or burst; the bytes in hex; their meaning, as facts between
 * semicolons; a source; and ok or BAD.
 */

#include "script.h"

enum column { NAME, DIRECTION, HEX, MEANING, SOURCE, VERDICT, COLUMNS };

struct published {
	char *column[COLUMNS];
	u8 bytes[SCRIPT_BYTES];
	size_t len;
	size_t start;		/* of the delimiter */
	bool sound;
};

/* Returns whether it had a use for the frame. */
typedef bool (*visitor)(const struct published *p);

static void close_file(void *file)
{
	if (*(FILE **)file)
		fclose(*(FILE **)file);
}

static void visit_frames(visitor visit)
{
	const char *path = getenv("GASLINK_HART_FRAMES");
	FILE **file = test_alloc(sizeof(FILE *), close_file);
	char line[4096];
	int count = 0;

	if (!path)
		test_skip("GASLINK_HART_FRAMES is not set");
	*file = fopen(path, "r");
	if (!*file || !fgets(line, sizeof(line), *file))
		FAIL("cannot read %s", path);

	while (fgets(line, sizeof(line), *file)) {
		struct published p = { .bytes = { 0xff, 0xff } };
		char *rest = line;
		int i;

		for (i = 0; i < COLUMNS; i++)
			p.column[i] = strsep(&rest, "\t\n");
		CHECK(p.column[VERDICT] && strlen(p.column[HEX]) < SCRIPT_BYTES);
		test_case("%s", p.column[NAME]);
		p.column[MEANING][strcspn(p.column[MEANING], "|")] = '\0';
		p.sound = !strcmp(p.column[VERDICT], "ok");

		/* HART-IP has no preambles. */
		p.len = strncmp(p.column[HEX], "FF", 2) ? 2 : 0;
		p.len += from_hex(p.column[HEX], p.bytes + p.len);
		while (p.bytes[p.start] == 0xff)
			p.start++;
		count += visit(&p);
	}
	CHECK(count);
	printf("# %d frames\n", count);
}

/* The number after @key in the meaning, or -1. */
static long long fact(const struct published *p, const char *key, int base)
{
	const char *found = strstr(p->column[MEANING], key);

	return found ? strtoll(found + strlen(key), NULL, base) : -1;
}

/* The request that a frame is, or answers, going by its stated meaning. */
static struct gaslink_xfer request_of(const struct published *p)
{
	struct gaslink_xfer xfer = { .command = fact(p, "; cmd ", 10), .preambles = 5 };
	const char *unique = strstr(p->column[MEANING], "; long ");

	if (unique) {
		xfer.flags = GASLINK_XFER_LONG;
		EQUAL(from_hex(unique + strlen("; long "), xfer.unique), 5);
	} else {
		xfer.address = fact(p, "; poll ", 10);
	}

	return xfer;
}

static bool is_primary(const struct published *p)
{
	return strstr(p->column[MEANING], "; primary");
}

static bool is_a(const struct published *p, const char *direction)
{
	return !strcmp(p->column[DIRECTION], direction);
}

static bool decodes(const struct published *p)
{
	struct gaslink_hart_deframer d = {};
	struct gaslink_xfer xfer = request_of(p);
	struct gaslink_hart_frame frame = {};
	int frames = 0;
	size_t i;

	for (i = 0; i < p->len; i++) {
		if (gaslink_hart_push(&d, p->bytes[i], false) != GL_PUSH_FRAME)
			continue;
		gaslink_hart_parse(d.buf, &frame);
		frames++;
	}
	EQUAL(frames, p->sound);
	if (!p->sound)
		return true;

	EQUAL(frame.type, is_a(p, "request") ? 2 : is_a(p, "response") ? 6 : 1);
	EQUAL(frame.primary, is_primary(p));
	EQUAL(frame.bursting, !!strstr(p->column[MEANING], "; burst bit"));
	EQUAL(frame.command, xfer.command);
	EQUAL(frame.count, fact(p, "; count ", 10));
	EQUAL(frame.address_len, xfer.flags ? 5 : 1);
	CHECK(!memcmp(frame.address, xfer.flags ? xfer.unique : &xfer.address, frame.address_len));

	return true;
}

TEST(published_frames_decode_and_bad_ones_do_not)
{
	visit_frames(decodes);
}

static bool encodes(const struct published *p)
{
	struct gaslink_xfer xfer = request_of(p);
	u8 frame[GL_HART_MAX_FRAME];
	size_t len;

	if (!p->sound || !is_a(p, "request"))
		return false;

	xfer.len = fact(p, "; count ", 10);
	memcpy(xfer.data, p->bytes + p->len - 1 - xfer.len, xfer.len);
	len = gaslink_hart_encode(&xfer, is_primary(p), frame);
	EQUAL(len, p->len - p->start);
	CHECK(!memcmp(frame, p->bytes + p->start, len));

	return true;
}

TEST(published_requests_are_reproduced)
{
	visit_frames(encodes);
}

static void check_identity(const struct published *p, const struct gaslink_xfer *xfer)
{
	struct gaslink_hart_identity id;
	long long type = fact(p, "; expanded type ", 0);

	if (type < 0)
		type = fact(p, "; mfr ", 10) * 256 + fact(p, "; type ", 10);

	EQUAL(gaslink_hart_identity(xfer, &id), 0);
	EQUAL(id.type, type);
	EQUAL(id.id, fact(p, "; id ", 0));
	EQUAL(id.revision, fact(p, "; HART ", 10));
	EQUAL(id.software, fact(p, "; sw ", 10));
	EQUAL(id.preambles, max_t(s64, 5, fact(p, "; req preambles ", 10)));
	EQUAL(id.changes, max_t(s64, 0, fact(p, "; cfg counter ", 10)));
	EQUAL(get_unaligned_be16(id.unique), type & 0x3fff);
	EQUAL(get_unaligned_be32(id.unique + 1) & 0xffffff, id.id);
}

static void check_answer(const struct published *p, const struct gaslink_xfer *xfer, int result)
{
	size_t data = p->start + (xfer->flags & GASLINK_XFER_LONG ? 10 : 6);

	if (!p->sound) {
		EQUAL(result, -EBADMSG);
	} else if (fact(p, "; comm error ", 0) >= 0) {
		EQUAL(result, -ECOMM);
	} else {
		EQUAL(result, 0);
		EQUAL(xfer->code, fact(p, "; rc ", 10));
		EQUAL(xfer->status, fact(p, "; status ", 0));
		EQUAL(xfer->reply_len, fact(p, "; count ", 10) - 2);
		CHECK(!memcmp(xfer->reply, p->bytes + data, xfer->reply_len));
		if (!xfer->command)
			check_identity(p, xfer);
	}
}

static bool passes_the_link(const struct published *p)
{
	struct gaslink_xfer xfer = request_of(p);
	char head[SCRIPT_BYTES * 2];
	size_t split;

	if (is_a(p, "request"))
		return false;

	for (split = 1; split < p->len; split++) {
		struct script *s = script_new(&dialect_hart);
		const char *tail;

		test_case("%s, split at %zu", p->column[NAME], split);
		LINK(s)->secondary = !is_primary(p);
		snprintf(head, sizeof(head), "%s +33 ", to_hex(p->bytes, split));
		tail = to_hex(p->bytes + split, p->len - split);
		if (is_a(p, "burst")) {
			xfer.flags |= GASLINK_XFER_BURST;
			strncat(head, tail, sizeof(head) - strlen(head) - 1);
			interject(s, head);
		} else {
			answer(s, "%s%s", head, tail);
		}
		check_answer(p, &s->xfer, ask(s, &xfer));
	}

	return true;
}

TEST(published_replies_pass_the_link_at_every_split)
{
	visit_frames(passes_the_link);
}
