// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Checks the gas value against the instrument's other values (its loop current,
 * or a second form of the gas) and against the physical range.
 *
 * Gas can change between two replies, so a sample with a mismatch is first
 * repeated. If the mismatch persists, the gas is withheld and alarms stay set.
 */

#include "model.h"

/* A mismatch is confirmed after this long, or on a fast line after this many samples. */
#define CONFIRM_MS		2000
#define CONFIRM_SAMPLES		16
/* It is confirmed earlier if the last good sample would turn offline within this time. */
#define BEFORE_OFFLINE_MS	2000

/* 110 % and -10 % by volume, in parts per billion */
#define MAX_PPB			1100000000
#define MIN_PPB			(-100000000)
/* A zero does not drift by more than the range divided by this. */
#define DRIFT_FRACTION		4

/* The loop current, in nanoamperes */
#define LOOP_ZERO		4000000
#define LOOP_SPAN		16000000
#define LOOP_OPEN		100000

/* In thousandths of the output's span */
#define FULL			1000
#define SLACK			100
#define OXYGEN_SLACK		150
/* NAMUR NE 43: 3.6 mA and less signals a failure. */
#define FAILURE			(-25)
#define FAILURE_SLACK		20
/* A multidrop loop is parked this close to 4 mA. */
#define PARKED			10
#define NOISE			5

/* Is @value above @factor times @other, plus @slack? A negative @other counts as 0. */
bool gaslink_crosscheck_exceeds(s64 value, s64 other, unsigned int factor, s64 slack)
{
	return value > max_t(s64, other, 0) * factor + slack;
}

/* For a model: another value of this sample clearly disagrees with the gas. */
void gaslink_crosscheck_fail(struct gaslink_meter *m)
{
	m->check.mismatch = true;
}

/*
 * Withholds a physically impossible gas value, and flags one that is above the
 * range. @range is in counts, or 0 if it is not known.
 */
void gaslink_crosscheck_range(struct gaslink_meter *m, unsigned int chan, s32 range)
{
	const struct gaslink_core_value *value = &m->next.value[chan];
	bool by_volume = m->draft.chan[chan].kind == GL_CONCENTRATION;

	if (value->error)
		return;

	if ((by_volume && (value->counts > MAX_PPB || value->counts < MIN_PPB)) ||
	    (range && value->counts < -range / DRIFT_FRACTION))
		gaslink_meter_reject(m, chan);
	else if (range && value->counts > range)
		m->next.common |= BIT(GL_OVER_RANGE);
}

/*
 * The current is a mismatch only if it indicates more danger than the gas value.
 * A multidrop loop, a saturated output or a wider output range indicates less.
 */
static bool check_current_differs(const struct gaslink_meter *m,
				  const struct gaslink_output *output, s32 gas, s32 range)
{
	const struct gaslink_core_value *value = &m->next.value[output->chan];
	s32 share = (max_t(s32, value->counts, 0) - LOOP_ZERO) / (LOOP_SPAN / FULL);
	/* If the range is unknown, any gas above zero may be full scale. */
	s64 step = range ?: 1, by_gas = (s64)gas * FULL, by_current = share * step;

	if (value->error || m->next.value[0].error)
		return false;

	/* An output that is not wired reads 0 mA, which must not hide a gas reading. */
	if (value->counts < LOOP_OPEN && by_gas > FAILURE_SLACK * step)
		return false;
	if (share <= FAILURE)
		return by_current < min_t(s64, by_gas, 0) * output->narrowest -
				    FAILURE_SLACK * step;
	if (m->draft.chan[0].substance == GL_O2 && range && share > PARKED &&
	    by_current < min_t(s64, by_gas, FULL * step) - OXYGEN_SLACK * step)
		return true;

	return gaslink_crosscheck_exceeds(by_current, by_gas, output->narrowest, SLACK * step);
}

/**
 * gaslink_crosscheck_current() - compare the loop current with the gas
 * @m: the meter, whose last reply this may replace
 * @output: how the current follows the gas
 * @gas: in any unit, counted from the level that gives 4 mA
 * @range: in the same unit; 0 if not known
 * @held: the instrument says that the output is not following the gas
 */
void gaslink_crosscheck_current(struct gaslink_meter *m, const struct gaslink_output *output,
				s32 gas, s32 range, bool held)
{
	const struct gaslink_core_value *loop = &m->next.value[output->chan];
	struct gaslink_crosscheck *check = &m->check;
	s64 change = max_t(s64, (s64)gas - check->gas, (s64)check->gas - gas);

	/* A current from an earlier poll may only be out of date. */
	if (!held && output->task && loop->time < m->next.value[0].time &&
	    check_current_differs(m, output, gas, range))
		gaslink_meter_run_now(m, output->task);

	if (held || !check_current_differs(m, output, gas, range)) {
		check->lagging_since = 0;
		return;
	}

	/* After a good sample, and while the gas changes, the current may only be lagging. */
	if (m->delivered && (!check->lagging_since || change * FULL > (s64)range * NOISE))
		check->lagging_since = max_t(u64, loop->time, m->next.value[0].time);
	check->gas = gas;
	if (!m->delivered || loop->time >= check->lagging_since + GL_MS(output->lag_ms))
		gaslink_crosscheck_fail(m);
}

static u64 check_confirm_at(const struct gaslink_meter *m)
{
	u64 offline = gaslink_core_deadline(&m->sample), by = m->now + GL_MS(CONFIRM_MS);

	if (!m->sample.measuring || offline < m->now)
		return by;

	return min_t(u64, by, offline - GL_MS(BEFORE_OFFLINE_MS));
}

/**
 * gaslink_crosscheck_conclude() - decide what a mismatch means for the current sample
 * @m: the meter, with that sample judged as if there were no mismatch
 *
 * Return: GL_RETAKE until the mismatch is confirmed. Else 0, with the sample
 * marked GL_DISAGREE if its gas is to be withheld.
 */
int gaslink_crosscheck_conclude(struct gaslink_meter *m)
{
	struct gaslink_crosscheck *check = &m->check;
	bool mismatch = check->mismatch && m->next.measuring && m->last_state != GL_OFFLINE;

	if (!mismatch) {
		check->samples = 0;
		check->confirmed = false;
		return 0;
	}

	if (!check->confirmed) {
		if (!check->samples++) {
			check->confirm_at = check_confirm_at(m);
			return GL_RETAKE;
		}
		if (check->samples < CONFIRM_SAMPLES && m->now < check->confirm_at)
			return GL_RETAKE;

		/* The range used in the comparison may be out of date. */
		gaslink_meter_reread_settings(m);
		check->confirmed = true;
	}

	m->next.common |= BIT(GL_DISAGREE);
	return 0;
}
