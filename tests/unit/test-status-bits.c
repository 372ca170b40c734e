// SPDX-License-Identifier: BSD-2-Clause
/*
 * Every status bit of the manuals: set on the wire, it must show by name and
 * lead to its state and health; cleared, it must leave no trace.
 */

#include "meter/model.h"
#include "plant.h"

/**
 * struct status_byte - where a byte of status travels, and what it means
 * @model: the instrument
 * @command: whose reply has it; ANY for the status that each reply has
 * @reg: Modbus: the register
 * @offset: in the reply's data. The 7911 sends the byte as two.
 * @bits: one for each from bit 0 on: "-" if unused, else the name, with a
 *	mark in front: ! fault, ^ warming up, = maintenance without a value,
 *	~ maintenance with one, + maintenance required, ? out of specification,
 *	* the same with the main channel withheld
 */
struct status_byte {
	const char *model;
	int command;
	int reg;
	int offset;
	const char *bits[8];
};

#define ANY		(-1)

#define DEVICE_STATUS	"?pv_out_of_limits", "?variable_out_of_limits", \
			"?loop_current_saturated", "~loop_current_fixed", "more_status", \
			"cold_start", "config_changed"

static const struct status_byte status_bytes[] = {
	{ "xgardiq", ANY, 0, 0, { DEVICE_STATUS, "+malfunction" } },
	{ "xgardiq", 48, 0, 0, { "^initialising", "alarm1", "alarm2", "~inhibited", "~ramp_mode",
	  "~relays_inhibited", "~alarm_relay_test", "~fault_relay_test" } },
	{ "xgardiq", 48, 0, 1, { "!sensor_hardware_fault", "!transmitter_hardware_fault",
	  "+sensor_firmware_fault", "+transmitter_firmware_fault", "!undefined_sensor_fault", "-",
	  "!production_incomplete", "!output_feedback_failure" } },
	{ "xgardiq", 48, 0, 2, { "!sensor_failure", "!watchdog_test_failure", "-",
	  "!sensor_config_version_error", "!sensor_missing", "-", "-", "+calibration_required" } },
	{ "xgardiq", 48, 0, 3, { "-", "!sensor_calibration_data_error",
	  "!sensor_characterization_error", "-", "-", "?sensor_temp_out_of_limits", "!zero_error",
	  "!span_error" } },
	{ "xgardiq", 48, 0, 4, { "!optics_obscured", "?over_gassed", "-", "-",
	  "!output_calibration_data_error", "!transmitter_characterization_error" } },
	{ "xgardiq", 48, 0, 5, { "!supply_too_low", "!supply_too_high",
	  "?transmitter_temp_out_of_limits", "!transmitter_system_error", "+sensor_system_warning",
	  "+event_log_corrupt", "event_log_busy" } },
	{ "xgardiq", 48, 0, 14, { "+display_missing", "+display_hardware_fault",
	  "+display_firmware_fault", "+language_data_lost", "?display_temp_out_of_limits",
	  "+display_system_warning", "-", "+bias_battery_failure" } },
	{ "xgardiq", 48, 0, 15, { "!sensor_changed_different_gas", "!sensor_changed_same_gas",
	  "!sensor_not_accepted", "+optics_nearly_obscured", "-", "+rtc_failure",
	  "+calibration_due", "+calibration_due_soon" } },
	{ "xgardiq", 48, 0, 16, { "+bump_due", "fault_relay_inhibited", "-", "+internal_data_error",
	  "+safety_data_lost", "+config_download_failed" } },
	{ "xgardiq", 156, 0, 0, { "safety_pellistor_saver", "safety_optics_obscured",
	  "safety_optics_nearly_obscured", "safety_under_range", "safety_over_gassed",
	  "safety_sensor_too_cold", "safety_sensor_too_hot", "safety_calibration_due_soon" } },
	{ "xgardiq", 156, 0, 1, { "safety_bump_due", "safety_config_update_failed",
	  "safety_loop_mode_disabled", "safety_outputs_inhibited", "safety_fault_state",
	  "safety_warning_state", "safety_calibration_due" } },

	{ "ts4000h", ANY, 0, 0, { DEVICE_STATUS, "malfunction" } },
	{ "ts4000h", 163, 0, 1, { "-", "alarm1", "alarm2", "=apply_gas", "=remove_gas",
	  "=reading_gas", "^initialising", "=calibrating" } },
	{ "ts4000h", 163, 0, 0, { "~gas_check", "+minor_error", "!major_error",
	  "=sensor_life_reset", "=setup_menu" } },
	{ "ts4000h", 163, 0, 9, { "!f0_module_offline", "!f1_no_sensor", "!f2_calibration_timeout",
	  "!f3_base_unit_error", "!f4_rate_of_change", "!f5_sensor_failure", "?f6_low_supply",
	  "!f7_eeprom_error" } },
	{ "ts4000h", 163, 0, 8, { "!f8_setup_timeout", "!f9_gas_check_timeout", "!f10_switch_error",
	  "!ff_ram_error" } },
	{ "ts4000h", 163, 0, 11, { "-", "?low_supply", "+calibration_failed", "+sensor_error",
	  "+flash_error", "+eeprom_error", "+gas_check_timeout", "+setup_error" } },
	{ "ts4000h", 163, 0, 10, { "+switch_error", "+internal_voltage_error", "+error_bit10",
	  "+error_bit11", "+error_bit12", "!fault", "alarm1", "alarm2" } },
	/* These bytes are 1 for on and 2 for accepted. */
	{ "ts4000h", 163, 0, 12, { "alarm2", "alarm2" } },
	{ "ts4000h", 163, 0, 13, { "alarm1", "alarm1" } },
	{ "ts4000h", 163, 0, 14, { "mid_alarm", "mid_alarm" } },
	{ "ts4000h", 163, 0, 15, { "power_cycled" } },
	{ "ts4000h", 163, 0, 16, { "event_logged" } },

	{ "hart", ANY, 0, 0, { DEVICE_STATUS, "!malfunction" } },
	{ "hart", 48, 0, 0, { "device_specific_status" } },
	{ "hart", 48, 0, 6, { "+maintenance_required", "variable_alert", "+critical_power_failure",
	  "!failure", "?out_of_specification", "=function_check" } },
	{ "hart", 48, 0, 8, { "=variable_simulated", "+nonvolatile_memory_defect",
	  "+volatile_memory_defect", "+watchdog_reset", "?supply_out_of_range",
	  "?environment_out_of_range", "+electronic_defect", "config_locked" } },
	{ "hart", 48, 0, 9, { "~status_simulated", "~discrete_variable_simulated", "event_overflow",
	  "+supply_needs_service" } },
	{ "hart", 48, 0, 11, { "subdevice_list_changed", "+duplicate_master", "+subdevice_mismatch",
	  "+duplicate_subdevice", "!stale_data" } },

	{ "7911", ANY, 0, 0, { "?concentration_out_of_range", "+zero_requested", "bad_command",
	  "checksum_error", "?out_of_specification", "bad_eeprom_address", "!ir_signal_low",
	  "!hardware_fault" } },
	{ "7911", 0x4b, 0, 54, { "?temp_out_of_range", "?pressure_out_of_range",
	  "*reference_signal_low", "*hc_signal_low", "?co_signal_low", "?co2_signal_low",
	  "?o2_signal_low", "?no_signal_low" } },
	{ "7911", 0x4b, 0, 56, { "+hexane_span_failed", "+propane_span_failed", "+co_span_failed",
	  "+co2_span_failed", "+no_span_failed", "+o2_span_failed", "=zero_or_span_running",
	  "^warm_up" } },
	{ "7911", 0x3e, 0, 0, { "logged_ram_error", "logged_rom_error", "logged_watchdog",
	  "logged_eeprom_write_error", "logged_reference_light_low", "logged_hc_light_low",
	  "logged_co2_light_low", "logged_co_light_low" } },
	{ "7911", 0x3e, 0, 2, { "logged_reference_adc_range", "logged_o2_adc_range",
	  "logged_hc_adc_range", "logged_no_adc_range", "logged_co2_adc_range",
	  "logged_cell_temp_adc_range", "logged_co_adc_range", "logged_pressure_adc_range" } },
	{ "7911", 0x3e, 0, 4, { "logged_ground_fault", "logged_ambient_temp_range",
	  "logged_aux2_error", "logged_flow_error", "logged_supply_error", "logged_aux3_error",
	  "logged_aux1_error" } },
	{ "7911", 0x3e, 0, 6, { "+logged_o2_sensor_weak", "+logged_o2_sensor_failed", "-",
	  "+logged_hexane_span_failed", "+logged_propane_span_failed", "+logged_co2_span_failed",
	  "+logged_co_span_failed", "+logged_no_span_failed" } },

	/* A Modbus reply's data begins with its byte count. */
	{ "ir700", 3, 1, 2, { "-", "=calibrating", "=zeroing", "=calibration_pending", "=apply_gas",
	  "=remove_gas", "^initialising" } },
	{ "ir700", 3, 1, 1, { "-", "~gas_check", "=zero_and_calibrate" } },
	{ "ir700", 3, 2, 2, { "+partial_beam_block", "!clean_windows", "!beam_block", "!ir_high",
	  "!wire_short", "!low_supply", "!calibration_failed", "!zero_failed" } },
	{ "ir700", 3, 2, 1, { "!test_gas_left_on", "!active_lamp_fault", "!reference_lamp_fault",
	  "!heater_fault", "!clipping_fault", "!misc_fault", "!excess_negative_reading",
	  "!eeprom_error" } },
};

