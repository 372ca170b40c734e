// SPDX-License-Identifier: BSD-2-Clause
/* A frame as one line of text. The bytes may be anything. */

#include "line.h"
#include "meter/units.h"

#define say(text, ...)	gl_append(text, GL_FRAME_TEXT_SIZE, __VA_ARGS__)

#define HART_LONG	BIT(7)
#define HART_VARIABLE	5	/* a unit code and a float */

static const struct gaslink_code hart_commands[] = {
	{ 0, "identity" }, { 1, "primary variable" }, { 2, "current and percent" },
	{ 3, "current and variables" }, { 6, "set polling address" }, { 7, "loop set-up" },
	{ 8, "variable classes" }, { 9, "variables with status" }, { 11, "find by tag" },
	{ 12, "message" }, { 13, "tag and date" }, { 14, "sensor limits" }, { 15, "output range" },
	{ 16, "assembly number" }, { 17, "set message" }, { 18, "set tag and date" },
	{ 19, "set assembly number" }, { 20, "long tag" }, { 21, "find by long tag" },
	{ 22, "set long tag" }, { 33, "variables" }, { 35, "set range" },
	{ 38, "clear change flag" }, { 40, "fixed current" }, { 42, "reset" }, { 45, "trim 4 mA" },
	{ 46, "trim 20 mA" }, { 48, "more status" }, { 89, "set clock" }, { 90, "clock" }, {}
};

static const struct gaslink_code crestline_commands[] = {
	{ GL_7911_NAK, "NAK" }, { 0x30, "reset" }, { 0x31, "gases" }, { 0x32, "environment" },
	{ 0x33, "raw signals" }, { 0x34, "raw inputs" }, { 0x35, "zero" }, { 0x36, "span" },
	{ 0x37, "propane factor" }, { 0x38, "reset span" }, { 0x39, "read byte" },
	{ 0x3a, "read block" }, { 0x3b, "write byte" }, { 0x3c, "write block" },
	{ 0x3d, "bench data" }, { 0x3e, "service errors" }, { 0x3f, "set vacuum threshold" },
	{ 0x40, "zero flow" }, { 0x41, "set outputs" }, { 0x42, "zero O2" },
	{ 0x43, "clear O2 error" }, { 0x44, "clear NO error" }, { 0x45, "set interlock" },
	{ 0x46, "outputs" }, { 0x47, "set zero interval" }, { 0x48, "bench id" },
	{ 0x49, "start loader" }, { 0x4a, "operating status" }, { 0x4b, "all readings" },
	{ 0x4c, "set O2 limit" }, {}
};

static void say_bytes(char *text, const char *title, const u8 *bytes, size_t len)
{
	if (len)
		say(text, "%s", title);
	for (size_t i = 0; i < len; i++)
		say(text, " %02x", bytes[i]);
}

static void say_name(char *text, const struct gaslink_code *names, int code)
{
	const char *name = gl_name_of(names, code);

	if (name)
		say(text, " (%s)", name);
}

static void say_variables(char *text, u8 command, const u8 *data, size_t len)
{
	static const char *const names[] = { "PV", "SV", "TV", "QV" };
	size_t pos = command == 1 ? 0 : sizeof(float);

	if (pos && len >= pos)
		say(text, ", %g mA", gl_get_float(data));

	for (size_t i = 0; i < ARRAY_SIZE(names) && pos + HART_VARIABLE <= len; i++) {
		char unit[GL_TEXT_SIZE];

		gaslink_core_unit_name(data[pos], unit);
		say(text, ", %s %g %s", names[i], gl_get_float(data + pos + 1), unit);
		pos += HART_VARIABLE;
	}
}

