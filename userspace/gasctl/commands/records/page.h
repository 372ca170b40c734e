/* SPDX-License-Identifier: BSD-2-Clause */
/* The certificate: one page of HTML, with no script and no outside resource. */
#ifndef GASCTL_PAGE_H
#define GASCTL_PAGE_H

#include <stdio.h>

#include "record.h"

/* @record is from the file @path. @later is as for find_verdict(). */
void page_print(FILE *out, struct json_object *record, struct json_object *later,
		const char *path);

#endif
