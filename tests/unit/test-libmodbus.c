// SPDX-License-Identifier: BSD-2-Clause
/* Our Modbus master against libmodbus's RTU server, over a pair of sockets. */

#include <modbus/modbus.h>
#include <sys/socket.h>
#include <unistd.h>

#include "check.h"
#include "queue.h"
#include "random.h"

#define ADDRESS		17
#define REGISTERS	1000

struct server {
	struct queue queue;
	int fd[2];
	modbus_t *modbus;
	modbus_mapping_t *map;
	struct gaslink_xfer xfer;
};

static void serve(struct line *line)
{
	struct server *s = (struct server *)line;
	const struct gaslink_link *link = &line->link;
	u8 frame[MODBUS_RTU_MAX_ADU_LENGTH];
	int i, len;

	EQUAL(write(s->fd[0], link->tx, link->tx_len), link->tx_len);
	len = modbus_receive(s->modbus, frame);
	EQUAL(len, link->tx_len);
	len = modbus_reply(s->modbus, frame, len, s->map);
	EQUAL(recv(s->fd[0], frame, sizeof(frame), MSG_DONTWAIT), len);

	for (i = 0; i < len; i++)
		queue_add(&s->queue, line->now + (link->tx_len + 5 + i) * link->char_time, frame[i],
			  false);
}

static void server_free(void *memory)
{
	struct server *s = memory;

	modbus_mapping_free(s->map);
	modbus_free(s->modbus);
	close(s->fd[0]);
	close(s->fd[1]);
}

static struct server *server_new(void)
{
	struct server *s = test_alloc(sizeof(*s), server_free);

	EQUAL(socketpair(AF_UNIX, SOCK_STREAM, 0, s->fd), 0);
	s->modbus = modbus_new_rtu("never opened", 9600, 'N', 8, 1);
	s->map = modbus_mapping_new(0, 0, REGISTERS, REGISTERS);
	CHECK(s->modbus && s->map);
	EQUAL(modbus_set_slave(s->modbus, ADDRESS), 0);
	EQUAL(modbus_set_socket(s->modbus, s->fd[1]), 0);
	queue_open(&s->queue, GL_PROTO_MODBUS, serve);

	return s;
}

/* The values for function 16 are in place already. Returns the exception. */
static int call(struct server *s, u8 function, u16 first, u16 count_or_value)
{
	struct gaslink_xfer *xfer = &s->xfer;

	test_case("function %d, %d at %d", function, count_or_value, first);
	xfer->address = ADDRESS;
	xfer->command = function;
	xfer->len = function == 16 ? 5 + 2 * count_or_value : 4;
	put_unaligned_be16(first, xfer->data);
	put_unaligned_be16(count_or_value, xfer->data + 2);
	xfer->data[4] = 2 * count_or_value;
	EQUAL(line_exchange(&s->queue.line, xfer), 0);

	return xfer->code;
}

static void same_words(const u8 *bytes, const u16 *words, int count)
{
	for (; count; count--, bytes += 2)
		EQUAL(get_unaligned_be16(bytes), *words++);
}

TEST(libmodbus_answers_reads_of_every_length)
{
	struct server *s = server_new();
	u64 seed = 1;
	int i;

	for (i = 0; i < REGISTERS; i++) {
		s->map->tab_registers[i] = random_u32(&seed);
		s->map->tab_input_registers[i] = random_u32(&seed);
	}
	for (i = 1; i <= 125; i++) {
		EQUAL(call(s, 3, 7 * i, i), 0);
		EQUAL(s->xfer.reply_len, 1 + 2 * i);
		same_words(s->xfer.reply + 1, s->map->tab_registers + 7 * i, i);
		EQUAL(call(s, 4, i, i), 0);
		same_words(s->xfer.reply + 1, s->map->tab_input_registers + i, i);
	}
}

TEST(libmodbus_stores_writes_of_every_length)
{
	struct server *s = server_new();
	u64 seed = 1;
	int i, j;

	for (i = 1; i <= 123; i++) {
		for (j = 0; j < 2 * i; j++)
			s->xfer.data[5 + j] = random_u32(&seed);
		EQUAL(call(s, 16, 7 * i, i), 0);
		same_words(s->xfer.data + 5, s->map->tab_registers + 7 * i, i);
		EQUAL(call(s, 6, i, 531 * i), 0);
		EQUAL(s->map->tab_registers[i], 531 * i);
	}
}

TEST(libmodbus_exceptions_come_through)
{
	struct server *s = server_new();

	EQUAL(call(s, 3, REGISTERS - 1, 2), MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS);
	EQUAL(call(s, 6, REGISTERS, 1), MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS);
	EQUAL(call(s, 16, REGISTERS, 1), MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS);
}
