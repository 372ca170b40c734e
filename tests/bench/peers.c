// SPDX-License-Identifier: BSD-2-Clause
/*
 * The masters to compare with. They ask for gas alone and judge nothing, and
 * they run at the priority of the driver's thread.
 */

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "bench.h"

/* The driver's, where libmodbus would wait 500 ms. */
#define MODBUS_TIMEOUT_US	300000
#define READ_TIMEOUT_DECISECONDS 10
#define FRAME_MAX		300

#define HART_PREAMBLES		5
#define HART_PREAMBLE		0xff
#define HART_REQUEST		0x02
#define HART_LONG		0x80
#define HART_PRIMARY		0x80
#define HART_ADDRESS_BITS	0x3f
#define HART_IDENTIFY		0
#define HART_READ_VARIABLES	3
/* In a short reply to command 0, from its delimiter */
#define HART_TYPE_AT		7
#define HART_ID_AT		15

#define CRESTLINE_TAG		0xf0
#define CRESTLINE_LAST_TAG	0xd0
#define NIBBLE			0x0f

static uint8_t hart_check(const uint8_t *bytes, size_t len)
{
	uint8_t check = 0;

	while (len--)
		check ^= *bytes++;

	return check;
}

/* Returns the reply's delimiter in @reply, or NULL. */
static const uint8_t *hart_ask(const struct peer *peer, const uint8_t *address, size_t address_len,
			       uint8_t command, uint8_t reply[FRAME_MAX])
{
	size_t head = 1 + address_len + 2, len = HART_PREAMBLES + head + 1, start = 0;
	uint8_t request[FRAME_MAX] = {}, *frame = request + HART_PREAMBLES;
	ssize_t got;

	memset(request, HART_PREAMBLE, HART_PREAMBLES);
	frame[0] = HART_REQUEST | (address_len > 1 ? HART_LONG : 0);
	memcpy(frame + 1, address, address_len);
	frame[1] |= HART_PRIMARY;
	frame[1 + address_len] = command;
	frame[head] = hart_check(frame, head);

	pause_for(peer->line->kind.silence_ms / 1e3);
	if (write(peer->tty, request, len) < 0)
		return NULL;

	for (len = 0; (got = read(peer->tty, reply + len, FRAME_MAX - len)) > 0;) {
		len += got;
		while (start < len && reply[start] == HART_PREAMBLE)
			start++;
		if (len > start + head && len > start + head + reply[start + head - 1])
			return hart_check(reply + start, len - start) ? NULL : reply + start;
	}

	return NULL;
}

static void hart_identify(struct peer *peer)
{
	uint8_t reply[FRAME_MAX], address = line_address(peer->line, 0);
	const uint8_t *frame = hart_ask(peer, &address, 1, HART_IDENTIFY, reply);

	if (!frame)
		fail(ETIMEDOUT, "the peer's command 0");
	memcpy(peer->hart_address, frame + HART_TYPE_AT, 2);
	memcpy(peer->hart_address + 2, frame + HART_ID_AT, 3);
	peer->hart_address[0] &= HART_ADDRESS_BITS;
}

/* $4B is the one command that gives the gases together with the warm-up. */
static bool crestline_ask(const struct peer *peer)
{
	static const uint8_t request[] = { 0x02, 0x4b, 0xe4, 0xdb };
	uint8_t reply[FRAME_MAX], sum = 0;
	size_t len = 0;
	ssize_t got;

	if (write(peer->tty, request, sizeof(request)) < 0)
		return false;

	do {
		got = read(peer->tty, reply + len, FRAME_MAX - len);
		if (got <= 0)
			return false;
		len += got;
	} while (len < sizeof(request) || (reply[len - 1] & CRESTLINE_TAG) != CRESTLINE_LAST_TAG);

	for (size_t i = 1; i < len - 2; i++)
		sum += reply[i];

	return sum == ((reply[len - 2] & NIBBLE) << 4 | (reply[len - 1] & NIBBLE));
}

static void open_modbus(struct peer *peer)
{
	const struct kind *kind = &peer->line->kind;

	peer->modbus = modbus_new_rtu(peer->line->rig.tty_path, (int)kind->baud, 'N', 8,
				      kind->bits == 11 ? 2 : 1);
	must(!peer->modbus || modbus_connect(peer->modbus) ? errno : 0, "libmodbus");
	modbus_set_response_timeout(peer->modbus, 0, MODBUS_TIMEOUT_US);
}

static void open_blocking(struct peer *peer)
{
	struct termios settings;

	peer->tty = open(peer->line->rig.tty_path, O_RDWR | O_NOCTTY | O_CLOEXEC);
	must(peer->tty < 0 || tcgetattr(peer->tty, &settings) ? errno : 0, "the peer's tty");
	settings.c_cc[VMIN] = 0;
	settings.c_cc[VTIME] = READ_TIMEOUT_DECISECONDS;
	must(tcsetattr(peer->tty, TCSANOW, &settings) ? errno : 0, "the peer's tty");
}

static void set_policy(int policy)
{
	const struct sched_param lowest = { .sched_priority = sched_get_priority_min(policy) };

	must(sched_setscheduler(0, policy, &lowest) ? errno : 0, "the peer's priority");
}

void peer_open(struct peer *peer, const struct line *line)
{
	*peer = (struct peer) { .line = line };
	set_policy(SCHED_FIFO);
	if (line->kind.protocol == MODBUS)
		open_modbus(peer);
	else
		open_blocking(peer);
	if (line->kind.protocol == HART)
		hart_identify(peer);
}

bool peer_ask(struct peer *peer)
{
	const struct kind *kind = &peer->line->kind;
	uint16_t words[MODBUS_MAX_READ_REGISTERS];
	uint8_t reply[FRAME_MAX];

	if (kind->protocol == CRESTLINE)
		return crestline_ask(peer);
	if (kind->protocol == HART)
		return hart_ask(peer, peer->hart_address, HART_ADDRESS_LEN, HART_READ_VARIABLES,
				reply);

	modbus_set_slave(peer->modbus,
			 (int)line_address(peer->line, peer->next++ % peer->line->count));
	return modbus_read_registers(peer->modbus, kind->gas_register, kind->gas_words, words) > 0;
}

void peer_close(struct peer *peer)
{
	if (peer->modbus) {
		modbus_close(peer->modbus);
		modbus_free(peer->modbus);
	} else {
		close(peer->tty);
	}
	set_policy(SCHED_OTHER);
}

double peer_run(const struct line *line, double seconds)
{
	unsigned int replies = 0;
	double start, elapsed;
	struct peer peer;

	peer_open(&peer, line);
	start = now();
	/* Only whole rounds, since offline and working instruments take different times. */
	do {
		for (unsigned int i = 0; i < line->count; i++)
			replies += peer_ask(&peer);
		elapsed = now() - start;
	} while (elapsed < seconds);
	peer_close(&peer);
	must(replies ? 0 : ETIMEDOUT, "the peer's requests");

	return replies / elapsed;
}
