/* SPDX-License-Identifier: BSD-2-Clause */
/* Drawing for watch. */
#ifndef GASCTL_SCREEN_H
#define GASCTL_SCREEN_H

#include "sources/sample.h"

#define TREND_POINTS	256

/* The last values of each channel, oldest first; NaN where nothing was measured. */
struct trend {
	struct channel channels[SAMPLE_MAX_CHANNELS];
	float points[SAMPLE_MAX_CHANNELS][TREND_POINTS];
	int64_t times[TREND_POINTS];
	size_t count;
};

/* One instrument. @note says why there is nothing to show, or is empty. */
struct row {
	const char *source;
	const struct sample *sample;
	const struct trend *trend;
	const char *note;
};

enum key {
	KEY_IS_NONE,
	KEY_IS_OTHER,
	KEY_IS_QUIT,
	KEY_IS_UP,
	KEY_IS_DOWN,
	KEY_IS_LEFT,
	KEY_IS_RIGHT,
};

int screen_open(void);
void screen_close(void);
enum key screen_key(void);
void screen_draw(const struct row *rows, size_t count, size_t chosen, size_t channel);

/* Sends what was drawn, which blocks if the terminal does. */
void screen_show(void);

#endif
