/* SPDX-License-Identifier: BSD-2-Clause */
/* The result and the remarks that a certificate shows for a record. */
#ifndef GASCTL_VERDICT_H
#define GASCTL_VERDICT_H

#include "record.h"

/**
 * struct verdict - a result in words
 * @style: "good", "doubtful" or "bad"
 * @word: the result, in capitals
 * @meaning: a sentence
 * @remarks: an array of sentences, for json_object_put()
 * @passed: the page is headed "certificate", and not "record"
 */
struct verdict {
	const char *style;
	const char *word;
	const char *meaning;
	struct json_object *remarks;
	bool passed;
};

/* @later is NULL, or a newer record of the same instrument and procedure. */
void find_verdict(struct verdict *verdict, struct json_object *record, struct json_object *later);

#endif
