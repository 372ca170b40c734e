// SPDX-License-Identifier: GPL-2.0-only
/* GASLINK_IOC_INFO and GASLINK_IOC_REQUEST. */

#include <termios.h>

#include "chardev.h"

FIXTURE(request) {
	struct rig rig;
	int fd;
};

FIXTURE_SETUP(request)
{
}

FIXTURE_TEARDOWN(request)
{
	rig_stop(&self->rig);
}

static void start(HARNESS, FIXTURE_DATA(request) * self, const char *instrument)
{
	ASSERT_OK(rig_start(&self->rig, instrument));
	self->fd = open_port(_metadata, &self->rig, O_RDWR);
}

CASE(request, info_follows_the_tty)
{
	struct gaslink_ioc_info info;
	struct termios settings;

	start(_metadata, self, NULL);
	memset(&info, 0xaa, sizeof(info));
	ASSERT_OK(try_ioctl(self->fd, GASLINK_IOC_INFO, &info));
	EXPECT_STREQ("115200 8N1", text("%u %u%c%u", info.speed, info.data_bits, info.parity,
					info.stop_bits));
	EXPECT_EQ(GASLINK_IOC_PROTO_NONE, info.protocol);
	ASSERT_STREQ(attr_text(self->rig.dir, "tty"), info.tty);
	EXPECT_TRUE(all_zero(info.tty + strlen(info.tty), sizeof(info.tty) - strlen(info.tty)));
	EXPECT_TRUE(all_zero(info.reserved, sizeof(info.reserved)));

	ASSERT_OK(tcgetattr(self->rig.tty, &settings));
	cfsetspeed(&settings, B9600);
	settings.c_cflag |= CSTOPB;
	ASSERT_OK(tcsetattr(self->rig.tty, TCSANOW, &settings));
	ASSERT_OK(attr_write(self->rig.dir, "new_device", "xgard-bright"));

	ASSERT_OK(try_ioctl(self->fd, GASLINK_IOC_INFO, &info));
	EXPECT_EQ(9600, info.speed);
	EXPECT_EQ(2, info.stop_bits);
	EXPECT_EQ(GASLINK_IOC_PROTO_MODBUS, info.protocol);
}

CASE(request, modbus_beside_the_poller)
{
	struct gaslink_ioc_request request = model_request(1);
	int64_t before = now_ns();
	struct iio iio;

	start(_metadata, self, "ir700 gas=800");
	ASSERT_OK(iio_add(&iio, &self->rig, "ir700", 1));

	memset(request.reply, 0xaa, sizeof(request.reply));
	ASSERT_OK(send_request(self->fd, &request));
	ASSERT_EQ(3, request.reply_len);
	EXPECT_OK(memcmp(request.reply, model_answer + 2, 3));
	EXPECT_TRUE(all_zero(request.reply + 3, sizeof(request.reply) - 3));
	EXPECT_EQ(0, request.code);
	EXPECT_LT(before, request.time_ns);
	EXPECT_GT(now_ns(), request.time_ns);

	/* The level of the warning */
	request = modbus_request(1, MODBUS_WRITE, 0x19, 25);
	ASSERT_OK(send_request(self->fd, &request));
	EXPECT_EQ(1, request.tries);
	EXPECT_EQ(25, (int)rig_get(&self->rig, "ir700 alarm1_level"));

	/* An exception is a reply: 2 is "illegal data address". */
	request = modbus_request(1, MODBUS_READ, 0x7000, 1);
	ASSERT_OK(send_request(self->fd, &request));
	EXPECT_EQ(2, request.code);
	EXPECT_TRUE(all_zero(request.reply, sizeof(request.reply)));

	request = hart_identify();
	EXPECT_EQ(EPROTOTYPE, send_request(self->fd, &request));
	EXPECT_EQ(0, request.tries);
	await_value(_metadata, &iio, "gas", 0.08);
}

