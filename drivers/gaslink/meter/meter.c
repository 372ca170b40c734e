// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * The order of the requests to one instrument.
 *
 * After an outage the instrument is identified and sampled once. Then all its
 * other tasks run, and the second sample is the first that is published. The
 * first sample shows whether the tasks' results are valid: an instrument that is
 * starting up reports no unit or range, or those of its previous sensor.
 */

#include "../proto/modbus.h"
#include "model.h"

/* On a saturated line, a task runs at most once in this many polling periods. */
#define SATURATED_TURNS		8
/* An inhibit, a warm-up or a calibration lasts longer than this. */
#define LONG_GAP_MS		3000
/* 256 divided by the golden ratio: its multiples are spread evenly over a byte. */
#define GOLDEN_PHASE		158

static u16 meter_tasks(const struct gaslink_meter *m, u8 flags)
{
	unsigned int i;
	u16 tasks = 0;

	for (i = 0; i < m->model->num_tasks; i++)
		if (m->model->tasks[i].flags & flags)
			tasks |= BIT(i);

	return tasks;
}

static void meter_take_offline(struct gaslink_meter *m, enum gaslink_core_common cause)
{
	unsigned int i;

	for (i = 0; i < GL_MAX_CHANNELS; i++)
		gaslink_meter_unset(m, i, -ETIMEDOUT);
	memset(m->next.status, 0, sizeof(m->next.status));
	m->todo = meter_tasks(m, GL_IDENTIFIES);
	m->refused = 0;
	m->last_state = GL_OFFLINE;
	m->last_measuring = false;
	m->delivered = false;
	m->sample.time = m->now;
	gaslink_optional_retry_all(m, true);
	gaslink_core_take_offline(&m->sample, cause);
}

/* Discards what is known of the instrument, as is needed after a system suspend. */
void gaslink_meter_restart(struct gaslink_meter *m, u64 now)
{
	m->now = now;
	meter_take_offline(m, GL_STALE);
}

void gaslink_meter_init(struct gaslink_meter *m, const struct gaslink_model *model, u8 address,
			int (*transfer)(struct gaslink_meter *m, struct gaslink_xfer *xfer))
{
	memset(m, 0, sizeof(*m));
	m->model = model;
	m->transfer = transfer;
	m->address = address;
	m->period = NSEC_PER_SEC;
	m->interlock = -1;
	m->cost_ms = model->cost_ms;
	m->layout = *model->layout;
	m->draft = *model->layout;
	meter_take_offline(m, GL_NO_RESPONSE);
}

/* Prepares a read request with no data. */
struct gaslink_xfer *gaslink_meter_request(struct gaslink_meter *m, u8 command)
{
	struct gaslink_xfer *xfer = &m->xfer;

	memset(xfer, 0, offsetof(struct gaslink_xfer, data));
	xfer->address = m->address;
	xfer->command = command;
	xfer->flags = GASLINK_XFER_READ;

	return xfer;
}

/* Returns the link's result. The models add -EREMOTEIO for a refused request. */
int gaslink_meter_transfer(struct gaslink_meter *m)
{
	int ret;

	if (m->probing || m->once || m->retrying)
		m->xfer.flags |= GASLINK_XFER_ONCE;

	ret = m->transfer(m, &m->xfer);
	m->now = max_t(u64, m->now, m->xfer.time);
	if (!ret)
		m->probing = false;

	return ret;
}

/* Leaves the words at the start of the reply. */
int gaslink_meter_read_words(struct gaslink_meter *m, u16 address, u8 words)
{
	struct gaslink_xfer *xfer = gaslink_meter_request(m, GL_MODBUS_READ);
	int ret;

	put_unaligned_be16(address, xfer->data);
	put_unaligned_be16(words, xfer->data + 2);
	xfer->len = 4;

	ret = gaslink_meter_transfer(m);
	if (ret)
		return ret;
	if (xfer->code || xfer->reply_len != 1 + 2 * words)
		return -EREMOTEIO;

	memmove(xfer->reply, xfer->reply + 1, --xfer->reply_len);
	return 0;
}

/* Makes a task due now. It still waits its turn, so as not to delay a sample. */
void gaslink_meter_run_soon(struct gaslink_meter *m, unsigned int task)
{
	m->due[task] = m->now;
}