static const struct status_byte *forced;
static u8 forced_mask;

static void force(struct gaslink_xfer *xfer)
{
	bool bench = !strcmp(forced->model, "7911");
	u8 *byte = xfer->reply + forced->offset;

	if (forced->command == ANY)
		xfer->status |= forced_mask;
	else if (forced->command == 48 && forced_mask)
		xfer->status |= 0x10;

	if (xfer->command != forced->command ||
	    (forced->reg && get_unaligned_be16(xfer->data) != forced->reg))
		return;

	CHECK(forced->offset + bench < xfer->reply_len);
	if (bench) {
		byte[0] |= forced_mask >> 4;
		byte[1] |= forced_mask & 15;
	} else {
		byte[0] |= forced_mask;
	}
}

static void check_bit(struct plant *p, const char *word)
{
	static const struct {
		char mark;
		int error;
		const char *state;
		const char *health;
	} effects[] = {
		{ '!', EIO, "fault", "failure" },
		{ '^', EAGAIN, "warming-up", "function-check" },
		{ '=', EBUSY, "maintenance", "function-check" },
		{ '~', 0, "maintenance", "function-check" },
		{ '*', EIO, "ok", "out-of-specification" },
		{ '?', 0, "ok", "out-of-specification" },
		{ '+', 0, "ok", "maintenance-required" },
		{ 0, 0, "ok", "good" },
	};
	typeof(*effects) *effect = effects;
	/* The record of command 156 is read once a minute. */
	int notice_ms = forced->command == 156 ? 65000 : 8000;
	u8 mask = forced_mask;
	double value;

	while (effect->mark && effect->mark != *word)
		effect++;
	word += !!effect->mark;
	test_case("%s %s", forced->model, word);
	CHECK(!has_condition(p, word));

	p->tamper = force;
	run(p, notice_ms);
	if (!has_condition(p, word))
		FAIL("not among%s", conditions(p));
	STATE(p, effect->state);
	HEALTH(p, effect->health);
	EQUAL(read_channel(p->at, 0, &value), effect->error);

	forced_mask = 0;
	run(p, notice_ms);
	CHECK(mask && !has_condition(p, word));
	STATE(p, "ok");
	HEALTH(p, "good");
}

