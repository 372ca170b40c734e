// SPDX-License-Identifier: BSD-2-Clause
/* [condition], [identity] and [heartbeat], which all become conditions of the table. */

#include "compiler.h"

#define MIN_WITHIN_MS	100
#define HEARTBEAT_HELP	"The instrument answers, but its readings are frozen. Switch it off and on."

/* In the order of enum gaslink_table_meaning */
const char *const meaning_names[] = {
	"fault", "warming-up", "inhibited", "maintenance", "alarm1", "alarm2", "needs-service",
	"out-of-spec", "note", NULL
};

static int add_condition(struct compiler *c, const struct section *section,
			 const struct gaslink_table_condition *condition)
{
	u32 *count = &c->table.head.num_conditions;
	int ret = check_room(section->heading, *count, GL_TABLE_MAX_CONDITIONS,
			     "conditions, identities and heartbeats");

	if (!ret)
		c->table.conditions[(*count)++] = *condition;

	return ret;
}

/* Programs treat the names alarm1 and alarm2 as the alarms themselves. */
static int check_name(const struct compiler *c, const struct entry *entry,
		      const struct gaslink_table_condition *condition)
{
	const char *name = c->text + condition->name;

	if ((equal(name, "alarm1") || equal(name, "alarm2")) &&
	    !equal(name, meaning_names[condition->means]))
		return refuse(entry, "a condition named %s must have means = %s", name, name);

	for (u32 i = 0; i < c->table.head.num_conditions; i++)
		if (same_name(name, c->text + c->table.conditions[i].name))
			return refuse(entry, "another condition already has the name \"%s\"",
				      name);

	return 0;
}

int compile_condition(struct compiler *c, const struct section *section)
{
	const struct entry *is = key_of(section, "is"), *is_not = key_of(section, "is_not");
	const struct entry *name = key_of(section, "name");
	struct gaslink_table_condition new = { .inverted = !is };
	int ret;

	ret = check_keys(section, WORDS("name", FIELD_KEYS, "means", "help", "channel", "is",
					"is_not"), WORDS("name", "from", "means")) ?:
	      refuse_both(section, "is", "is_not") ?:
	      take_word(key_of(section, "means"), meaning_names, &new.means) ?:
	      take_name(c, name, GL_TABLE_MAX_NAME, &new.name) ?: check_name(c, name, &new) ?:
	      take_text(c, key_of(section, "help"), GL_TABLE_MAX_HELP, &new.help) ?:
	      find_channel(c, key_of(section, "channel"), &new.channel) ?:
	      take_field(c, section, "", &new.field);
	ret = ret ?: is || is_not ? take_values(c, is ?: is_not, &new.field, &new.values) :
				    add_range(c, section->heading, 0, 0, &new.values);
	if (!ret && !gaslink_table_is_timely(&c->table, &new))
		return refuse(key_of(section, "from"),
			      "a condition that means %s must come from a [read] with every = sample",
			      meaning_names[new.means]);

	return ret ?: add_condition(c, section, &new);
}

int compile_identity(struct compiler *c, const struct section *section)
{
	struct gaslink_table_condition new = {
		.name = add_text(c, "identity"), .means = GL_MEANS_OTHER_MODEL,
		.channel = GL_TABLE_NONE, .inverted = true,
	};

	return check_keys(section, WORDS(FIELD_KEYS, "is"), WORDS("from", "is")) ?:
	       take_field(c, section, "", &new.field) ?:
	       take_values(c, key_of(section, "is"), &new.field, &new.values) ?:
	       add_condition(c, section, &new);
}

int compile_heartbeat(struct compiler *c, const struct section *section)
{
	struct gaslink_table_condition new = {
		.name = add_text(c, "heartbeat_stopped"), .means = GL_MEANS_STOPPED,
		.help = add_text(c, HEARTBEAT_HELP), .channel = GL_TABLE_NONE,
	};
	u32 count = 0;
	int ret;

	for (u32 i = 0; i < c->table.head.num_conditions; i++)
		count += c->table.conditions[i].means == GL_MEANS_STOPPED;

	ret = check_keys(section, WORDS(FIELD_KEYS, "within"), WORDS("from", "within")) ?:
	      check_room(section->heading, count, GL_TABLE_MAX_HEARTBEATS, "heartbeats") ?:
	      take_field(c, section, "", &new.field) ?:
	      take_time(key_of(section, "within"), MIN_WITHIN_MS, GL_TABLE_MAX_TIME_MS,
			&new.within_ms);
	if (!ret && !gaslink_table_is_timely(&c->table, &new))
		return refuse(key_of(section, "from"),
			      "a heartbeat must come from a [read] with every = sample, or with every at most half of within");

	return ret ?: add_condition(c, section, &new);
}
