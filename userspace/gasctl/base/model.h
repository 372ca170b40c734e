/* SPDX-License-Identifier: BSD-2-Clause */
/* The protocols and models, for commands that work before any instrument is open. */
#ifndef GASCTL_MODEL_H
#define GASCTL_MODEL_H

#include "message.h"

/* A quick scan stops at @usual_last. */
struct protocol {
	const char *name;
	int first_address;
	int usual_last;
	int last_address;
};

/* With its default line and address. The strings last as long as the program. */
struct model {
	const char *name;
	const struct protocol *protocol;
	long speed;
	const char *format;
	int address;
	int first_address;
	int last_address;
	bool described;
};

const struct protocol *protocol_at(size_t index);
bool model_at(size_t index, struct model *model);
bool model_named(const char *name, struct model *model);

/* The same, with a message that lists the choices. @place may be NULL. */
int find_protocol(const char *name, const struct protocol **protocol);
int find_model(const struct place *place, const char *name, struct model *model);

#endif
