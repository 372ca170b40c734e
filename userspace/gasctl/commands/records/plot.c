// SPDX-License-Identifier: BSD-2-Clause

#include <math.h>

#include "html.h"
#include "plot.h"

/* In the units of the drawing, of which about four make a millimetre */
#define WIDTH		700
#define LEFT		52
#define RIGHT		10
#define ABOVE		18
#define BELOW		17
#define AXIS_TITLE	14
#define LEGEND		20
#define CHARACTER	5.5

/* Readings that are further apart than both of these are not joined. */
#define GAP_S		3
#define GAP_PERIODS	4

/* A value from an edited file may be anything. */
#define LARGEST		1e12
#define SMALLEST_SPAN	0.000001

#define BAND		"fill=\"#cfe6d3\""
#define LIMIT		"stroke=\"#2f6b3c\" stroke-width=\".7\""
#define LEVEL		"stroke=\"#000\" stroke-width=\".8\" stroke-dasharray=\"5 3\""
#define CURVE		"fill=\"none\" stroke=\"#123c7a\" stroke-width=\"1.7\" " \
			"stroke-linejoin=\"round\" stroke-linecap=\"round\""
#define GRID		"stroke=\"#ddd\" stroke-width=\".5\""
#define STEP		"stroke=\"#777\" stroke-width=\".6\" stroke-dasharray=\"1.5 2\""

/* Values from @min to @max, with a mark at each @tick, are drawn from @from to @to. */
struct axis {
	double min, max, tick;
	double from, to;
};

struct panel {
	FILE *out;
	struct json_object *record;
	size_t gas;
	struct axis x, y;
};

static double bounded(double value)
{
	return isnan(value) ? NAN : fmax(-LARGEST, fmin(value, LARGEST));
}

static struct json_object *point_part(struct json_object *record, size_t point, size_t part)
{
	return json_object_array_get_idx(item_of(record, "readings", point), part);
}

static double point_number(struct json_object *record, size_t point, size_t part)
{
	return bounded(as_number(point_part(record, point, part)));
}

static double gas_number(const struct panel *panel, const char *key)
{
	return bounded(get_number(record_gas(panel->record, panel->gas), key));
}

/* NaN if the level has a different unit from the readings. */
static double gas_level(const struct panel *panel)
{
	return get_text(record_gas(panel->record, panel->gas), "level_unit") ? NAN :
	       gas_number(panel, "level");
}

bool can_plot(struct json_object *record)
{
	for (size_t i = 0; i < count_of(record, "readings"); i++)
		for (size_t gas = 0; gas < count_of(record, "gases"); gas++)
			if (!isnan(point_number(record, i, POINT_VALUES + gas)))
				return true;

	return false;
}

static void include(struct axis *axis, double value)
{
	axis->min = fmin(axis->min, value);
	axis->max = fmax(axis->max, value);
}

/* Marks of 1, 2 or 5 times a power of ten, at least @gap apart. */
static void choose_ticks(struct axis *axis, double gap)
{
	double least, power;

	if (axis->max - axis->min < SMALLEST_SPAN)
		axis->max = axis->min + 1;

	least = (axis->max - axis->min) * gap / fabs(axis->to - axis->from);
	power = pow(10, floor(log10(least)));
	axis->tick = power * (least <= power ? 1 : least <= 2 * power ? 2 :
			      least <= 5 * power ? 5 : 10);
}

/* Both axes include zero. */
static void fit_axes(struct panel *panel)
{
	double margin;

	for (size_t i = 0; i < count_of(panel->record, "readings"); i++) {
		include(&panel->x, point_number(panel->record, i, POINT_ELAPSED));
		include(&panel->y, point_number(panel->record, i, POINT_VALUES + panel->gas));
	}
	include(&panel->y, gas_level(panel));
	include(&panel->y, gas_number(panel, "pass_low"));
	include(&panel->y, gas_number(panel, "pass_high"));

	margin = (panel->y.max - panel->y.min) * 0.06;
	panel->y.min -= margin;
	panel->y.max += margin;
	choose_ticks(&panel->x, 45);
	choose_ticks(&panel->y, 16);
}

