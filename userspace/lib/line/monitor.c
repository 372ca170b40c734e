// SPDX-License-Identifier: BSD-2-Clause

#include "line.h"

#define MODBUS_MIN_FRAME	5

/* The reply to function 6 repeats the request, so only their order tells them apart. */
static bool is_write_request(struct gl_monitor *monitor, const struct gaslink_frame *frame)
{
	bool write = frame->len == GL_WRITE_ONE_LEN && frame->data[1] == GL_MODBUS_WRITE_ONE;
	bool request = write && (frame->flags & GASLINK_FRAME_SENT ||
				 memcmp(monitor->last_write, frame->data, frame->len) != 0);

	memset(monitor->last_write, 0, sizeof(monitor->last_write));
	if (request)
		memcpy(monitor->last_write, frame->data, frame->len);

	return request;
}

void gl_monitor_show(struct gl_monitor *monitor, enum gaslink_core_protocol protocol,
		     const u8 *data, size_t len, unsigned int flags, u64 time)
{
	char text[GL_FRAME_TEXT_SIZE];
	struct gaslink_frame frame = {
		.flags = (flags & GL_FRAME_SENT ? GASLINK_FRAME_SENT | GASLINK_FRAME_REQUEST : 0) |
			 (flags & GL_FRAME_DAMAGED ? GASLINK_FRAME_DAMAGED : 0),
		.lost = monitor->lost, .protocol = gl_protocol_name(protocol), .text = text,
		.data = data, .len = len,
	};

	monitor->lost = 0;
	if (!monitor->show)
		return;

	frame.time_ns = gl_wall_time(time);
	if (protocol == GL_PROTO_MODBUS && is_write_request(monitor, &frame))
		frame.flags |= GASLINK_FRAME_REQUEST;
	gl_describe_frame(protocol, &frame, text);

	monitor->shown++;
	monitor->show(monitor->context, &frame);
}

static void flush_modbus(struct gl_monitor *monitor, size_t len, unsigned int flags)
{
	if (len)
		gl_monitor_show(monitor, GL_PROTO_MODBUS, monitor->modbus, len, flags,
				monitor->last_byte);
	monitor->modbus_len -= len;
	memmove(monitor->modbus, monitor->modbus + len, monitor->modbus_len);
}

static bool is_modbus_frame(const u8 *buf, size_t len)
{
	bool fits;

	switch (buf[1]) {
	case GL_MODBUS_READ:
	case GL_MODBUS_READ_INPUT:
		fits = len == 8 || (buf[2] && len == 5U + buf[2]);
		break;
	case GL_MODBUS_WRITE_ONE:
		fits = len == 8;
		break;
	case GL_MODBUS_WRITE:
		fits = len == 8 || (len > 8 && len == 9U + buf[6]);
		break;
	default:
		fits = buf[1] & GL_MODBUS_EXCEPTION && len == MODBUS_MIN_FRAME;
	}

	return fits && !gaslink_modbus_crc(buf, len);
}

static void sniff_modbus(struct gl_monitor *monitor, u8 byte, u64 now)
{
	if (monitor->modbus_len == sizeof(monitor->modbus))
		flush_modbus(monitor, monitor->modbus_len / 2, GL_FRAME_DAMAGED);

	monitor->modbus[monitor->modbus_len++] = byte;
	monitor->last_byte = now;
	for (size_t start = 0; start + MODBUS_MIN_FRAME <= monitor->modbus_len; start++) {
		if (is_modbus_frame(monitor->modbus + start, monitor->modbus_len - start)) {
			flush_modbus(monitor, start, GL_FRAME_DAMAGED);
			flush_modbus(monitor, monitor->modbus_len, 0);
		}
	}
}

/* Takes a byte of an exchange between others. */
void gl_monitor_sniff(struct gl_monitor *monitor, enum gaslink_core_protocol protocol, u8 byte,
		      bool bad, u64 now)
{
	struct gaslink_crestline_deframer *d = &monitor->crestline;
	enum gaslink_core_push result;

	if (protocol == GL_PROTO_MODBUS) {
		sniff_modbus(monitor, byte, now);
		return;
	}

	result = gaslink_crestline_push(d, byte, bad);
	if (result != GL_PUSH_MORE)
		gl_monitor_show(monitor, protocol, d->buf, d->len,
				result == GL_PUSH_DAMAGED ? GL_FRAME_DAMAGED : 0, now);
}

void gl_monitor_silence(struct gl_monitor *monitor, u64 now)
{
	if (now - monitor->last_byte < GL_MS(GL_MONITOR_GAP_MS))
		return;

	/* Only silence shows the end of a frame whose function is unknown. */
	flush_modbus(monitor, monitor->modbus_len,
		     gaslink_modbus_crc(monitor->modbus, monitor->modbus_len) ? GL_FRAME_DAMAGED :
										0);
}