CASE(request, hart)
{
	/* Command 1: the code of ppm, and 12.5 as a float. */
	static const uint8_t pv[] = { 139, 0x41, 0x48, 0x00, 0x00 };
	struct gaslink_ioc_request identity = hart_identify(), request;

	start(_metadata, self, "xgardiq gas=12.5 device_id=0x123456 device_status=0x01");
	ASSERT_OK(send_request(self->fd, &identity));
	EXPECT_EQ(254, identity.reply[0]);
	EXPECT_OK(memcmp(identity.reply + 9, "\x12\x34\x56", 3));

	request = hart_request(&identity, 1);
	ASSERT_OK(send_request(self->fd, &request));
	ASSERT_EQ(sizeof(pv), request.reply_len);
	EXPECT_OK(memcmp(request.reply, pv, sizeof(pv)));
	EXPECT_TRUE(request.status & 0x01);

	/* The longest that there is, to a command that is "not implemented" */
	request = hart_request(&identity, 250);
	request.len = GASLINK_IOC_MAX_DATA;
	ASSERT_OK(send_request(self->fd, &request));
	EXPECT_EQ(64, request.code);
}

CASE(request, crestline)
{
	struct gaslink_ioc_request request = lines_request();

	start(_metadata, self, "7911 lines=0x5a");
	ASSERT_OK(send_request(self->fd, &request));
	ASSERT_EQ(2, request.reply_len);
	/* Each nibble comes under a tag. */
	EXPECT_OK(memcmp(request.reply, "\x85\x8a", 2));

	ASSERT_OK(rig_sim(&self->rig, "inject code=1"));
	ASSERT_OK(send_request(self->fd, &request));
	EXPECT_EQ(0x15, request.code);
}

/* A time-out discards what the pty has not yet passed on, so fewer tries may be heard. */
static bool every_try_is_heard(HARNESS, FIXTURE_DATA(request) * self, uint8_t function,
			       uint32_t flags, bool again)
{
	struct gaslink_ioc_request request = modbus_request(1, function, IR700_MODEL, 1);
	uint8_t wire[256];
	ssize_t heard, sent;

	request.flags = flags;
	request.timeout_ms = 100;
	ASSERT_EQ(ETIMEDOUT, send_request(self->fd, &request));
	EXPECT_EQ(again, request.tries > 1);
	EXPECT_EQ(0, request.reply_len);

	sent = request.tries * sizeof(model_query);
	heard = read(self->rig.far, wire, sizeof(wire));
	ASSERT_GE(sent, heard);

	return heard == sent;
}

CASE(request, only_reads_are_sent_again)
{
	start(_metadata, self, NULL);
	ASSERT_OK(fcntl(self->rig.far, F_SETFL, O_NONBLOCK));

	ASSERT_SOON(every_try_is_heard(_metadata, self, MODBUS_READ, GASLINK_IOC_READ, true));
	ASSERT_SOON(every_try_is_heard(_metadata, self, MODBUS_READ,
				       GASLINK_IOC_READ | GASLINK_IOC_ONCE, false));
	ASSERT_SOON(every_try_is_heard(_metadata, self, MODBUS_WRITE, 0, false));
}

CASE(request, failures_have_their_own_errno)
{
	static const struct {
		const char *fault;
		int error;
	} cases[] = {
		{ "flip=-1", EBADMSG },
		/* The device saw a parity error. */
		{ "code=0xc0", ECOMM },
		{ "busy", EBUSY },
	};

	start(_metadata, self, "hart");
	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		struct gaslink_ioc_request request = hart_identify();

		request.timeout_ms = 0;
		ASSERT_OK(rig_sim(&self->rig, "inject none; inject %s always", cases[i].fault));
		ASSERT_SOON(send_request(self->fd, &request) == cases[i].error)
			TH_LOG("%s: %s", cases[i].fault, strerror(errno));
		EXPECT_LT(0, request.tries);
	}
}

#define HART(...)	{ .protocol = GASLINK_IOC_PROTO_HART, __VA_ARGS__ }
/* With a count of 1, as a read has. */
#define MODBUS(...)	{ .protocol = GASLINK_IOC_PROTO_MODBUS, .data[3] = 1, __VA_ARGS__ }

