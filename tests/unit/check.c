// SPDX-License-Identifier: BSD-2-Clause
/*
 * Runs the tests and prints TAP.
 *
 * usage: unit [PATTERN...]
 */

#include <fnmatch.h>
#include <inttypes.h>
#include <setjmp.h>
#include <stdarg.h>

#include "check.h"

enum outcome { PASSED, FAILED, SKIPPED };

struct block {
	struct block *next;
	void (*release)(void *memory);
	max_align_t memory[];
};

static struct test *tests, **last_test = &tests;
static struct block *blocks;
static jmp_buf test_end;
static char remark[256];
static const char *setting;

void test_add(struct test *test)
{
	*last_test = test;
	last_test = &test->next;
}

void test_fail(const char *file, int line, const char *format, ...)
{
	va_list args;

	printf("# %s:%d: %s%s%s%s", file, line, setting, *setting ? ": " : "", remark,
	       *remark ? ": " : "");
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	putchar('\n');
	longjmp(test_end, FAILED);
}

void test_skip(const char *why)
{
	test_case("%s", why);
	longjmp(test_end, SKIPPED);
}

void test_case(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(remark, sizeof(remark), format, args);
	va_end(args);
}

void test_setting(const char *name)
{
	setting = name;
	*remark = '\0';
}

void *test_alloc(size_t size, void (*release)(void *memory))
{
	struct block *block = calloc(1, sizeof(*block) + size);

	CHECK(block);
	block->next = blocks;
	block->release = release;
	blocks = block;

	return block->memory;
}

void check_range(const char *file, int line, const char *what, s64 got, s64 low, s64 high)
{
	if (got != low && low == high)
		test_fail(file, line, "%s is %" PRId64 ", not %" PRId64, what, got, low);
	if (got < low || got > high)
		test_fail(file, line, "%s is %" PRId64 ", not %" PRId64 " to %" PRId64, what, got,
			  low, high);
}

void check_text(const char *file, int line, const char *what, const char *got, const char *wanted)
{
	if (!got || strcmp(got, wanted) != 0)
		test_fail(file, line, "%s is \"%s\", not \"%s\"", what, got ?: "(null)", wanted);
}

const char *to_hex(const u8 *bytes, size_t len)
{
	static char text[2048];
	size_t i;

	CHECK(3 * len < sizeof(text));
	for (i = 0; i < len; i++)
		sprintf(text + 3 * i, "%02X ", bytes[i]);
	text[len ? 3 * len - 1 : 0] = '\0';

	return text;
}

size_t from_hex(const char *text, u8 *bytes)
{
	size_t len = 0;
	int used;

	while (sscanf(text, " %2hhx%n", &bytes[len], &used) == 1) {
		text += used;
		len++;
	}

	return len;
}

static bool is_chosen(const struct test *test, char **patterns)
{
	if (!*patterns)
		return true;

	while (*patterns && fnmatch(*patterns, test->name, 0))
		patterns++;

	return *patterns;
}

static enum outcome attempt(const struct test *test)
{
	test_setting("");
	switch (setjmp(test_end)) {
	case FAILED:
		return FAILED;
	case SKIPPED:
		return SKIPPED;
	default:
		if (test->around)
			test->around(test->run);
		else
			test->run();
		return PASSED;
	}
}

static void release_blocks(void)
{
	while (blocks) {
		struct block *block = blocks;

		blocks = block->next;
		if (block->release)
			block->release(block->memory);
		free(block);
	}
}

int main(int argc, char **argv)
{
	const struct test *test;
	bool failed = false;
	int count = 0;

	setlinebuf(stdout);
	for (test = tests; test; test = test->next) {
		enum outcome outcome;

		if (!is_chosen(test, argv + 1))
			continue;

		outcome = attempt(test);
		release_blocks();
		failed |= outcome == FAILED;
		printf("%sok %d %s", outcome == FAILED ? "not " : "", ++count, test->name);
		if (outcome == SKIPPED)
			printf(" # SKIP %s", remark);
		putchar('\n');
	}
	printf("1..%d\n", count);

	return failed || !count;
}
