/* SPDX-License-Identifier: BSD-2-Clause */
/* What the player of scripts, its calls and its two rigs share. */
#ifndef LIB_PLAY_H
#define LIB_PLAY_H

#include <gaslink.h>
#include <stdbool.h>

#define ARRAY_LEN(a)	(sizeof(a) / sizeof(*(a)))
#define MAX_WORDS	32
#define LINE_SIZE	2048

/* play.c */
extern bool failed;
/* Adds to the result of the call in hand. */
void say(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Does that result match @pattern so far? If not, it is emptied. */
bool keep_if(const char *pattern);
void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
size_t parse_hex(const char *text, uint8_t *bytes, size_t size);

/* calls.c: @words ends with NULL. */
extern struct gaslink_dev *dev;
int call(char **words);
void say_fields(const struct gaslink_record *record, size_t most);
void say_record(const struct gaslink_record *record);
int show_reading(int ret, struct gaslink_reading **result);

/* watch.c */
int start_watch(char **words);
int watch_neighbour(char **words);
int next_reading(char **words);
int await_reading(char **words);
int watch_line(char **words);
int next_on_line(char **words);
void forget_neighbour(void);

/* jobs.c */
int add_cue(char **words);
int run_job(char **words);
int show_report(char **words);
int show_points(char **words);
int show_preview(char **words);
void forget_job(void);

/* trials.c */
int run_trials(char **words);

/* The rig: virtual.c or real.c */
void rig_begin(void);
void rig_end(void);
const char *rig_target(void);
/* Puts a new @model with these keys on the line. */
void rig_provide(const char *model, const char *keys);
/* Returns the simulator's answer. */
const char *rig_control(const char *command);
/* Handles a line of the script that is about the wire, or returns false. */
bool rig_expect(const char *line);
/* The lines that follow are about a new call. */
void rig_new_call(void);

#endif
