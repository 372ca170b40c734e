/* SPDX-License-Identifier: BSD-2-Clause */
/* Instruments read through libiio: those of an iiod, and local ones whose port gives no sample. */
#ifndef GASCTL_IIO_SOURCE_H
#define GASCTL_IIO_SOURCE_H

#include "source.h"

/* The source's name is a URI. */
void iio_open_remote(struct source *source);

/* @id is like iio:device0. A failure becomes the source's trouble. */
void iio_read_local(struct source *source, const char *id, struct sample *sample);
void iio_close(struct source *source);

#endif