static bool describe_hart(struct gaslink_frame *frame, char *text)
{
	size_t header = (frame->data[0] & HART_LONG ? 8 : 4) + (frame->data[0] >> 5 & 3);
	struct gaslink_hart_frame hart;
	size_t status;

	if (frame->len <= header || frame->len != header + frame->data[header - 1] + 1)
		return false;

	gaslink_hart_parse(frame->data, &hart);
	status = hart.type == GL_HART_REQUEST ? 0 : 2;
	if (hart.count < status)
		return false;

	frame->flags |= status ? 0 : GASLINK_FRAME_REQUEST;
	say(text, "%s ", !status ? "request to" :
			 hart.type == GL_HART_BURST ? "burst from" : "reply from");
	for (size_t i = 0; i < hart.address_len; i++)
		say(text, hart.address_len == 1 ? "%u" : "%02x", hart.address[i]);
	say(text, "%s: command %u", hart.primary ? "" : ", secondary", hart.command);
	say_name(text, hart_commands, hart.command);
	if (status)
		say(text, ", code %u, status 0x%02x", hart.data[0], hart.data[1]);

	if (status && (hart.command == 1 || hart.command == 3))
		say_variables(text, hart.command, hart.data + status, hart.count - status);
	else
		say_bytes(text, ", data", hart.data + status, hart.count - status);

	return true;
}

/* The 7911 sends numbers a nibble at a time, and text as it is. Returns the bytes made. */
size_t gl_7911_unpack(const u8 *data, size_t len, u8 *bytes, size_t size)
{
	const u8 *end = data + len;
	size_t n;

	for (n = 0; data < end && n < size; n++)
		bytes[n] = *data < BIT(7) || data + 1 == end ? *data++ :
							       gaslink_crestline_get(&data, 8);

	return n;
}

static bool describe_crestline(struct gaslink_frame *frame, char *text)
{
	struct gaslink_crestline_frame bench;
	u8 bytes[GASLINK_XFER_MAX_REPLY / 2];

	if (frame->len < 4)
		return false;

	gaslink_crestline_parse(frame->data, frame->len, &bench);
	frame->flags |= bench.reply ? 0 : GASLINK_FRAME_REQUEST;
	say(text, "%s $%02X", bench.reply ? "reply" : "request", bench.command);
	say_name(text, crestline_commands, bench.command);
	if (bench.reply)
		say(text, ", status 0x%02x", bench.status);

	say_bytes(text, ", data", bytes,
		  gl_7911_unpack(bench.data, bench.len, bytes, sizeof(bytes)));

	return true;
}

static bool describe_modbus(struct gaslink_frame *frame, char *text)
{
	const u8 *data = frame->data + 2;
	size_t len = frame->len - 4;
	u8 function;
	bool read;

	if (frame->len < 5)
		return false;

	function = frame->data[1];
	read = function == GL_MODBUS_READ || function == GL_MODBUS_READ_INPUT;
	if ((read && len == 4) || (function == GL_MODBUS_WRITE && len > 4))
		frame->flags |= GASLINK_FRAME_REQUEST;
	say(text, "%s %u: function %u", frame->flags & GASLINK_FRAME_REQUEST ? "request to" :
	    "reply from", frame->data[0], function & (u8)~GL_MODBUS_EXCEPTION);

	if (function & GL_MODBUS_EXCEPTION) {
		say(text, ", exception %u", data[0]);
	} else if (read && len != 4) {
		say_bytes(text, ", data", data + 1, len - 1);
	} else if (len >= 4 && (read || function == GL_MODBUS_WRITE)) {
		say(text, ", address 0x%04x, count %u", gl_get_be(data, 2), gl_get_be(data + 2, 2));
		say_bytes(text, ", data", data + 5, len > 5 ? len - 5 : 0);
	} else if (len == 4 && function == GL_MODBUS_WRITE_ONE) {
		say(text, ", address 0x%04x, value %u", gl_get_be(data, 2), gl_get_be(data + 2, 2));
	} else {
		say_bytes(text, ", data", data, len);
	}

	return true;
}

void gl_describe_frame(enum gaslink_core_protocol protocol, struct gaslink_frame *frame,
		       char *text)
{
	bool valid = frame->len && !(frame->flags & GASLINK_FRAME_DAMAGED);

	*text = '\0';
	if (valid && protocol == GL_PROTO_HART)
		valid = describe_hart(frame, text);
	else if (valid && protocol == GL_PROTO_7911)
		valid = describe_crestline(frame, text);
	else if (valid)
		valid = describe_modbus(frame, text);

	if (!valid)
		say_bytes(text, "damaged:", frame->data, frame->len);
}
