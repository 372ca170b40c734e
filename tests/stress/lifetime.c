// SPDX-License-Identifier: BSD-2-Clause
/*
 * usage: lifetime ROUNDS SEED
 *
 * A round sets the line up, wholly or in part, and upsets it, often from two
 * threads at once. The seed fixes these choices; the scheduler does the rest.
 * The kernel's checkers judge the outcome. This program sees that the races
 * take place, that no user is left waiting and that no value is false.
 */

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "stress.h"

/* Of the wait before an upset: long enough to reach into identification and probing. */
#define EARLY_US	150000
#define LATE_US		10000
#define RIVAL_US	5000
#define LOOK_US		10000

/* The rounds are shared out in these proportions. run-guest wires up the lines. */
static const struct scene {
	const struct instrument *instrument;
	enum wiring wiring;
	unsigned int percent;
} scenes[] = {
	{ &bright, PTY, 35 },
	{ &bench, PTY, 20 },
	{ &xgardiq, PTY, 10 },
	{ &bench, UART, 15 },
	{ &bright, USB, 10 },
	{ &xgardiq, BOARD, 10 },
};

/**
 * struct turn - one thread's part in a round
 * @upset: what it does, or NULL
 * @delay: how many microseconds it waits first
 * @gone: what it took away
 */
struct turn {
	const struct upset *upset;
	long delay;
	enum layer gone;
};

static unsigned short seed[3];
static unsigned long rounds, full_rounds;

static void *take_turn(void *data)
{
	struct turn *turn = data;

	usleep(turn->delay);
	turn->gone = upset_run(turn->upset);

	return NULL;
}

static void set_up(void)
{
	line_mend();
	if (!exists(PORT_DIR) && line_attach())
		bail_out("round %lu: cannot attach", rounds);
	if (!exists(text(RIG_BUS "/%s", line_instrument())) && line_add())
		bail_out("round %lu: cannot add the instrument", rounds);
}

/* An instrument whose driver was unbound stays so. A new one must be bound unasked. */
static void wait_for_users(bool unbound)
{
	int64_t deadline = now_ms() + RIG_PATIENCE_MS;
	const char *missing = "IIO device";

	if (unbound)
		line_bind();

	while (missing) {
		const char *dir = line_iio_dir();

		if (now_ms() > deadline)
			bail_out("round %lu: the %s of the %s never came", rounds, missing,
				 line.instrument->model);

		users_invite(dir);
		missing = dir ? users_missing() : "IIO device";
		if (missing)
			usleep(LOOK_US);
	}
	full_rounds++;
}

/* The events that follow race the upset. */
static void flip_gas(void)
{
	static bool high;

	high = !high;
	rig_sim(&line.rig, "set %s %s=%d", line.instrument->model, line.instrument->gas_key,
		high ? HIGH_GAS : LOW_GAS);
}

static void play_round(const struct upset *forced)
{
	bool full = nrand48(seed) % 2 || forced, alone = nrand48(seed) % 3 == 0 || forced;
	bool flip = nrand48(seed) % 2 && line.wiring == PTY && line.instrument->alarms;
	struct turn lead = { .upset = forced ?: upset_pick(seed, false) };
	struct turn rival = { .upset = alone ? NULL : upset_pick(seed, true) };
	bool kept = exists(text(RIG_BUS "/%s", line_instrument()));
	pthread_t thread;
	enum layer gone;

	lead.delay = nrand48(seed) % (full && !flip ? LATE_US : EARLY_US);
	rival.delay = labs(lead.delay + nrand48(seed) % (3L * RIVAL_US) - RIVAL_US);

	rounds++;
	set_up();
	if (full)
		wait_for_users(kept);
	if (full && flip)
		flip_gas();

	users_note();
	if (pthread_create(&thread, NULL, take_turn, &rival))
		bail_out("cannot start a thread");
	take_turn(&lead);
	pthread_join(thread, NULL);

	users_invite(NULL);
	gone = lead.gone > rival.gone ? lead.gone : rival.gone;
	if (!WAIT_FOR(!users_stuck(gone)))
		bail_out("round %lu: the %s is stuck after %s and %s", rounds, users_stuck(gone),
			 upset_name(lead.upset), upset_name(rival.upset));
}

static void play_scene(const struct scene *scene, unsigned long count)
{
	int64_t start = now_ms();

	if (!line_possible(scene->wiring))
		return;

	line_enter(scene->wiring, scene->instrument);

	/* Even a short run tries each upset on a line in full use. */
	for (unsigned long i = 0; i < count; i++)
		play_round(i < count / 2 ? NULL : upset_untried());

	if (!WAIT_FOR(users_dismiss()))
		bail_out("a user does not heed a signal");
	line_leave();
	printf("# %lu rounds with the %s took %.1f s\n", count, scene->instrument->model,
	       (now_ms() - start) / 1000.0);
}

int main(int argc, char **argv)
{
	unsigned long total, number;

	if (argc != 3) {
		fprintf(stderr, "usage: lifetime ROUNDS SEED\n");
		return EXIT_FAILURE;
	}

	total = strtoul(argv[1], NULL, 10);
	number = strtoul(argv[2], NULL, 10);
	seed[1] = number;
	seed[2] = number >> 16;
	setlinebuf(stdout);
	printf("# seed %lu\n", number);

	users_start();
	for (size_t i = 0; i < ARRAY_SIZE(scenes); i++)
		play_scene(&scenes[i], total * scenes[i].percent / 100);

	tap_result(full_rounds >= rounds / 3, "%lu rounds, %lu with every user at work", rounds,
		   full_rounds);
	upsets_report();
	users_report();

	return tap_done();
}
