// SPDX-License-Identifier: BSD-2-Clause
/* What all instruments share: power, time, counters, and the dispatch of requests. */

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "line.h"

#define FIRST_STEP_SECONDS	0.1
#define STEP_GROWTH		1.02

void sim_restart(struct instrument *inst)
{
	inst->uptime = 0;
	inst->warmup = inst->warmup_time;
	inst->restarts++;
	if (inst->model->restart)
		inst->model->restart(inst);
}

static void power_changed(struct instrument *inst)
{
	if (inst->power && !inst->powered)
		sim_restart(inst);
	inst->powered = inst->power;
}

static void state_changed(struct instrument *inst)
{
	inst->fault = inst->state == SIM_FAULT;
	inst->inhibit = inst->state == SIM_MAINTENANCE;
}

static void shorthand_changed(struct instrument *inst)
{
	if (inst->fault)
		inst->state = SIM_FAULT;
	else if (inst->inhibit)
		inst->state = SIM_MAINTENANCE;
	else if (inst->state != SIM_WARMING_UP)
		inst->state = SIM_OK;
}

#define COMMON(member, ...)	KEY(struct instrument, member, #member, __VA_ARGS__)

const struct key sim_common_keys[] = {
	{ COMMON(address, UINT, NULL, "HART polling address or Modbus address"), .max = 255 },
	{ COMMON(baud, UINT, "9600", "speed, in bit/s"), .min = 50, .max = 4000000 },
	{ COMMON(format, CHOICE, NULL, "character format"), .choices = SIM_FORMATS },
	{ COMMON(state, CHOICE, NULL, "state to force; ok forces none"),
	  .choices = "ok|warming-up|maintenance|fault", .changed = state_changed },
	{ COMMON(fault, FLAG, NULL, "1: short for state=fault"), .changed = shorthand_changed },
	{ COMMON(inhibit, FLAG, NULL, "1: short for state=maintenance"),
	  .changed = shorthand_changed },
	{ COMMON(power, FLAG, "1",
		 "0 switches the instrument off; 1 switches it on and starts the warm-up"),
	  .changed = power_changed },
	{ COMMON(mute, FLAG, NULL, "1: the instrument runs, but is disconnected from the line") },
	{ COMMON(turnaround, REAL, NULL,
		 "time from the end of a request to the start of the reply, in ms"), .max = 60000 },
	{ COMMON(warmup_time, REAL, NULL, "duration of the warm-up after power-on, in s"),
	  .max = INFINITY },
	{ COMMON(warmup, REAL, NULL, "remaining time of the warm-up, in s"), .max = INFINITY },
	{ COMMON(uptime, REAL, "86400", "time since power-on, in s"), .max = 1e9 },
	{ COMMON(requests, UINT, NULL,
		 "counts the host's requests; requests.N counts those with command N") },
	{ COMMON(writes, UINT, NULL, "counts the requests that were not reads") },
	{ KEY(struct instrument, writes, "changes", UINT, NULL, "another name for writes") },
	{ COMMON(violations, UINT, NULL,
		 "counts the requests that came sooner than the instrument allows") },
	{ COMMON(restarts, UINT, NULL, "counts the power cycles and resets") },
	{}
};

static void pass_time(struct instrument *inst, double elapsed)
{
	inst->clock += elapsed;
	if (!inst->powered)
		return;

	inst->uptime += elapsed;
	inst->warmup = inst->warmup > elapsed ? inst->warmup - elapsed : 0;
	if (inst->model->tick)
		inst->model->tick(inst, elapsed);
}

/*
 * A slow sensor's signal changes between requests, and a procedure must use the signal at the
 * moment that it ends. So time advances in steps, which grow so that a long idle time is cheap.
 */
void sim_update(struct gassim *sim, struct instrument *inst)
{
	double left = (double)(sim->now - inst->now) / NS_PER_SECOND * sim->keys.time_scale;
	double step = FIRST_STEP_SECONDS;

	inst->now = sim->now;
	inst->strict = sim->keys.strict;
	while (inst->lags && left > step) {
		pass_time(inst, step);
		left -= step;
		step *= STEP_GROWTH;
	}
	pass_time(inst, left);
}

/* NULL if the station has run out of counters. */
unsigned int *sim_tally(struct station *station, unsigned int name)
{
	size_t i;

	for (i = 0; i < station->tally_count; i++)
		if (station->tallies[i].name == name)
			return &station->tallies[i].count;
	if (i == MAX_TALLIES)
		return NULL;

	station->tallies[station->tally_count++].name = name;

	return &station->tallies[i].count;
}

static void count(struct gassim *sim, struct station *station, unsigned int name)
{
	unsigned int *counter = sim_tally(station, name);
	size_t i;

	if (counter)
		++*counter;

	for (i = 0; i < sim->deferred_count; i++)
		if (sim->deferred[i].station == station && sim->deferred[i].tally == name)
			sim->deferred[i].due = sim->now;
}

