// SPDX-License-Identifier: BSD-2-Clause
/* Crestline 7911: its commands. An image holds plain bytes, which travel a nibble at a time. */

#include "crestline.h"

#define PEF			0x37
#define ZERO_INTERVAL		0x47
#define LOADER			0x49

#define TAG_8			0x8
#define TAG_16			0x9
#define LAST_BENCH_ID		3
/* The reply to $3D, and where a serial number of 7 characters lacks its eighth */
#define BENCH_DATA_LEN		31
#define SERIAL_END		9

void gl_7911_unpack(const u8 *data, size_t len, struct gl_image *image)
{
	const u8 *end = data + len;

	for (image->len = 0; data < end && image->len < sizeof(image->data); image->len++)
		image->data[image->len] = GL_7911_TAG(*data) < TAG_8 || data + 1 == end ? *data++ :
					  gaslink_crestline_get(&data, 8);
}

/* Is the byte at @at of a request part of a 16-bit number? */
static bool in_word(u8 command, size_t at)
{
	if (command == GL_7911_SPAN)
		return at;

	return at < 2 && (command == PEF || command == ZERO_INTERVAL ||
			  (command >= GL_7911_READ_BYTE && command <= GL_7911_WRITE_BLOCK));
}

int gl_7911_ask(struct gaslink_dev *dev, u8 command, struct gl_image *image, unsigned int flags)
{
	u8 data[2 * GL_IMAGE_SIZE];
	int ret;

	for (size_t i = 0; i < image->len; i++) {
		u8 tag = (in_word(command, i) ? TAG_16 : TAG_8) << 4;

		data[2 * i] = tag | image->data[i] >> 4;
		data[2 * i + 1] = tag | (image->data[i] & 0x0f);
	}

	ret = gl_request(dev, command, data, 2 * image->len, flags);
	gl_7911_unpack(dev->xfer.reply, ret ? 0 : dev->xfer.reply_len, image);

	return ret;
}

/* The id comes as a number or as digits. */
static int read_id(struct gaslink_dev *dev, struct gl_image *image, unsigned int flags)
{
	int ret = gl_7911_ask(dev, GL_7911_ID, image, GASLINK_XFER_READ | flags);
	u8 id = image->len ? image->data[image->len - 1] : 0;

	image->data[0] = id >= '0' ? id - '0' : id;
	return ret;
}

static int connect_bench(struct gaslink_dev *dev)
{
	struct gl_image image = {};
	int ret = read_id(dev, &image, GL_CONNECTING);

	if (ret && ret != -EREMOTEIO)
		return ret;

	return image.data[0] && image.data[0] <= LAST_BENCH_ID ? 0 : gl_fail_model(dev);
}

static int read_image(struct gaslink_dev *dev, const struct gl_io *io, struct gl_image *image)
{
	int ret;

	image->len = 0;
	if (io->read == GL_7911_ID)
		return read_id(dev, image, 0);

	ret = gl_7911_ask(dev, io->read, image, GASLINK_XFER_READ);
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
	return gl_7911_ask(dev, param->io.write, request, gl_write_flags(param));
}

/* The bench forgets its interlock mask. Sending that twice does no harm. */
static int restart(struct gaslink_dev *dev, const struct gaslink_param *action,
		   struct gl_image *image)
{
	int ret = gl_send_action(dev, action, image);

	if (ret || !dev->interlock)
		return ret;

	*image = (struct gl_image) { 1, { dev->interlock } };
	ret = gl_7911_ask(dev, GL_7911_SET_INTERLOCK, image, GASLINK_XFER_READ);

	return ret ? gl_reword(ret, "it was reset, and has no interlock mask now: %s",
			       gaslink_error()) : 0;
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

/* The driver's poller would talk into the transfer. */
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

static int vet(struct gaslink_dev *dev, u8 command, const u8 *data, size_t len, unsigned int *flags)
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

