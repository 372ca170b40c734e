/* SPDX-License-Identifier: BSD-2-Clause */
/* The record of one procedure, as a JSON object: its fields, and what they mean. */
#ifndef GASCTL_RECORDS_RECORD_H
#define GASCTL_RECORDS_RECORD_H

#include "date.h"
#include "output/tree.h"

#define RECORD_VERSION		2
/* The fields of format version 1 are the first in record_fields[]. */
#define VERSION_1_FIELDS	11
#define INSTRUMENT_KEY_SIZE	512

/* Each of "readings" is an array: these, then a value for each of "gases". */
enum { POINT_ELAPSED, POINT_STEP, POINT_VALUES };

enum field_type {
	FIELD_TEXT,
	FIELD_NUMBER,
	FIELD_TIME,
	FIELD_DATE,
	FIELD_LIST,
};

/**
 * struct record_field - a key in JSON, and a column in CSV
 * @name: the key
 * @type: of its value, which may also be null
 * @needed: a record of version 2 must have the key, because its value may reveal a problem
 */
struct record_field {
	const char *name;
	enum field_type type;
	bool needed;
};

/* In the order of the columns. The table ends with an empty entry. */
extern const struct record_field record_fields[];

const struct record_field *find_record_field(const char *name);

/* NULL, NaN, 0 and NO_DAY if there is no value. An empty text is no value. */
const char *get_text(struct json_object *object, const char *key);
double get_number(struct json_object *object, const char *key);
int64_t get_time(struct json_object *object, const char *key);
long get_day(struct json_object *object, const char *key);
double as_number(struct json_object *value);

/* A list that is missing is empty. */
size_t count_of(struct json_object *object, const char *key);
struct json_object *item_of(struct json_object *object, const char *key, size_t index);

bool record_is_version_1(struct json_object *record);
bool record_is_loop_test(struct json_object *record);

/* A begun record was written before the procedure, and holds no result. */
bool record_is_begun(struct json_object *record);

/* "passed", "failed", "cancelled", "unknown", "interrupted" or "inconsistent" */
const char *record_outcome(struct json_object *record);

/* An inhibit or the like could not be undone. */
bool record_is_not_undone(struct json_object *record);

/* In a record with no "gases", the record's own fields describe its one gas. */
size_t record_gases(struct json_object *record);
struct json_object *record_gas(struct json_object *record, size_t index);
const char *record_gas_name(struct json_object *record, size_t index);

/* 1 if the reading is within the limits for a pass, 0 if not, -1 if either is missing. */
int gas_within_limits(struct json_object *gas);

/* The label, tag or serial number, whichever the record has first; or NULL. */
const char *record_instrument_name(struct json_object *record);

/* A key that is the same for all records of one instrument. */
const char *record_instrument(struct json_object *record, char key[INSTRUMENT_KEY_SIZE]);

/* Whether the record matches --device, --model and --address, where those are given. */
bool record_is_selected(struct json_object *record);

/* The time by which records are put in order. */
int64_t record_order(struct json_object *record);

/* Both come from records_read(). Any record is newer than NULL. */
bool record_is_newer(struct json_object *record, struct json_object *than);

/* Puts @record in *@kept, with a reference of its own, if it is newer than what is there. */
void record_keep_newer(struct json_object **kept, struct json_object *record);

#endif
