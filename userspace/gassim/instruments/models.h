/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef GASSIM_MODELS_H
#define GASSIM_MODELS_H

#include "../protocols/instrument.h"

extern const struct model sim_xgardiq;
extern const struct model sim_ts4000h;
extern const struct model sim_hart;
extern const struct model sim_7911;
extern const struct model sim_xgard_bright;
extern const struct model sim_ir700;
extern const struct model sim_modbus_generic;

#endif
