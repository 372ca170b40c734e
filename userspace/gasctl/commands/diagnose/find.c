// SPDX-License-Identifier: BSD-2-Clause
/*
 * Finds the instrument. No model-specific request is sent before the model is identified:
 * the XgardIQ's command 131 reads its sensor, and the TS4000H's aborts a calibration.
 */

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "diagnosis.h"
#include "options.h"
#include "output/frames.h"
#include "sources/bus.h"
#include "sources/target.h"

#define MAX_SETTINGS	32
/* A probe is sent only once, and its reply can be lost. */
#define PROBE_ROUNDS	2

/* gaslink_probe() needs an [identity], so a @described model is sent its own reads instead. */
struct setting {
	const struct protocol *protocol;
	long speed;
	const char *format;
	int address;
	bool described;
};

/* The first @usual settings are the models' defaults, as the options have changed them. */
struct search {
	struct line given;
	int address;
	struct setting settings[MAX_SETTINGS];
	size_t count;
	size_t usual;
	struct contact best;
};

int open_line(struct diagnosis *d)
{
	int ret;

	/* The library would probe a plain tty before its frames could be recorded. */
	if (bus_is_plain_tty(option(OPT_TARGET))) {
		ret = target_open_line("", &d->line);
	} else {
		ret = target_open(&d->dev);
		d->line = ret ? NULL : gaslink_dev_line(d->dev);
	}
	if (ret)
		return ret;

	d->is_port = !isatty(gaslink_line_fd(d->line));

	return frames_tap(d->line, transcript_take, &d->contact.transcript);
}

/* The target's own instrument is closed with the target. */
static struct gaslink_dev *opened;

void close_instrument(struct diagnosis *d)
{
	gaslink_close(opened);
	opened = NULL;
	d->dev = NULL;
}

static int open_as(struct diagnosis *d, const char *model, int address)
{
	close_instrument(d);
	d->dev = gaslink_open_on(d->line, model, address, &opened) ? NULL : opened;

	return d->dev ? 0 : bad_input("%s", gaslink_error());
}

static int identify(struct diagnosis *d)
{
	struct gaslink_record *identity = NULL;
	int ret;

	copy_text(d->model, sizeof(d->model), gaslink_dev_model(d->dev));
	progress_begin("Identifying the %s", d->model);
	ret = gaslink_identify(d->dev, &identity);
	if (!ret) {
		d->range = number_of(identity, "gas_range");
		copy_text(d->firmware, sizeof(d->firmware), text_of(identity, "firmware_version"));
	}
	gaslink_record_free(identity);

	/* The model is identified even if the later reads of the gas name and range failed. */
	d->identified = !ret || (ret != -EMEDIUMTYPE && best_outcome(heard(d)) == ANSWERED);
	is_fatal(d, ret);
	contact_measure(d);

	return ret;
}

/* If another model answers, that one is diagnosed. */
static int identify_any(struct diagnosis *d)
{
	int address = heard(d)->address;
	const char *model;

	if (identify(d) != -EMEDIUMTYPE && !(d->identified && equal(d->expected, "hart")))
		return 0;
	if (gaslink_probe(d->line, d->contact.protocol, address, &model) || equal(model, d->model))
		return 0;

	/* A user who names the model hart wants only standard commands. */
	if (d->identified) {
		copy_text(d->better, sizeof(d->better), model);
		return 0;
	}
	if (open_as(d, model, address))
		return STATUS_BAD_INPUT;

	identify(d);
	return 0;
}

static void add_setting(struct search *search, const struct model *model, long speed,
			const char *format)
{
	const struct protocol *protocol = model->protocol;
	int address = search->address == GASLINK_ANY_ADDRESS ? model->address : search->address;

	if (address < model->first_address || address > model->last_address)
		return;

	/* A receiver takes either number of stop bits, but not every UART can send two. */
	for (const struct setting *s = search->settings; s < search->settings + search->count; s++)
		if (s->protocol == protocol && s->speed == speed && s->address == address &&
		    (search->usual ? s->format[1] == format[1] : equal(s->format, format)))
			return;

	if (search->count < MAX_SETTINGS)
		search->settings[search->count++] =
			(struct setting){ protocol, speed, format, address, model->described };
}

