// SPDX-License-Identifier: BSD-2-Clause
/* The "inject" command, and what its faults do to a reply. */

#include <string.h>

#include "line.h"

#define PREAMBLE	0xff

enum option_kind { BARE, NUMBER, HEX };

static const struct option {
	const char *name;
	size_t offset;
	enum option_kind kind;
	int min, max;
	bool selects;
} options[] = {
#define OPTION(member, ...)	{ #member, offsetof(struct fault, member), .kind = __VA_ARGS__ }
	OPTION(always, BARE, .selects = true),
	OPTION(count, NUMBER, 1, INT32_MAX, true),
	OPTION(skip, NUMBER, 0, INT32_MAX, true),
	OPTION(command, NUMBER, 0, 255, true),
	{ "register", offsetof(struct fault, wire_address), NUMBER, 0, 65535, true },
	OPTION(ignore, BARE),
	OPTION(drop, BARE),
	OPTION(busy, BARE),
	OPTION(empty, BARE),
	OPTION(code, NUMBER, 1, 255),
	OPTION(no_effect, BARE),
	OPTION(data, HEX),
	OPTION(at, NUMBER, 0, 255, true),
	OPTION(length, NUMBER, 0, 255),
	OPTION(late, NUMBER, 0, 600000),
	OPTION(cut_head, NUMBER, 1, SIM_FRAME_MAX),
	OPTION(cut_tail, NUMBER, 1, SIM_FRAME_MAX),
	OPTION(lose, NUMBER, -SIM_FRAME_MAX, SIM_FRAME_MAX),
	OPTION(flip, NUMBER, -SIM_FRAME_MAX, SIM_FRAME_MAX),
	OPTION(parity, BARE),
	OPTION(preambles, NUMBER, 0, 20),
	OPTION(false_start, BARE),
	OPTION(lead, HEX),
	OPTION(trail, HEX),
	OPTION(garbage, HEX),
};

static void *member(struct fault *fault, const struct option *option)
{
	return (char *)fault + option->offset;
}

static void clear(struct fault *fault)
{
	size_t i;

	memset(fault, 0, sizeof(*fault));
	for (i = 0; i < ARRAY_SIZE(options); i++)
		if (options[i].kind != HEX)
			*(int *)member(fault, &options[i]) = FAULT_UNSET;
}

static int parse_option(struct gassim *sim, const struct option *option, const char *text,
			void *value)
{
	struct junk *junk = value;
	int64_t number = 1;
	int len;

	if (option->kind == HEX) {
		len = text ? sim_parse_hex(text, junk->bytes, JUNK_MAX) : 0;
		if (len < 1)
			return sim_fail(sim, "%s=HEX takes 1 to %d bytes in hex, such as 01AB",
					option->name, JUNK_MAX);
		junk->len = len;
		return 0;
	}

	if (option->kind == BARE && text)
		return sim_fail(sim, "%s takes no value", option->name);
	if (option->kind == NUMBER &&
	    (!text || !sim_parse_integer(text, option->min, option->max, &number)))
		return sim_fail(sim, "%s=N takes a whole number from %d to %d, without a unit",
				option->name, option->min, option->max);
	*(int *)value = (int)number;

	return 0;
}

static int no_such_fault(struct gassim *sim, const char *name)
{
	size_t i;

	sim_fail(sim, "unknown fault '%s'; inject takes 'none', or some of", name);
	for (i = 0; i < ARRAY_SIZE(options); i++)
		sim_say(sim, " %s", options[i].name);

	return -1;
}

int sim_inject(struct gassim *sim, char **words, size_t count)
{
	const struct option *end = options + ARRAY_SIZE(options), *option;
	bool has_fault = false;
	struct fault fault;
	size_t i;

	if (count == 1 && !strcmp(words[0], "none")) {
		sim->fault_count = 0;
		return 0;
	}

	clear(&fault);
	for (i = 0; i < count; i++) {
		char *value = words[i], *name = strsep(&value, "=");

		for (option = options; option < end && strcmp(option->name, name) != 0; option++)
			;
		if (option == end)
			return no_such_fault(sim, name);
		if (parse_option(sim, option, value, member(&fault, option)))
			return -1;
		has_fault |= !option->selects;
	}

	if (!has_fault)
		return sim_fail(sim, "inject needs a fault, such as drop or late=100");
	if (sim->fault_count == MAX_FAULTS)
		return sim_fail(sim, "at most %d faults can be pending; 'inject none' cancels them",
				MAX_FAULTS);

	if (fault.at == FAULT_UNSET && fault.data.len)
		fault.at = 0;
	if (fault.count == FAULT_UNSET)
		fault.count = 1;
	sim->faults[sim->fault_count++] = fault;

	return 0;
}

