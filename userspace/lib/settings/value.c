// SPDX-License-Identifier: BSD-2-Clause
/* A parameter's value, between the user's text and the bytes of an image. */

#include "meter/units.h"
#include "settings.h"

#define TICKS_PER_SECOND	32000
#define SECONDS_PER_DAY		86400
#define PACKED_BITS		6
#define PACKED_FIRST		0x20
#define PACKED_LAST		0x5f
/* A number this near to a whole count is that count. */
#define STEP_TOLERANCE		0.000001
#define LETTERS			"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define BLANKS			" \t\r\n"
#define NO_VALUE		"-"

static size_t text_length(const struct gaslink_param *param)
{
	return param->coding == GL_PACKED ? param->size * 8 / PACKED_BITS : param->size;
}

int gaslink_param_range(const struct gaslink_param *param, double *min, double *max)
{
	*min = param->min;
	*max = param->max;
	if (param->coding == GL_LATIN1 || param->coding == GL_PACKED)
		*max = (double)text_length(param);

	return *min < *max ? 0 : -ENODATA;
}

static bool has_own_unit(const struct gaslink_param *param)
{
	return param->unit_field || (param->unit && !strcmp(param->unit, GL_GAS_UNIT));
}

static char *trim(const char *text, char word[GASLINK_TEXT_MAX])
{
	gl_format(word, GASLINK_TEXT_MAX, "%s", text + strspn(text, BLANKS));
	for (size_t len = strlen(word); len && strchr(BLANKS, word[len - 1]);)
		word[--len] = '\0';

	return word;
}

bool gl_needs_unit(const struct gaslink_param *param, const char *text)
{
	char word[GASLINK_TEXT_MAX];
	double number;

	return text && has_own_unit(param) && strlen(text) < sizeof(word) &&
	       gaslink_parse_number(trim(text, word), NULL, &number) > 0;
}

static int encode_number(const struct gaslink_param *param, const char *text, u8 *bytes)
{
	const char *unit = param->unit && !has_own_unit(param) ? param->unit : "";
	bool above = param->flags & GL_ABOVE_MIN;
	double number, counts;
	int ret;

	ret = gaslink_parse_number(text, unit, &number);
	if (ret < 0)
		return ret;

	if (number < param->min || number > param->max ||
	    (above && (float)number <= (float)param->min))
		return gl_fail(EINVAL,
			       "%s is out of range: it must be %s %.10g and at most %.10g%s%s",
			       text, above ? "above" : "at least", param->min, param->max,
			       *unit ? " " : "", unit);

	if (param->coding == GL_IEEE) {
		gl_put_float(bytes, (float)number + 0.0F);
		return 0;
	}

	counts = number / (param->step ?: 1);
	if (fabs(counts - (double)llround(counts)) > STEP_TOLERANCE)
		return gl_fail(EINVAL, "%s is not a multiple of %g", text, param->step ?: 1);

	gl_put_be(bytes, param->size, (u32)llround(counts));
	return 0;
}

/* A choice such as "2mA" also matches its number, with or without a unit. */
static bool is_quantity(const char *text, const char *name, const char *unit)
{
	double wanted, typed;
	char *own;

	wanted = gl_strtod(name, &own);
	if (own == name || own[strspn(own, LETTERS)])
		return false;

	return gaslink_parse_number(text, *own ? own : unit ?: "", &typed) >= 0 && typed == wanted;
}

static int find_code(const struct gaslink_param *param, const char *text, u32 *code)
{
	char list[GL_ERROR_SIZE / 2] = "";

	for (const struct gaslink_code *names = param->names; names->name; names++) {
		if (gl_same_name(text, names->name) ||
		    is_quantity(text, names->name, param->unit)) {
			*code = names->code;
			return 0;
		}
		gl_append(list, sizeof(list), "%s%s", *list ? ", " : "", names->name);
	}

	return gl_fail(EINVAL, "\"%.64s\" is not one of %s", text, list);
}

