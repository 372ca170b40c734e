// SPDX-License-Identifier: GPL-2.0-only
/* Commits the fault that it is asked to, to prove that the virtual machine notices. */

#include <linux/math64.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/string.h>

static char *fault = "";
module_param(fault, charp, 0);
MODULE_PARM_DESC(fault, "Name of the fault to commit");

static void warn(void)
{
	WARN_ON(1);
}

static void oops(void)
{
	int *nowhere = NULL;

	OPTIMIZER_HIDE_VAR(nowhere);
	WRITE_ONCE(*nowhere, 1);
}

static void use_after_free(void)
{
	int *freed = kzalloc(sizeof(*freed), GFP_KERNEL);
	int *stale = freed;

	OPTIMIZER_HIDE_VAR(stale);
	kfree(freed);
	pr_info("read %d\n", READ_ONCE(*stale));
}

static void wide_shift(void)
{
	int bits = 40;

	OPTIMIZER_HIDE_VAR(bits);
	pr_info("shifted to %d\n", 1 << bits);
}

static void misalign(void)
{
	static u64 words[2];
	u64 *odd = (void *)words + 1;

	OPTIMIZER_HIDE_VAR(odd);
	pr_info("read %llu\n", *odd);
}

static void divide_by_zero(void)
{
	u32 zero = 0;

	OPTIMIZER_HIDE_VAR(zero);
	pr_info("divided to %llu\n", div_u64(U64_MAX, zero));
}

static void lock_both(struct mutex *outer, struct mutex *inner)
{
	mutex_lock(outer);
	mutex_lock(inner);
	mutex_unlock(inner);
	mutex_unlock(outer);
}

static void lock_inversion(void)
{
	static DEFINE_MUTEX(first);
	static DEFINE_MUTEX(second);

	lock_both(&first, &second);
	lock_both(&second, &first);
}

static void atomic_sleep(void)
{
	preempt_disable();
	might_sleep();
	preempt_enable();
}

/* Several, since a stale pointer on some stack can hide one. */
static void leak(void)
{
	int i;

	for (i = 0; i < 8; i++)
		pr_info("losing %p\n", kstrdup("lost", GFP_KERNEL));
}

static const struct {
	const char *name;
	void (*commit)(void);
} faults[] = {
	{ "warn", warn },
	{ "oops", oops },
	{ "use-after-free", use_after_free },
	{ "wide-shift", wide_shift },
	{ "misalign", misalign },
	{ "divide-by-zero", divide_by_zero },
	{ "lock-inversion", lock_inversion },
	{ "atomic-sleep", atomic_sleep },
	{ "leak", leak },
};

static int __init misbehave_init(void)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(faults); i++) {
		if (!strcmp(fault, faults[i].name)) {
			faults[i].commit();
			return 0;
		}
	}
	return -EINVAL;
}
module_init(misbehave_init);

static void __exit misbehave_exit(void)
{
}
module_exit(misbehave_exit);

MODULE_DESCRIPTION("Deliberate faults for testing the test machine");
MODULE_LICENSE("GPL");
