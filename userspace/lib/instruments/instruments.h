/* SPDX-License-Identifier: BSD-2-Clause */
/* What the models' files share. hart.h has more for those that speak HART. */
#ifndef LIBGASLINK_INSTRUMENTS_H
#define LIBGASLINK_INSTRUMENTS_H

#include "procedures/job.h"

extern const struct gl_instrument gl_xgardiq, gl_ts4000h, gl_hart, gl_7911, gl_xgard_bright,
				  gl_ir700;

/* Modbus: reads @len bytes from the address on the wire. */
static inline int gl_modbus_read(struct gaslink_dev *dev, u16 address, u8 *bytes, size_t len,
				 unsigned int flags)
{
	const u8 request[] = { address >> 8, address & 0xff, 0, len / 2 };
	int ret = gl_request(dev, GL_MODBUS_READ, request, sizeof(request),
			     GASLINK_XFER_READ | flags);

	if (!ret && dev->xfer.reply_len != 1 + len)
		return gl_fail(EBADMSG, "the reply for address 0x%04x has the wrong length",
			       address);
	if (!ret)
		memcpy(bytes, dev->xfer.reply + 1, len);

	return ret;
}

/* modes.c: the bits of the settings "mode" and "errors" in one adjustment. */
struct gl_modes {
	u32 apply;			/* it waits for gas */
	u32 reading;			/* it is measuring the test gas */
	u32 done;			/* the last step, or 0 if it just resumes measuring */
	u32 failed;			/* errors that mean that the adjustment has failed */
	const char *text;		/* for the other steps */
	u32 call_for_gas;		/* in a gas check, it is ready; 0 if it always is */
};

#define GL_GAS_CHECK_OPTION \
	{ "gas_check", "add a gas check before and after; apply gas up to three times", \
	  GASLINK_OPTIONAL, GL_BOOL(0, 1) }

int gl_modes_plan(struct gaslink_job *job);
int gl_modes_plan_gas_check(struct gaslink_job *job, double percent);
int gl_modes_follow(struct gaslink_job *job, const struct gl_modes *modes);
int gl_modes_start(struct gaslink_job *job, const char *action);
int gl_modes_calibrate(struct gaslink_job *job, int (*start)(struct gaslink_job *job),
		       const struct gl_modes *modes);
int gl_modes_run_gas_check(struct gaslink_job *job, u32 call_for_gas);

/* The 7911 */
#define GL_7911_READ_BYTE	0x39
#define GL_7911_WRITE_BYTE	0x3b
#define GL_7911_WRITE_BLOCK	0x3c

#define GL_7911_GASES		5

/* The gases of a span, in the order of its mask */
extern const struct gaslink_param gl_7911_gases[];

extern const struct gl_procedure gl_7911_zero, gl_7911_calibrate, gl_7911_bump;

int gl_7911_check_writable(size_t address, size_t len);

/* The XgardIQ: response codes that are warnings */
#define IQ_RUNNING		8
#define IQ_NEEDS_CALIBRATION	14

enum { BUMP_IDLE, BUMP_WAITING, BUMP_TESTING, BUMP_PASSED, BUMP_FAILED, BUMP_FAILED_CLEAN };

extern const struct gaslink_code gl_xgardiq_bumps[], gl_xgardiq_gases[];
extern const struct gl_procedure gl_xgardiq_zero, gl_xgardiq_calibrate, gl_xgardiq_bump,
				 gl_xgardiq_loop_test;

#endif /* LIBGASLINK_INSTRUMENTS_H */
