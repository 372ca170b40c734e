// SPDX-License-Identifier: BSD-2-Clause
/*
 * libgaslink's decoders, of replies, of frames and of what users type. Whatever
 * they are given, text comes out as harmless UTF-8, a number is valid JSON, a
 * missing value is never a number, and a value that was taken is taken again.
 */

#include <limits.h>
#include <locale.h>
#include <math.h>
#include <regex.h>
#include <stdlib.h>
#include <wchar.h>

#include "fuzz.h"
#include "device/device.h"

#define MODELS		6
#define MAX_ARGS	5
#define TEXT_SIZE	128
/* The first byte of a reply: from here on it is a failure, or has a code. */
#define FAILS		0xf8
#define HAS_CODE	0xf0

static struct input in;
static regex_t json_number;

static void check_text(const char *text)
{
	mbstate_t state = {};
	size_t len;
	wchar_t c;

	for (; (len = mbrtowc(&c, text, MB_LEN_MAX, &state)); text += len)
		assert(len <= 4 && c >= 0x20 && (c < 0x7f || c >= 0xa0));
}

static void check_record(const struct gaslink_record *record)
{
	const struct gaslink_field *field;

	for (; record; record = gaslink_record_next(record)) {
		for (size_t i = 0; (field = gaslink_record_at(record, i)); i++) {
			enum gaslink_type type = gaslink_field_type(field);
			const char *text = gaslink_field_text(field);

			check_text(gaslink_field_unit(field));
			if (gaslink_field_error(field)) {
				assert(!text && isnan(gaslink_field_number(field)));
				continue;
			}
			check_text(text);
			if (type == GASLINK_TYPE_INTEGER || type == GASLINK_TYPE_REAL)
				assert(!regexec(&json_number, text, 0, NULL, 0));
		}
	}
}

static void check_frame(void *context, const struct gaslink_frame *frame)
{
	check_text(frame->text);
}

static int use(struct gaslink_line *line, enum gaslink_core_protocol protocol,
	       const struct gaslink_wire *wire)
{
	line->protocol = protocol;
	return 0;
}

static int exchange(struct gaslink_line *line, struct gaslink_xfer *xfer)
{
	static const int errors[] = { ETIMEDOUT, EBADMSG, ECOMM, EBUSY, EPROTO };
	u8 kind = in.size ? take(&in) : FAILS;

	xfer->tries = 1;
	xfer->time = gl_now();
	if (kind >= FAILS)
		return -errors[(kind - FAILS) % ARRAY_SIZE(errors)];

	xfer->code = kind >= HAS_CODE ? take(&in) : 0;
	xfer->status = take(&in);
	xfer->reply_len = kind >= HAS_CODE ? 2 * take(&in) : kind;
	/* The link holds the other protocols' replies to their lengths. */
	xfer->reply_len += !xfer->reply_len && line->protocol != GL_PROTO_HART;
	take_bytes(&in, xfer->reply, xfer->reply_len);

	return 0;
}

static const char *take_text(char *text)
{
	size_t len = take(&in) % TEXT_SIZE;

	take_bytes(&in, (u8 *)text, len);
	text[len] = '\0';
	return text;
}

static const struct gaslink_param *take_param(struct gaslink_dev *dev)
{
	const char *model = gaslink_dev_model(dev);

	return gaslink_param_at(model, take(&in)) ?: gaslink_param_at(model, 0);
}

static int get(struct gaslink_dev *dev, struct gaslink_record **record)
{
	const char *name = gaslink_param_name(take_param(dev));

	return gaslink_get(dev, &name, 1, record);
}

static int set(struct gaslink_dev *dev, struct gaslink_record **record)
{
	char typed[TEXT_SIZE], once[GASLINK_TEXT_MAX], twice[GASLINK_TEXT_MAX];
	const struct gaslink_param *param = take_param(dev);
	const char *name = gaslink_param_name(param), *value = take_text(typed);
	int ret = gaslink_param_check(param, value, once, sizeof(once));

	if (ret)
		return ret;

	/* A password of spaces alone shows as empty. */
	if (!(gaslink_param_flags(param) & GASLINK_SECRET))
		assert(!gaslink_param_check(param, once, twice, sizeof(twice)) &&
		       !strcmp(once, twice));

	return gaslink_set(dev, &name, &value, 1, GASLINK_CONFIRMED);
}

