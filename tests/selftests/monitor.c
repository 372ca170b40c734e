// SPDX-License-Identifier: GPL-2.0-only
/* The line's frames, through GASLINK_IOC_MONITOR and through the tracepoints. */

#include <sys/stat.h>

#include "chardev.h"

#define TRACING		"/sys/kernel/tracing"
#define PASSWORD	"ZZZZZZZZZZZZZZZZ"

FIXTURE(monitor) {
	struct rig rig;
	int fd;
	int monitor;
	char trace[RIG_PATH];
};

FIXTURE_SETUP(monitor)
{
}

FIXTURE_TEARDOWN(monitor)
{
	rig_stop(&self->rig);
	if (self->trace[0])
		rmdir(self->trace);
}

static void start(HARNESS, FIXTURE_DATA(monitor) * self, const char *instrument)
{
	ASSERT_OK(rig_start(&self->rig, instrument));
	self->fd = open_port(_metadata, &self->rig, O_RDWR);
	self->monitor = open_port(_metadata, &self->rig, O_RDONLY | O_NONBLOCK);
	ASSERT_OK(try_ioctl(self->monitor, GASLINK_IOC_MONITOR, NULL));
}

/* Traces this port alone, into a buffer of its own. */
static bool start_trace(HARNESS, FIXTURE_DATA(monitor) * self)
{
	if (!exists(TRACING "/events/gaslink"))
		return false;

	snprintf(self->trace, sizeof(self->trace), TRACING "/instances/%s", self->rig.name);
	ASSERT_OK(mkdir(self->trace, 0700));
	ASSERT_OK(attr_write(self->trace, "events/gaslink/filter",
			     text("port == %s", self->rig.name + strlen("gaslink"))));
	ASSERT_OK(attr_write(self->trace, "events/gaslink/enable", "1"));

	return true;
}

static void ask(HARNESS, FIXTURE_DATA(monitor) * self)
{
	struct gaslink_ioc_request request = model_request(1);

	ASSERT_OK(send_request(self->fd, &request));
}

static int take_frame(int fd, struct gaslink_ioc_frame *frame)
{
	memset(frame, 0xaa, sizeof(*frame));

	return ERRNO_OF(read(fd, frame, sizeof(*frame)));
}

static void expect_frame(HARNESS, int fd, const uint8_t *bytes, size_t len, uint8_t flags)
{
	struct gaslink_ioc_frame frame;

	ASSERT_TRUE(wait_fd(fd, POLLIN) & POLLIN);
	ASSERT_OK(take_frame(fd, &frame));
	EXPECT_EQ(GASLINK_IOC_PROTO_MODBUS, frame.protocol);
	EXPECT_EQ(flags, frame.flags);
	EXPECT_EQ(0, frame.lost);
	EXPECT_GT(now_ns(), frame.time_ns);
	ASSERT_EQ(len, frame.len);
	EXPECT_OK(memcmp(frame.data, bytes, len));
	EXPECT_TRUE(all_zero(frame.data + len, sizeof(frame.data) - len));
}

CASE(monitor, shows_frames)
{
	static const uint8_t wrong_crc[] = { 0x01, 0x03, 0x02, 0x02, 0xbc, 0xb8, 0x94 };
	struct gaslink_ioc_frame frame;

	start(_metadata, self, "ir700");
	EXPECT_EQ(EAGAIN, take_frame(self->monitor, &frame));

	ASSERT_OK(rig_sim(&self->rig, "inject lead=01030202BCB894"));
	ask(_metadata, self);
	expect_frame(_metadata, self->monitor, model_query, sizeof(model_query),
		     GASLINK_IOC_FRAME_SENT);
	expect_frame(_metadata, self->monitor, wrong_crc, sizeof(wrong_crc),
		     GASLINK_IOC_FRAME_DAMAGED);
	expect_frame(_metadata, self->monitor, model_answer, sizeof(model_answer), 0);
	EXPECT_EQ(EAGAIN, take_frame(self->monitor, &frame));
}

/* A 7911 answers with a wrong checksum, and then with the right one. */
static void ask_with_damage(HARNESS, FIXTURE_DATA(monitor) * self)
{
	struct gaslink_ioc_request request = lines_request();

	ASSERT_OK(rig_sim(&self->rig, "inject lead=0246858AC0B0ECD4"));
	ASSERT_OK(send_request(self->fd, &request));
}

CASE(monitor, marks_damage)
{
	static const uint8_t flags[] = { GASLINK_IOC_FRAME_SENT, GASLINK_IOC_FRAME_DAMAGED, 0 };
	struct gaslink_ioc_frame frame;

	start(_metadata, self, "7911 lines=0x5a");
	ask_with_damage(_metadata, self);
	for (unsigned int i = 0; i < ARRAY_SIZE(flags); i++) {
		ASSERT_OK(take_frame(self->monitor, &frame));
		EXPECT_EQ(GASLINK_IOC_PROTO_7911, frame.protocol);
		EXPECT_EQ(flags[i], frame.flags);
	}
}

CASE(monitor, tracepoints)
{
	static const char *const lines[][2] = {
		{ "gaslink_tx", "02 46 e4 d6" },
		{ "gaslink_rx_damaged", "02 46 85 8a c0 b0 ec d4" },
		{ "gaslink_rx", "02 46 85 8a c0 b0 ec d5" },
	};

	start(_metadata, self, "7911 lines=0x5a");
	if (!start_trace(_metadata, self))
		SKIP(return, "no tracefs at " TRACING);

	ask_with_damage(_metadata, self);
	for (unsigned int i = 0; i < ARRAY_SIZE(lines); i++)
		EXPECT_HAS(attr_text(self->trace, "trace"),
			   text("%s: %s 7911 %s", lines[i][0], self->rig.name, lines[i][1]));
}