static double place(const struct axis *axis, double value)
{
	return axis->from + (value - axis->min) / (axis->max - axis->min) * (axis->to - axis->from);
}

static void print_line(FILE *out, double x1, double y1, double x2, double y2, const char *style)
{
	fprintf(out, "<path d=\"M%.1f %.1fL%.1f %.1f\" %s/>\n", x1, y1, x2, y2, style);
}

static void print_box(FILE *out, double x1, double y1, double x2, double y2, const char *style)
{
	fprintf(out, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" %s/>\n", x1,
		fmin(y1, y2), x2 - x1, fabs(y2 - y1), style);
}

static void print_label(FILE *out, double x, double y, const char *anchor, const char *text)
{
	fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y, anchor);
	html_text(out, "%s", text);
	fputs("</text>\n", out);
}

static void print_across(const struct panel *panel, double value, const char *style)
{
	double y = place(&panel->y, value);

	if (!isnan(value))
		print_line(panel->out, panel->x.from, y, panel->x.to, y, style);
}

static void print_grid(const struct panel *panel)
{
	const struct axis *x = &panel->x, *y = &panel->y;
	char text[32];

	for (long i = lround(ceil(y->min / y->tick)); i * y->tick <= y->max; i++) {
		snprintf(text, sizeof(text), "%g", i * y->tick);
		print_across(panel, i * y->tick, GRID);
		print_label(panel->out, x->from - 4, place(y, i * y->tick) + 3.5, "end", text);
	}
	for (long i = lround(ceil(x->min / x->tick)); i * x->tick <= x->max; i++) {
		double at = place(x, i * x->tick);

		snprintf(text, sizeof(text), "%g", i * x->tick);
		print_line(panel->out, at, y->from, at, y->from + 3, "stroke=\"#444\"");
		print_label(panel->out, at, y->from + 13, "middle", text);
	}
}

static void print_limits(const struct panel *panel)
{
	double low = gas_number(panel, "pass_low"), high = gas_number(panel, "pass_high");

	if (!isnan(low) && !isnan(high))
		print_box(panel->out, panel->x.from, place(&panel->y, low), panel->x.to,
			  place(&panel->y, high), "class=\"limits\" " BAND);
	print_across(panel, low, LIMIT);
	print_across(panel, high, LIMIT);
}

static const char *step_at(const struct panel *panel, size_t point)
{
	return json_object_get_string(point_part(panel->record, point, POINT_STEP)) ?: "";
}

static double x_at(const struct panel *panel, size_t point)
{
	return point < count_of(panel->record, "readings") ?
	       place(&panel->x, point_number(panel->record, point, POINT_ELAPSED)) : panel->x.to;
}

/* A step's name is left out where it would run into the next, or into the panel's title. */
static void print_steps(const struct panel *panel, double title_end)
{
	size_t count = count_of(panel->record, "readings"), next;

	for (size_t first = 0; first < count; first = next) {
		const char *step = step_at(panel, first);
		double from = x_at(panel, first), to;

		for (next = first; next < count && equal(step_at(panel, next), step);)
			next++;
		to = x_at(panel, next);
		if (first)
			print_line(panel->out, from, panel->y.from, from, panel->y.to, STEP);
		from = fmax(from, title_end);
		if (to - from >= CHARACTER * count_characters(step))
			print_label(panel->out, (from + to) / 2, panel->y.to - 4, "middle", step);
	}
}

static double seconds_before(struct json_object *record, size_t point)
{
	return point && point < count_of(record, "readings") ?
	       point_number(record, point, POINT_ELAPSED) -
	       point_number(record, point - 1, POINT_ELAPSED) : NAN;
}

