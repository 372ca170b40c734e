// SPDX-License-Identifier: BSD-2-Clause

#include <math.h>
#include <time.h>

#include "html.h"
#include "page.h"
#include "plot.h"
#include "verdict.h"

#define ABSENT		"<span class=\"absent\">not recorded</span>"
#define NO_NUMBER	"–"

/* The plot shrinks until the page fits A4 and Letter. Nothing depends on colour. */
static const char style[] =
	"@page { margin: 13mm 15mm }\n"
	"* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact }\n"
	"body { font: 9pt/1.28 Helvetica, Arial, sans-serif; color: #111; background: #fff;\n"
	"  max-width: 180mm; margin: 0 auto; overflow-wrap: anywhere }\n"
	"@media screen { body { margin: 12mm auto } }\n"
	"@media print { body { display: flex; flex-direction: column; max-height: 251mm }\n"
	"  body > * { flex: none } body > svg { flex: 0 1 auto; min-height: 45mm } }\n"
	"header { display: flex; justify-content: space-between; align-items: end; gap: 6mm;\n"
	"  border-bottom: 1.5pt solid #111; padding-bottom: 1.5mm }\n"
	"header p { text-align: right }\n"
	"p { margin: 0 }\n"
	"h1 { font-size: 18pt; line-height: 1.1; margin: 0 }\n"
	"h2 { font-size: 8pt; letter-spacing: .08em; text-transform: uppercase; margin: 3.2mm 0 1mm;\n"
	"  border-bottom: .5pt solid #111; padding-bottom: .5mm }\n"
	".verdict { margin-top: 3mm; padding: 2mm 3.5mm; border: 1.2pt solid; border-left-width: 7pt }\n"
	".verdict strong { font-size: 14pt; letter-spacing: .04em; margin-right: 3mm }\n"
	".verdict ul { margin: 1mm 0 0; padding-left: 4mm }\n"
	".good { border-color: #1d6b34; background: #eef7f0 } .good strong { color: #1d6b34 }\n"
	".doubtful { border-color: #8a5a00; background: #fff7e3 } .doubtful strong { color: #7a4f00 }\n"
	".bad { border-color: #a81818; background: #fdeeee } .bad strong, .out { color: #a81818 }\n"
	".columns { display: grid; grid-template-columns: 1fr 1fr; gap: 8mm }\n"
	"table { width: 100%; border-collapse: collapse }\n"
	"th, td { text-align: left; vertical-align: top; padding: .3mm 0 }\n"
	"th { font-weight: normal; color: #555 }\n"
	".columns th { width: 27mm }\n"
	".gases th, .gases td { text-align: right; padding: .6mm 1.5mm; border-bottom: .3pt solid #bbb }\n"
	".gases :is(th, td):is(:first-child, :nth-child(2)) { text-align: left }\n"
	".gases :is(th, td):first-child { padding-left: 0 }\n"
	".out { font-weight: bold }\n"
	".absent, .key, footer { color: #555 } .absent { font-style: italic }\n"
	".key, footer { font-size: 7.5pt; margin-top: 1mm }\n"
	"svg { display: block; width: 100%; break-inside: avoid }\n"
	".signatures { margin-top: 12mm; break-inside: avoid }\n"
	".signatures p { border-top: .5pt solid #111; padding-top: .5mm; font-size: 8pt }\n"
	"footer { margin-top: 3mm }\n";