/* Looks for @sought at every line setting that @model supports. */
static void add_other_settings(struct search *search, const struct model *model,
			       const struct model *sought)
{
	const struct gaslink_param *speeds = gaslink_param_find(model->name, "speed");
	const struct gaslink_param *formats = gaslink_param_find(model->name, "format");

	add_setting(search, sought, model->speed, model->format);
	for (size_t s = 0; speeds && formats && gaslink_param_choice(speeds, s); s++)
		for (size_t f = 0; gaslink_param_choice(formats, f); f++)
			add_setting(search, sought,
				    strtol(gaslink_param_choice(speeds, s), NULL, 10),
				    gaslink_param_choice(formats, f));
}

static void add_usual_setting(struct search *search, const struct model *model)
{
	add_setting(search, model, search->given.speed ?: model->speed,
		    search->given.format ?: model->format);
}

/* With a model @named, no other protocol is sent on the line. */
static void list_settings(struct search *search, const struct model *named)
{
	struct model model;

	if (named)
		add_usual_setting(search, named);
	for (size_t i = 0; !named && model_at(i, &model); i++)
		if (!model.described)
			add_usual_setting(search, &model);

	search->usual = search->count;
	if (named)
		add_other_settings(search, named, named);
	for (size_t i = 0; model_at(i, &model); i++)
		if ((!named || model.protocol == named->protocol) && !model.described)
			add_other_settings(search, &model, named ?: &model);
}

static int configure(struct diagnosis *d, long speed, const char *format)
{
	char options[LINE_OPTIONS_SIZE];

	snprintf(options, sizeof(options), "speed=%ld format=%s", speed, format);

	return gaslink_line_configure(d->line, options);
}

/* A frame ranks above noise, and noise above silence. */
static int rank(const struct contact *contact)
{
	if (!contact->transcript.exchanges)
		return -1;

	return 2 * (int)best_outcome(&contact->transcript) + (contact->counts[NOISE_BYTES] > 0);
}

static void swap_contacts(struct diagnosis *d, struct search *search)
{
	struct contact other = search->best;

	search->best = d->contact;
	d->contact = other;
}

/* As gaslink_probe(), or -ETIME once the search must end. */
static int probe(struct diagnosis *d, const struct setting *setting, const char **model)
{
	int ret;

	d->search_cut = is_past(d, SEARCH_LIMIT_S);
	if (is_fatal(d, 0) || d->search_cut)
		return -ETIME;

	ret = configure(d, setting->speed, setting->format);
	if (ret)
		return ret;

	progress_begin("Looking for the instrument: %s, address %d, %ld %s",
		       setting->protocol->name, setting->address, setting->speed, setting->format);
	contact_begin(d, setting->protocol->name, setting->address);
	if (setting->described && d->dev) {
		struct gaslink_record *identity = NULL;

		*model = gaslink_dev_model(d->dev);
		ret = gaslink_identify(d->dev, &identity);
		gaslink_record_free(identity);
	} else {
		ret = gaslink_probe(d->line, setting->protocol->name, setting->address, model);
	}
	is_fatal(d, ret);
	contact_measure(d);

	return ret;
}

/* Returns whether a device answers. Its attempt is then @d's; else the best one is kept. */
static bool try_settings(struct diagnosis *d, struct search *search, size_t from, size_t to,
			 const char **model)
{
	for (size_t i = from; i < to; i++) {
		int ret = probe(d, &search->settings[i], model);

		if (!ret || ret == -EMEDIUMTYPE)
			return true;
		if (ret == -ETIME || ret == -EOPNOTSUPP)
			continue;

		d->searched += i >= search->usual;
		if (rank(&d->contact) > rank(&search->best))
			swap_contacts(d, search);
	}

	return false;
}

/* A device at another address may be a neighbour of the one that was asked for. */
static bool try_address(struct diagnosis *d, const struct search *search,
			const struct setting *setting, const char **model)
{
	int ret = probe(d, setting, model);

	d->searched += ret != -ETIME && ret != -EOPNOTSUPP;
	if (!ret && search->address == GASLINK_ANY_ADDRESS &&
	    (!*d->expected || equal(d->expected, *model)))
		return true;

	if (!ret || ret == -EMEDIUMTYPE)
		append(d->elsewhere, sizeof(d->elsewhere), "%s%s%s answers at address %d.",
		       *d->elsewhere ? " " : "", ret ? "An unknown device" : "The model ",
		       ret ? "" : *model, setting->address);

	return false;
}

