/* SPDX-License-Identifier: BSD-2-Clause */
/* Tests that register themselves, and checks that end a test. */
#ifndef UNIT_CHECK_H
#define UNIT_CHECK_H

#include <linux/gaslink/portable.h>
#include <stdlib.h>

struct test {
	const char *name;
	void (*run)(void);
	void (*around)(void (*run)(void));
	struct test *next;
};

void test_add(struct test *test);
_Noreturn void test_fail(const char *file, int line, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
_Noreturn void test_skip(const char *why);
/* Names the case in hand, for the message should a check fail. */
void test_case(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Names what the whole test is run with, likewise. */
void test_setting(const char *name);
/* Zeroed memory that lasts until the test ends, however it ends. */
void *test_alloc(size_t size, void (*release)(void *memory));

void check_range(const char *file, int line, const char *what, s64 got, s64 low, s64 high);
void check_text(const char *file, int line, const char *what, const char *got, const char *wanted);

/* A file may define this as a function that calls each of its tests, as often as it likes. */
#ifndef TEST_AROUND
#define TEST_AROUND	NULL
#endif

#define TEST(id)								\
	static void run_##id(void);						\
	static void __attribute__((constructor)) add_##id(void)			\
	{									\
		static struct test test = {					\
			.name = #id, .run = run_##id, .around = TEST_AROUND,	\
		};								\
		test_add(&test);						\
	}									\
	static void run_##id(void)

#define FAIL(...)		test_fail(__FILE__, __LINE__, __VA_ARGS__)
#define CHECK(truth)		((truth) ? (void)0 : FAIL("not true: %s", #truth))
#define WITHIN(got, low, high)	check_range(__FILE__, __LINE__, #got, got, low, high)
#define EQUAL(got, wanted)	({ s64 _w = (wanted); WITHIN(got, _w, _w); })
#define SAME_TEXT(got, wanted)	check_text(__FILE__, __LINE__, #got, got, wanted)

/* The text lasts until the next call. */
const char *to_hex(const u8 *bytes, size_t len);
size_t from_hex(const char *text, u8 *bytes);

#endif