CASE(request, bad_fields_are_refused)
{
	static struct gaslink_ioc_request bad[] = {
		{ .protocol = GASLINK_IOC_PROTO_NONE }, { .protocol = 4 },
		HART(.len = GASLINK_IOC_MAX_DATA + 1), HART(.len = UINT16_MAX),
		HART(.flags = 1 << 3), HART(.flags = 1U << 31),
		HART(.timeout_ms = GASLINK_IOC_MAX_TIMEOUT_MS + 1), HART(.timeout_ms = UINT32_MAX),
		HART(.padding = 1), HART(.padding2[0] = 1), HART(.padding2[2] = 1),
		HART(.reserved[0] = 1), HART(.reserved[6] = 1U << 31),
		HART(.address = 64), HART(.preambles = 4), HART(.preambles = 21),
		MODBUS(.address = 0, .command = MODBUS_READ, .len = 4),
		MODBUS(.address = 255, .command = MODBUS_READ, .len = 4),
		MODBUS(.address = 1, .command = 5, .len = 4),
		MODBUS(.address = 1, .command = MODBUS_READ, .len = 3),
	}, good[] = {
		HART(.timeout_ms = 1),
		MODBUS(.address = 1, .command = MODBUS_READ, .len = 4, .timeout_ms = 1),
	};

	start(_metadata, self, NULL);
	for (unsigned int i = 0; i < ARRAY_SIZE(bad); i++) {
		EXPECT_EQ(EINVAL, send_request(self->fd, &bad[i]))
			TH_LOG("case %u", i);
		EXPECT_EQ(0, bad[i].tries);
	}
	EXPECT_TRUE(nothing_was_sent(&self->rig));

	for (unsigned int i = 0; i < ARRAY_SIZE(good); i++)
		EXPECT_EQ(ETIMEDOUT, send_request(self->fd, &good[i]));
}

CASE(request, bad_pointers_are_refused)
{
	static const unsigned long commands[] = {
		GASLINK_IOC_INFO, GASLINK_IOC_REQUEST, GASLINK_IOC_HOLD,
	};
	size_t page = getpagesize();
	char *map = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS,
			 -1, 0);

	start(_metadata, self, NULL);
	ASSERT_NE(MAP_FAILED, map);
	ASSERT_OK(mprotect(map + page, page, PROT_NONE));
	for (unsigned int i = 0; i < ARRAY_SIZE(commands); i++) {
		EXPECT_EQ(EFAULT, try_ioctl(self->fd, commands[i], NULL));
		EXPECT_EQ(EFAULT, ERRNO_OF(ioctl(self->fd, commands[i], -page)));
		EXPECT_EQ(EFAULT, try_ioctl(self->fd, commands[i], map + page - 8));
	}

	/* A write whose result could not be returned must not be sent. */
	*(struct gaslink_ioc_request *)map = modbus_request(1, MODBUS_WRITE, 0x19, 25);
	ASSERT_OK(mprotect(map, page, PROT_READ));
	EXPECT_EQ(EFAULT, try_ioctl(self->fd, GASLINK_IOC_REQUEST, map));
	EXPECT_TRUE(nothing_was_sent(&self->rig));
}

CASE(request, other_calls_are_refused)
{
	struct gaslink_ioc_request request = model_request(1);
	struct gaslink_ioc_hold hold = { .duration_ms = 1 };
	struct gaslink_ioc_info info;
	int reader;

	start(_metadata, self, NULL);
	EXPECT_EQ(ENOTTY, try_ioctl(self->fd, _IO(GASLINK_IOC_MAGIC, 0x7f), NULL));
	EXPECT_EQ(ENOTTY, try_ioctl(self->fd, _IOWR(GASLINK_IOC_MAGIC, 0x41, uint32_t), &request));
	EXPECT_EQ(EINVAL, ERRNO_OF(write(self->fd, "x", 1)));
	/* The tty offers no way around that. */
	EXPECT_EQ(-1, write(self->rig.tty, "x", 1));

	reader = open_port(_metadata, &self->rig, O_RDONLY);
	EXPECT_OK(try_ioctl(reader, GASLINK_IOC_INFO, &info));
	EXPECT_EQ(EBADF, send_request(reader, &request));
	EXPECT_EQ(EBADF, try_ioctl(reader, GASLINK_IOC_HOLD, &hold));
	EXPECT_EQ(EBADF, try_ioctl(reader, GASLINK_IOC_RELEASE, NULL));
	EXPECT_TRUE(nothing_was_sent(&self->rig));
}