/* Call this when the instrument's settings may have changed. */
void gaslink_meter_reread_settings(struct gaslink_meter *m)
{
	unsigned int i;

	m->todo |= meter_tasks(m, GL_DEFINES);
	gaslink_optional_retry_all(m, false);
	for (i = 0; i < m->model->num_tasks; i++)
		if (!(m->model->tasks[i].flags & GL_IDENTIFIES))
			gaslink_meter_run_soon(m, i);
}

/*
 * Is the last sample so old that an inhibit or a warm-up could have begun since?
 * It could also end between the next gas reply and the status that follows, so
 * the status must be read before the gas as well.
 */
bool gaslink_meter_has_gap(const struct gaslink_meter *m)
{
	return m->delivered && m->now > m->sample.time + GL_MS(LONG_GAP_MS);
}

/* The instrument will neither measure nor answer for up to @duration. */
void gaslink_meter_set_busy(struct gaslink_meter *m, u64 duration)
{
	if (m->sample.state == GL_OFFLINE)
		return;

	m->sample.state = GL_MAINTENANCE;
	m->sample.measuring = false;
	m->sample.common |= BIT(GL_BUSY);
	m->sample.busy_until = m->now + duration;
}

/**
 * gaslink_meter_observe() - take note of another program's request to the instrument
 * @m: the meter
 * @xfer: the request
 * @answered: false just before it is sent; true once more if there was a reply
 * @now: the time
 *
 * This may change @sample.
 */
void gaslink_meter_observe(struct gaslink_meter *m, const struct gaslink_xfer *xfer,
			   bool answered, u64 now)
{
	m->now = now;
	if (m->last_state == GL_OFFLINE)
		return;

	if (!answered && !(xfer->flags & GASLINK_XFER_READ))
		gaslink_meter_reread_settings(m);
	if (m->model->observe)
		m->model->observe(m, xfer, answered);
}

static u64 meter_interval(const struct gaslink_meter *m, const struct gaslink_task *task)
{
	if (!task->interval_s || !m->line_saturated)
		return GL_MS(task->interval_s * 1000U);

	return max_t(u64, GL_MS(task->saturated_s * 1000U), SATURATED_TURNS * m->period);
}

/* Instruments that start together must not all run a task in the same round. */
static u64 meter_stagger(const struct gaslink_meter *m, unsigned int index, u64 interval)
{
	u8 phase = (m->address + 4 * index) * GOLDEN_PHASE;

	return interval * phase >> 8;
}

/*
 * Is the task needed for this sample, or would its values expire before the
 * next? A value's lifetime depends on the interval at which it was read.
 */
static bool meter_is_urgent(const struct gaslink_meter *m, unsigned int index)
{
	u16 channels = m->model->tasks[index].channels & ~GL_DETAILS;

	if (!channels || gaslink_optional_is_absent(&m->optional[index]))
		return false;

	return channels & m->wanted ||
	       m->now + m->period >=
	       m->due[index] + m->next.value[__builtin_ctz(channels)].interval;
}

/* Returns the most overdue task, and all that cannot wait for the next sample. */
static u16 meter_due_tasks(struct gaslink_meter *m)
{
	u64 earliest = m->now + (m->period >> 1);
	u16 urgent = 0, oldest = 0;
	unsigned int i;

	for (i = 0; i < m->model->num_tasks; i++) {
		u64 interval = meter_interval(m, &m->model->tasks[i]);

		if (interval && m->due[i] > m->now + interval)
			m->due[i] = m->now + interval - meter_stagger(m, i, interval);

		if (meter_is_urgent(m, i)) {
			urgent |= BIT(i);
		} else if (m->due[i] < earliest) {
			earliest = m->due[i];
			oldest = BIT(i);
		}
	}

	return urgent | oldest;
}

static bool meter_answered(int ret)
{
	return ret >= 0 || ret == -EREMOTEIO || ret == -EBUSY;
}

static void meter_unset_channels(struct gaslink_meter *m, const struct gaslink_task *task,
				 int error)
{
	unsigned int chan;

	for (chan = 0; chan < GL_MAX_CHANNELS; chan++)
		if (task->channels & BIT(chan))
			gaslink_meter_unset(m, chan, error);
}