static int act(struct gaslink_dev *dev, struct gaslink_record **record)
{
	const struct gaslink_param *param = take_param(dev);
	char texts[MAX_ARGS][TEXT_SIZE];
	const char *args[MAX_ARGS];
	size_t count;

	for (count = 0; count < MAX_ARGS && gaslink_param_arg(param, count); count++)
		args[count] = take_text(texts[count]);

	return gaslink_do(dev, gaslink_param_name(param), args, count, GASLINK_CONFIRMED, record);
}

static int read_events(struct gaslink_dev *dev, struct gaslink_record **record)
{
	return gaslink_read_events(dev, NULL, record);
}

static int read_gas(struct gaslink_dev *dev, struct gaslink_record **record)
{
	struct gaslink_reading *reading;
	int ret = gaslink_read(dev, &reading);

	if (!ret)
		check_record(gaslink_reading_channels(reading));
	gaslink_reading_free(reading);

	return ret;
}

static int set_alarm(struct gaslink_dev *dev, struct gaslink_record **record)
{
	double level;

	take_bytes(&in, (u8 *)&level, sizeof(level));
	return gaslink_set_alarm(dev, 1, level);
}

static int read_eeprom(struct gaslink_dev *dev, struct gaslink_record **record)
{
	u8 bytes[GASLINK_EEPROM_SIZE];
	size_t address = take(&in);

	return gaslink_eeprom_read(dev, address, bytes, take(&in) + 1U);
}

static int send_raw(struct gaslink_dev *dev, struct gaslink_record **record)
{
	u8 command = take(&in), len = take(&in), data[UINT8_MAX], reply[GASLINK_REPLY_MAX];

	take_bytes(&in, data, len);
	return gaslink_raw(dev, command, data, len, 0, reply, NULL);
}

static int look_up(struct gaslink_dev *dev, struct gaslink_record **record)
{
	char name[TEXT_SIZE];

	return gaslink_param_find(gaslink_dev_model(dev), take_text(name)) ? 0 : -ENOENT;
}

/* In a buffer of its own size, so that ASan sees a read past its end. */
static int show_frame(struct gaslink_dev *dev, struct gaslink_record **record)
{
	size_t len = take(&in) + 1U;
	u8 *frame = malloc(len);

	assert(frame);
	take_bytes(&in, frame, len);
	gl_monitor_show(&dev->line->monitor, dev->model->protocol, frame, len, 0, 0);
	free(frame);

	return 0;
}

static int sniff(struct gaslink_dev *dev, struct gaslink_record **record)
{
	for (size_t len = take(&in); len; len--)
		gl_monitor_sniff(&dev->line->monitor, dev->model->protocol, take(&in), false,
				 0);
	if (take(&in))
		gl_monitor_silence(&dev->line->monitor, GL_MS(GL_MONITOR_GAP_MS));

	return 0;
}

static void __attribute__((constructor)) prepare(void)
{
	assert(setlocale(LC_CTYPE, "C.UTF-8"));
	assert(!regcomp(&json_number, "^-?(0|[1-9][0-9]*)(\\.[0-9]+)?(e[-+]?[0-9]+)?$",
			REG_EXTENDED | REG_NOSUB));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static int (*const calls[])(struct gaslink_dev *dev, struct gaslink_record **record) = {
		get, set, act, gaslink_identify, read_events, read_gas, set_alarm, read_eeprom,
		send_raw, look_up, show_frame, sniff,
	};
	static const struct gl_transport fuzzer = { .use = use, .exchange = exchange };
	/* The 7911's loader closes the file. */
	struct gaslink_line line = { .transport = &fuzzer, .users = 1, .fd = INT_MAX };
	struct gaslink_dev *dev;

	in = (struct input) { data, size };
	assert(!gaslink_monitor(&line, check_frame, NULL));
	assert(!gaslink_open_on(&line, gaslink_model_at(take(&in) % MODELS)->name,
				GASLINK_ANY_ADDRESS, &dev));

	while (in.size) {
		struct gaslink_record *record = NULL;
		u8 choice = take(&in);

		/* Half the time, spare the fuzzer the identification. */
		dev->connected |= choice & 1;
		if (calls[choice / 2 % ARRAY_SIZE(calls)](dev, &record) < 0)
			check_text(gaslink_error());
		check_record(record);
		gaslink_record_free(record);
		assert(!dev->holds && !dev->unlocks);
	}
	gaslink_close(dev);

	return 0;
}