/* Even with SA_RESTART, since a write must not go out twice. */
CASE(request, signal_tells_whether_it_went_out)
{
	static struct call on_wire, queued;

	start(_metadata, self, NULL);
	ask_model(_metadata, &self->rig, &on_wire, self->fd);
	queued.request = model_request(2);
	call_block(_metadata, &queued, self->fd, GASLINK_IOC_REQUEST);

	EXPECT_EQ(EINTR, call_interrupt(_metadata, &queued, SA_RESTART));
	EXPECT_EQ(0, queued.request.tries);
	EXPECT_EQ(EINTR, call_interrupt(_metadata, &on_wire, SA_RESTART));
	EXPECT_EQ(1, on_wire.request.tries);
	EXPECT_TRUE(nothing_was_sent(&self->rig));
}

CASE(request, queue_is_limited)
{
	static struct call on_wire, queued[GASLINK_IOC_MAX_QUEUED];
	struct gaslink_ioc_request request = model_request(1);

	start(_metadata, self, NULL);
	ask_model(_metadata, &self->rig, &on_wire, self->fd);
	for (unsigned int i = 0; i < ARRAY_SIZE(queued); i++) {
		queued[i].request = request;
		call_block(_metadata, &queued[i], self->fd, GASLINK_IOC_REQUEST);
	}
	EXPECT_EQ(EAGAIN, send_request(self->fd, &request));
	EXPECT_EQ(0, request.tries);

	/* None was lost, and they are served in order. */
	say(_metadata, &self->rig, model_answer, sizeof(model_answer));
	EXPECT_OK(call_result(_metadata, &on_wire));
	for (unsigned int i = 0; i < ARRAY_SIZE(queued); i++) {
		hear(_metadata, &self->rig, model_query, sizeof(model_query));
		say(_metadata, &self->rig, model_answer, sizeof(model_answer));
		ASSERT_OK(call_result(_metadata, &queued[i]));
	}
}

/* The 32-bit program writes its structures to the pipe; read them with this program's layout. */
CASE(request, from_a_32_bit_program)
{
	struct gaslink_ioc_request request;
	struct gaslink_ioc_frame frame;
	struct gaslink_ioc_info info;
	int64_t before = now_ns();
	FILE *output;

	if (!exists(beside_program("caller32")))
		SKIP(return, "the 32-bit caller is built only for x86-64");

	start(_metadata, self, "ir700");
	output = popen(text("exec %s <&%d", beside_program("caller32"), self->fd), "r");
	ASSERT_NE(NULL, output);
	EXPECT_EQ(1, fread(&info, sizeof(info), 1, output));
	EXPECT_EQ(1, fread(&request, sizeof(request), 1, output));
	EXPECT_EQ(1, fread(&frame, sizeof(frame), 1, output));
	EXPECT_EQ(EOF, getc(output));
	ASSERT_OK(pclose(output));

	EXPECT_EQ(RIG_SPEED, info.speed);
	EXPECT_EQ(3, request.reply_len);
	EXPECT_OK(memcmp(request.reply, model_answer + 2, 3));
	EXPECT_LT(before, frame.time_ns);
	EXPECT_LT(frame.time_ns, request.time_ns);
	EXPECT_GT(now_ns(), request.time_ns);
	EXPECT_OK(memcmp(frame.data, model_query, sizeof(model_query)));
}
