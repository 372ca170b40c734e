// SPDX-License-Identifier: BSD-2-Clause

#include "apply.h"
#include "base/stop.h"
#include "output/prompt.h"
#include "output/report.h"
#include "sources/target.h"

struct plan {
	const char *names[MAX_CHANGES];
	const char *values[MAX_CHANGES];
	const struct gaslink_param *params[MAX_CHANGES];
	size_t count;
	struct json_object *rows;
};

static bool can_show(const struct gaslink_param *param)
{
	return (gaslink_param_flags(param) & (GASLINK_READABLE | GASLINK_SECRET)) ==
	       GASLINK_READABLE;
}

static void plan_change(struct plan *plan, const struct change *change,
			const struct gaslink_field *now)
{
	const char *name = gaslink_param_name(change->param);
	bool secret = gaslink_param_flags(change->param) & GASLINK_SECRET;
	struct json_object *row;

	if (equal(gaslink_field_text(now), change->value))
		return;

	row = new_object();
	put_text(row, "setting", name);
	put_text(row, "old", gaslink_field_text(now));
	put_text(row, "new", secret ? NULL : change->value);
	put_text(row, "unit", now ? gaslink_field_unit(now) : "");
	push(plan->rows, row);

	plan->names[plan->count] = name;
	plan->values[plan->count] = change->value;
	plan->params[plan->count++] = change->param;
}

static int compare(struct gaslink_dev *dev, const struct changes *changes, struct plan *plan)
{
	struct gaslink_record *present = NULL;
	const char *names[MAX_CHANGES];
	size_t count = 0;
	int ret = 0;

	for (size_t i = 0; i < changes->count; i++)
		if (can_show(changes->list[i].param))
			names[count++] = gaslink_param_name(changes->list[i].param);

	if (count)
		ret = checked_while("Reading the settings",
				    gaslink_get(dev, names, count, &present));
	for (size_t i = 0; !ret && i < changes->count; i++) {
		const char *name = gaslink_param_name(changes->list[i].param);

		plan_change(plan, &changes->list[i],
			    present ? gaslink_record_find(present, name) : NULL);
	}
	gaslink_record_free(present);

	return ret;
}

static int carry_out(struct gaslink_dev *dev, const struct plan *plan, unsigned int flags)
{
	bool moves = false;
	int ret = 0;

	for (size_t i = 0; !ret && i < plan->count; i++) {
		ret = prompt_if_dangerous(plan->params[i], &flags);
		moves |= gaslink_param_flags(plan->params[i]) & GASLINK_CUTS_LINK;
	}
	if (ret || !plan->count)
		return ret;

	if (!(flags & GASLINK_DRY_RUN))
		stop_defer(true);
	ret = checked_while(flags & GASLINK_DRY_RUN ? "Checking" : "Writing the settings",
			    gaslink_set(dev, plan->names, plan->values, plan->count, flags));
	if (!ret && moves && !(flags & GASLINK_DRY_RUN))
		say("the instrument is now at %s", gaslink_dev_where(dev));

	return ret;
}

int changes_apply(const struct changes *changes, bool dry_run, size_t *differing)
{
	struct plan plan = { .rows = new_array() };
	struct gaslink_dev *dev;
	int ret;

	ret = target_open(&dev) ?: compare(dev, changes, &plan) ?:
	      carry_out(dev, &plan, dry_run ? GASLINK_DRY_RUN : 0);
	*differing = plan.count;
	if (ret) {
		json_object_put(plan.rows);
		return ret;
	}

	if (!plan.count && !option(OPT_JSON))
		puts("The instrument has these settings already.");
	report_table(plan.rows, "setting old new unit");

	return 0;
}
