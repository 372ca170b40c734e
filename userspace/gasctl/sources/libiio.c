// SPDX-License-Identifier: BSD-2-Clause

#include <dlfcn.h>
#include <pthread.h>

#include "base/text.h"
#include "libiio.h"

#define SONAME		"libiio.so.0"
/* A version that has this has all the other functions that gasctl calls. */
#define NEWEST_SYMBOL	"iio_device_get_label"

static void *library;
static char trouble[200];

static void open_library(void)
{
	library = dlopen(SONAME, RTLD_LAZY);
	if (!library || !dlsym(library, NEWEST_SYMBOL))
		append(trouble, sizeof(trouble), "cannot load libiio: %s", dlerror());
}

const char *libiio_load(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, open_library);

	return *trouble ? trouble : NULL;
}

void *libiio_symbol(const char *name)
{
	return dlsym(library, name);
}
