// SPDX-License-Identifier: BSD-2-Clause
/* Crestline 7911: its commands. An image holds plain bytes, which are sent a nibble at a time. */

#include "instruments.h"

#define PEF			0x37
#define ZERO_INTERVAL		0x47
#define LOADER			0x49

#define TAG_8			0x8
#define TAG_16			0x9
/* The reply to $3D, and where a serial number of 7 characters lacks its eighth */
#define BENCH_DATA_LEN		31
#define SERIAL_END		9

/* Is the byte at @at of a request part of a 16-bit number? */
static bool in_word(u8 command, size_t at)
{
	if (command == GL_7911_SPAN)
		return at;

	return at < 2 && (command == PEF || command == ZERO_INTERVAL ||
			  (command >= GL_7911_READ_BYTE && command <= GL_7911_WRITE_BLOCK));
}

static int ask(struct gaslink_dev *dev, u8 command, struct gl_image *image, unsigned int flags)
{
	u8 data[2 * GL_IMAGE_SIZE];
	int ret;

	for (size_t i = 0; i < image->len; i++) {
		u8 tag = (in_word(command, i) ? TAG_16 : TAG_8) << 4;

		data[2 * i] = tag | image->data[i] >> 4;
		data[2 * i + 1] = tag | (image->data[i] & 0x0f);
	}

	ret = gl_request(dev, command, data, 2 * image->len, flags);
	image->len = gl_7911_unpack(dev->xfer.reply, ret ? 0 : dev->xfer.reply_len, image->data,
				    sizeof(image->data));

	return ret;
}

static int read_image(struct gaslink_dev *dev, const struct gl_io *io, struct gl_image *image)
{
	int ret;

	image->len = 0;
	ret = ask(dev, io->read, image, GASLINK_XFER_READ);
	if (io->read == GL_7911_ID && !ret)
		image->data[0] = gaslink_bench_id(&dev->xfer);
	if (io->read == GL_7911_BENCH_DATA && image->len == BENCH_DATA_LEN - 1) {
		memmove(image->data + SERIAL_END + 1, image->data + SERIAL_END,
			image->len++ - SERIAL_END);
		image->data[SERIAL_END] = ' ';
	}

	return ret;
}

static int write_image(struct gaslink_dev *dev, const struct gaslink_param *param,
		       struct gl_image *request)
{
	return ask(dev, param->io.write, request, gl_write_flags(param));
}

/* The bench loses its interlock mask at a reset. The mask may safely be sent twice. */
static int restore_interlock(struct gaslink_dev *dev)
{
	struct gl_image image = { 1, { dev->interlock } };
	int ret = dev->interlock ? ask(dev, GL_7911_SET_INTERLOCK, &image, GASLINK_XFER_READ) : 0;

	return ret ? gl_reword(ret, "the bench was reset, and has no interlock mask now: %s",
			       gaslink_error()) : 0;
}

static int restart(struct gaslink_dev *dev, const struct gaslink_param *action,
		   struct gl_image *image)
{
	return gl_send_action(dev, action, image) ?: restore_interlock(dev);
}

static int send_span(struct gaslink_dev *dev, const struct gaslink_param *action,
		     struct gl_image *image)
{
	for (size_t i = 0; i < GL_7911_GASES; i++)
		if (gl_number(&action->args[i], image) > 0)
			image->data[0] |= BIT(i);
	if (!image->data[0])
		return gl_fail(EINVAL, "span needs the level of at least one gas");

	return gl_send_action(dev, action, image);
}

static int write_byte(struct gaslink_dev *dev, const struct gaslink_param *action,
		      struct gl_image *image)
{
	return gaslink_eeprom_write(dev, get_unaligned_be16(image->data), image->data + 2, 1);
}

