/* SPDX-License-Identifier: BSD-2-Clause */
/* The reads, checks and results of gasctl diagnose. */
#ifndef GASCTL_DIAGNOSIS_H
#define GASCTL_DIAGNOSIS_H

#include "base/model.h"
#include "sources/sample.h"
#include "transcript.h"

/* Seconds from the start: no search after the first, and no optional read after the second. */
#define SEARCH_LIMIT_S		60
#define SURVEY_LIMIT_S		100
/* Nothing at all is sent after this. */
#define RUN_LIMIT_S		150

#define FOUND_SIZE		768
#define MAX_FINDINGS		48
#define MAX_TABLES		2
#define FORMAT_SIZE		sizeof("8N1")

struct diagnosis;
struct finding;

/**
 * struct query - one safe read; a table of them ends with an empty row
 * @request: what is sent
 * @len: the minimum length of the reply's data
 * @optional: an instrument that follows its manual may refuse it
 * @again: it is repeated at the end, so that the gas is known before and after other replies
 * @when: unless NULL, says whether to send it
 * @setting: if not NULL, the library reads this setting instead, so that no other request comes
 *	between its registers; @request is the first of them
 */
struct query {
	struct request request;
	uint8_t len;
	bool optional;
	bool again;
	bool (*when)(const struct transcript *t, const struct query *query);
	const char *setting;
};

/* A variant is another interpretation of the manual, which gaslink also handles. */
enum verdict { DIFFERS, VARIANT, AGREES, UNCHECKED, IRRELEVANT };

/**
 * struct check - one assumption; a table of them ends with an empty row
 * @name: for --json
 * @assumption: a sentence
 * @run: gives the verdict, or is NULL if no read can test the assumption
 * @needs: @run is called only if this field was received; unused if its command is 0
 * @advice: what follows if the instrument differs, and what to do
 * @confirm: how the user can confirm it if it is unchecked; NULL if a measurement is enough
 */
struct check {
	const char *name;
	const char *assumption;
	enum verdict (*run)(const struct diagnosis *d, struct finding *f);
	struct field needs;
	const char *advice;
	const char *confirm;
};

/* @next is the check's advice or its way to confirm, or NULL. */
struct finding {
	const struct check *check;
	enum verdict verdict;
	char found[FOUND_SIZE];
	const char *next;
};

/* What a check returns. Each takes the finding, and a sentence as for printf(). */
#define conclude(verdict, f, ...)	(append((f)->found, FOUND_SIZE, __VA_ARGS__), (verdict))
#define differs(...)			conclude(DIFFERS, __VA_ARGS__)
#define variant(...)			conclude(VARIANT, __VA_ARGS__)
#define agrees(...)			conclude(AGREES, __VA_ARGS__)
#define unchecked(...)			conclude(UNCHECKED, __VA_ARGS__)

/* @turnaround_ms is the longest that the model's manual or protocol allows. */
struct plan {
	const char *model;
	double turnaround_ms;
	const struct query *queries[MAX_TABLES];
	const struct check *checks[MAX_TABLES];
};

enum counter {
	REQUESTS, TIMEOUTS, RETRIES, BAD_CHECKS, PARITY_ERRORS, NOISE_BYTES, JAMS, ECHOES, COUNTERS
};

extern const char *const counter_names[COUNTERS];

/**
 * struct contact - an attempt to reach the instrument at one address and line setting
 * @protocol: its name
 * @speed: bits a second
 * @format: such as "8N1"
 * @transcript: has the address
 * @before: the line's counters at the start
 * @counts: their increase; NaN for one that an older driver lacks
 * @holds: the most bytes that the receiver keeps back, or NaN if it may keep whole frames
 */
struct contact {
	const char *protocol;
	long speed;
	char format[FORMAT_SIZE];
	struct transcript transcript;
	double before[COUNTERS];
	double counts[COUNTERS];
	double holds;
};

/* In milliseconds; all NaN if nothing was answered. */
struct turnaround {
	double least;
	double median;
	double most;
};

/**
 * struct diagnosis - one run
 * @start: in milliseconds of CLOCK_MONOTONIC
 * @line: the line
 * @is_port: it is the driver's
 * @dev: the instrument, or NULL if no model is known
 * @expected: the model that the user or the driver named, or empty
 * @model: the one that is diagnosed, or empty
 * @better: a particular model that answers too, if @model is the general hart
 * @firmware: its version, or empty
 * @plan: its reads and checks, or NULL
 * @identified: that model has answered
 * @contact: the attempt with the best outcome
 * @moved: where the instrument was found, if not where it was first looked for
 * @elsewhere: an instrument at another address than the one that was asked for
 * @searched: how many other settings and addresses were tried
 * @search_cut: the search reached its time limit before it had tried them all
 * @stopped: why the run ended early, or empty
 * @range: the gas range that the library gives, or NaN
 * @unread: the library's reason why there is no reading, or empty
 * @has_reading: @reading is valid
 * @reading: the reading at the end of the run
 * @count: how many findings
 * @findings: in the order of the tables
 */
struct diagnosis {
	int64_t start;
	struct gaslink_line *line;
	bool is_port;
	struct gaslink_dev *dev;
	char expected[SAMPLE_NAME_SIZE];
	char model[SAMPLE_NAME_SIZE];
	char better[SAMPLE_NAME_SIZE];
	char firmware[SAMPLE_NAME_SIZE];
	const struct plan *plan;
	bool identified;
	struct contact contact;
	char moved[FOUND_SIZE];
	char elsewhere[FOUND_SIZE];
	unsigned int searched;
	bool search_cut;
	char stopped[FOUND_SIZE];
	double range;
	char unread[FOUND_SIZE];
	bool has_reading;
	struct sample reading;
	size_t count;
	struct finding findings[MAX_FINDINGS];
};

static inline const struct transcript *heard(const struct diagnosis *d)
{
	return &d->contact.transcript;
}

static inline bool is_measuring(const struct diagnosis *d)
{
	return d->has_reading && d->reading.state == GASLINK_STATE_OK;
}

/* contact.c */
void contact_begin(struct diagnosis *d, const char *protocol, int address);
void contact_measure(struct diagnosis *d);
double character_ms(const struct contact *contact);
double receiver_delay_ms(const struct contact *contact);
struct turnaround turnaround_of(const struct contact *contact);

/* Whether the library's @ret ends the run. If so, @d->stopped says why. */
bool is_fatal(struct diagnosis *d, int ret);
bool is_past(const struct diagnosis *d, int seconds);

/* find.c */
int open_line(struct diagnosis *d);
int find_instrument(struct diagnosis *d);
void close_instrument(struct diagnosis *d);

/* survey.c */
void survey(struct diagnosis *d);

/* checks.c */
const struct plan *find_plan(const char *model, const char *protocol);
/* Counts through all of the plan's tables. NULL past the last. */
const struct query *query_at(const struct plan *plan, size_t index);
void run_checks(struct diagnosis *d);
size_t count_verdicts(const struct diagnosis *d, enum verdict verdict);

/* summary.c: the arrays of sentences are the caller's. */
enum status status_of_diagnosis(const struct diagnosis *d);
struct json_object *new_summary(const struct diagnosis *d);
struct json_object *new_steps(const struct diagnosis *d, const char *saved_as);

/* print.c: @saved_as is the recording's path or NULL, and @margin begins each line. */
void print_diagnosis(FILE *out, const char *margin, const struct diagnosis *d,
		     const char *saved_as);
struct json_object *new_diagnosis(const struct diagnosis *d, const char *saved_as);

/* recording.c */
int save_recording(const struct diagnosis *d, const char *path);

#endif
