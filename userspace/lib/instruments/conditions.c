// SPDX-License-Identifier: BSD-2-Clause
/* Lists a model's conditions, the most severe first. */

#include "conditions.h"
#include "described.h"
#include "meter/model.h"

/* Beside the classes of the core */
enum { OFFLINE = GL_BROKEN + 1, WITHHOLDS };

static const struct gaslink_code effects[] = {
	{ GL_ALARM2, "alarm2" }, { GL_ALARM1, "alarm1" }, { OFFLINE, "offline" },
	{ GL_BROKEN, "fault" }, { GL_WARM, "warming-up" }, { GL_HELD, "maintenance-no-value" },
	{ GL_TESTING, "maintenance" }, { WITHHOLDS, "channel-withheld" },
	{ GL_OFF_SPEC, "out-of-specification" }, { GL_NEEDS_SERVICE, "maintenance-required" },
	{ GL_NOTE, "note" }, {}
};

static const u8 common_effects[GL_COMMONS] = {
	[GL_NO_RESPONSE] = OFFLINE,
	[GL_LINE_JAMMED] = OFFLINE,
	[GL_WRONG_INSTRUMENT] = OFFLINE,
	[GL_STALE] = OFFLINE,
	[GL_BUSY] = GL_HELD,
	[GL_REFUSED] = GL_BROKEN,
	[GL_NO_VALUE] = GL_BROKEN,
	[GL_CLIPPED] = GL_OFF_SPEC,
	[GL_LEVELS_UNKNOWN] = GL_NEEDS_SERVICE,
	[GL_DISAGREE] = GL_BROKEN,
	[GL_IMPOSSIBLE] = WITHHOLDS,
	[GL_OUTPUT_HELD] = GL_TESTING,
	[GL_OVER_RANGE] = GL_OFF_SPEC,
};

/* @index counts as gaslink_core_next_condition() does. */
static int effect_at(const struct gaslink_model *model, unsigned int index)
{
	const struct gaslink_condition *condition;

	if (index < GL_ALARMS)
		return GL_ALARM1 + (int)index;
	if (index < GL_ALARMS + GL_COMMONS)
		return common_effects[index - GL_ALARMS] ?: GL_NOTE;

	condition = &model->conditions[index - GL_ALARMS - GL_COMMONS];
	if (condition->channels && condition->class >= GL_HELD)
		return WITHHOLDS;

	return condition->class == GL_STEP ? GL_HELD : condition->class;
}

static void add_conditions(struct gaslink_record **list, const struct gaslink_model *model,
			   const struct gaslink_code *effect, bool symptoms)
{
	struct gaslink_sample all;
	unsigned int pos = 0;
	const char *name;

	memset(&all, 0xff, sizeof(all));
	while ((name = gaslink_core_next_condition(model, &all, &pos))) {
		const struct gl_condition_help *help = gl_condition_help(name);
		const char *own = gaslink_described_help(model, name);
		struct gaslink_record *record;

		if (effect_at(model, pos - 1) != effect->code ||
		    symptoms != (!own && help && help->symptom))
			continue;

		record = gl_record_new(list);
		gl_add_text(record, "name", name);
		gl_add_text(record, "effect", effect->name);
		gl_add_text(record, "help", own ?: help ? help->text : "");
	}
}

int gaslink_list_conditions(const char *model, struct gaslink_record **chain)
{
	const struct gl_instrument *instrument = gl_find_model(model);
	struct gaslink_record *list = NULL;

	for (size_t i = 0; instrument && effects[i].name; i++) {
		add_conditions(&list, instrument->model, &effects[i], false);
		add_conditions(&list, instrument->model, &effects[i], true);
	}

	return gl_record_finish(list, instrument ? 0 : gaslink_check_model(model), chain);
}
