// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/message.h"
#include "file.h"

#define DOS_END_OF_FILE	0x1a
#define HIGH_SURROGATE	0xd800
#define LOW_SURROGATE	0xdc00
#define SURROGATE_MASK	0xfc00

static size_t put_utf8(char *out, uint32_t c)
{
	size_t len = c < 0x80 ? 1 : c < 0x800 ? 2 : c < 0x10000 ? 3 : 4;

	for (size_t i = len - 1; i; i--, c >>= 6)
		out[i] = 0x80 | (c & 0x3f);
	out[0] = len == 1 ? c : c | 0xff00 >> len;

	return len;
}

/* Not with iconv(), whose UTF-16 is a module that small systems leave out. */
static size_t from_utf16(char *out, const uint8_t *in, size_t len, bool big_endian)
{
	uint32_t high = 0;
	size_t n = 0;

	for (size_t i = 0; i + 1 < len; i += 2) {
		uint32_t c = in[i + !big_endian] << 8 | in[i + big_endian];

		if (high && (c & SURROGATE_MASK) == LOW_SURROGATE) {
			n -= 3;
			c = 0x10000 + ((high - HIGH_SURROGATE) << 10) + c - LOW_SURROGATE;
		}
		high = (c & ~0x3ffU) == HIGH_SURROGATE ? c : 0;
		n += put_utf8(out + n, c);
	}

	return n;
}

/* With no byte-order mark, UTF-16 is recognized by the zero byte of an ASCII character. */
size_t decode_text(char *out, const uint8_t *in, size_t len)
{
	if (len >= 2 && len % 2 == 0) {
		if (!in[1] || (in[0] == 0xff && in[1] == 0xfe))
			return from_utf16(out, in, len, false);
		if (!in[0] || (in[0] == 0xfe && in[1] == 0xff))
			return from_utf16(out, in, len, true);
	}
	memcpy(out, in, len);

	return len;
}

char *recode_windows_1252(const char *text)
{
	/* 0x80 to 0x9f. The other bytes are as in Latin-1. */
	static const uint16_t specials[] = {
		0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
		0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0x008d, 0x017d, 0x008f,
		0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
		0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178,
	};
	char *recoded = must(calloc(strlen(text) + 1, 3)), *out = recoded;

	while (*text) {
		size_t len = sanitized_span(text);
		uint8_t c = *text;

		if (len)
			out = mempcpy(out, text, len);
		else
			out += put_utf8(out, c >= 0x80 && c < 0xa0 ? specials[c - 0x80] : c);
		text += len ?: 1;
	}

	return recoded;
}

static void normalize(char *text)
{
	char *out = text;

	for (const char *in = text; *in; in++) {
		/* Concatenated files have a byte-order mark in the middle too. */
		if (strncmp(in, UTF8_BOM, strlen(UTF8_BOM)) == 0)
			in += strlen(UTF8_BOM) - 1;
		else if (*in == '\r' && in[1] != '\n')
			*out++ = '\n';
		else if (*in != '\r' && (*in != DOS_END_OF_FILE || in[1]))
			*out++ = *in;
	}
	*out = '\0';
}

static int read_bytes(const char *path, uint8_t *bytes, size_t *len)
{
	FILE *file = equal(path, "-") ? stdin : fopen(path, "re");
	int ret = 0;

	if (!file)
		return bad_input("%s: %m", path);

	*len = fread(bytes, 1, TEXT_FILE_MAX + 1, file);
	if (ferror(file))
		ret = bad_input("%s: %m", path);
	else if (*len > TEXT_FILE_MAX)
		ret = bad_input("%s: larger than the limit of %d KiB", path, TEXT_FILE_MAX / 1024);
	if (file != stdin)
		fclose(file);

	return ret;
}

int read_text_file(const char *path, char **text)
{
	uint8_t *bytes = must(malloc(TEXT_FILE_MAX + 1));
	size_t len = 0;
	int ret;

	*text = NULL;
	ret = read_bytes(path, bytes, &len);
	if (!ret) {
		char *decoded = must(calloc(len + 1, 2));

		if (decode_text(decoded, bytes, len) == strlen(decoded)) {
			normalize(decoded);
			*text = decoded;
		} else {
			free(decoded);
			ret = bad_input("%s: not text in UTF-8 or UTF-16", path);
		}
	}
	/* It may be a password. */
	explicit_bzero(bytes, len);
	free(bytes);

	return ret;
}

FILE *draft_open(struct draft *draft)
{
	draft->file = must(open_memstream(&draft->text, &draft->len));

	return draft->file;
}

static bool write_and_close(int fd, const struct draft *draft)
{
	FILE *file = fd < 0 ? NULL : fdopen(fd, "w");
	bool ok;

	if (!file)
		return false;

	/* Pipes and terminals cannot be synchronized. */
	ok = fwrite(draft->text, 1, draft->len, file) == draft->len && !fflush(file) &&
	     (!fsync(fd) || errno == EINVAL);

	return !fclose(file) && ok;
}

static bool replace(const char *path, const struct draft *draft)
{
	char real[PATH_MAX], temporary[PATH_MAX + 8];
	mode_t mask = umask(0);
	struct stat old;
	int fd, error;

	umask(mask);
	if (stat(path, &old))
		old.st_mode = 0666 & ~mask;
	else if (!S_ISREG(old.st_mode))
		return write_and_close(open(path, O_WRONLY | O_NOCTTY | O_CLOEXEC), draft);
	else if (access(path, W_OK))
		return false;
	else if (realpath(path, real))
		path = real;

	snprintf(temporary, sizeof(temporary), "%s.XXXXXX", path);
	fd = mkostemp(temporary, O_CLOEXEC);
	if (fd < 0)
		return false;

	fchmod(fd, old.st_mode & 0777);
	if (write_and_close(fd, draft) && !rename(temporary, path))
		return true;

	error = errno;
	unlink(temporary);
	errno = error;

	return false;
}

int draft_commit(struct draft *draft, const char *path)
{
	int ret = 0;

	if (fclose(draft->file))
		must(NULL);

	if (!path || equal(path, "-"))
		fputs(draft->text, stdout);
	else if (!replace(path, draft))
		ret = fail(STATUS_FAILED, "cannot write %s: %m", path);
	free(draft->text);

	return ret;
}

int open_to_append(const char *path, FILE **file, bool *empty)
{
	struct stat about;
	char last = '\n';

	*file = fopen(path, "a+e");
	if (!*file)
		return bad_input("cannot append to %s: %m", path);

	*empty = fstat(fileno(*file), &about) || !about.st_size;
	/* A power cut may have left half a line. */
	if (!*empty && pread(fileno(*file), &last, 1, about.st_size - 1) == 1 && last != '\n')
		fputc('\n', *file);

	return 0;
}
