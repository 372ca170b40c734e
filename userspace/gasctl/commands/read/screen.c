// SPDX-License-Identifier: BSD-2-Clause

#include <curses.h>
#include <fcntl.h>
#include <langinfo.h>
#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <unistd.h>

#include "base/message.h"
#include "base/stop.h"
#include "screen.h"

#define AXIS_WIDTH	11
#define CELL_WIDTH	26
#define LEAST_PLOT_ROWS	2
#define EIGHTHS		8

enum colour { PLAIN, GOOD, UNSURE, BAD, ALARM, PLOT };

static SCREEN *terminal;
static bool unicode;
static int saved_stderr = -1;

int screen_open(void)
{
	int null;

	setlocale(LC_CTYPE, "");
	unicode = equal(nl_langinfo(CODESET), "UTF-8");
	terminal = newterm(NULL, stdout, stdin);
	if (!terminal)
		return bad_input("this terminal is not known; check TERM, or use gasctl log");

	cbreak();
	noecho();
	curs_set(0);
	keypad(stdscr, true);
	nodelay(stdscr, true);
	if (start_color() == OK && use_default_colors() == OK) {
		init_pair(GOOD, COLOR_GREEN, -1);
		init_pair(UNSURE, COLOR_YELLOW, -1);
		init_pair(BAD, COLOR_MAGENTA, -1);
		init_pair(ALARM, COLOR_RED, -1);
		init_pair(PLOT, COLOR_CYAN, -1);
	}

	/* libiio prints its errors, which would corrupt the screen. */
	null = open("/dev/null", O_WRONLY | O_CLOEXEC);
	if (null >= 0) {
		saved_stderr = dup(STDERR_FILENO);
		dup2(null, STDERR_FILENO);
		close(null);
	}

	return 0;
}

void screen_close(void)
{
	endwin();
	delscreen(terminal);
	if (saved_stderr >= 0)
		dup2(saved_stderr, STDERR_FILENO);
}

enum key screen_key(void)
{
	switch (getch()) {
	case ERR:
		return KEY_IS_NONE;
	case 'q':
	case 'Q':
		return KEY_IS_QUIT;
	case KEY_UP:
	case 'k':
		return KEY_IS_UP;
	case KEY_DOWN:
	case 'j':
		return KEY_IS_DOWN;
	case KEY_LEFT:
	case 'h':
		return KEY_IS_LEFT;
	case KEY_RIGHT:
	case '\t':
	case 'l':
		return KEY_IS_RIGHT;
	default:
		return KEY_IS_OTHER;
	}
}

/* Cuts the text to @width and to the screen, and pads it to that. */
static PRINTF_LIKE(5, 6) void draw(int y, int x, int width, int style, const char *format, ...)
{
	char text[2048];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	sanitize(text);

	if (move(y, x) == ERR)
		return;

	attrset(style);
	for (const char *c = text; width > 0 && x < COLS; width--, x++) {
		int len = *c ? 1 : 0;

		while (is_continuation(c[len]))
			len++;
		if (len == 1 || (len && unicode))
			addnstr(c, len);
		else
			addch(!len || strncmp(c, "°", len) == 0 ? ' ' : '?');
		c += len;
	}
	attrset(A_NORMAL);
}

static const char *format_value(char *buf, size_t size, const struct channel *channel)
{
	if (isnan(channel->value))
		snprintf(buf, size, "--");
	else
		snprintf(buf, size, "%.6g%s%s", channel->value + 0.0, *channel->unit ? " " : "",
			 channel->unit);

	return buf;
}

static int style_of(const struct sample *sample)
{
	if (sample->alarms)
		return COLOR_PAIR(ALARM) | A_BOLD | A_REVERSE;
	if (sample_is_ok(sample))
		return COLOR_PAIR(GOOD);

	return COLOR_PAIR(sample->state >= GASLINK_STATE_FAULT ? BAD : UNSURE) | A_BOLD;
}

static const char *alarm_text(const struct sample *sample)
{
	static const char *const texts[] = { "", "ALARM 1", "ALARM 2", "ALARM 1+2" };

	/* In any other state, the state itself shows that alarms are unknown. */
	if (!sample->alarms && sample->state == GASLINK_STATE_OK && !sample_knows_alarms(sample))
		return "alarm ?";

	return texts[sample->alarms % ARRAY_SIZE(texts)];
}

/* It counts every instrument, so an alarm shows even when its row has scrolled away. */
static void draw_title(const struct row *rows, size_t count)
{
	char time[TIME_TEXT_SIZE], tally[64] = "";
	size_t alarms = 0, others = 0;

	for (size_t i = 0; i < count; i++) {
		alarms += !!rows[i].sample->alarms;
		others += !sample_is_ok(rows[i].sample);
	}
	if (alarms)
		append(tally, sizeof(tally), "%zu IN ALARM  ", alarms);
	if (others)
		append(tally, sizeof(tally), "%zu not ok  ", others);

	format_time(time, clock_ms(CLOCK_REALTIME));
	draw(0, 0, COLS, A_REVERSE | (alarms ? COLOR_PAIR(ALARM) | A_BOLD : 0),
	     " %s%zu instrument%s  %.10s %.8s UTC", tally, count, count == 1 ? "" : "s", time,
	     time + 11);
}

