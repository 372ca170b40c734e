// SPDX-License-Identifier: BSD-2-Clause
/* Time, and the signals that may cut a wait short. */

#include "base.h"

u64 gl_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_BOOTTIME, &now);
	return (u64)now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

u64 gl_after(double seconds)
{
	return gl_now() + (u64)(seconds * NSEC_PER_SEC);
}

/* In nanoseconds since 1970 */
int64_t gl_wall_time(u64 time)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return (s64)now.tv_sec * NSEC_PER_SEC + now.tv_nsec - (s64)(gl_now() - time);
}

void gl_sleep_until(u64 time)
{
	struct timespec until = { .tv_sec = time / NSEC_PER_SEC, .tv_nsec = time % NSEC_PER_SEC };

	clock_nanosleep(CLOCK_BOOTTIME, TIMER_ABSTIME, &until, NULL);
}

void gl_wait_until(u64 time)
{
	while (gl_now() < time)
		gl_sleep_until(time);
}

/* On Linux this acts on the calling thread alone. */
void gl_block_signals(sigset_t *previous)
{
	sigset_t all;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, previous);
}

void gl_restore_signals(const sigset_t *previous)
{
	sigprocmask(SIG_SETMASK, previous, NULL);
}
