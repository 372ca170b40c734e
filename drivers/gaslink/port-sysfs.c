// SPDX-License-Identifier: GPL-2.0-only
/* A port's attributes: Documentation/ABI/testing/sysfs-bus-gaslink. */

#include <linux/ctype.h>
#include <linux/property.h>
#include <linux/string.h>

#include "port.h"

#define MAX_LINE	96
#define MAX_WORDS	3
#define MAX_LABEL	31
#define LABEL_CHARS	"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.-"

struct gaslink_words {
	char line[MAX_LINE + 1];
	const char *word[MAX_WORDS];
	unsigned int count;
};

/* Returns false unless @buf has one to MAX_WORDS words. */
static bool gaslink_split(struct gaslink_words *words, const char *buf, size_t count)
{
	char *rest = words->line, *word;

	if (count > MAX_LINE || strnlen(buf, count) != count)
		return false;

	strscpy(words->line, buf, sizeof(words->line));
	words->count = 0;
	while ((word = strsep(&rest, " \t\r\n"))) {
		if (!*word)
			continue;
		if (words->count == MAX_WORDS)
			return false;
		words->word[words->count++] = word;
	}

	return words->count;
}

/* Leading zeros do not mean octal: as on an instrument's display, 010 is ten. */
static bool gaslink_parse_address(const char *word, s64 *address)
{
	bool hex = word[0] == '0' && tolower(word[1]) == 'x';

	return !kstrtos64(word, hex ? 16 : 10, address) && *address >= 0;
}

static bool gaslink_valid_label(const char *label)
{
	size_t len = strlen(label);

	return len && len <= MAX_LABEL && strspn(label, LABEL_CHARS) == len;
}

static int gaslink_bad_input(struct device *dev, const char *buf, size_t count, const char *advice)
{
	if (count && buf[count - 1] == '\n')
		count--;
	dev_err(dev, "cannot use '%*pEhp': %s\n", (int)min_t(size_t, count, MAX_LINE), buf, advice);

	return -EINVAL;
}

static ssize_t new_device_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	static const char usage[] = "expected MODEL [ADDRESS] [label=NAME]";
	struct gaslink_board_info info = { .address = GASLINK_DEFAULT_ADDRESS };
	struct gaslink_words words;
	size_t prefix;

	if (!gaslink_split(&words, buf, count))
		return gaslink_bad_input(dev, buf, count, usage);

	info.model = words.word[0];
	prefix = str_has_prefix(words.word[words.count - 1], "label=");
	if (prefix && words.count > 1)
		info.label = words.word[--words.count] + prefix;

	if (words.count > 2)
		return gaslink_bad_input(dev, buf, count, usage);
	if (words.count == 2 && !gaslink_parse_address(words.word[1], &info.address))
		return gaslink_bad_input(dev, buf, count, "the address must be a number from 0 up");
	if (info.label && !gaslink_valid_label(info.label))
		return gaslink_bad_input(dev, buf, count,
					 "a label is 1 to 31 letters, digits, '_', '.' or '-'");

	return gaslink_port_add(to_gaslink_port(dev), &info) ?: count;
}

/* Returns the only instrument that matches, or an error pointer. */
static struct gaslink_instrument *gaslink_select(struct gaslink_port *port, const char *model,
						 s64 address)
{
	struct gaslink_instrument *inst, *found = ERR_PTR(-ENOENT);

	list_for_each_entry(inst, &port->instruments, node) {
		if ((model && strcasecmp(model, inst->gdev.model_name) != 0) ||
		    (address >= 0 && address != inst->meter.address))
			continue;
		if (!IS_ERR(found))
			return ERR_PTR(-EINVAL);
		found = inst;
	}

	return !IS_ERR(found) && dev_fwnode(&found->gdev.dev) ? ERR_PTR(-EPERM) : found;
}

