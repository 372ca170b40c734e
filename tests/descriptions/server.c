// SPDX-License-Identifier: BSD-2-Clause
/*
 * A Modbus RTU server on a pty, whose replies libmodbus makes.
 *
 * usage: server LINK ADDRESS MOST_REGISTERS FILE
 *
 * FILE is read anew for each request. Its lines are "FUNCTION ADDRESS VALUE", and
 * the last for a register counts. Other registers get exception 2. Without FILE,
 * the power is off. Each request is printed.
 */

#include <err.h>
#include <fcntl.h>
#include <modbus/modbus.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

#define REGISTERS	0x1000
#define REQUEST_LEN	8

static int open_pty(const char *link)
{
	int master = posix_openpt(O_RDWR | O_NOCTTY), slave;
	struct termios raw;

	if (master < 0 || unlockpt(master))
		err(1, "pty");

	/* It stays open, so that the master does not hang up between two clients. */
	slave = open(ptsname(master), O_RDWR | O_NOCTTY);
	if (slave < 0 || tcgetattr(slave, &raw))
		err(1, "pty");

	cfmakeraw(&raw);
	if (tcsetattr(slave, TCSANOW, &raw) || symlink(ptsname(master), link))
		err(1, "%s", link);

	return master;
}

/* Returns how many of the request's registers exist, or -1 without power. */
static int fill(modbus_mapping_t *map, const char *path, int function, int first, int count)
{
	uint16_t *table = function == MODBUS_FC_READ_INPUT_REGISTERS ? map->tab_input_registers :
								       map->tab_registers;
	bool exists[REGISTERS] = {};
	FILE *file = fopen(path, "re");
	char line[64];
	int found = 0;

	if (!file)
		return -1;

	while (fgets(line, sizeof(line), file)) {
		char *rest = line;
		long kind = strtol(rest, &rest, 0), address = strtol(rest, &rest, 0);

		if (kind != function || address < first || address >= first + count ||
		    address >= REGISTERS)
			continue;
		table[address] = (uint16_t)strtol(rest, NULL, 0);
		found += !exists[address];
		exists[address] = true;
	}
	fclose(file);

	return found;
}

int main(int argc, char **argv)
{
	modbus_mapping_t *map = modbus_mapping_new(0, 0, REGISTERS, REGISTERS);
	modbus_t *modbus = modbus_new_rtu("pty", 9600, 'N', 8, 1);
	uint8_t request[REQUEST_LEN];
	FILE *in;

	if (argc != 5 || !map || !modbus)
		errx(2, "usage: server LINK ADDRESS MOST_REGISTERS FILE");

	in = fdopen(open_pty(argv[1]), "r");
	modbus_set_socket(modbus, fileno(in));

	/* Not with modbus_receive(), which takes no address above 247. */
	while (fread(request, sizeof(request), 1, in)) {
		int count = MODBUS_GET_INT16_FROM_INT8(request, 4);
		int found = fill(map, argv[4], request[1], MODBUS_GET_INT16_FROM_INT8(request, 2),
				 count);

		for (size_t i = 0; i < sizeof(request); i++)
			printf("%02X%c", request[i], i + 1 < sizeof(request) ? ' ' : '\n');
		fflush(stdout);

		if (found < 0 || request[0] != strtol(argv[2], NULL, 0))
			continue;
		if (count > strtol(argv[3], NULL, 0))
			modbus_reply_exception(modbus, request,
					       MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE);
		else if (found < count)
			modbus_reply_exception(modbus, request,
					       MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS);
		else
			modbus_reply(modbus, request, sizeof(request), map);
	}

	return 1;
}
