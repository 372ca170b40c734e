// SPDX-License-Identifier: BSD-2-Clause

#include <stdarg.h>

#include "gassim.h"
#include "plant.h"

/* How often a reader looks while the line is idle */
#define LOOK_MS		250
/* Long enough for the seldom-asked status, and for an outage with all that follows it */
#define NOTICE_MS	20000

static void sim_send(struct line *line)
{
	gassim_write(far_end(line, struct plant)->sim, line->now, line->link.tx, line->link.tx_len);
}

static u64 sim_next(struct line *line)
{
	return gassim_next(far_end(line, struct plant)->sim);
}

static bool sim_fetch(struct line *line, struct line_byte *byte)
{
	struct gassim_byte got;

	if (!gassim_read(far_end(line, struct plant)->sim, line->now, &got, 1))
		return false;

	*byte = (struct line_byte) { got.time, got.value, got.flags };
	return true;
}

static bool sim_carrier(struct line *line)
{
	return gassim_carrier(far_end(line, struct plant)->sim, line->now);
}

const char *sim(struct plant *p, const char *format, ...)
{
	const struct gaslink_meter *m = &p->at->meter;
	char text[512], command[2048];
	const char *reply, *from;
	size_t len = 0;
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	for (from = text; *from && len < sizeof(command) - 32; from++) {
		if (*from != '$')
			command[len++] = *from;
		else if (m->model->protocol == GL_PROTO_7911)
			len += sprintf(command + len, "%s", m->model->name);
		else
			len += sprintf(command + len, "@%d", m->address);
	}
	command[len] = '\0';

	if (gassim_control(p->sim, p->line.now, command, &reply))
		FAIL("gassim refuses \"%s\": %s", command, reply);

	return reply;
}

long counter(struct plant *p, const char *name)
{
	return strtol(sim(p, "get $ %s", name), NULL, 0);
}

static double in_units(const struct gaslink_chan *chan, s32 counts)
{
	return counts * pow(10, chan->exponent);
}

int read_channel(struct instrument *inst, unsigned int chan, double *value)
{
	s32 counts = 0;
	int ret = gaslink_core_value(&inst->layout, &inst->meter.sample, chan,
				     inst->plant->line.now, &counts);

	*value = in_units(&inst->layout.chan[chan], counts);

	return -ret;
}

static struct gaslink_sample as_seen(const struct instrument *inst)
{
	struct gaslink_sample sample = inst->meter.sample;

	gaslink_core_expire(&sample, inst->plant->line.now);

	return sample;
}

const char *state_of(struct instrument *inst)
{
	return gaslink_core_state_name(as_seen(inst).state);
}

const char *health_of(struct plant *p)
{
	struct gaslink_sample sample = as_seen(p->at);

	return gaslink_core_health_name(gaslink_core_health(p->at->meter.model, &sample));
}

bool knows_alarms(struct plant *p)
{
	struct gaslink_sample sample = as_seen(p->at);

	return gaslink_core_knows_alarms(&p->at->layout, &sample, p->line.now);
}

const char *conditions(struct plant *p)
{
	struct gaslink_sample sample = as_seen(p->at);
	static char text[4096];
	unsigned int pos = 0;
	const char *name;
	size_t len = sprintf(text, " ");

	while ((name = gaslink_core_next_condition(p->at->meter.model, &sample, &pos)))
		len += sprintf(text + len, "%s ", name);

	return text;
}

bool has_condition(struct plant *p, const char *name)
{
	char word[64];

	snprintf(word, sizeof(word), " %s ", name);

	return strstr(conditions(p), word);
}

const struct gaslink_chan *channel(struct plant *p, const char *label)
{
	const struct gaslink_chan *chan = p->at->layout.chan;

	for (; chan < p->at->layout.chan + GL_MAX_CHANNELS; chan++)
		if (chan->label && !strcmp(chan->label, label))
			return chan;

	return NULL;
}

double level_of(struct plant *p, int alarm)
{
	const struct gaslink_level *level = &p->at->meter.sample.level[alarm];

	CHECK(level->known);

	return in_units(p->at->layout.chan, level->on);
}

/* A float has seven digits. */
static bool is_near(const struct gaslink_chan *chan, double got, double wanted, double slack)
{
	return fabs(got - wanted) <= slack + fabs(wanted) * 0.000001 + in_units(chan, 1) * 0.51;
}

void check_reading(const char *file, int line, struct plant *p, const char *label, int error,
		   double wanted, double slack)
{
	const struct gaslink_chan *chan = channel(p, label);
	double value;
	int got;

	if (!chan)
		test_fail(file, line, "no channel %s", label);

	got = read_channel(p->at, chan - p->at->layout.chan, &value);
	if (got != error)
		test_fail(file, line, "%s gives %s (%g), not %s; %s:%s", label, strerror(got),
			  value, strerror(error), state_of(p->at), conditions(p));
	if (!got && !is_near(chan, value, wanted, slack))
		test_fail(file, line, "%s reads %.9g, not %.9g", label, value, wanted);
}

void guard(struct plant *p, double truth)
{
	p->guarded = true;
	p->truth = truth;
}

static void look(struct plant *p)
{
	double value;

	if (p->guarded && !read_channel(p->at, 0, &value) &&
	    !is_near(p->at->layout.chan, value, p->truth, 0))
		FAIL("at %.3f s, %g was delivered for %g; %s:%s", p->line.now / 1e9, value,
		     p->truth, state_of(p->at), conditions(p));
	if (p->watch)
		p->watch(p);
}