/* A described model is known for as long as the port has an instrument of it. */
static bool gaslink_knows_model(struct gaslink_port *port, const char *name)
{
	bool known;

	mutex_lock(&port->mutex);
	known = gaslink_model_find(name) || gaslink_select(port, name, -1) != ERR_PTR(-ENOENT);
	mutex_unlock(&port->mutex);

	return known;
}

static ssize_t delete_device_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	static const char usage[] = "expected ADDRESS, or a known MODEL [ADDRESS]";
	struct gaslink_port *port = to_gaslink_port(dev);
	struct gaslink_instrument *inst;
	struct gaslink_words words;
	const char *model;
	s64 address = -1;
	int ret;

	if (!gaslink_split(&words, buf, count))
		return gaslink_bad_input(dev, buf, count, usage);

	model = gaslink_knows_model(port, words.word[0]) ? words.word[0] : NULL;
	if (words.count > 1 + !!model ||
	    (words.count > !!model && !gaslink_parse_address(words.word[!!model], &address)))
		return gaslink_bad_input(dev, buf, count, usage);

	mutex_lock(&port->mutex);
	inst = gaslink_select(port, model, address);
	ret = PTR_ERR_OR_ZERO(inst);
	if (!ret)
		gaslink_instrument_delete(inst);
	mutex_unlock(&port->mutex);

	if (ret)
		gaslink_bad_input(dev, buf, count,
				  ret == -ENOENT ? "there is no such instrument" :
				  ret == -EPERM ? "the instrument is in the device tree" :
						  "several instruments match; give the address");

	return ret ?: count;
}

/* These remove the attributes of other devices, which lockdep would report as recursion. */
static DEVICE_ATTR_IGNORE_LOCKDEP(new_device, 0200, NULL, new_device_store);
static DEVICE_ATTR_IGNORE_LOCKDEP(delete_device, 0200, NULL, delete_device_store);

static ssize_t tty_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", to_gaslink_port(dev)->name);
}
static DEVICE_ATTR_RO(tty);

static ssize_t protocol_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n",
			  gaslink_protocol_name(READ_ONCE(to_gaslink_port(dev)->protocol)));
}
static DEVICE_ATTR_RO(protocol);

static const char *const gaslink_masters[] = { "primary", "secondary" };

static ssize_t hart_master_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n",
			  gaslink_masters[READ_ONCE(to_gaslink_port(dev)->config.secondary)]);
}

static ssize_t hart_master_store(struct device *dev, struct device_attribute *attr,
				 const char *buf, size_t count)
{
	struct gaslink_port *port = to_gaslink_port(dev);
	int choice = sysfs_match_string(gaslink_masters, buf);

	if (choice < 0)
		return gaslink_bad_input(dev, buf, count, "expected primary or secondary");

	WRITE_ONCE(port->config.secondary, choice);
	return count;
}
static DEVICE_ATTR_RW(hart_master);

static const char *const gaslink_keyings[] = {
	[GASLINK_KEYING_AUTO] = "auto",
	[GASLINK_KEYING_ON] = "on",
	[GASLINK_KEYING_OFF] = "off",
};

static ssize_t rts_keying_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n",
			  gaslink_keyings[READ_ONCE(to_gaslink_port(dev)->config.keying)]);
}

static ssize_t rts_keying_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	struct gaslink_port *port = to_gaslink_port(dev);
	int choice = sysfs_match_string(gaslink_keyings, buf);

	if (choice < 0)
		return gaslink_bad_input(dev, buf, count, "expected auto, on or off");

	spin_lock(&port->lock);
	WRITE_ONCE(port->config.keying, choice);
	gaslink_port_kick(port);
	spin_unlock(&port->lock);

	return count;
}
static DEVICE_ATTR_RW(rts_keying);

static const char *const gaslink_carrier_modes[] = {
	[GL_CARRIER_OFF] = "off",
	[GL_CARRIER_ON] = "on",
	[GL_CARRIER_AUTO] = "auto",
};

static ssize_t carrier_detect_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct gaslink_port *port = to_gaslink_port(dev);

	return sysfs_emit(buf, "%s\n",
			  gaslink_carrier_modes[READ_ONCE(port->config.carrier_detect)]);
}