/* The driver's polls would corrupt the transfer. */
static int check_loader(const struct gaslink_dev *dev)
{
	if (dev->line->transport == &gl_port)
		return gl_fail(EOPNOTSUPP,
			       "the firmware loader needs the line to itself; detach the line and use its tty");

	return 0;
}

static int start_loader(struct gaslink_dev *dev, const struct gaslink_param *action,
			struct gl_image *image)
{
	return check_loader(dev) ?: gl_send_action(dev, action, image);
}

static int validate(struct gaslink_dev *dev, u8 command, const u8 *data, size_t len,
		    unsigned int *flags)
{
	struct gl_image image;

	if (command == GL_7911_ZERO || command == GL_7911_SPAN || command == LOADER)
		*flags &= ~GASLINK_REPEATABLE;
	if (command == LOADER && !(*flags & GASLINK_CONFIRMED))
		return gl_fail(EPERM, "$49 erases the firmware, and needs confirmation");
	if (command == LOADER)
		return check_loader(dev);
	if (!len || (command != GL_7911_WRITE_BYTE && command != GL_7911_WRITE_BLOCK))
		return 0;

	image.len = gl_7911_unpack(data, len, image.data, sizeof(image.data));
	if (image.len <= 2)
		return 0;

	return gl_7911_check_writable(get_unaligned_be16(image.data), image.len - 2);
}

static void after(struct gaslink_dev *dev, int result)
{
	const u8 *data = dev->xfer.data;

	if (dev->xfer.command == GL_7911_SET_INTERLOCK && dev->xfer.len == 2 && !gl_refused(result))
		dev->interlock = gaslink_crestline_get(&data, 8);
	if (dev->xfer.command == LOADER && !gl_refused(result))
		gl_line_give_up(dev->line);
}

static const struct gaslink_code gases[] = {
	{ 0, "hexane" }, { 1, "propane" }, { 2, "co2" }, { 3, "co" }, { 4, "no" }, {}
};

#define GET(r)			.io.source = "$" #r, .io.read = 0x##r
#define SEND(w)			.io.source = "$" #w, .io.write = 0x##w
#define SET(w, n)		SEND(w), .io.len = (n)
#define GET_SET(r, w, a)	.io = { "$" #r "/$" #w, .read = 0x##r, .write = 0x##w, \
					.from = (a), .len = 1 }
#define BYTE(a)			.max = UINT8_MAX, GL_UINT(a, 1)
#define GAS(a, s, u)		.flags = GL_RO | GL_IS_GAS, GL_FIELD(REAL, GL_SIGNED, a, 2), \
				.step = (s), .unit = (u), GET(31)
#define VOLTS(a)		GL_RO, GL_SCALED(a, 1, 5.0 / 255), .unit = "V", GET(32)

