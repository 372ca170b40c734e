// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Checks the gas value against the instrument's other numbers: its loop
 * current, a second form of the gas, and what is physically possible.
 *
 * Gas can change between two replies, so a disputed sample is first only taken
 * again. If the dispute lasts, the gas is withheld and the alarms stay.
 */

#include "model.h"

/* A dispute is confirmed after this long, or on a fast line after so many samples. */
#define SETTLE_MS		2000
#define SETTLE_SAMPLES		16
/* Or this long before the last good sample would turn offline, so that it does not. */
#define BEFORE_OFFLINE_MS	2000

/* 110 % and -10 % by volume, in parts per billion */
#define MOST_PPB		1100000000
#define LEAST_PPB		(-100000000)
/* A zero does not drift by more than the range over this. */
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

/* Is @value more than @other can account for? No reading below zero accounts for less. */
bool gaslink_witness_exceeds(s64 value, s64 other, unsigned int factor, s64 slack)
{
	return value > max_t(s64, other, 0) * factor + slack;
}

/* For a model: another number of this sample plainly disagrees with the gas. */
void gaslink_witness_dispute(struct gaslink_meter *m)
{
	m->witness.disputed = true;
}

/*
 * Withholds a gas that no sensor can have measured, and marks one that is past
 * the range. @range is in counts, or 0 if it is not known.
 */
void gaslink_witness_check_range(struct gaslink_meter *m, unsigned int chan, s32 range)
{
	const struct gaslink_core_value *value = &m->next.value[chan];
	bool by_volume = m->draft.chan[chan].kind == GL_CONCENTRATION;

	if (value->error)
		return;

	if ((by_volume && (value->counts > MOST_PPB || value->counts < LEAST_PPB)) ||
	    (range && value->counts < -range / DRIFT_FRACTION))
		gaslink_meter_reject(m, chan);
	else if (range && value->counts > range)
		m->next.common |= BIT(GL_OVER_RANGE);
}

/*
 * Only a current that tells of more danger than the gas counts against it. One
 * that tells of less is a multidrop loop, a saturated output or a wider range.
 */
static bool witness_current_differs(const struct gaslink_meter *m,
				    const struct gaslink_output *output, s32 gas, s32 range)
{
	const struct gaslink_core_value *value = &m->next.value[output->chan];
	s32 share = (max_t(s32, value->counts, 0) - LOOP_ZERO) / (LOOP_SPAN / FULL);
	/* Against an unknown range, any gas at all may be full scale. */
	s64 step = range ?: 1, by_gas = (s64)gas * FULL, by_current = share * step;

	if (value->error || m->next.value[0].error)
		return false;

	/* An output that is not wired reads 0 mA, and must not cost a reading of gas. */
	if (value->counts < LOOP_OPEN && by_gas > FAILURE_SLACK * step)
		return false;
	if (share <= FAILURE)
		return by_current < min_t(s64, by_gas, 0) * output->narrowest -
				    FAILURE_SLACK * step;
	if (m->draft.chan[0].substance == GL_O2 && range && share > PARKED &&
	    by_current < min_t(s64, by_gas, FULL * step) - OXYGEN_SLACK * step)
		return true;

	return gaslink_witness_exceeds(by_current, by_gas, output->narrowest, SLACK * step);
}

/**
 * gaslink_witness_check_current() - dispute the gas if the loop current disagrees
 * @m: the meter, whose last reply this may replace
 * @output: how the current follows the gas
 * @gas: in any unit, counted from the level that gives 4 mA
 * @range: in the same unit; 0 if not known
 * @held: the instrument says that the output is not following the gas
 */
void gaslink_witness_check_current(struct gaslink_meter *m, const struct gaslink_output *output,
				   s32 gas, s32 range, bool held)
{
	const struct gaslink_core_value *loop = &m->next.value[output->chan];
	struct gaslink_witness *w = &m->witness;
	s64 change = max_t(s64, (s64)gas - w->gas, (s64)w->gas - gas);

	/* A current from an earlier poll may only be out of date. */
	if (!held && output->task && loop->time < m->next.value[0].time &&
	    witness_current_differs(m, output, gas, range))
		gaslink_meter_run_now(m, output->task);

	if (held || !witness_current_differs(m, output, gas, range)) {
		w->trailing_since = 0;
		return;
	}

	/* Just after a good sample, and while the gas moves, it may only be trailing. */
	if (m->trusted && (!w->trailing_since || change * FULL > (s64)range * NOISE))
		w->trailing_since = max_t(u64, loop->time, m->next.value[0].time);
	w->gas = gas;
	if (!m->trusted || loop->time >= w->trailing_since + GL_MS(output->lag_ms))
		gaslink_witness_dispute(m);
}

static u64 witness_settle_by(const struct gaslink_meter *m)
{
	u64 offline = gaslink_core_deadline(&m->sample), by = m->now + GL_MS(SETTLE_MS);

	if (!m->sample.measuring || offline < m->now)
		return by;

	return min_t(u64, by, offline - GL_MS(BEFORE_OFFLINE_MS));
}

/**
 * gaslink_witness_conclude() - decide what a dispute means for the sample being taken
 * @m: the meter, with that sample judged as if there were none
 *
 * Return: GL_RETAKE while it is too early to tell. Else 0, with the sample
 * marked GL_DISAGREE if its gas is to be withheld.
 */
int gaslink_witness_conclude(struct gaslink_meter *m)
{
	struct gaslink_witness *w = &m->witness;
	bool disputed = w->disputed && m->next.measuring && m->last_state != GL_OFFLINE;

	if (!disputed) {
		w->samples = 0;
		w->confirmed = false;
		return 0;
	}

	if (!w->confirmed) {
		if (!w->samples++) {
			w->settle_by = witness_settle_by(m);
			return GL_RETAKE;
		}
		if (w->samples < SETTLE_SAMPLES && m->now < w->settle_by)
			return GL_RETAKE;

		/* The range that the numbers were compared by may be out of date. */
		gaslink_meter_review(m);
		w->confirmed = true;
	}

	m->next.common |= BIT(GL_DISAGREE);
	return 0;
}
