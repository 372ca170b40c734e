// SPDX-License-Identifier: BSD-2-Clause
/* Running an action. */

#include "settings.h"

/* @image holds the arguments, and then the reply. */
int gl_send_action(struct gaslink_dev *dev, const struct gaslink_param *action,
		   struct gl_image *image)
{
	const struct gl_bytes *head = &action->io.head;

	if (head->len) {
		memmove(image->data + head->len, image->data, image->len);
		memcpy(image->data, head->data, head->len);
		image->len += head->len;
	}

	return dev->instrument->write(dev, action, image);
}

/* An argument that is left out is all zeros. */
static int encode_args(struct gaslink_dev *dev, const struct gaslink_param *action,
		       const char *const *args, size_t count, struct gl_image *image)
{
	const struct gaslink_param *arg;
	size_t i;

	for (i = 0; (arg = gl_list_at(action->args, i)); i++) {
		const char *text = i < count ? args[i] : NULL;
		char number[GL_NUMBER_SIZE];
		int ret = gl_convert(dev, arg, &text, number);

		if (!ret && (text || !(arg->flags & GASLINK_OPTIONAL)))
			ret = gl_encode(arg, text, image);
		if (ret)
			return gl_reword(ret, "%s: %s", action->name, gaslink_error());
		image->len = max_t(size_t, image->len, arg->at + arg->size);
	}

	if (count > i)
		return gl_fail(EINVAL, "%s takes %zu argument%s, not %zu", action->name, i,
			       i == 1 ? "" : "s", count);

	return 0;
}

static int run(struct gaslink_dev *dev, const struct gaslink_param *action, struct gl_image *image)
{
	typeof(action->run) send = action->run ?: gl_send_action;
	sigset_t signals;
	int ret;

	if (action->flags & GL_UNPROTECTED || !dev->instrument->unlock)
		return send(dev, action, image);

	/* A signal must not end the program between an unlock and the lock. */
	gl_block_signals(&signals);
	ret = gl_relock(dev, gl_unlock(dev) ?: send(dev, action, image));
	gl_restore_signals(&signals);

	return ret;
}

/* A concentration in its reply counts only between two readings that are measurements. */
static int run_for_results(struct gaslink_dev *dev, const struct gaslink_param *action,
			   struct gl_image *image, struct gaslink_record *record)
{
	struct gaslink_reading *before = NULL, *after = NULL;
	const struct gaslink_param *field;
	bool gas = false;
	int ret;

	for (size_t i = 0; (field = gl_list_at(action->results, i)); i++)
		gas |= field->flags & GL_IS_GAS;

	ret = (gas ? gl_read_online(dev, &before) : 0) ?: run(dev, action, image) ?:
	      gas ? gl_read_online(dev, &after) : 0;
	for (size_t i = 0; !ret && (field = gl_list_at(action->results, i)); i++) {
		struct gl_value value;

		gl_decode(field, image, &value);
		if (field->flags & GL_IS_GAS)
			value.field.error = gl_withheld(before, field->name) ?:
					    gl_withheld(after, field->name) ?: value.field.error;
		gl_add(record, &value.field);
	}
	gaslink_reading_free(before);
	gaslink_reading_free(after);

	return ret;
}

int gaslink_do(struct gaslink_dev *dev, const char *action, const char *const *args,
	       size_t count, unsigned int flags, struct gaslink_record **result)
{
	const struct gaslink_param *param = gl_find_param(dev->instrument, action);
	struct gaslink_record *record = NULL;
	struct gl_image image = {};
	int ret;

	if (result)
		*result = NULL;
	if (!param)
		return -ENOENT;
	if (!(param->flags & GASLINK_ACTION))
		return gl_fail(EINVAL, "%s is a setting, not an action", param->name);

	gl_record_new(&record);
	ret = encode_args(dev, param, args, count, &image);
	if (!ret && !(flags & GASLINK_DRY_RUN)) {
		if (param->flags & GASLINK_DANGEROUS && !(flags & GASLINK_CONFIRMED))
			ret = gl_fail(EPERM, "%s needs confirmation", param->name);
		else
			ret = result ? run_for_results(dev, param, &image, record) :
				       run(dev, param, &image);
	}
	explicit_bzero(&image, sizeof(image));

	return gl_record_finish(record, ret, result);
}

/* For the library's own use, where the caller has confirmed a whole procedure. */
int gl_act(struct gaslink_dev *dev, const char *action, const char *arg, const char *arg2)
{
	const char *const args[] = { arg, arg2 };

	return gaslink_do(dev, action, args, arg2 ? 2 : !!arg, GASLINK_CONFIRMED, NULL);
}
