// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <unistd.h>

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
	char renamed[512];	/* how the settings that name the instrument change */
	struct json_object *rows;
};

static bool can_show(const struct gaslink_param *param)
{
	return (gaslink_param_flags(param) & (GASLINK_READABLE | GASLINK_SECRET)) ==
	       GASLINK_READABLE;
}

int confirm_on_terminal(void)
{
	return isatty(STDIN_FILENO) ? prompt_confirm() : 0;
}

int confirm_alarm_levels(int ret, bool dry_run)
{
	if (ret != -EDOM)
		return checked(ret);

	say("warning: %s", gaslink_error());
	return dry_run ? 0 : confirm_on_terminal();
}

/* A number that was typed with a unit becomes one in the unit that the setting has @now. */
static int convert(struct change *change, const struct gaslink_field *now)
{
	const char *name = gaslink_param_name(change->param);
	enum gaslink_type type = gaslink_param_type(change->param);
	char text[64];
	double number;

	if ((type != GASLINK_TYPE_REAL && type != GASLINK_TYPE_INTEGER) || !now ||
	    gaslink_parse_number(change->value, NULL, &number) <= 0)
		return 0;
	if (gaslink_parse_number(change->value, gaslink_field_unit(now), &number) < 0)
		return bad_input_at(&change->place, "%s: %s", name, gaslink_error());

	snprintf(text, sizeof(text), "%.10g", number);
	return change_set_value(change, text);
}

/* Sets *@held if gasctl get prints this very value now, with or without its unit. */
static int find_placeholder(struct gaslink_dev *dev, const struct change *change, bool *held)
{
	const char *name = gaslink_param_name(change->param);
	struct gaslink_record *present = NULL;
	const struct gaslink_field *now;
	char printed[GASLINK_TEXT_MAX];
	int ret;

	/* A setting that the instrument refuses to read has no value. */
	ret = with_progress("Reading the settings", gaslink_get(dev, &name, 1, &present));
	*held = ret == -EREMOTEIO && equal(change->value, UNSET_VALUE);
	if (ret)
		return *held ? 0 : checked(ret);

	now = gaslink_record_at(present, 0);
	copy_text(printed, sizeof(printed), gaslink_field_text(now) ?: UNSET_VALUE);
	*held = equal(change->value, printed);
	append(printed, sizeof(printed), " %s", gaslink_field_unit(now));
	*held |= equal(change->value, printed);
	gaslink_record_free(present);

	return 0;
}

/* A placeholder that the instrument does not have becomes an ordinary value, and is checked. */
static int resolve_placeholders(struct gaslink_dev *dev, struct changes *changes)
{
	int ret = 0;

	for (size_t i = 0; !ret && i < changes->count; i++) {
		struct change *change = &changes->list[i];
		char typed[GASLINK_TEXT_MAX];

		if (!change->placeholder)
			continue;

		copy_text(typed, sizeof(typed), change->value);
		ret = find_placeholder(dev, change, &change->placeholder);
		if (!ret && !change->placeholder)
			ret = change_set_value(change, typed);
	}

	return ret;
}

static void plan_change(struct plan *plan, const struct change *change,
			const struct gaslink_field *now)
{
	const char *name = gaslink_param_name(change->param);
	bool secret = gaslink_param_flags(change->param) & GASLINK_SECRET;
	bool cleared = gaslink_param_type(change->param) != GASLINK_TYPE_TEXT &&
		       equal(change->value, UNSET_VALUE);
	struct json_object *row;

	if (equal(gaslink_field_text(now), change->value))
		return;

	row = new_object();
	put_text(row, "setting", name);
	put_text(row, "old", gaslink_field_text(now));
	put_text(row, "new", secret || cleared ? NULL : change->value);
	put_text(row, "unit", now ? gaslink_field_unit(now) : "");
	push(plan->rows, row);

	if (change->renames)
		append(plan->renamed, sizeof(plan->renamed), "%s%s \"%s\" to \"%s\"",
		       *plan->renamed ? ", " : "", name, gaslink_field_text(now) ?: "",
		       change->value);
	plan->names[plan->count] = name;
	plan->values[plan->count] = change->value;
	plan->params[plan->count++] = change->param;
}

static int compare(struct gaslink_dev *dev, struct changes *changes, struct plan *plan)
{
	struct gaslink_record *present = NULL;
	const char *names[MAX_CHANGES];
	size_t count = 0;
	int ret = 0;

	for (size_t i = 0; i < changes->count; i++)
		if (can_show(changes->list[i].param) && !changes->list[i].placeholder)
			names[count++] = gaslink_param_name(changes->list[i].param);

	if (count)
		ret = checked_while("Reading the settings",
				    gaslink_get(dev, names, count, &present));
	for (size_t i = 0; !ret && i < changes->count; i++) {
		struct change *change = &changes->list[i];
		const struct gaslink_field *now = gaslink_record_find(present,
							gaslink_param_name(change->param));

		if (change->placeholder)
			continue;

		ret = convert(change, now);
		plan_change(plan, change, now);
	}
	gaslink_record_free(present);

	return ret;
}

static int write_plan(struct gaslink_dev *dev, const struct plan *plan, unsigned int flags)
{
	int ret;

	stop_defer(!(flags & GASLINK_DRY_RUN));
	ret = with_progress(flags & GASLINK_DRY_RUN ? "Checking" : "Writing the settings",
			    gaslink_set(dev, plan->names, plan->values, plan->count, flags));
	if (ret == -EDOM)
		stop_defer(false);

	return ret;
}

/* The driver goes on polling the old address. */
static void report_move(struct gaslink_dev *dev, int old_address, bool was_polled)
{
	say("the instrument is now at %s", gaslink_dev_where(dev));
	if (!was_polled || gaslink_dev_address(dev) == old_address)
		return;

	say("the driver still polls address %d; in the line file, give this %s \"address = %d\"",
	    old_address, gaslink_dev_model(dev), gaslink_dev_address(dev));
	say("then attach the line again; with a device tree, change the node's reg instead");
}

static int carry_out(struct gaslink_dev *dev, const struct plan *plan, unsigned int flags)
{
	bool dry_run = flags & GASLINK_DRY_RUN, moves = false, polled;
	int address = gaslink_dev_address(dev), ret = 0, written;

	for (size_t i = 0; !ret && i < plan->count; i++) {
		ret = prompt_if_dangerous(plan->params[i], &flags);
		moves |= gaslink_param_flags(plan->params[i]) & GASLINK_CUTS_LINK;
	}
	if (!ret && *plan->renamed && !dry_run) {
		say("warning: the file changes %s", plan->renamed);
		say("the file may be another instrument's; --keep-identity skips these settings");
		ret = confirm_on_terminal();
	}
	if (ret || !plan->count)
		return ret;

	polled = moves && gaslink_dev_is_polled(dev) > 0;
	written = write_plan(dev, plan, flags | GASLINK_CAUTIOUS);
	ret = confirm_alarm_levels(written, dry_run);
	if (!ret && written == -EDOM && !dry_run)
		ret = checked(write_plan(dev, plan, flags));
	if (!ret && moves && !dry_run)
		report_move(dev, address, polled);

	return ret;
}

int changes_apply(struct changes *changes, bool dry_run, size_t *differing)
{
	struct plan plan = { .rows = new_array() };
	struct gaslink_dev *dev;
	int ret;

	ret = target_open(&dev) ?: resolve_placeholders(dev, changes) ?:
	      compare(dev, changes, &plan) ?:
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