static const char *title_of(struct json_object *record)
{
	static const char *const titles[][2] = {
		{ "zero", "Zero adjustment" }, { "calibrate", "Calibration" },
		{ "bump", "Bump test" }, { "loop_test", "Loop test" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(titles); i++)
		if (equal(get_text(record, "procedure"), titles[i][0]))
			return titles[i][1];

	return "Procedure";
}

static const char *plain_time(char buf[TIME_TEXT_SIZE], const char *iso)
{
	if (!iso)
		return NULL;

	snprintf(buf, TIME_TEXT_SIZE, "%.10s %.8s UTC", iso, strchr(iso, 'T') + 1);

	return buf;
}

static void print_head(FILE *out, struct json_object *record, const struct verdict *verdict)
{
	const char *kind = verdict->passed ? "certificate" : "record";
	char when[TIME_TEXT_SIZE];

	fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n", out);
	fprintf(out, "<meta http-equiv=\"Content-Security-Policy\" content=\"%s\">\n<title>",
		"default-src 'none'; style-src 'unsafe-inline'");
	html_text(out, "%s %s: %s %s, %.10s", title_of(record), kind, get_text(record, "model"),
		  get_text(record, "serial_number") ?: "", get_text(record, "time"));
	fprintf(out, "</title>\n<style>\n%s</style>\n</head>\n<body>\n", style);

	fprintf(out, "<header><h1>%s %s</h1>\n<p>", title_of(record), kind);
	if (get_text(record, "id")) {
		html_text(out, "No. %s", get_text(record, "id"));
		fputs("<br>", out);
	}
	html_text(out, "%s", plain_time(when, get_text(record, "time")));
	fputs("</p></header>\n", out);
}

static void print_verdict(FILE *out, const struct verdict *verdict)
{
	size_t count = json_object_array_length(verdict->remarks);

	fprintf(out, "<section class=\"verdict %s\"><p><strong>%s</strong> ", verdict->style,
		verdict->word);
	html_text(out, "%s", verdict->meaning);
	fputs(count ? "</p>\n<ul>\n" : "</p>", out);
	for (size_t i = 0; i < count; i++) {
		fputs("<li>", out);
		html_text(out, "%s",
			  json_object_get_string(json_object_array_get_idx(verdict->remarks, i)));
		fputs("</li>\n", out);
	}
	fputs(count ? "</ul></section>\n" : "</section>\n", out);
}

static void print_fact(FILE *out, const char *name, const char *text)
{
	fprintf(out, "<tr><th>%s</th><td>", name);
	if (text)
		html_text(out, "%s", text);
	else
		fputs(ABSENT, out);
	fputs("</td></tr>\n", out);
}

static const char *adjustment_of(struct json_object *record)
{
	static const char *const texts[][2] = {
		{ "unchanged", "none" }, { "adjusted", "made, and confirmed by a reading" },
		{ "unproved", "not confirmed by a reading" },
		{ "miscalibrated", "made; reads wrong" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		if (equal(get_text(record, "left"), texts[i][0]))
			return texts[i][1];

	return get_text(record, "left");
}

static void print_model(FILE *out, const char *model)
{
	struct gaslink_record *models = NULL;
	const char *text = model;

	gaslink_list_supported(&models);
	for (const struct gaslink_record *row = models; row; row = gaslink_record_next(row))
		if (equal(text_of(row, "model"), model) && text_of(row, "description"))
			text = text_of(row, "description");
	print_fact(out, "Model", text);
	gaslink_record_free(models);
}

static void print_facts(FILE *out, struct json_object *record, const struct verdict *verdict)
{
	char where[PATH_MAX], when[TIME_TEXT_SIZE];

	copy_text(where, sizeof(where), get_text(record, "device"));
	if (*where && get_text(record, "address"))
		append(where, sizeof(where), ", address %s", get_text(record, "address"));

	fputs("<div class=\"columns\">\n<section><h2>Instrument</h2><table>\n", out);
	print_model(out, get_text(record, "model"));
	print_fact(out, "Serial number", get_text(record, "serial_number"));
	print_fact(out, "Tag", get_text(record, "tag"));
	print_fact(out, "Label", get_text(record, "label"));
	print_fact(out, "Firmware", get_text(record, "firmware_version"));
	print_fact(out, "Connection", *where ? where : NULL);

	fputs("</table></section>\n<section><h2>Procedure</h2><table>\n", out);
	print_fact(out, "Technician", get_text(record, "technician"));
	print_fact(out, "Started", plain_time(when, get_text(record, "started")));
	if (!record_is_loop_test(record)) {
		print_fact(out, "Cylinder lot", get_text(record, "lot"));
		print_fact(out, "Cylinder expiry", get_text(record, "expiry"));
		print_fact(out, "Adjustment", adjustment_of(record));
	}
	print_fact(out, "Next due", verdict->passed ? get_text(record, "next_due") : "now");
	fputs("</table></section>\n</div>\n", out);
}

static void print_number(FILE *out, const char *format, double number)
{
	fputs("<td>", out);
	if (isnan(number))
		fputs(NO_NUMBER, out);
	else
		fprintf(out, format, number + 0.0);
	fputs("</td>", out);
}

static void print_range(FILE *out, double low, double high)
{
	if (isnan(low) && isnan(high))
		fputs("<td>" NO_NUMBER "</td>", out);
	else if (isnan(low) || isnan(high))
		fprintf(out, "<td>%s %g</td>", isnan(low) ? "up to" : "from", fmax(low, high));
	else
		fprintf(out, "<td>%g to %g</td>", low + 0.0, high + 0.0);
}

static void print_gas(FILE *out, struct json_object *record, size_t index, bool adjusts)
{
	static const char *const findings[] = {
		"<td>" NO_NUMBER "</td>", "<td class=\"out\">outside</td>", "<td>within</td>"
	};
	struct json_object *gas = record_gas(record, index);
	const char *level_unit = get_text(gas, "level_unit");

	fputs("<tr><td>", out);
	html_text(out, "%s", record_gas_name(record, index) ?: NO_NUMBER);
	fputs("</td><td>", out);
	html_text(out, "%s", get_text(gas, "unit") ?: NO_NUMBER);
	fputs("</td><td>", out);
	if (isnan(get_number(gas, "level")))
		fputs(NO_NUMBER, out);
	else
		html_text(out, "%g%s%s", get_number(gas, "level"), level_unit ? " " : "",
			  level_unit ?: "");
	fputs("</td>", out);
	if (adjusts) {
		print_number(out, "%g", get_number(gas, "before"));
		print_range(out, get_number(gas, "accept_low"), get_number(gas, "accept_high"));
	}
	print_number(out, "%g", get_number(gas, "after"));
	print_range(out, get_number(gas, "pass_low"), get_number(gas, "pass_high"));
	fputs(findings[gas_within_limits(gas) + 1], out);
	if (!record_is_loop_test(record))
		print_number(out, "%.1f s", get_number(gas, "response_time"));
	fputs("</tr>\n", out);
}

static void print_gases(FILE *out, struct json_object *record)
{
	bool loop = record_is_loop_test(record);
	bool adjusts = !loop && !equal(get_text(record, "procedure"), "bump");

	fprintf(out,
		"<h2>Readings</h2>\n<table class=\"gases\">\n<tr><th>%s</th><th>Unit</th><th>%s</th>%s<th>Limits to pass</th><th>Finding</th>%s</tr>\n",
		loop ? "Output" : "Gas", loop ? "Set" : "Test gas",
		adjusts ? "<th>As found</th><th>Limits to adjust</th><th>As left</th>" :
			  "<th>Reading</th>", loop ? "" : "<th>T90</th>");
	for (size_t i = 0; i < record_gases(record); i++)
		print_gas(out, record, i, adjusts);

	fputs("</table>\n<p class=\"key\">", out);
	if (adjusts)
		fputs("As found and as left: in the test gas, before and after adjustment. ", out);
	fputs(loop ? "The reading is the current that the instrument reports. " :
		     "T90: from the first sign of gas to 90 % of the response. ", out);
	fputs("A dash: no value.</p>\n", out);
}

static void print_foot(FILE *out, struct json_object *record, const char *path)
{
	char now[TIME_TEXT_SIZE], when[TIME_TEXT_SIZE];

	if (get_text(record, "note")) {
		fputs("<h2>Note</h2>\n<p>", out);
		html_text(out, "%s", get_text(record, "note"));
		fputs("</p>\n", out);
	}

	fputs("<div class=\"columns signatures\"><p>Technician: signature and date</p>\n"
	      "<p>Reviewed by: name, signature and date</p></div>\n<footer>", out);
	html_text(out, "Made by gasctl %s on %s from line %.0f of %s.",
		  gaslink_version(), plain_time(when, format_moment(now, time(NULL))),
		  get_number(record, "line"), equal(path, "-") ? "standard input" : basename(path));
	fputs("<br>That file is not signed. The test gas is as the technician stated it.\n"
	      "</footer>\n</body>\n</html>\n", out);
}

void page_print(FILE *out, struct json_object *record, struct json_object *later, const char *path)
{
	struct verdict verdict;

	find_verdict(&verdict, record, later);
	print_head(out, record, &verdict);
	print_verdict(out, &verdict);
	print_facts(out, record, &verdict);
	print_gases(out, record);

	fputs("<h2>Response</h2>\n", out);
	if (can_plot(record))
		plot_print(out, record);
	else
		fputs("<p class=\"absent\">The record holds no readings over time.</p>\n", out);

	print_foot(out, record, path);
	json_object_put(verdict.remarks);
}