static int encode_flags(const struct gaslink_param *param, char *text, u8 *bytes)
{
	char *rest = NULL;
	u32 bits = 0, bit = 0;

	for (char *word = strtok_r(text, " ,", &rest); word; word = strtok_r(NULL, " ,", &rest)) {
		int ret = find_code(param, word, &bit);

		if (ret)
			return ret;
		bits |= BIT(bit);
	}
	if (!bits)
		return gl_fail(EINVAL, "give at least one of the choices");

	gl_put_be(bytes, param->size, bits);
	return 0;
}

static int encode_packed(const struct gaslink_param *param, const char *text, u8 *bytes)
{
	size_t len = text_length(param);
	u8 plain[GL_IMAGE_SIZE];
	u32 group = 0;
	int ret;

	ret = gl_to_latin1(text, plain, len);
	if (ret < 0)
		return ret;

	for (size_t i = 0; i < len; i++) {
		int c = plain[i] ?: ' ';

		if (c >= 'a' && c <= 'z')
			c -= 'a' - 'A';
		if (c > PACKED_LAST)
			return gl_fail(EINVAL, "character %zu is not in HART's packed ASCII",
				       i + 1);

		group = group << PACKED_BITS | (c & GENMASK(PACKED_BITS - 1, 0));
		if (i % 4 == 3)
			gl_put_be(bytes + i / 4 * 3, 3, group);
	}

	return 0;
}

/* The limits of a date or a time are years. */
static int encode_time(const struct gaslink_param *param, const char *text, u8 *bytes)
{
	struct tm tm = {};
	int64_t seconds;
	time_t when;
	int ret;

	/* Only a Unix time can be cleared: zeros are not a valid date in the other codings. */
	if (param->coding == GL_UNIX && !strcmp(text, NO_VALUE)) {
		gl_put_be(bytes, param->size, 0);
		return 0;
	}

	ret = gaslink_parse_time(text, param->type, &seconds);
	if (ret)
		return ret;

	when = (time_t)seconds;
	gmtime_r(&when, &tm);
	if (tm.tm_year + 1900 < param->min || tm.tm_year + 1900 > param->max)
		return gl_fail(EINVAL, "%s is out of range: the year must be from %g to %g",
			       text, param->min, param->max);

	if (param->coding == GL_UNIX) {
		gl_put_be(bytes, param->size, (u32)seconds);
	} else {
		bool ymd = param->coding == GL_YMD;
		const u8 parts[8] = {
			ymd ? tm.tm_year - 100 : tm.tm_mday, tm.tm_mon + 1,
			ymd ? tm.tm_mday : tm.tm_year, tm.tm_hour, tm.tm_min, tm.tm_sec,
		};

		memcpy(bytes, parts, param->size);
	}
	if (param->coding == GL_DMY_TICKS)
		gl_put_be(bytes + 3, 4, (u32)(seconds % SECONDS_PER_DAY) * TICKS_PER_SECOND);

	return 0;
}

static int encode(const struct gaslink_param *param, const char *text, u8 *bytes)
{
	char word[GASLINK_TEXT_MAX];
	bool on = false;
	u32 code = 0;
	int ret;

	if (param->coding == GL_LATIN1 && param->min && !*text)
		return gl_fail(EINVAL, "the text may not be empty");
	if (param->coding == GL_LATIN1)
		return min_t(int, gl_to_latin1(text, bytes, param->size), 0);
	if (param->coding == GL_PACKED)
		return encode_packed(param, text, bytes);
	if (strlen(text) >= sizeof(word))
		return gl_fail(EINVAL, "the value is longer than %zu bytes", sizeof(word) - 1);

	trim(text, word);
	switch (param->type) {
	case GASLINK_TYPE_BOOL:
		ret = gl_parse_bool(word, &on);
		gl_put_be(bytes, param->size, on);
		return ret;
	case GASLINK_TYPE_CHOICE:
		ret = find_code(param, word, &code);
		gl_put_be(bytes, param->size, code);
		return ret;
	case GASLINK_TYPE_FLAGS:
		return encode_flags(param, word, bytes);
	case GASLINK_TYPE_DATE:
	case GASLINK_TYPE_TIME:
		return encode_time(param, word, bytes);
	default:
		return encode_number(param, word, bytes);
	}
}

