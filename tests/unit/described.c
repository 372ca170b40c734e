// SPDX-License-Identifier: BSD-2-Clause

#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "described.h"
#include "models/described.h"

#define GASCTL	"build/bin/gasctl"
#define HEAD	"[gaslink]\nformat_version=1\n[model]\nname=test\nprotocol=modbus\n"

/* With the path "-", @text is the description. */
static const struct gaslink_model *compile(const char *path, const char *text)
{
	struct gaslink_described *d = test_alloc(sizeof(*d), NULL);
	u8 *bytes = test_alloc(GL_TABLE_MAX_SIZE, NULL);
	int in, out, status = -1;
	const char *cause;
	ssize_t len;
	pid_t child;

	if (access(GASCTL, X_OK))
		test_skip("needs make userspace");

	in = memfd_create("description", 0);
	out = memfd_create("table", 0);
	CHECK(pwrite(in, text, strlen(text), 0) >= 0);
	child = fork();
	if (!child) {
		dup2(in, STDIN_FILENO);
		dup2(out, STDOUT_FILENO);
		execl(GASCTL, GASCTL, "description", "install", path, "-o", "-", NULL);
		_exit(1);
	}
	waitpid(child, &status, 0);
	len = pread(out, bytes, GL_TABLE_MAX_SIZE, 0);
	close(in);
	close(out);

	EQUAL(status, 0);
	EQUAL(gaslink_described_init(d, bytes, len, &cause), 0);

	return &d->model;
}

static struct plant *plant_of(const struct gaslink_model *model, const char *instrument)
{
	const char *stand_in = model->protocol == GL_PROTO_HART ? "hart" : "ir700";
	struct plant *p = plant_for(stand_in);
	struct instrument *inst = plant_poll(p, stand_in, model->address);

	gaslink_meter_init(&inst->meter, model, model->address, inst->meter.transfer);
	inst->layout = inst->meter.layout;
	sim(p, "add %s", instrument);
	run(p, 10000);

	return p;
}

struct plant *plant_from_file(const char *name, const char *instrument)
{
	char path[128];

	snprintf(path, sizeof(path), "tests/descriptions/data/%s", name);

	return plant_of(compile(path, ""), instrument);
}

struct plant *plant_from_text(const char *sections, const char *keys)
{
	char text[4096], instrument[256];

	snprintf(text, sizeof(text), HEAD "%s", sections);
	snprintf(instrument, sizeof(instrument), "modbus unset_read_zero=1 %s", keys);

	return plant_of(compile("-", text), instrument);
}