static bool meter_is_unwanted(const struct gaslink_meter *m, const struct gaslink_task *task)
{
	/* The details include the levels, which keep a set alarm from clearing in an inhibit. */
	u16 ignored = m->sample.alarms ? m->ignored & ~GL_DETAILS : m->ignored;

	return task->channels && !(task->channels & ~ignored) && !(task->flags & GL_CHECKS_GAS);
}

/* Returns an error only if the instrument is to be marked offline. */
static int meter_run_task(struct gaslink_meter *m, unsigned int index, bool needed)
{
	const struct gaslink_task *task = &m->model->tasks[index];
	struct gaslink_optional *request = &m->optional[index];
	bool before_gas = task->flags & (GL_IDENTIFIES | GL_DEFINES);
	bool essential = before_gas && !(task->flags & GL_OPTIONAL);
	int ret;

	m->todo &= ~BIT(index);
	if (request->silent && m->now < request->retry_at) {
		m->due[index] = request->retry_at;
		return 0;
	}

	m->interval = meter_interval(m, task);
	m->once = !needed;
	m->retrying = gaslink_optional_is_absent(request);
	ret = meter_is_unwanted(m, task) ? GL_SKIP : task->run(m, task->arg);
	m->once = false;
	m->retrying = false;
	m->skipped &= ~BIT(index);
	if (ret == GL_SKIP) {
		m->skipped |= BIT(index);
		m->due[index] = GL_NEVER;
		meter_unset_channels(m, task, -ENODATA);
		return 0;
	}

	m->due[index] = m->interval ? m->now + m->interval : GL_NEVER;
	if (needed)
		m->due[index] -= meter_stagger(m, index, m->interval);

	if (ret && ret != -EREMOTEIO)
		m->due[index] = m->now + ((m->interval ?: GL_MS(10000)) >> 1);

	if (!essential)
		gaslink_optional_count(request, ret, m->now);

	/* Unless the gas needs the task, the sample decides if the instrument is offline. */
	if (!meter_answered(ret)) {
		m->missed = true;
		if (!gaslink_optional_is_absent(request))
			return needed && before_gas ? ret : 0;

		m->due[index] = request->retry_at;
		meter_unset_channels(m, task, -ETIMEDOUT);
		return 0;
	}

	if (ret && task->flags & GL_IDENTIFIES && m->last_state == GL_OFFLINE)
		return ret == -EBUSY ? ret : -EMEDIUMTYPE;

	m->refused &= ~BIT(index);
	if (ret && essential)
		m->refused |= BIT(index);
	if (ret)
		meter_unset_channels(m, task, ret == -EBUSY ? ret : -EIO);

	return 0;
}

/* For a model's sample() that needs fresh values from the task. */
void gaslink_meter_run_now(struct gaslink_meter *m, unsigned int task)
{
	if (!gaslink_optional_is_absent(&m->optional[task]))
		meter_run_task(m, task, false);
	m->interval = 0;
}

/* The tasks run before the sample, so that gas is published as soon as it is read. */
static int meter_run_tasks(struct gaslink_meter *m)
{
	/* Tasks would delay the repeat of a sample with a mismatch, and the last would expire. */
	u16 due = m->check.samples && !m->check.confirmed ? 0 : meter_due_tasks(m);
	bool missed_before = m->missed;
	unsigned int i;
	int ret = 0;

	m->missed = false;
	m->todo |= m->refused | m->skipped;
	for (i = 0; !ret && i < m->model->num_tasks; i++) {
		if ((m->todo | due) & BIT(i))
			ret = meter_run_task(m, i, m->todo & BIT(i));
		/* If it has just gone offline, more time-outs would delay the other instruments. */
		if (m->missed && !missed_before)
			due = 0;
	}

	return ret;
}

static enum gaslink_meter_result meter_fail(struct gaslink_meter *m, int error)
{
	m->error = error;
	m->probing = true;
	meter_take_offline(m, error == -EMEDIUMTYPE ? GL_WRONG_INSTRUMENT :
			      error == -EPROTO ? GL_LINE_JAMMED :
			      error == -EBUSY ? GL_BUSY : GL_NO_RESPONSE);

	return GL_METER_FAILED;
}

static void meter_publish(struct gaslink_meter *m)
{
	u64 gas_time = m->next.value[0].time;

	m->next.time = gas_time > m->sample.time ? gas_time : m->now;
	m->sample = m->next;
	m->layout = m->draft;
	m->identified = true;
	m->delivered = m->sample.measuring;
}