static void count_request(struct gassim *sim, struct station *station,
			  const struct request_info *info)
{
	const unsigned int most_registers = 125;
	unsigned int i;

	station->inst->requests++;
	count(sim, station, TALLY_ANY);
	count(sim, station, TALLY_REQUESTS + info->command);
	for (i = 0; info->reads_registers && i < info->registers && i < most_registers; i++)
		count(sim, station, TALLY_READS + (uint16_t)(info->first_register + i));
}

bool sim_can_talk(const struct instrument *inst)
{
	return inst->powered && !inst->mute;
}

/* A receiver looks at only the first stop bit, so their number need not agree. */
static bool settings_match(const struct gassim *sim, const struct instrument *inst)
{
	static const char parity[] = {
		[SIM_8N1] = 'N', [SIM_8N2] = 'N', [SIM_8E1] = 'E',
		[SIM_8O1] = 'O', [SIM_8E2] = 'E', [SIM_8O2] = 'O',
	};

	if (sim->keys.host_baud && sim->keys.host_baud != inst->baud)
		return false;

	return !sim->keys.host_format || parity[sim->keys.host_format - 1] == parity[inst->format];
}

void sim_load(struct transmission *to, const struct reply *reply)
{
	memcpy(to->bytes, reply->bytes, reply->len);
	to->len = reply->len;
}

static int refusal(const struct fault *fault)
{
	if (fault->code != FAULT_UNSET)
		return fault->code;
	if (fault->busy != FAULT_UNSET)
		return SIM_REFUSE_BUSY;

	return fault->empty != FAULT_UNSET ? SIM_REFUSE_EMPTY : 0;
}

/* The instrument handles the request and replies, and then its earlier state is restored. */
static bool request_without_effect(struct instrument *inst, const uint8_t *bytes, size_t len,
				   struct reply *reply)
{
	struct instrument *before = malloc(inst->model->size);
	bool addressed;

	if (!before)
		return false;

	memcpy(before, inst, inst->model->size);
	addressed = inst->model->request(inst, bytes, len, reply);
	before->writes = inst->writes;
	memcpy(inst, before, inst->model->size);
	free(before);

	return addressed;
}

/* Returns whether the request was addressed to this instrument. */
static bool pass_request(struct gassim *sim, struct instrument *inst, const uint8_t *bytes,
			 size_t len, const struct fault *fault)
{
	struct transmission sent = { .talker = TALKER_REPLY, .owner = inst };
	struct reply reply = { .delay = MS(inst->turnaround), .refuse = refusal(fault) };
	struct reply_edit edit = { fault->data.bytes, fault->data.len, fault->at, fault->length };
	int64_t delay;
	bool addressed;

	if (fault->data.len || fault->length != FAULT_UNSET)
		reply.edit = &edit;

	sim_update(sim, inst);
	if (fault->no_effect != FAULT_UNSET)
		addressed = request_without_effect(inst, bytes, len, &reply);
	else
		addressed = inst->model->request(inst, bytes, len, &reply);
	if (addressed)
		sim_update(sim, inst);
	if (!reply.len || fault->drop != FAULT_UNSET)
		return addressed;

	/* A fast line skips the turnaround, but not the duration of a zero or span. */
	delay = reply.delay - sim_earlier(reply.delay, MS(inst->turnaround));
	delay = (int64_t)((double)delay / sim->keys.time_scale);
	if (!sim->keys.fast)
		delay += sim_earlier(reply.delay, MS(inst->turnaround));
	if (fault->late != FAULT_UNSET)
		delay += MS(fault->late);

	sim_load(&sent, &reply);
	sim_damage(fault, reply.head, &sent);
	if (sim_transmit(sim, &sent, delay))
		sim->keys.replies++;

	return addressed;
}

static bool too_soon(const struct gassim *sim, int64_t quiet)
{
	/* Minus a microsecond, for the rounding of a character's time. */
	double needed = sim->protocol->silence * (double)sim_character_time(sim) - 1000;

	return sim->protocol->silence > 0 && !sim->keys.fast && (double)quiet < needed;
}

void sim_dispatch(struct gassim *sim, const uint8_t *bytes, size_t len, int64_t quiet,
		  enum talker from)
{
	struct request_info info = {};
	bool valid = !sim->protocol->inspect || sim->protocol->inspect(bytes, len, &info);
	bool counted = valid && from == TALKER_HOST;
	bool early = too_soon(sim, quiet);
	struct fault fault;
	size_t i;

	sim_log(sim, from, bytes, len, valid ? NULL : "bad check");
	sim->keys.bad_requests += !valid;
	sim->keys.short_silences += early;
	if (counted) {
		sim->keys.requests++;
		sim_hex(sim, bytes, len, sim->keys.last_request);
	}

	sim_pick_faults(sim, counted ? &info : NULL, &fault);
	if (fault.ignore != FAULT_UNSET || (early && sim->keys.strict))
		return;

	for (i = 0; i < sim->station_count; i++) {
		struct instrument *inst = sim->stations[i]->inst;

		if (!sim_can_talk(inst) || (from == TALKER_HOST && !settings_match(sim, inst)))
			continue;

		inst->quiet = quiet;
		if (pass_request(sim, inst, bytes, len, &fault) && counted) {
			inst->violations += early;
			count_request(sim, sim->stations[i], &info);
		}
	}
}
