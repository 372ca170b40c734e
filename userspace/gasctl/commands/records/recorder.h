/* SPDX-License-Identifier: BSD-2-Clause */
/* Makes the record of a procedure from the options, the instrument and the library's report. */
#ifndef GASCTL_RECORDER_H
#define GASCTL_RECORDER_H

#include "options.h"
#include "store.h"

#define TAKES_RECORD	(TAKES(RECORD) | TAKES(TECHNICIAN) | TAKES(LOT) | TAKES(EXPIRY) | \
			 TAKES(NOTE) | TAKES(NEXT_DUE))

/**
 * struct recorder - the record of one run
 * @facts: what is known before the run
 * @store: the file of --record; its path is NULL if there is none
 * @next_due: the day that --next-due gives
 * @newest: the latest time among the instrument's earlier records
 */
struct recorder {
	struct json_object *facts;
	struct store store;
	long next_due;
	int64_t newest;
};

/* Checks the options, and refuses an expired cylinder. Call recorder_free() in any case. */
int recorder_init(struct recorder *recorder);
void recorder_free(struct recorder *recorder);

/* Opens the file, and reports what an earlier run may have left set. Only reads from @dev. */
int recorder_open(struct recorder *recorder, struct gaslink_dev *dev);

/* Puts the begun record of a planned job on the disk. */
int recorder_begin(struct recorder *recorder, const struct gaslink_job *job);

/* Stores the finished record, and reports it. */
int recorder_finish(struct recorder *recorder, const struct gaslink_job *job);

#endif