/* A 7911 gives no reading at all while it adjusts itself. */
static bool follows_gap(struct json_object *record, size_t point)
{
	double usual = fmin(seconds_before(record, point - 1), seconds_before(record, point + 1));

	return seconds_before(record, point) > fmax(GAP_S, GAP_PERIODS * usual) &&
	       !isnan(usual);
}

/* The line is broken where nothing was measured, and a reading on its own is a dot. */
static void print_curve(const struct panel *panel)
{
	bool joined = false;

	fputs("<path class=\"response\" d=\"", panel->out);
	for (size_t i = 0; i < count_of(panel->record, "readings"); i++) {
		double value = point_number(panel->record, i, POINT_VALUES + panel->gas);

		joined = joined && !follows_gap(panel->record, i);
		if (!isnan(value))
			fprintf(panel->out, joined ? "L%.1f %.1f" : "M%.1f %.1fh0", x_at(panel, i),
				place(&panel->y, value));
		joined = !isnan(value);
	}
	fputs("\" " CURVE "/>\n", panel->out);
}

static void print_panel(struct panel *panel)
{
	struct json_object *gas = record_gas(panel->record, panel->gas);
	const char *name = record_gas_name(panel->record, panel->gas);
	const char *unit = get_text(gas, "unit");
	double left = panel->x.from - LEFT + 2;
	char title[96];

	snprintf(title, sizeof(title), "%.48s%s%.32s", name ?: "", name && unit ? ", " : "",
		 unit ?: "");
	fit_axes(panel);
	print_grid(panel);
	print_limits(panel);
	print_steps(panel, left + (CHARACTER + 1) * count_characters(title));
	print_across(panel, gas_level(panel), LEVEL);
	print_box(panel->out, panel->x.from, panel->y.from, panel->x.to, panel->y.to,
		  "fill=\"none\" stroke=\"#444\" stroke-width=\".8\"");
	print_curve(panel);

	fputs("<g font-weight=\"bold\">", panel->out);
	print_label(panel->out, left, panel->y.to - 4, "start", title);
	fputs("</g>\n", panel->out);
}

static void print_legend(FILE *out, struct json_object *record, double y)
{
	bool loop = record_is_loop_test(record), limits = false;

	print_line(out, LEFT, y - 3.5, LEFT + 24, y - 3.5, CURVE);
	print_label(out, LEFT + 30, y, "start", "Reading; a gap where there was no measurement");
	print_line(out, 340, y - 3.5, 364, y - 3.5, LEVEL);
	print_label(out, 370, y, "start", loop ? "Set current" : "Test gas");

	for (size_t i = 0; i < record_gases(record); i++)
		limits |= !isnan(get_number(record_gas(record, i), "pass_low"));
	if (limits) {
		print_box(out, 460, y - 8, 484, y + 1, BAND " " LIMIT);
		print_label(out, 490, y, "start", "Limits for a pass");
	}
}

void plot_print(FILE *out, struct json_object *record)
{
	size_t gases = count_of(record, "gases"), columns = gases > 3 ? 2 : 1;
	size_t rows = (gases + columns - 1) / columns;
	double width = (double)WIDTH / columns;
	double height = rows == 1 ? 300 : 360.0 / rows;
	double bottom = rows * height;

	fprintf(out,
		"<svg viewBox=\"0 0 %d %.0f\" role=\"img\" font-size=\"10\">\n<title>The readings against time</title>\n",
		WIDTH, bottom + AXIS_TITLE + LEGEND);
	for (size_t gas = 0; gas < gases; gas++) {
		size_t column = gas % columns, row = gas / columns;
		struct panel panel = {
			out, record, gas,
			.x = { .from = column * width + LEFT, .to = (column + 1) * width - RIGHT },
			.y = { .from = (row + 1) * height - BELOW, .to = row * height + ABOVE },
		};

		print_panel(&panel);
	}
	print_label(out, (LEFT + WIDTH) / 2.0, bottom + AXIS_TITLE - 4, "middle",
		    "Seconds from the start");
	print_legend(out, record, bottom + AXIS_TITLE + LEGEND - 5);
	fputs("</svg>\n", out);
}
