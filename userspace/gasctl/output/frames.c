// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <limits.h>
#include <unistd.h>

#include "frames.h"
#include "options.h"
#include "pcap.h"
#include "report.h"

#define NS_PER_MS	1000000
#define MAX_FRAME	1024

static FILE *shown, *capture;
static int capture_error;
static long left = -1;
static gaslink_frame_fn tap;

static void print_frame(const struct gaslink_frame *frame)
{
	char time[TIME_TEXT_SIZE], hex[3 * MAX_FRAME];
	struct json_object *object;

	format_time(time, frame->time_ns / NS_PER_MS);
	if (!option(OPT_JSON)) {
		if (frame->lost)
			fprintf(shown, "%s ! %u frames were lost\n", time, frame->lost);
		fprintf(shown, "%s %c %s\n", time, frame->flags & GASLINK_FRAME_REQUEST ? '>' : '<',
			frame->text);
		return;
	}

	format_hex(hex, sizeof(hex), frame->data, frame->len);
	object = new_object();
	put_text(object, "time", time);
	put_text(object, "protocol", frame->protocol);
	put(object, "request", json_object_new_boolean(!!(frame->flags & GASLINK_FRAME_REQUEST)));
	put(object, "sent", json_object_new_boolean(!!(frame->flags & GASLINK_FRAME_SENT)));
	put(object, "damaged", json_object_new_boolean(!!(frame->flags & GASLINK_FRAME_DAMAGED)));
	put_number(object, "lost", frame->lost);
	put_text(object, "text", frame->text);
	put_text(object, "data", hex);
	print_json(shown, object);
	json_object_put(object);
}

static void on_frame(void *context, const struct gaslink_frame *frame)
{
	if (tap)
		tap(context, frame);
	if (!left)
		return;

	left -= left > 0;
	if (capture) {
		pcap_add(capture, frame);
		if (fflush(capture))
			capture_error = errno;
	}
	if (shown) {
		print_frame(frame);
		fflush(shown);
	}
}

int frames_start(struct gaslink_line *line, FILE *out)
{
	const char *path = option(OPT_PCAP);
	int ret = option_integer(OPT_COUNT, 1, INT_MAX, &left);

	if (ret)
		return ret;

	if (equal(path, "-") && isatty(STDOUT_FILENO))
		return bad_input("a capture is binary; send it to a pipe, or give --pcap a file");

	if (path && !capture) {
		capture = equal(path, "-") ? stdout : fopen(path, "we");
		if (!capture)
			return bad_input("cannot write %s: %m", path);
		pcap_begin(capture);
		if (fflush(capture))
			return fail(STATUS_FAILED, "cannot write %s: %m", path);
	}
	shown = capture == out ? NULL : out;

	return checked(gaslink_monitor(line, on_frame, NULL));
}

int frames_tap(struct gaslink_line *line, gaslink_frame_fn take, void *context)
{
	tap = take;

	return checked(gaslink_monitor(line, on_frame, context));
}

bool frames_done(void)
{
	return !left || capture_error || (shown && ferror(shown));
}

int frames_end(void)
{
	if (capture && capture != stdout && fclose(capture))
		capture_error = errno;
	if (capture == stdout)
		clearerr(stdout);
	if (!capture_error || capture_error == EPIPE)
		return 0;

	return fail(STATUS_FAILED, "cannot write %s: %s", option(OPT_PCAP),
		    strerror(capture_error));
}