int gl_encode(const struct gaslink_param *param, const char *text, struct gl_image *image)
{
	u8 bytes[GL_IMAGE_SIZE];
	int ret;

	if (!text)
		return gl_fail(EINVAL, "%s needs a value", param->name);

	ret = encode(param, text, bytes);
	if (!ret) {
		memcpy(image->data + param->at, bytes, param->size);
		image->len = max_t(size_t, image->len, param->at + param->size);
	}
	explicit_bzero(bytes, sizeof(bytes));

	return ret ? gl_reword(ret, "%s: %s", param->name, gaslink_error()) : 0;
}

/* Spaces in front are part of a setting, though the core drops them. */
static void decode_latin1(const u8 *bytes, size_t len, char *text)
{
	char rest[2 * GL_IMAGE_SIZE];
	size_t spaces = 0;

	while (spaces < len && bytes[spaces] == ' ')
		spaces++;
	gaslink_core_text(rest, bytes, len);
	gl_format(text, GASLINK_TEXT_MAX, "%*s%s", *rest ? (int)spaces : 0, "", rest);
}

/* Text that was never written holds zeros, which would be a row of "@". */
static void decode_packed(const struct gaslink_param *param, const u8 *bytes, char *text)
{
	u8 plain[GL_IMAGE_SIZE] = {};
	size_t len = memcmp(bytes, plain, param->size) ? text_length(param) : 0;

	for (size_t i = 0; i < len; i++) {
		u32 group = gl_get_be(bytes + i / 4 * 3, 3);
		u8 c = group >> (3 - i % 4) * PACKED_BITS & GENMASK(PACKED_BITS - 1, 0);

		plain[i] = c < PACKED_FIRST ? c + '@' : c;
	}
	decode_latin1(plain, len, text);
}

/* The core spells a degree sign as "deg", since it uses only ASCII. */
static void decode_unit(u8 code, char *text, size_t size)
{
	char name[GL_TEXT_SIZE];
	bool degree;

	gaslink_core_unit_name(code, name);
	degree = strlen(name) == strlen("degC") && !strncmp(name, "deg", 3);
	gl_format(text, size, "%s%s", degree ? "°" : "", degree ? name + 3 : name);
}

/* A clock that was never set holds zeros, or nonsense. */
static bool decode_time(const struct gaslink_param *param, const u8 *bytes, int64_t *seconds)
{
	u8 p[8] = {};

	memcpy(p, bytes, param->size);
	switch (param->coding) {
	case GL_UNIX:
		*seconds = gl_get_be(p, param->size);
		return *seconds;
	case GL_YMD:
		return gl_make_time(2000 + p[0], p[1], p[2], p[3], p[4], p[5], seconds);
	case GL_DMY_TICKS: {
		int of_day = (int)(gl_get_be(p + 3, 4) / TICKS_PER_SECOND);

		return gl_make_time(1900 + p[2], p[1], p[0], of_day / 3600, of_day / 60 % 60,
				    of_day % 60, seconds);
	}
	default:
		return gl_make_time(1900 + p[2], p[1], p[0], p[3], p[4], p[5], seconds);
	}
}

static void decode_integer(const struct gaslink_param *param, const u8 *bytes,
			   struct gl_value *value)
{
	const size_t size = sizeof(value->text);
	unsigned int bits = param->size * 8;
	s64 raw = gl_get_be(bytes, param->size);
	const char *name;

	if (param->mask)
		raw = (raw & param->mask) >> __builtin_ctz(param->mask);
	if (param->coding == GL_SIGNED && bytes[0] & BIT(7))
		raw -= 1LL << bits;
	value->field.number = (double)raw * (param->step ?: 1) + param->bias;

	switch (param->type) {
	case GASLINK_TYPE_BOOL:
		value->field.number = !!raw;
		gl_format(value->text, size, "%s", raw ? "on" : "off");
		break;
	case GASLINK_TYPE_CHOICE:
		name = gl_name_of(param->names, (int)raw);
		if (name)
			gl_format(value->text, size, "%s", name);
		else
			gl_format(value->text, size, "code_%u", (unsigned int)raw);
		break;
	case GASLINK_TYPE_FLAGS:
		for (unsigned int bit = 0; bit < bits; bit++) {
			const char *gap = *value->text ? " " : "";

			name = gl_flag_name(param, bit);
			if (raw >> bit & 1 && name)
				gl_append(value->text, size, "%s%s", gap, name);
			else if (raw >> bit & 1)
				gl_append(value->text, size, "%sbit_%u", gap, bit);
		}
		break;
	default:
		gl_format(value->text, size, "%.10g", value->field.number);
	}
}