static ssize_t carrier_detect_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	int choice = sysfs_match_string(gaslink_carrier_modes, buf);
	struct gaslink_port *port = to_gaslink_port(dev);

	if (choice < 0)
		return gaslink_bad_input(dev, buf, count, "expected auto, on or off");
	if (choice == GL_CARRIER_ON && port->config.no_modem_lines)
		return gaslink_bad_input(dev, buf, count, "this tty has no DCD pin");

	spin_lock(&port->lock);
	WRITE_ONCE(port->config.carrier_detect, choice);
	gaslink_link_set_carrier_detect(&port->link,
					port->config.no_modem_lines ? GL_CARRIER_OFF : choice);
	gaslink_port_kick(port);
	spin_unlock(&port->lock);

	return count;
}
static DEVICE_ATTR_RW(carrier_detect);

static ssize_t receiver_holds_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct gaslink_port *port = to_gaslink_port(dev);
	u16 holds;

	spin_lock(&port->lock);
	holds = port->link.receiver.holds;
	spin_unlock(&port->lock);

	if (!holds || holds == GL_RECEIVER_WHOLE)
		return sysfs_emit(buf, "frame\n");

	return sysfs_emit(buf, "%u\n", holds);
}
static DEVICE_ATTR_RO(receiver_holds);

static struct attribute *gaslink_port_attrs[] = {
	&dev_attr_new_device.attr,
	&dev_attr_delete_device.attr,
	&dev_attr_tty.attr,
	&dev_attr_protocol.attr,
	&dev_attr_hart_master.attr,
	&dev_attr_rts_keying.attr,
	&dev_attr_carrier_detect.attr,
	&dev_attr_receiver_holds.attr,
	NULL
};

static const struct attribute_group gaslink_port_group = {
	.attrs = gaslink_port_attrs,
};

struct gaslink_counter_attribute {
	struct device_attribute attr;
	size_t offset;
};

static ssize_t gaslink_counter_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	size_t offset = container_of(attr, struct gaslink_counter_attribute, attr)->offset;
	struct gaslink_port *port = to_gaslink_port(dev);
	u64 value;

	spin_lock(&port->lock);
	value = *(u64 *)((u8 *)&port->link.counters + offset);
	spin_unlock(&port->lock);

	return sysfs_emit(buf, "%llu\n", value);
}

#define GASLINK_COUNTER(name, member)					\
	struct gaslink_counter_attribute gaslink_counter_##name = {	\
		.attr = __ATTR(name, 0444, gaslink_counter_show, NULL),	\
		.offset = offsetof(struct gaslink_counters, member),	\
	}

static GASLINK_COUNTER(requests, requests);
static GASLINK_COUNTER(timeouts, timeouts);
static GASLINK_COUNTER(retries, retries);
static GASLINK_COUNTER(bad_checks, bad_checks);
static GASLINK_COUNTER(parity_errors, parity_errors);
static GASLINK_COUNTER(noise_bytes, noise_bytes);
static GASLINK_COUNTER(jams, jams);
static GASLINK_COUNTER(echoes, echoes);

static struct attribute *gaslink_counter_attrs[] = {
	&gaslink_counter_requests.attr.attr,
	&gaslink_counter_timeouts.attr.attr,
	&gaslink_counter_retries.attr.attr,
	&gaslink_counter_bad_checks.attr.attr,
	&gaslink_counter_parity_errors.attr.attr,
	&gaslink_counter_noise_bytes.attr.attr,
	&gaslink_counter_jams.attr.attr,
	&gaslink_counter_echoes.attr.attr,
	NULL
};

static const struct attribute_group gaslink_counter_group = {
	.name = "statistics",
	.attrs = gaslink_counter_attrs,
};

const struct attribute_group *gaslink_port_groups[] = {
	&gaslink_port_group,
	&gaslink_counter_group,
	NULL
};
