// SPDX-License-Identifier: BSD-2-Clause
/*
 * How many damaged gas replies does a protocol's own check miss, and how many
 * of them does the link still deliver with wrong contents?
 */

#include "soak.h"
#include "unit/seal.h"

#define TRIALS		50000

/**
 * struct damage - what is done to a reply, after its preambles or STX
 * @name: for the table
 * @bits: so many different bits are flipped
 * @bytes: so many neighbouring bytes are replaced at random
 * @lost: so many neighbouring bytes are lost
 * @junk: a random byte follows the reply
 */
static const struct damage {
	const char *name;
	int bits, bytes, lost;
	bool junk;
} damages[] = {
	{ "1 bit", .bits = 1 },
	{ "2 bits", .bits = 2 },
	{ "3 bits", .bits = 3 },
	{ "4 bits", .bits = 4 },
	{ "3 bytes in a row", .bytes = 3 },
	{ "1 byte lost", .lost = 1 },
	{ "2 bytes lost", .lost = 2 },
	{ "1 lost, junk after", .lost = 1, .junk = true },
};

struct trial {
	struct queue queue;
	u64 seed;
	struct reply sent, got;
	bool bad[SOAK_FRAME];
	bool parity;
};

struct misses {
	int check, link, parity;
};

static void spoil(struct trial *t, const struct damage *damage)
{
	struct reply *got = &t->got;
	size_t span = got->len - got->covered;
	size_t at = got->covered + random_below(&t->seed, span + 1 - damage->bytes - damage->lost);
	int i;

	memset(t->bad, 0, sizeof(t->bad));
	for (i = 0; i < damage->bits;) {
		size_t byte = got->covered + random_below(&t->seed, span);
		u8 bit = BIT(random_below(&t->seed, 8));

		if ((got->wire[byte] ^ t->sent.wire[byte]) & bit)
			continue;
		got->wire[byte] ^= bit;
		t->bad[byte] ^= true;
		i++;
	}
	for (i = 0; i < damage->bytes; i++) {
		got->wire[at + i] ^= 1 + random_below(&t->seed, 255);
		t->bad[at + i] = random_below(&t->seed, 2);
	}

	got->len -= damage->lost;
	memmove(got->wire + at, got->wire + at + damage->lost, got->len - at);
	if (damage->junk) {
		t->bad[got->len] = random_below(&t->seed, 2);
		got->wire[got->len++] = random_u32(&t->seed);
	}
}

static bool check_misses(const struct trial *t, enum gaslink_core_protocol protocol)
{
	size_t span = t->got.len - t->got.covered;
	const u8 *got = t->got.wire + t->got.covered;
	u8 sealed[SOAK_FRAME];

	memcpy(sealed, got, span);
	seal(protocol, sealed, span - (protocol == GL_PROTO_HART ? 1 : 2));

	return !memcmp(sealed, got, span) &&
	       (t->got.len != t->sent.len || memcmp(t->got.wire, t->sent.wire, t->got.len) != 0);
}

static void far_send(struct line *line)
{
	struct trial *t = (struct trial *)far_end(line, struct queue);
	size_t i;

	for (i = 0; i < t->got.len; i++)
		queue_add(&t->queue, line->now + GL_MS(200), t->got.wire[i],
			  t->parity && t->bad[i]);
}

/* A model refuses a reply that is an error or too short, so those do not count. */
static bool link_misses(struct trial *t, enum gaslink_core_protocol protocol,
			struct gaslink_xfer *xfer, bool parity)
{
	queue_open(&t->queue, protocol, far_send);
	t->parity = parity;

	return !line_exchange(&t->queue.line, xfer) && !soak_delivered(&t->sent, xfer) &&
	       !gaslink_hart_is_error(xfer->code) && xfer->reply_len >= t->sent.data_len;
}

static struct misses measure(struct trial *t, enum gaslink_core_protocol protocol,
			     const struct damage *damage)
{
	struct gaslink_xfer xfer = {};
	u8 request[GL_MAX_REQUEST];
	struct misses misses = {};
	int i;

	soak_request(protocol, 0, &t->seed, &xfer);
	xfer.flags |= GASLINK_XFER_ONCE;
	t->got.len = 0;
	link_misses(t, protocol, &xfer, false);
	memcpy(request, t->queue.line.link.tx, sizeof(request));

	for (i = 0; i < TRIALS; i++) {
		soak_reply(protocol, request, &t->seed, &t->sent);
		t->got = t->sent;
		spoil(t, damage);
		misses.check += check_misses(t, protocol);
		if (link_misses(t, protocol, &xfer, false)) {
			misses.link++;
			misses.parity += link_misses(t, protocol, &xfer, protocol == GL_PROTO_HART);
		}
	}

	return misses;
}

/* Returns the totals. No flip of one bit, and no lost byte, may ever get through. */
static struct misses survey(enum gaslink_core_protocol protocol)
{
	struct trial *t = test_alloc(sizeof(*t), NULL);
	const struct damage *damage;
	struct misses total = {};

	t->seed = soak_seed();
	printf("# of %d each      check alone  with tags, lengths  and parity\n", TRIALS);
	for (damage = damages; damage < damages + ARRAY_SIZE(damages); damage++) {
		struct misses misses = measure(t, protocol, damage);

		printf("# %-18s %11d %19d %11d\n", damage->name, misses.check, misses.link,
		       misses.parity);
		if (damage->bits == 1 || (damage->lost && !damage->junk))
			EQUAL(misses.link, 0);
		if (damage->bits && damage->bits < 4 && protocol != GL_PROTO_7911)
			EQUAL(misses.parity, 0);
		total.check += misses.check;
		total.link += misses.link;
		total.parity += misses.parity;
	}
	printf("# %-18s %11d %19d %11d\n", "all", total.check, total.link, total.parity);

	return total;
}

TEST(unseen_damage_hart)
{
	struct misses misses = survey(GL_PROTO_HART);

	CHECK(misses.parity < misses.check / 10);
}

TEST(unseen_damage_7911)
{
	struct misses misses = survey(GL_PROTO_7911);

	CHECK(misses.link < misses.check / 2);
}

TEST(unseen_damage_modbus)
{
	WITHIN(survey(GL_PROTO_MODBUS).link, 0, ARRAY_SIZE(damages) * TRIALS / 20000);
}
