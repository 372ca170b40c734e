// SPDX-License-Identifier: BSD-2-Clause
/* Senders on a HART loop that need no request: a device in burst mode, and a second master. */

#include "../protocols/hart.h"
#include "line.h"

/* In character times */
#define REACTION		1
#define LINK_GRANT		8
#define LINK_QUIET_PRIMARY	33
#define LINK_QUIET_SECONDARY	41

#define HANDHELD_PREAMBLES	20

static bool handheld_is_primary(const struct gassim *sim)
{
	return sim->keys.handheld == HANDHELD_PRIMARY;
}

void sim_loop_heard(struct gassim *sim, const struct transmission *ended)
{
	const uint8_t *bytes = ended->bytes + ended->frame_at;
	struct hart_frame frame;

	sim->turn.heard = HEARD_OTHER;
	if (sim->protocol != &sim_hart_protocol || ended->damaged ||
	    sim_hart_parse(bytes, ended->len - ended->frame_at, &frame) <= 0)
		return;

	if (ended->talker == TALKER_HANDHELD) {
		sim->keys.handheld_requests++;
		sim_dispatch(sim, ended->bytes, ended->len, 0, TALKER_HANDHELD);
		return;
	}

	sim->turn.heard = ended->talker == TALKER_BURST ? HEARD_BURST : HEARD_REPLY;
	sim->turn.primary = frame.address[0] & HART_PRIMARY;
	sim->turn.burst_mode = frame.address[0] & HART_BURST_MODE;
	if (sim->keys.handheld && ended->talker == TALKER_REPLY &&
	    sim->turn.primary == handheld_is_primary(sim))
		sim->keys.handheld_replies++;
}

static struct hart_device *bursting_device(const struct gassim *sim)
{
	size_t i;

	for (i = 0; i < sim->station_count; i++) {
		struct hart_device *dev = to_hart(sim->stations[i]->inst);

		if (dev->burst && sim_can_talk(&dev->inst))
			return dev;
	}

	return NULL;
}

static int64_t after_silence(const struct gassim *sim, int characters)
{
	return sim->last_byte + characters * sim_character_time(sim);
}

static int64_t burst_due(const struct gassim *sim)
{
	static const int waits[] = {
		[HEARD_OTHER] = LINK_QUIET_PRIMARY,
		[HEARD_REPLY] = REACTION,
		[HEARD_BURST] = LINK_GRANT,
	};
	const struct hart_device *dev = bursting_device(sim);
	double booting;

	if (!dev)
		return GASSIM_NEVER;

	booting = (dev->boot_time - dev->inst.uptime) / sim->keys.time_scale;

	return sim_later(after_silence(sim, waits[sim->turn.heard]),
			 booting > 0 ? dev->inst.now + MS(booting * 1000) : 0);
}

static int64_t handheld_due(const struct gassim *sim)
{
	const struct turn *turn = &sim->turn;
	bool primary = handheld_is_primary(sim);
	bool has_token = turn->primary != primary &&
			 (turn->heard == HEARD_BURST ||
			  (turn->heard == HEARD_REPLY && !turn->burst_mode));

	if (!sim->keys.handheld)
		return GASSIM_NEVER;

	if (has_token && turn->handheld_ready <= after_silence(sim, REACTION) &&
	    sim->now <= after_silence(sim, REACTION))
		return after_silence(sim, REACTION);

	return sim_later(turn->handheld_ready,
			 after_silence(sim, primary ? LINK_QUIET_PRIMARY : LINK_QUIET_SECONDARY));
}

int64_t sim_loop_next(const struct gassim *sim)
{
	if (sim->protocol != &sim_hart_protocol || !sim->station_count ||
	    sim->transmission_count || sim->from_host.count)
		return GASSIM_NEVER;

	return sim_earlier(burst_due(sim), handheld_due(sim));
}

void sim_loop_run(struct gassim *sim)
{
	struct transmission sent = {};
	struct reply frame = {};

	if (burst_due(sim) <= handheld_due(sim)) {
		struct hart_device *dev = bursting_device(sim);

		sim_update(sim, &dev->inst);
		sim_hart_burst(dev, sim->turn.next_burst_primary, &frame);
		sim->turn.next_burst_primary = !sim->turn.next_burst_primary;
		sim->keys.bursts++;
		sent.talker = TALKER_BURST;
		sent.owner = &dev->inst;
	} else {
		uint8_t address = sim->stations[0]->inst->address;
		struct hart_frame identify = {
			.type = HART_STX, .address = &address, .address_len = 1,
		};

		if (handheld_is_primary(sim))
			address |= HART_PRIMARY;
		sim_hart_build(&identify, HANDHELD_PREAMBLES, &frame);
		sim->turn.handheld_ready = sim->now + MS(sim->keys.handheld_interval);
		sent.talker = TALKER_HANDHELD;
	}

	sim_load(&sent, &frame);
	/* A command that has no answer still uses up its turn. */
	if (!sim_transmit(sim, &sent, 0))
		sim->last_byte = sim->now;
}