/* The last protocol is Modbus, where silence costs the least time. */
static bool try_addresses(struct diagnosis *d, const struct search *search, const char **model)
{
	const struct protocol *done = NULL;

	for (size_t i = search->usual; i--; done = search->settings[i].protocol) {
		struct setting other = search->settings[i];

		/* Most descriptions cannot tell their instrument from another. */
		other.described = false;
		for (other.address = other.protocol->first_address;
		     other.protocol != done && other.address <= other.protocol->usual_last;
		     other.address++)
			if (other.address != search->settings[i].address &&
			    try_address(d, search, &other, model))
				return true;
	}

	return false;
}

/* @name is NULL for a device that no model fits. */
static int adopt(struct diagnosis *d, const struct search *search, const char *name, bool moved)
{
	const struct contact *contact = &d->contact;
	int address = heard(d)->address;
	struct model model;

	if (name && !search->given.format && model_named(name, &model) &&
	    model.format[1] == contact->format[1])
		configure(d, contact->speed, model.format);

	contact_measure(d);
	if (moved)
		append(d->moved, sizeof(d->moved), "--speed %ld --format %s", contact->speed,
		       contact->format);
	if (moved && heard(d)->framing != FRAMING_7911)
		append(d->moved, sizeof(d->moved), " -a %d", address);

	return name ? open_as(d, name, address) ?: identify_any(d) : 0;
}

/* Restores the attempt with the best outcome. */
static int give_up(struct diagnosis *d, struct search *search)
{
	swap_contacts(d, search);
	if (!d->contact.protocol)
		return *d->stopped ? fail(STATUS_CANCELLED, "%s", d->stopped) :
				     bad_input("%s", gaslink_error());

	/* That protocol has one model, whose checks can explain damaged replies. */
	if (!*d->model && heard(d)->framing == FRAMING_7911 && best_outcome(heard(d)) > SILENCE)
		copy_text(d->model, sizeof(d->model), "7911");
	close_instrument(d);

	return 0;
}

static int search_tty(struct diagnosis *d, struct search *search, const struct model *named)
{
	const char *model = NULL;

	for (int i = 0; !named && i < PROBE_ROUNDS; i++)
		if (try_settings(d, search, 0, search->usual, &model))
			return adopt(d, search, model, false);

	/* Noise or a damaged reply shows that the address is right, so no other is tried. */
	if (try_settings(d, search, search->usual, search->count, &model) ||
	    (rank(&search->best) <= 0 && try_addresses(d, search, &model)))
		return adopt(d, search, named ? named->name : model, true);

	return give_up(d, search);
}

static int find_on_tty(struct diagnosis *d, struct search *search)
{
	struct model model, *named = option(OPT_MODEL) ? &model : NULL;
	int ret;

	ret = line_from_options(&search->given) ?: option_address(&search->address) ?:
	      named ? find_model(NULL, option(OPT_MODEL), named) : 0;
	if (!ret && named)
		ret = open_as(d, named->name, search->address);
	if (ret)
		return ret;

	list_settings(search, named);
	if (named) {
		copy_text(d->expected, sizeof(d->expected), named->name);
		contact_begin(d, named->protocol->name, gaslink_dev_address(d->dev));
		ret = identify_any(d);
		if (ret || *d->stopped || best_outcome(heard(d)) >= REFUSED)
			return ret;
		swap_contacts(d, search);
	} else if (!search->usual) {
		return bad_input("address %d is not valid in any protocol", search->address);
	}

	return search_tty(d, search, named);
}

/* A port's line is fixed, and its other instruments need the time that a search would take. */
static int find_on_port(struct diagnosis *d)
{
	struct model model;
	int ret = find_model(NULL, gaslink_dev_model(d->dev), &model);

	if (ret)
		return ret;

	copy_text(d->expected, sizeof(d->expected), model.name);
	contact_begin(d, model.protocol->name, gaslink_dev_address(d->dev));

	return identify_any(d);
}

/* An instrument that does not answer is a finding, and no failure of this function. */
int find_instrument(struct diagnosis *d)
{
	struct search search = {};
	int ret = d->dev ? find_on_port(d) : find_on_tty(d, &search);

	transcript_free(&search.best.transcript);

	return ret;
}