static bool matches(const struct fault *fault, const struct request_info *info)
{
	if (fault->command != FAULT_UNSET && fault->command != (int)info->command)
		return false;

	return fault->wire_address == FAULT_UNSET ||
	       fault->wire_address - info->first_register < info->registers;
}

static void merge(struct fault *all, struct fault *one)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(options); i++) {
		void *from = member(one, &options[i]), *to = member(all, &options[i]);

		if (options[i].kind == HEX && ((struct junk *)from)->len)
			memcpy(to, from, sizeof(struct junk));
		else if (options[i].kind != HEX && *(int *)from != FAULT_UNSET)
			memcpy(to, from, sizeof(int));
	}
}

/* Gathers in @all every fault that matches this request; none without @info. */
void sim_pick_faults(struct gassim *sim, const struct request_info *info, struct fault *all)
{
	size_t i, kept = 0;

	clear(all);
	if (!info)
		return;

	for (i = 0; i < sim->fault_count; i++) {
		struct fault *fault = &sim->faults[i];
		bool hit = matches(fault, info);

		if (hit && fault->skip > 0) {
			fault->skip--;
		} else if (hit) {
			merge(all, fault);
			sim->keys.injected++;
			fault->count -= fault->always == FAULT_UNSET;
		}
		if (fault->count)
			sim->faults[kept++] = *fault;
	}
	sim->fault_count = kept;
}

static void cut(struct transmission *t, size_t at, size_t count)
{
	if (count > t->len - at)
		count = t->len - at;

	t->len -= count;
	memmove(t->bytes + at, t->bytes + at + count, t->len - at);
	memmove(t->flags + at, t->flags + at + count, t->len - at);
	t->damaged = true;
}

static void insert(struct transmission *t, size_t at, const uint8_t *bytes, size_t count,
		   uint8_t flags)
{
	memmove(t->bytes + at + count, t->bytes + at, t->len - at);
	memmove(t->flags + at + count, t->flags + at, t->len - at);
	memcpy(t->bytes + at, bytes, count);
	memset(t->flags + at, flags, count);
	t->len += count;
}

/* From the first byte after the preambles, or from the end if negative; limited to the frame. */
static size_t position(const struct transmission *t, size_t head, int offset)
{
	int64_t at = offset < 0 ? (int64_t)t->len + offset : (int64_t)head + offset;

	return sim_later(0, sim_earlier(at, (int64_t)t->len - 1));
}

void sim_damage(const struct fault *fault, size_t head, struct transmission *reply)
{
	static const uint8_t false_start[] = { PREAMBLE, PREAMBLE, 0x56, 0x25 };
	uint8_t preambles[JUNK_MAX];
	size_t len;

	if (fault->preambles != FAULT_UNSET && head) {
		cut(reply, 0, head);
		head = fault->preambles;
		memset(preambles, PREAMBLE, head);
		insert(reply, 0, preambles, head, 0);
		reply->damaged = false;
	}
	/* The same bit of two bytes, so that HART's check byte stays valid. */
	if (fault->parity != FAULT_UNSET) {
		for (int offset = -3; offset <= -2; offset++) {
			reply->bytes[position(reply, head, offset)] ^= 0x10;
			reply->flags[position(reply, head, offset)] |= GASSIM_PARITY_ERROR;
		}
		reply->damaged = true;
	}
	if (fault->flip != FAULT_UNSET) {
		reply->bytes[position(reply, head, fault->flip)] ^= 0x01;
		reply->damaged = true;
	}
	if (fault->lose != FAULT_UNSET)
		cut(reply, position(reply, head, fault->lose), 1);
	if (fault->cut_tail != FAULT_UNSET)
		cut(reply, sim_later(0, (int64_t)reply->len - fault->cut_tail), fault->cut_tail);
	if (fault->cut_head != FAULT_UNSET)
		cut(reply, 0, fault->cut_head);

	len = reply->len;
	if (fault->false_start != FAULT_UNSET)
		insert(reply, 0, false_start, sizeof(false_start), 0);
	insert(reply, 0, fault->lead.bytes, fault->lead.len, 0);
	reply->frame_at = reply->len - len;
	insert(reply, reply->len, fault->trail.bytes, fault->trail.len, 0);
	insert(reply, reply->len, fault->garbage.bytes, fault->garbage.len, GASSIM_FRAMING_ERROR);
}
