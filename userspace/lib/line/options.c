// SPDX-License-Identifier: BSD-2-Clause
/* A line's options, and the names of protocols and formats. */

#include <ctype.h>

#include "line.h"

#define MAX_OPTIONS	256
#define MAX_WAIT_S	86400

static const char *const protocol_names[] = {
	[GL_PROTO_NONE] = "none",
	[GL_PROTO_HART] = "hart",
	[GL_PROTO_7911] = "7911",
	[GL_PROTO_MODBUS] = "modbus",
};

const char *gl_protocol_name(enum gaslink_core_protocol protocol)
{
	return protocol_names[protocol < ARRAY_SIZE(protocol_names) ? protocol : GL_PROTO_NONE];
}

int gl_parse_protocol(const char *text, enum gaslink_core_protocol *protocol)
{
	for (*protocol = GL_PROTO_HART; *protocol < ARRAY_SIZE(protocol_names); ++*protocol)
		if (gl_same_name(text, protocol_names[*protocol]))
			return 0;

	return gl_fail(EINVAL, "protocol \"%.64s\" is not hart, 7911 or modbus", text);
}

int gl_parse_format(const char *text, struct gaslink_wire *wire)
{
	if (strlen(text) != 3 || text[0] != '8' || !strchr("NEOneo", text[1]) ||
	    !strchr("12", text[2]))
		return gl_fail(EINVAL, "format \"%.64s\" is not like 8N1, 8E1, 8O1 or 8N2", text);

	wire->data_bits = 8;
	wire->parity = (char)toupper(text[1]);
	wire->stop_bits = text[2] - '0';

	return 0;
}

const char *gl_format_name(const struct gaslink_wire *wire, char name[GL_FORMAT_SIZE])
{
	gl_format(name, GL_FORMAT_SIZE, "%u%c%u", wire->data_bits, wire->parity, wire->stop_bits);
	return name;
}

static int parse_carrier(const char *value, struct gl_options *options)
{
	bool on = false;
	int ret = gl_parse_bool(value, &on);

	options->carrier = on ? GL_CARRIER_ON : GL_CARRIER_OFF;
	return ret;
}

static int parse_option(const char *name, const char *value, struct gl_options *options)
{
	const struct { const char *name; bool *on; } switches[] = {
		{ "rts", &options->rts }, { "rs485", &options->rs485 },
		{ "secondary", &options->secondary }, { "readonly", &options->readonly },
	};
	struct gl_nearest nearest = { .typed = name };
	double number;

	for (size_t i = 0; i < ARRAY_SIZE(switches); i++)
		if (gl_nearest_try(&nearest, switches[i].name))
			return gl_parse_bool(value ?: "on", switches[i].on);

	if (gl_nearest_try(&nearest, "carrier"))
		return parse_carrier(value ?: "on", options);

	value = value ?: "";
	if (gl_nearest_try(&nearest, "format"))
		return gl_parse_format(value, &options->wire);
	if (gl_nearest_try(&nearest, "protocol"))
		return gl_parse_protocol(value, &options->protocol);
	if (gl_nearest_try(&nearest, "speed")) {
		if (gaslink_parse_number(value, "bit/s", &number) < 0 || !gl_tty_has_speed(number))
			return gl_fail(EINVAL,
				       "speed \"%.64s\" is not a usual one: 300, 600, 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200 or 230400",
				       value);
		options->wire.speed = (u32)number;
		return 0;
	}
	if (gl_nearest_try(&nearest, "wait")) {
		if (gaslink_parse_number(value, "s", &number) < 0 || number < 0 ||
		    number > MAX_WAIT_S)
			return gl_fail(EINVAL, "wait \"%.64s\" is not 0 to %d seconds", value,
				       MAX_WAIT_S);
		options->wait = number;
		return 0;
	}

	return gl_fail_unknown(EINVAL, &nearest, "line option");
}

int gl_parse_options(const char *text, struct gl_options *options)
{
	char copy[MAX_OPTIONS];
	char *rest = NULL;

	if (!text)
		return 0;
	if (strlen(text) >= sizeof(copy))
		return gl_fail(EINVAL, "the line options are longer than %d bytes",
			       MAX_OPTIONS - 1);

	gl_format(copy, sizeof(copy), "%s", text);
	for (char *word = strtok_r(copy, ", \t", &rest); word;
	     word = strtok_r(NULL, ", \t", &rest)) {
		char *value = strchr(word, '=');
		int ret;

		if (value)
			*value++ = '\0';
		ret = parse_option(word, value, options);
		if (ret)
			return ret;
	}

	return 0;
}