/* Publishes the alarms of this sample, but not its gas, which is not confirmed yet. */
static enum gaslink_meter_result meter_withhold(struct gaslink_meter *m)
{
	struct gaslink_sample *sample = &m->sample;
	unsigned int i;

	if (!gaslink_core_same_layout(&m->layout, &m->draft))
		return GL_METER_AGAIN;

	sample->alarms |= m->next.alarms & ~m->model->compares;

	/* Keep the previous state from expiring, and update supply and temperature. */
	if (sample->state != GL_OFFLINE && !sample->measuring) {
		sample->time = m->now;
		for (i = 0; i < GL_MAX_CHANNELS; i++)
			sample->value[i] = m->next.value[i];
	}

	return GL_METER_AGAIN;
}

/* A value that is "not updated" must not bring back one that was withheld. */
static void meter_forget_gas(struct gaslink_meter *m)
{
	unsigned int i;

	for (i = 0; i < GL_MAX_CHANNELS; i++)
		if (m->draft.chan[i].gas)
			gaslink_meter_unset(m, i, -EIO);
}

static int meter_read_gas(struct gaslink_meter *m)
{
	m->next.common = 0;
	m->check.mismatch = false;
	m->stalled = false;

	return m->model->sample(m);
}

/* Returns GL_RETAKE if the sample must not be published. */
static int meter_judge(struct gaslink_meter *m)
{
	u16 withheld = gaslink_core_judge(m);
	int ret = gaslink_crosscheck_conclude(m);

	if (m->next.common & BIT(GL_DISAGREE))
		gaslink_core_judge(m);
	/* A channel's value may date from before its condition cleared. */
	if (m->last_withheld & ~withheld)
		ret = GL_RETAKE;

	m->last_withheld = withheld;
	m->last_state = m->next.state;
	m->last_measuring = m->next.measuring;

	return ret;
}

static enum gaslink_meter_result meter_sample(struct gaslink_meter *m)
{
	struct gaslink_sample *next = &m->next;
	bool was_measuring = m->last_measuring;
	u8 was = m->last_state;
	int ret;

	m->interval = 0;
	next->period = m->period;
	if (!m->delivered)
		meter_forget_gas(m);
	ret = meter_read_gas(m);
	/* The gas has aged during a time-out. The request that timed out is now suspended. */
	if (m->stalled && meter_answered(ret))
		ret = meter_read_gas(m);
	m->delivered = false;
	if (!meter_answered(ret))
		return meter_fail(m, ret);

	if (ret == -EBUSY)
		next->common |= BIT(GL_BUSY);
	if (ret == -EREMOTEIO || m->refused)
		next->common |= BIT(GL_REFUSED);
	ret = meter_judge(m) ?: ret;

	if (was == GL_OFFLINE) {
		m->todo = GENMASK(m->model->num_tasks - 1, 0) & ~meter_tasks(m, GL_IDENTIFIES);
		m->todo |= meter_tasks(m, GL_DEFINES);
		return meter_withhold(m);
	}

	/* Gas is read before status, so this gas may date from before the change. */
	if (next->measuring && !was_measuring) {
		if (was != GL_MAINTENANCE)
			gaslink_meter_reread_settings(m);
		return meter_withhold(m);
	}
	/* The unit may also have changed, if the settings are due to be read again. */
	if (next->measuring && (ret == GL_RETAKE || m->todo))
		return meter_withhold(m);

	meter_publish(m);
	return GL_METER_SAMPLE;
}

/**
 * gaslink_meter_poll() - give an instrument its turn on the line
 * @m: the meter
 * @now: the time
 *
 * While the instrument is offline, a call takes only one step, so that the
 * others on its line are not kept waiting.
 *
 * Return: whether @sample is new, not ready yet, or offline.
 */
enum gaslink_meter_result gaslink_meter_poll(struct gaslink_meter *m, u64 now)
{
	int ret = 0;

	m->now = now;
	if (m->sample.state != GL_OFFLINE) {
		ret = meter_run_tasks(m);
	} else if (m->todo) {
		ret = meter_run_task(m, __builtin_ctz(m->todo), true);
		if (!ret)
			return GL_METER_AGAIN;
	}

	return ret ? meter_fail(m, ret) : meter_sample(m);
}
