/* SPDX-License-Identifier: BSD-2-Clause */
/* The line or the instrument that the options name. It stays open until target_close(). */
#ifndef GASCTL_TARGET_H
#define GASCTL_TARGET_H

#include <gaslink.h>
#include <stdbool.h>

#include "files/line.h"

bool is_uri(const char *target);

/* The options for gaslink_line_open(). */
int target_options(char options[LINE_OPTIONS_SIZE]);

/* @more is added to those options. */
int target_open_line(const char *more, struct gaslink_line **line);
int target_open(struct gaslink_dev **dev);

/* The protocol that the options or the port of @line fix, or NULL. Fails if they disagree. */
int target_protocol(const struct gaslink_line *line, const struct protocol **protocol);

/* Opens the instrument, and reads its identity. */
int target_identify(struct gaslink_record **identity);

/* The model, without opening anything if --model names it. */
int target_model(const char **model);

int target_close(void);

#endif
