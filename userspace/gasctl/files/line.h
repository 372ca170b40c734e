/* SPDX-License-Identifier: BSD-2-Clause */
/* A serial line and its instruments, as the options or a file describe them. */
#ifndef GASCTL_LINE_H
#define GASCTL_LINE_H

#include "base/model.h"

#define LINE_OPTIONS_SIZE	160
#define LINE_MAX_INSTRUMENTS	255
#define LABEL_SIZE		32
#define TTY_PATH_SIZE		256
#define FIRST_UNIT		1
#define LAST_UNIT		247

/* @unit is its number in gasctl serve, and @frequency its polling rate in Hz; or they are 0. */
struct instrument {
	struct model model;
	int address;
	char label[LABEL_SIZE];
	int unit;
	double frequency;
};

/* What was not given is zero. The strings are constants. */
struct line {
	char tty[TTY_PATH_SIZE];
	long speed;
	const char *format;
	const char *rs485;
	const char *rts;
	const char *carrier;
	const char *hart_master;
	double frequency;
	struct instrument instruments[LINE_MAX_INSTRUMENTS];
	size_t count;
};

/* @key is a key of the section [line], or the option of that name. */
int line_set(struct line *line, const struct place *place, const char *key, const char *value);
int line_from_options(struct line *line);

/* @address and @label may be NULL. */
int line_add(struct line *line, const struct place *place, const char *model, const char *address,
	     const char *label);

/* The same from MODEL[@ADDRESS][=LABEL]. Modifies @word. */
int line_add_word(struct line *line, char *word);

/* Takes what is missing from the models' defaults. */
int line_complete(struct line *line, const struct place *place);

int line_read_file(const char *path, struct line *line);

/* Warns of what loads but is unlikely to work, such as a speed that a model lacks. */
void line_warn(const struct line *line, const struct place *place);

/* These compare only what needs a new port, or a new instrument, when it changes. */
bool same_line_settings(const struct line *a, const struct line *b);
bool same_instrument(const struct instrument *a, const struct instrument *b);

/* @place may be NULL. */
int parse_unit(const struct place *place, const char *text, int *unit);

/* The speed, format and RS-485 mode, for gaslink_line_open(). */
void line_options(const struct line *line, char options[LINE_OPTIONS_SIZE]);

/* The same, with the settings that a port takes through sysfs instead. */
void line_options_for_tty(const struct line *line, char options[LINE_OPTIONS_SIZE]);

#endif
