/* SPDX-License-Identifier: BSD-2-Clause */
/* A host that talks to the engine in virtual time, and the checks that the tests make. */
#ifndef GASSIM_TESTS_HOST_H
#define GASSIM_TESTS_HOST_H

#include <math.h>
#include <string.h>

#include "gassim.h"

#define MS		1000000LL
#define HEARD_MAX	2048
#define SILENT		(-1)

/*
 * @heard:	all that came back after the last request
 * @status, @data: of the last HART reply
 */
struct host {
	struct gassim *sim;
	int64_t now;
	int64_t sent_at;
	struct gassim_byte heard[HEARD_MAX];
	size_t heard_len;
	uint8_t address[5];
	uint8_t status;
	uint8_t data[255];
	size_t data_len;
	char log[1024];
};

extern struct host host;

struct test {
	const char *name;
	void (*run)(void);
};

extern const struct test hart_tests[], xgardiq_tests[], ts4000h_tests[], line_tests[];
extern const struct test sensor_tests[], departure_tests[], command_tests[];

void expect(bool holds, const char *file, int line, const char *what);
void expect_text(const char *got, const char *wanted, const char *file, int line);
void expect_number(double got, double wanted, const char *file, int line);

#define CHECK(holds)		expect(holds, __FILE__, __LINE__, #holds)
#define TEXT(got, wanted)	expect_text(got, wanted, __FILE__, __LINE__)
#define NUMBER(got, wanted)	expect_number(got, wanted, __FILE__, __LINE__)

/* The answer to a control command that must succeed, or to one that must fail. */
const char *ctl(const char *command);
const char *refusal(const char *command);

/* Lets time pass, and adds what arrives to host.heard. */
void wait_ms(double ms);
void send_hex(const char *hex);
const char *heard_hex(void);
/* Sends, listens for two seconds, and returns what was heard. */
const char *raw(const char *hex);

/* Adds a HART device at address 0, and learns its long address. */
void plug_in(const char *device);
/* A long frame. Returns the response code, or SILENT. */
int ask(int command, const char *hex);
/* The data of a reply that must have code 0. */
const char *data_of(int command, const char *hex);
const char *data_hex(size_t at, size_t len);
double float_at(size_t at);

#endif