CASE(monitor, gives_whole_records)
{
	struct gaslink_ioc_frame frames[2];
	void *unmapped = mmap(NULL, sizeof(frames), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	start(_metadata, self, "ir700");
	ask(_metadata, self);
	EXPECT_EQ(EINVAL, take_frame(self->fd, frames));
	EXPECT_EQ(EINVAL, ERRNO_OF(read(self->monitor, frames, sizeof(frames[0]) - 1)));
	EXPECT_EQ(EFAULT, ERRNO_OF(read(self->monitor, unmapped, sizeof(frames))));

	/* None of that has cost a frame. */
	EXPECT_EQ(sizeof(frames[0]), read(self->monitor, frames, sizeof(frames) - 1));
	EXPECT_EQ(GASLINK_IOC_FRAME_SENT, frames[0].flags);
	expect_frame(_metadata, self->monitor, model_answer, sizeof(model_answer), 0);
}

CASE(monitor, read_waits)
{
	static struct call reader;

	start(_metadata, self, "ir700");
	ASSERT_OK(fcntl(self->monitor, F_SETFL, 0));
	call_block(_metadata, &reader, self->monitor, CALL_READ);
	EXPECT_EQ(EINTR, call_interrupt(_metadata, &reader, 0));

	call_block(_metadata, &reader, self->monitor, CALL_READ);
	ask(_metadata, self);
	ASSERT_OK(call_result(_metadata, &reader));
	EXPECT_EQ(sizeof(model_query), reader.frame.len);
}

CASE(monitor, backlog_is_limited)
{
	static struct gaslink_ioc_frame frames[GASLINK_IOC_BACKLOG + 1];
	const unsigned int extra = 3;

	start(_metadata, self, "ir700");
	for (unsigned int i = 0; i < GASLINK_IOC_BACKLOG / 2 + extra; i++)
		ask(_metadata, self);
	ASSERT_EQ(GASLINK_IOC_BACKLOG * sizeof(frames[0]),
		  read(self->monitor, frames, sizeof(frames)));
	for (unsigned int i = 1; i < GASLINK_IOC_BACKLOG; i++) {
		EXPECT_EQ(0, frames[i].lost);
		EXPECT_LE(frames[i - 1].time_ns, frames[i].time_ns);
	}

	ask(_metadata, self);
	ASSERT_OK(take_frame(self->monitor, frames));
	EXPECT_EQ(2 * extra, frames[0].lost);
	expect_frame(_metadata, self->monitor, model_answer, sizeof(model_answer), 0);
}

CASE(monitor, monitors_are_limited)
{
	int fds[GASLINK_IOC_MAX_MONITORS];

	start(_metadata, self, "ir700");
	fds[0] = self->monitor;
	for (unsigned int i = 1; i < ARRAY_SIZE(fds); i++) {
		fds[i] = open_port(_metadata, &self->rig, O_RDONLY);
		ASSERT_OK(try_ioctl(fds[i], GASLINK_IOC_MONITOR, NULL));
	}
	EXPECT_EQ(EAGAIN, try_ioctl(self->fd, GASLINK_IOC_MONITOR, NULL));

	ask(_metadata, self);
	for (unsigned int i = 0; i < ARRAY_SIZE(fds); i++)
		expect_frame(_metadata, fds[i], model_query, sizeof(model_query),
			     GASLINK_IOC_FRAME_SENT);

	close(fds[0]);
	EXPECT_OK(try_ioctl(self->fd, GASLINK_IOC_MONITOR, NULL));
}

static void send_password(HARNESS, int fd, struct gaslink_ioc_request *request, int error)
{
	/* Command 135 has a byte that enables protection first. */
	request->len = snprintf((char *)request->data, sizeof(request->data), "%s" PASSWORD,
				request->command == 135 ? "\1" : "");
	ASSERT_EQ(error, send_request(fd, request));
}

/* The XgardIQ's commands 137 and 135 carry it both ways. */
CASE(monitor, passwords_are_blanked)
{
	struct gaslink_ioc_request identity = hart_identify(), request;
	struct gaslink_ioc_frame frame;
	unsigned int frames = 0;
	bool tracing;

	start(_metadata, self, "xgardiq password=" PASSWORD);
	tracing = start_trace(_metadata, self);
	ASSERT_OK(send_request(self->fd, &identity));

	request = hart_request(&identity, 137);
	send_password(_metadata, self->fd, &request, 0);
	EXPECT_EQ(0, (int)rig_get(&self->rig, "xgardiq locked"));

	request = hart_request(&identity, 135);
	send_password(_metadata, self->fd, &request, 0);
	EXPECT_NE(NULL, memmem(request.reply, request.reply_len, PASSWORD, strlen(PASSWORD)));

	/* Damage to the command byte must not uncover it. */
	ASSERT_OK(rig_sim(&self->rig, "inject flip=6"));
	request.timeout_ms = 0;
	EXPECT_NE(0, send_request(self->fd, &request));

	ASSERT_SOON(rig_counter(&self->rig, "bad_checks") > 0);
	for (; !take_frame(self->monitor, &frame); frames++)
		EXPECT_EQ(NULL, memmem(frame.data, sizeof(frame.data), "ZZ", 2));
	EXPECT_EQ(8, frames);

	if (tracing) {
		EXPECT_HAS(attr_text(self->trace, "trace"), "gaslink_rx_damaged");
		EXPECT_EQ(NULL, strstr(attr_text(self->trace, "trace"), "5a 5a"));
	}
}
