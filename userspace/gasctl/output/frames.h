/* SPDX-License-Identifier: BSD-2-Clause */
/* Show a line's frames, and save them if --pcap says so. */
#ifndef GASCTL_FRAMES_H
#define GASCTL_FRAMES_H

#include <gaslink.h>
#include <stdbool.h>
#include <stdio.h>

/* With @out NULL they are only saved. */
int frames_start(struct gaslink_line *line, FILE *out);

/* Hand the frames to @take, besides what an earlier frames_start() does with them. */
int frames_tap(struct gaslink_line *line, gaslink_frame_fn take, void *context);

/* --count is reached, or the output has failed. */
bool frames_done(void);
int frames_end(void);

#endif