static const struct gaslink_param table[] = {
	{ "reset", "restart the bench, which then warms up", GL_DO_RISKY, SEND(30),
	  .run = restart },
	{ "hexane", "hydrocarbons as hexane", GAS(0, 1, "ppm") },
	{ "propane", "hydrocarbons as propane", GAS(2, 1, "ppm") },
	{ "co2", "carbon dioxide", GAS(4, 0.01, "%vol") },
	{ "co", "carbon monoxide", GAS(6, 0.001, "%vol") },
	{ "o2", "oxygen", GAS(8, 0.01, "%vol") },
	{ "no", "nitric oxide", GAS(10, 1, "ppm") },
	{ "tach_interval", "time between tachometer pulses; 0 if there are none", GL_RO,
	  GL_SCALED(12, 3, 0.5), .unit = "µs", GET(31) },
	{ "cell_pressure", "pressure in the cell", GL_RO, GL_SCALED(0, 2, 0.01), .unit = "kPa",
	  GET(32) },
	{ "cell_temp", "temperature of the cell", GL_RO, GL_SCALED(2, 2, 0.1), .bias = -273.15,
	  .unit = "°C", GET(32) },
	{ "vacuum", "vacuum at the pump", GL_RO, GL_UINT(4, 1), .unit = "kPa", GET(32) },
	{ "aux1", "analogue input 1", VOLTS(5) },
	{ "aux2", "analogue input 2", VOLTS(6) },
	{ "aux3", "analogue input 3", VOLTS(7) },
	{ "raw_hc", "hydrocarbon signal, in counts", GL_RO, GL_UINT(0, 2), GET(33) },
	{ "raw_co2", "carbon dioxide signal, in counts", GL_RO, GL_UINT(2, 2), GET(33) },
	{ "raw_co", "carbon monoxide signal, in counts", GL_RO, GL_UINT(4, 2), GET(33) },
	{ "raw_reference", "reference signal, in counts", GL_RO, GL_UINT(6, 2), GET(33) },
	{ "raw_temp", "cell temperature, in counts", GL_RO, GL_UINT(8, 2), GET(33) },
	{ "raw_o2", "oxygen signal, in counts", GL_RO, GL_UINT(10, 2), GET(33) },
	{ "raw_no", "nitric oxide signal, in counts", GL_RO, GL_UINT(12, 2), GET(33) },
	{ "raw_pressure", "cell pressure, in counts", GL_RO, GL_UINT(14, 2), GET(33) },
	{ "ambient_temp", "ambient temperature", GL_RO, GL_SCALED(1, 1, 0.2), .unit = "°C",
	  GET(34) },
	{ "raw_aux2", "analogue input 2, in counts", GL_RO, GL_UINT(2, 1), GET(34) },
	{ "raw_vacuum", "vacuum, in counts", GL_RO, GL_UINT(3, 1), GET(34) },
	{ "raw_supply", "the 5 V supply, in counts", GL_RO, GL_UINT(4, 1), GET(34) },
	{ "raw_aux3", "analogue input 3, in counts", GL_RO, GL_UINT(5, 1), GET(34) },
	{ "raw_aux1", "analogue input 1, in counts", GL_RO, GL_UINT(6, 1), GET(34) },
	{ "zero", "zero, with room air in the cell", GL_DO_RISKY, SEND(35) },
	{ "span", "span to these levels, with test gas in the cell; 0 skips a gas", GL_DO_RISKY,
	  SEND(36), .args = gl_7911_gases, .run = send_span },
	{ "calculate_pef", "calculate and store the propane equivalency factor (PEF)", GL_DO,
	  SEND(37),
	  .args = GL_LIST({ "propane", "propane in the test gas", 0, GL_UINT(0, 2), .unit = "ppm",
			    GL_RANGE(1, 30000) }),
	  .results = GL_LIST({ "pef", "propane equivalency factor", 0, GL_SCALED(0, 2, 0.001) }) },
	{ "reset_span", "restore the factory's span", GL_DO_RISKY, SEND(38),
	  .args = GL_LIST({ "gases", "the gases to reset", 0, GL_FLAGS(0, 1, gases) }) },
	{ "read_eeprom", "read a byte of the EEPROM", GL_QUERY, SEND(39),
	  .args = GL_LIST({ "address", "EEPROM address", 0, GL_UINT(0, 2),
			    GL_RANGE(0, GASLINK_EEPROM_SIZE - 1) }),
	  .results = GL_LIST({ "value", "the byte", 0, BYTE(0) }) },
	{ "write_eeprom", "write a byte of the EEPROM's user area", GL_DO, SEND(3B),
	  .args = GL_LIST({ "address", "EEPROM address", 0, GL_UINT(0, 2),
			    GL_RANGE(0, GASLINK_EEPROM_USER - 1) },
			  { "value", "the byte", 0, BYTE(2) }),
	  .run = write_byte },
	{ "firmware_version", "firmware version", GL_RO, GL_TEXT(0, 2), GET(3D) },
	{ "serial_number", "serial number", GL_RO, GL_TEXT(2, 8), GET(3D) },
	{ "manufacture_date", "date of manufacture", GL_RO, GL_TEXT(10, 12), GET(3D) },
	{ "vacuum_threshold", "the vacuum that trips the interlock, in counts", GL_CONFIG, BYTE(22),
	  GET_SET(3D, 3F, 22) },
	{ "pef", "PEF, which converts propane to hexane", GL_RO, GL_SCALED(27, 2, 0.001), GET(3D) },
	{ "pef_propane", "the propane level of the stored PEF", GL_RO, GL_UINT(29, 2),
	  .unit = "ppm", GET(3D) },
	{ "service_errors", "errors latched in the EEPROM", GL_RO, GET(3E),
	  GL_STATUS(0, 4, &gaslink_model_7911, 3, .prefix = sizeof("logged")) },
	{ "zero_vacuum", "zero the vacuum sensor, with the pump off", GL_DO_RISKY, SEND(40) },
	{ "outputs", "the eight output lines; bit 0 is line 0", GL_RW, BYTE(0),
	  GET_SET(46, 41, 0) },
	{ "zero_o2", "zero the oxygen sensor, with no oxygen in the cell", GL_DO_RISKY,
	  SEND(42) },
	{ "clear_o2_error", "clear the low oxygen error, after fitting a new sensor", GL_DO,
	  SEND(43) },
	{ "clear_no_error", "clear the error of the nitric oxide input", GL_DO, SEND(44) },
	{ "interlock_mask", "the output lines that the interlock sets; lost at a reset",
	  GASLINK_WRITABLE, BYTE(0), SET(45, 1) },
	{ "zero_interval", "interval of zero requests, from 15 minutes after power-on",
	  GASLINK_WRITABLE, GL_SCALED(0, 2, 0.5), .unit = "s", GL_RANGE(0.5, 32767.5), SET(47, 2) },
	{ "bench_id", "type of bench", GL_RO, GET(48),
	  GL_CHOICE(0, 1, GL_NAMES({ 1, "iridium100" }, { 2, "iridium50" }, { 3, "7911" })) },
	{ "start_loader", "erase the firmware, and wait for the maker's loader",
	  GL_DO_RISKY, SEND(49), .run = start_loader },
	{ "signal_status", "signal faults", GL_RO, GET(4A),
	  GL_STATUS(0, 1, &gaslink_model_7911, 1) },
	{ "span_status", "failed spans, and running operations", GL_RO, GET(4A),
	  GL_STATUS(1, 1, &gaslink_model_7911, 2) },
	/* The manual gives no scales for these. */
	{ "fine_pressure", "cell pressure, in counts", GL_RO, GL_UINT(15, 2), GET(4B) },
	{ "fine_temp", "cell temperature, in counts", GL_RO, GL_UINT(17, 2), GET(4B) },
	{ "fine_vacuum", "vacuum, in counts", GL_RO, GL_UINT(19, 2), GET(4B) },
	{ "fine_aux1", "analogue input 1, in counts", GL_RO, GL_UINT(21, 2), GET(4B) },
	{ "fine_aux2", "analogue input 2, in counts", GL_RO, GL_UINT(23, 2), GET(4B) },
	{ "fine_aux3", "analogue input 3, in counts", GL_RO, GL_UINT(25, 2), GET(4B) },
	{ "o2_failure_limit", "minimum oxygen signal for a zero", GASLINK_WRITABLE,
	  GL_SCALED(0, 1, 0.1), .unit = "mV", GL_RANGE(0, 25.5), SET(4C, 1) },
	{}
};

const struct gl_instrument gl_7911 = {
	.model = &gaslink_model_7911,
	.description = "Crestline 7911 automotive gas bench",
	.tables = { table },
	.procedures = { &gl_7911_zero, &gl_7911_calibrate, &gl_7911_bump },
	.read = read_image,
	.write = write_image,
	.validate = validate,
	.after = after,
	.restarted = restore_interlock,
};