/* Each of these draws from line @y on, and returns the next free line. */
static int draw_list(int y, const struct row *rows, size_t count, size_t chosen)
{
	size_t room = LINES / 3 ?: 1, first = chosen < room ? 0 : chosen - room + 1;

	for (size_t i = first; i < count && i < first + room; i++, y++) {
		const struct sample *sample = rows[i].sample;
		int style = i == chosen ? A_BOLD : A_NORMAL;
		const char *alarm = alarm_text(sample);
		char value[128] = "--";

		if (sample->count)
			format_value(value, sizeof(value), sample->channels);
		if (sample->count && strncmp(sample->channels->label, "gas", strlen("gas")) != 0)
			append(value, sizeof(value), " %s", sample->channels->label);
		draw(y, 0, 21, style, "%c %s", i == chosen ? '>' : ' ', sample->name);
		draw(y, 22, 11, style_of(sample), "%s", gaslink_state_name(sample->state));
		draw(y, 33, 10, *alarm ? style_of(sample) : 0, " %s", alarm);
		draw(y, 44, 15, style, "%s", value);
		draw(y, 60, COLS, style, "%s", rows[i].source);
	}
	mvhline(y, 0, '-', COLS);
	if (count > room)
		draw(y, 2, 16, A_NORMAL, " %zu of %zu", chosen + 1, count);

	return y + 1;
}

static int draw_heading(int y, const struct row *row)
{
	const struct sample *s = row->sample;
	const char *detail = *row->note ? row->note : s->conditions;

	draw(y, 0, COLS, A_BOLD, " %s  %s  %s%s%s%s%s", s->name, row->source, s->model,
	     *s->gas_name ? "  " : "", s->gas_name, *s->serial_number ? "  serial " : "",
	     s->serial_number);
	draw(y + 1, 0, 24, style_of(s), " %s  %s", gaslink_state_name(s->state), alarm_text(s));
	draw(y + 2, 0, COLS, A_NORMAL, " %s", detail);
	if (count_characters(detail) >= (size_t)COLS)
		draw(y + 2, COLS - 3, 3, A_NORMAL, "...");

	return y + 3;
}

static int draw_channels(int y, const struct sample *sample, size_t chosen)
{
	int columns = sample->count > 8 ? COLS / CELL_WIDTH ?: 1 : COLS >= 80 ? 2 : 1;
	int width = COLS / columns, lines = ((int)sample->count + columns - 1) / columns;
	int label_width = width > 32 ? 22 : 14;

	for (int i = 0; i < (int)sample->count; i++) {
		char value[128];

		draw(y + i % lines, i / lines * width, width - 1,
		     (size_t)i == chosen ? A_REVERSE : A_NORMAL, " %-*s%s", label_width,
		     sample->channels[i].label,
		     format_value(value, sizeof(value), &sample->channels[i]));
	}

	return y + lines + 1;
}

/* A gap is marked down its whole height, so that it cannot be taken for a zero. */
static void draw_bar(int top, int height, int x, double fraction)
{
	static const char *const blocks[] = {
		" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"
	};
	static const char *const letters[] = { " ", "_", "_", "_", "=", "=", "=", "#", "#" };
	int level = isnan(fraction) ? 0 : 1 + (int)lround(fraction * (height * EIGHTHS - 1));

	for (int y = top + height - 1; y >= top; y--, level -= EIGHTHS) {
		int part = level < 0 ? 0 : level > EIGHTHS ? EIGHTHS : level;

		if (isnan(fraction))
			draw(y, x, 1, COLOR_PAIR(BAD), "x");
		else
			draw(y, x, 1, COLOR_PAIR(PLOT), "%s", (unicode ? blocks : letters)[part]);
	}
}

static void draw_trend(int y, const struct trend *trend, size_t channel)
{
	int height = LINES - y - 2, width = COLS - AXIS_WIDTH - 1;
	size_t first = (int)trend->count > width ? trend->count - width : 0;
	const float *points = trend->points[channel];
	double low = 0, high = 0;

	if (height < LEAST_PLOT_ROWS || width < 1 || !trend->count)
		return;

	for (size_t i = first; i < trend->count; i++) {
		low = fmin(low, points[i]);
		high = fmax(high, points[i]);
	}
	high = high > low ? high : low + 1;

	draw(y, 0, AXIS_WIDTH, A_NORMAL, "%9.5g", high);
	draw(y + height - 1, 0, AXIS_WIDTH, A_NORMAL, "%9.5g", low);
	mvvline(y, AXIS_WIDTH - 1, '|', height);
	for (size_t i = first; i < trend->count; i++)
		draw_bar(y, height, AXIS_WIDTH + width - (int)(trend->count - i),
			 (points[i] - low) / (high - low));
	draw(y + height, AXIS_WIDTH, width, A_NORMAL, "%s%s%s, last %.0f s; x = not measured",
	     trend->channels[channel].label, *trend->channels[channel].unit ? " in " : "",
	     trend->channels[channel].unit,
	     (trend->times[trend->count - 1] - trend->times[first]) / 1000.0);
}

void screen_draw(const struct row *rows, size_t count, size_t chosen, size_t channel)
{
	const struct row *row = &rows[chosen];
	int y = 1;

	erase();
	draw_title(rows, count);
	if (count > 1)
		y = draw_list(y, rows, count, chosen);
	y = draw_heading(y, row);
	y = draw_channels(y, row->sample, channel);
	if (channel < row->sample->count)
		draw_trend(y, row->trend, channel);
	if (y < LINES)
		draw(LINES - 1, 0, COLS - 1, A_DIM, " q quit   left/right channel%s",
		     count > 1 ? "   up/down instrument" : "");
}

void screen_show(void)
{
	refresh();
}