static void check_model(const char *model, const char *keys)
{
	struct plant *p = plant_with(model, keys);
	int named = 0;

	run(p, 8000);
	for (forced = status_bytes; forced < status_bytes + ARRAY_SIZE(status_bytes); forced++) {
		int bit;

		if (strcmp(forced->model, model) != 0)
			continue;

		for (bit = 0; bit < 8 && forced->bits[bit]; bit++) {
			if (*forced->bits[bit] == '-')
				continue;
			forced_mask = BIT(bit);
			check_bit(p, forced->bits[bit]);
			named++;
		}
		p->tamper = NULL;
	}
	printf("# %d bits\n", named);
	CHECK(named);
}

TEST(status_bits_xgardiq)
{
	check_model("xgardiq", "");
}

TEST(status_bits_ts4000h)
{
	check_model("ts4000h", "");
}

TEST(status_bits_hart)
{
	check_model("hart", "");
}

TEST(status_bits_7911)
{
	check_model("7911", "zero_due=0");
}

TEST(status_bits_ir700)
{
	check_model("ir700", "");
}

/* The class gives the health. Only an alarm may go without a name of its own. */
TEST(status_bits_all_have_a_class)
{
	const struct gaslink_model *model;
	unsigned int i, bit;

	for (i = 0; (model = gaslink_model_at(i)); i++) {
		for (bit = 0; bit < model->num_conditions; bit++) {
			const struct gaslink_condition *c = &model->conditions[bit];

			test_case("%s, bit %u", model->name, bit);
			EQUAL(c->class != GL_UNUSED,
			      c->name || c->class == GL_ALARM1 || c->class == GL_ALARM2);
		}
	}
}