	gl_7911_unpack(data, len, &image);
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

static const struct gl_name gases[] = {
	{ 0, "hexane" }, { 1, "propane" }, { 2, "co2" }, { 3, "co" }, { 4, "no" }, {}
};

static const struct gl_name signal_flags[] = {
	{ 0, "temp_out_of_range" }, { 1, "pressure_out_of_range" }, { 2, "reference_signal_low" },
	{ 3, "hc_signal_low" }, { 4, "co_signal_low" }, { 5, "co2_signal_low" },
	{ 6, "o2_signal_low" }, { 7, "no_signal_low" }, {}
};

/* CO and CO2 are in the other order than in a mask. */
static const struct gl_name span_flags[] = {
	{ 0, "hexane_span_failed" }, { 1, "propane_span_failed" }, { 2, "co_span_failed" },
	{ 3, "co2_span_failed" }, { 4, "no_span_failed" }, { 5, "o2_span_failed" },
	{ 6, "zero_or_span_running" }, { 7, "warm_up" }, {}
};

/* Four bytes as one number, the first highest */
static const struct gl_name service_flags[] = {
	{ 24, "ram_error" }, { 25, "rom_error" }, { 26, "watchdog" }, { 27, "eeprom_write_error" },
	{ 28, "reference_light_low" }, { 29, "hc_light_low" }, { 30, "co2_light_low" },
	{ 31, "co_light_low" }, { 16, "reference_adc_range" }, { 17, "o2_adc_range" },
	{ 18, "hc_adc_range" }, { 19, "no_adc_range" }, { 20, "co2_adc_range" },
	{ 21, "cell_temp_adc_range" }, { 22, "co_adc_range" }, { 23, "pressure_adc_range" },
	{ 8, "ground_fault" }, { 9, "ambient_temp_range" }, { 10, "aux2_error" },
	{ 11, "flow_error" }, { 12, "supply_error" }, { 13, "aux3_error" }, { 14, "aux1_error" },
	{ 0, "o2_sensor_weak" }, { 1, "o2_sensor_failed" }, { 3, "hexane_span_failed" },
	{ 4, "propane_span_failed" }, { 5, "co2_span_failed" }, { 6, "co_span_failed" },
	{ 7, "no_span_failed" }, {}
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
	{ "tach_interval", "time between two pulses; 0 if there are none", GL_RO,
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
	{ "ambient_temp", "temperature of the board", GL_RO, GL_SCALED(1, 1, 0.2), .unit = "°C",
	  GET(34) },
	{ "raw_aux2", "analogue input 2, in counts", GL_RO, GL_UINT(2, 1), GET(34) },
	{ "raw_vacuum", "vacuum, in counts", GL_RO, GL_UINT(3, 1), GET(34) },
	{ "raw_supply", "the 5 V supply, in counts", GL_RO, GL_UINT(4, 1), GET(34) },
	{ "raw_aux3", "analogue input 3, in counts", GL_RO, GL_UINT(5, 1), GET(34) },
	{ "raw_aux1", "analogue input 1, in counts", GL_RO, GL_UINT(6, 1), GET(34) },
	{ "zero", "take what is in the cell for room air", GL_DO_RISKY, SEND(35) },
	{ "span", "take what is in the cell for these levels; 0 leaves a gas out", GL_DO_RISKY,
	  SEND(36), .args = GL_7911_SPAN_GASES, .run = send_span },
	{ "calculate_pef", "work out and store the factor from propane to hexane", GL_DO, SEND(37),
	  .args = GL_LIST({ "propane", "propane in the test gas", 0, GL_UINT(0, 2), .unit = "ppm",
			    GL_RANGE(1, 30000) }),
	  .results = GL_LIST({ "pef", "the factor", 0, GL_SCALED(0, 2, 0.001) }) },
	{ "reset_span", "go back to the factory's span", GL_DO_RISKY, SEND(38),
	  .args = GL_LIST({ "gases", "for which gases", 0, GL_FLAGS(0, 1, gases) }) },
	{ "read_eeprom", "read a byte of the EEPROM", GL_QUERY, SEND(39),
	  .args = GL_LIST({ "address", "where", 0, GL_UINT(0, 2),
			    GL_RANGE(0, GASLINK_EEPROM_SIZE - 1) }),
	  .results = GL_LIST({ "value", "the byte", 0, BYTE(0) }) },
	{ "write_eeprom", "write a byte of the owner's part of the EEPROM", GL_DO, SEND(3B),
	  .args = GL_LIST({ "address", "where", 0, GL_UINT(0, 2),
			    GL_RANGE(0, GASLINK_EEPROM_USER - 1) },
			  { "value", "the byte", 0, BYTE(2) }),
	  .run = write_byte },
	{ "firmware_version", "its firmware", GL_RO, GL_TEXT(0, 2), GET(3D) },
	{ "serial_number", "its serial number", GL_RO, GL_TEXT(2, 8), GET(3D) },
	{ "manufacture_date", "when it was made", GL_RO, GL_TEXT(10, 12), GET(3D) },
	{ "vacuum_threshold", "the vacuum that trips the interlock", GL_CONFIG, BYTE(22),
	  GET_SET(3D, 3F, 22) },
	{ "pef", "the factor from propane to hexane", GL_RO, GL_SCALED(27, 2, 0.001), GET(3D) },
	{ "pef_propane", "the propane level that it is for", GL_RO, GL_UINT(29, 2), .unit = "ppm",
	  GET(3D) },
	{ "service_errors", "errors latched in its EEPROM", GL_RO, GL_FLAGS(0, 4, service_flags),
	  GET(3E) },
	{ "zero_vacuum", "with the pump off: take the vacuum for zero", GL_DO_RISKY, SEND(40) },
	{ "outputs", "the eight output lines, a bit each", GL_RW, BYTE(0), GET_SET(46, 41, 0) },
	{ "zero_o2", "with no oxygen in the cell: take its signal for zero", GL_DO_RISKY,
	  SEND(42) },
	{ "clear_o2_error", "clear the error of a worn oxygen sensor", GL_DO, SEND(43) },
	{ "clear_no_error", "clear the error of the nitric oxide input", GL_DO, SEND(44) },
	{ "interlock_mask", "the outputs that the vacuum threshold sets; lost at a restart",
	  GASLINK_WRITABLE, BYTE(0), SET(45, 1) },
	{ "zero_interval", "how often it asks for a zero, once warm", GASLINK_WRITABLE,
	  GL_SCALED(0, 2, 0.5), .unit = "s", GL_RANGE(0.5, 32767.5), SET(47, 2) },
	{ "bench_id", "which bench it is", GL_RO, GET(48),
	  GL_CHOICE(0, 1, GL_NAMES({ 1, "iridium100" }, { 2, "iridium50" }, { 3, "7911" })) },
	{ "start_loader", "erase the firmware, and leave the line to the maker's loader",
	  GL_DO_RISKY, SEND(49), .run = start_loader },
	{ "signal_status", "what is wrong with its signals", GL_RO, GL_FLAGS(0, 1, signal_flags),
	  GET(4A) },
	{ "span_status", "failed spans, and what it is doing", GL_RO, GL_FLAGS(1, 1, span_flags),
	  GET(4A) },
	/* The manual gives no scales for these. */
	{ "fine_pressure", "cell pressure, in counts", GL_RO, GL_UINT(15, 2), GET(4B) },
	{ "fine_temp", "cell temperature, in counts", GL_RO, GL_UINT(17, 2), GET(4B) },
	{ "fine_vacuum", "vacuum, in counts", GL_RO, GL_UINT(19, 2), GET(4B) },
	{ "fine_aux1", "analogue input 1, in counts", GL_RO, GL_UINT(21, 2), GET(4B) },
	{ "fine_aux2", "analogue input 2, in counts", GL_RO, GL_UINT(23, 2), GET(4B) },
	{ "fine_aux3", "analogue input 3, in counts", GL_RO, GL_UINT(25, 2), GET(4B) },
	{ "o2_failure_limit", "the least oxygen signal that a zero accepts", GASLINK_WRITABLE,
	  GL_SCALED(0, 1, 0.1), .unit = "mV", GL_RANGE(0, 25.5), SET(4C, 1) },
	{}
};

const struct gl_instrument gl_7911 = {
	.name = "7911",
	.description = "Crestline 7911 automotive gas bench",
	.protocol = GL_PROTO_7911,
	.wire = { .speed = 9600, .data_bits = 8, .parity = 'N', .stop_bits = 1 },
	.tables = { table },
	.procedures = { &gl_7911_zero, &gl_7911_calibrate, &gl_7911_bump },
	.connect = connect_bench,
	.read = read_image,
	.write = write_image,
	.vet = vet,
	.after = after,
};