static int exchange(struct plant *p, struct gaslink_xfer *xfer)
{
	int ret = gaslink_link_start(&p->line.link, xfer, p->line.now) ?: -EINPROGRESS;

	while (ret == -EINPROGRESS) {
		ret = line_run(&p->line, p->line.now + GL_MS(LOOK_MS));
		look(p);
	}

	return ret;
}

static int transfer(struct gaslink_meter *m, struct gaslink_xfer *xfer)
{
	struct plant *p = ((struct instrument *)m)->plant;
	int ret = exchange(p, xfer);

	if (!ret && p->tamper)
		p->tamper(xfer);

	return ret;
}

int request(struct plant *p, struct gaslink_xfer *xfer)
{
	struct gaslink_meter *m = &p->at->meter;
	int ret;

	xfer->address = m->address;
	if (m->model->protocol == GL_PROTO_HART) {
		struct gaslink_xfer who = { .address = m->address, .flags = GASLINK_XFER_READ };
		struct gaslink_hart_identity id;

		EQUAL(exchange(p, &who) ?: gaslink_hart_identity(&who, &id), 0);
		gaslink_meter_observe(m, &who, true, p->line.now);
		memcpy(xfer->unique, id.unique, sizeof(id.unique));
		xfer->flags |= GASLINK_XFER_LONG;
	}

	gaslink_meter_observe(m, xfer, false, p->line.now);
	ret = exchange(p, xfer);
	if (!ret)
		gaslink_meter_observe(m, xfer, true, p->line.now);

	return ret;
}

static void take_sample(struct instrument *inst, u64 now)
{
	if (!inst->registrations || !gaslink_core_same_layout(&inst->layout, &inst->meter.layout))
		inst->registrations++;
	inst->layout = inst->meter.layout;

	if (inst->samples++)
		inst->longest_gap = max_t(u64, inst->longest_gap, now - inst->last_sample);
	inst->last_sample = now;
}

static void step(struct plant *p, u64 until)
{
	struct gaslink_schedule_entry *entry;
	enum gaslink_meter_result result;
	u64 wake, start = p->line.now;
	struct instrument *inst;

	entry = gaslink_schedule_next(&p->schedule, start, &wake);
	if (!entry) {
		CHECK(wake > start);
		line_idle(&p->line, min_t(u64, min_t(u64, wake, until), start + GL_MS(LOOK_MS)));
		look(p);
		return;
	}

	inst = (struct instrument *)entry->meter;
	result = gaslink_meter_poll(&inst->meter, start);
	gaslink_schedule_done(&p->schedule, entry, result, start, p->line.now);
	inst->turns++;
	inst->line_time += p->line.now - start;
	if (result == GL_METER_SAMPLE)
		take_sample(inst, p->line.now);
	look(p);
}

void run(struct plant *p, u64 ms)
{
	u64 until = p->line.now + GL_MS(ms);

	while (p->line.now < until)
		step(p, until);
}

void run_samples(struct plant *p, int samples)
{
	u64 limit = p->line.now + samples * (GL_MS(60000) + p->at->entry.asked);

	for (samples += p->at->samples; p->at->samples < samples; step(p, GL_NEVER))
		if (p->line.now > limit)
			FAIL("no sample; %s:%s", state_of(p->at), conditions(p));
}

void change(struct plant *p, const char *keys)
{
	sim(p, "set $ %s", keys);
	run(p, NOTICE_MS);
}

static void trace(void *context, const char *text)
{
	printf("# %s\n", text);
}

static void plant_free(void *memory)
{
	gassim_free(((struct plant *)memory)->sim);
}

struct plant *plant_for(const char *name)
{
	const struct gaslink_model *model = gaslink_model_find(name);
	struct plant *p = test_alloc(sizeof(*p), plant_free);

	p->sim = gassim_new();
	CHECK(p->sim && model);
	if (getenv("GASLINK_TRACE"))
		gassim_on_frame(p->sim, trace, NULL);
	p->line = (struct line) {
		.send = sim_send, .next = sim_next, .fetch = sim_fetch, .carrier = sim_carrier,
	};
	line_open(&p->line, model->protocol);
	gaslink_link_set_wire(&p->line.link, &model->wire);
	p->line.link.min_silence = GL_MS(model->min_silence_ms);

	return p;
}

struct instrument *plant_poll(struct plant *p, const char *model, u8 address)
{
	struct instrument *inst = &p->at[p->count++];

	CHECK(p->count <= PLANT_INSTRUMENTS);
	inst->plant = p;
	gaslink_meter_init(&inst->meter, gaslink_model_find(model), address, transfer);
	inst->layout = inst->meter.layout;
	gaslink_schedule_add(&p->schedule, &inst->entry, &inst->meter, p->line.now);

	return inst;
}

struct plant *plant_lacking(const char *model, const char *keys, const char *faults)
{
	struct plant *p = plant_for(model);

	plant_poll(p, model, gaslink_model_find(model)->address);
	sim(p, "add %s %s", model, keys);
	sim(p, "set line strict=1");
	if (faults)
		sim(p, "inject %s always", faults);
	run_samples(p, 1);

	return p;
}

struct plant *plant_with(const char *model, const char *keys)
{
	return plant_lacking(model, keys, NULL);
}