/* The unit that the image gives for this very number, unless it gives none. */
static void decode_own_unit(const struct gaslink_param *from, const struct gl_image *image,
			    struct gl_value *value)
{
	const u8 *bytes = image->data + from->at;

	if (image->len < from->at + from->size)
		return;

	if (from->coding == GL_LATIN1)
		gaslink_core_text(value->unit, bytes, from->size);
	else if (*bytes && *bytes < GL_UNIT_NOT_USED)
		decode_unit(*bytes, value->unit, sizeof(value->unit));
	if (*value->unit)
		value->field.unit = value->unit;
}

/* A field past the image's end has no value: older devices send shorter replies. */
void gl_decode(const struct gaslink_param *param, const struct gl_image *image,
	       struct gl_value *value)
{
	const u8 *bytes = image->data + param->at;
	struct gaslink_field *field = &value->field;
	size_t left = image->len > param->at ? image->len - param->at : 0;
	int64_t seconds;

	*value->text = '\0';
	*value->unit = '\0';
	*field = (struct gaslink_field) {
		.type = param->type, .name = param->name, .unit = param->unit,
		.text = value->text, .number = NAN,
	};
	if (param->unit_field)
		decode_own_unit(param->unit_field, image, value);
	if (left < (param->coding == GL_HEX ? 1 : param->size)) {
		field->error = -ENODATA;
		return;
	}

	switch (param->coding) {
	case GL_UNSIGNED:
	case GL_SIGNED:
		decode_integer(param, bytes, value);
		break;
	case GL_IEEE:
		field->number = gl_get_float(bytes);
		if (isfinite(field->number)) {
			gl_format_float(value->text, sizeof(value->text), (float)field->number);
			field->number = gl_strtod(value->text, NULL);
		} else {
			field->error = -ENODATA;
		}
		break;
	case GL_LATIN1:
		decode_latin1(bytes, param->size, value->text);
		break;
	case GL_PACKED:
		decode_packed(param, bytes, value->text);
		break;
	case GL_UNIT_CODE:
		decode_unit(*bytes, value->text, sizeof(value->text));
		break;
	case GL_HEX:
		for (size_t i = 0; i < param->size && i < left; i++)
			gl_append(value->text, sizeof(value->text), "%s%02x", i ? " " : "",
				  bytes[i]);
		break;
	default:
		if (decode_time(param, bytes, &seconds)) {
			field->number = (double)seconds;
			gl_format_time(value->text, sizeof(value->text), seconds,
				       param->type == GASLINK_TYPE_DATE);
		} else {
			field->error = -ENODATA;
		}
	}
}

double gl_number(const struct gaslink_param *param, const struct gl_image *image)
{
	struct gl_value value;

	gl_decode(param, image, &value);
	return gaslink_field_number(&value.field);
}

int gaslink_param_check(const struct gaslink_param *param, const char *value,
			char *buf, size_t size)
{
	bool as_typed = gl_needs_unit(param, value);
	struct gl_image image = {};
	struct gl_value decoded;
	int ret;

	if (param->flags & GASLINK_ACTION)
		return gl_fail(EINVAL, "%s is an action, not a setting", param->name);
	if ((param->flags & GL_RW) == GL_RO)
		return gl_fail(EINVAL, "%s can only be read", param->name);

	ret = as_typed ? 0 : gl_encode(param, value, &image);
	if (!ret && buf) {
		gl_decode(param, &image, &decoded);
		if (as_typed || decoded.field.error)
			gl_format(decoded.text, sizeof(decoded.text), "%s",
				  as_typed ? value : NO_VALUE);
		if (strlen(decoded.text) < size)
			gl_format(buf, size, "%s", decoded.text);
		else
			ret = gl_fail(ENOBUFS, "%s: no room for the value", param->name);
		explicit_bzero(&decoded, sizeof(decoded));
	}
	explicit_bzero(&image, sizeof(image));

	return ret;
}
