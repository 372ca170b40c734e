/* SPDX-License-Identifier: BSD-2-Clause */
/* The Crowcon XgardIQ. */
#ifndef GASSIM_XGARDIQ_H
#define GASSIM_XGARDIQ_H

#include "../protocols/hart.h"
#include "sensor.h"

#define IQ_TEXT_LEN		16
#define IQ_ID_LEN		32
#define IQ_CROSS_GASES		2
/* An inhibit or a fixed current ends, and the pellistor saver is enabled again, after this. */
#define IQ_TIMEOUT_SECONDS	900

enum iq_sensor {
	IQ_NO_SENSOR,
	IQ_TOXIC,
	IQ_OXYGEN,
	IQ_BIASED,
	IQ_PELLISTOR,
	IQ_INFRARED,
	IQ_MOS,
	IQ_PID,
	IQ_IRMAX,
};

enum iq_unit { IQ_PPM, IQ_PPB, IQ_VOLUME, IQ_LEL };
enum iq_level { IQ_1_MA, IQ_2_MA, IQ_3_MA, IQ_CLEAN_AIR };
enum iq_output { IQ_OUT_FAULT, IQ_OUT_WARNING, IQ_OUT_INHIBIT, IQ_OUT_POWER_ON, IQ_OUTPUTS };
enum iq_quality { IQ_SUSPECT_LOW, IQ_SUSPECT_HIGH, IQ_SENSITIVITY_OK };

/* Bits of command 48, as 8 * byte + bit. */
enum iq_status {
	IQ_INITIALISING = 0,
	IQ_ALARM_1,
	IQ_ALARM_2,
	IQ_OUTPUT_INHIBITED,
	IQ_RAMP_MODE,
	IQ_RELAYS_INHIBITED,
	IQ_ALARM_RELAY_TEST,
	IQ_FAULT_RELAY_TEST,
	IQ_SENSOR_FAILURE = 2 * 8,
	IQ_SENSOR_MISSING = 2 * 8 + 4,
	IQ_CALIBRATION_REQUIRED = 2 * 8 + 7,
	IQ_SENSOR_TEMPERATURE = 3 * 8 + 5,
	IQ_ZERO_ERROR,
	IQ_OBSCURED = 4 * 8,
	IQ_OVER_GASSED,
	IQ_SUPPLY_LOW = 5 * 8,
	IQ_SUPPLY_HIGH,
	IQ_TRANSMITTER_TEMPERATURE,
	IQ_NEARLY_OBSCURED = 15 * 8 + 3,
	IQ_CLOCK_LOST = 15 * 8 + 5,
	IQ_CALIBRATION_DUE,
	IQ_CALIBRATION_DUE_SOON,
	IQ_BUMP_DUE = 16 * 8,
	IQ_DOWNLOAD_FAILED = 16 * 8 + 5,
};

/* @held is how long the gas has been on the other side of the threshold. */
struct iq_alarm {
	double on;
	double off;
	unsigned int on_delay;
	unsigned int off_delay;
	bool latching;
	bool energised;
	bool falling;
	bool tripped;
	bool active;
	double held;
};

struct iq_cross_gas {
	double level;
	double factor;
	char name[IQ_TEXT_LEN + 1];
};

/* A zero or a calibration. @result is the response code that a poll gets. */
struct iq_procedure {
	bool running;
	double elapsed;
	double time;
	unsigned int result;
	unsigned int forced_result;
};

enum iq_bump_state {
	IQ_BUMP_IDLE,
	IQ_BUMP_WAITING,
	IQ_BUMP_TESTING,
	IQ_BUMP_PASSED,
	IQ_BUMP_FAILED,
	IQ_BUMP_FAILED_CLEAN,
};

struct iq_bump {
	unsigned int response_time;
	unsigned int test_time;
	double lower;
	double upper;
	double purge_time;
	unsigned int state;
	unsigned int result;
	unsigned int forced_result;
	bool smart;
	double left;
};

/* A due date is in seconds since 1970. */
struct xgardiq {
	struct hart_device hart;

	struct sensor cell;
	double reading;
	double gas_unsuppressed;
	double measured;
	double obscuration;
	double supply;
	double sensor_temp;
	double transmitter_temp;
	double range;
	unsigned int unit;
	unsigned int sensor;
	char gas_name[IQ_TEXT_LEN + 1];
	char serial_number[IQ_TEXT_LEN + 1];
	char sensor_serial[IQ_TEXT_LEN + 1];
	char firmware_version[IQ_TEXT_LEN + 1];
	char sensor_version[IQ_TEXT_LEN + 1];
	char display_version[IQ_TEXT_LEN + 1];
	char id_string[IQ_ID_LEN + 1];
	bool relays;
	unsigned int status_length;
	uint8_t safety[2];

	bool sensor_failure;
	bool calibration_required;
	bool calibration_due;
	bool bump_due;
	bool clock_lost;
	bool in_fault;
	bool in_warning;
	double calibration_date;
	double bump_date;

	struct iq_alarm alarms[2];
	uint8_t levels[IQ_OUTPUTS];
	unsigned int suppression;
	unsigned int relay_test;
	unsigned int bad_alarm_code;
	bool alarm_test;
	bool inhibited;
	double inhibit_since;
	bool saver_enabled;
	bool saver_active;
	double saver_since;

	bool password_enabled;
	bool locked;
	char password[IQ_TEXT_LEN + 1];
	double last_request;

	struct iq_cross_gas cross[IQ_CROSS_GASES];
	unsigned int cross_count;
	unsigned int cross_gas;
	struct iq_procedure zero;
	struct iq_procedure calibration;
	double calibration_level;
	double target_level;
	double sensitivity;
	unsigned int quality;
	struct iq_bump bump;

	bool packed_status;
	bool full_status_in_order;
	bool inhibit_holds_pv;
	bool inhibit_hides_alarms;
	bool level_in_percent;
	bool cross_name_first;
	unsigned int last_relay_test;
};

static inline struct xgardiq *to_iq(struct hart_device *dev)
{
	return (struct xgardiq *)dev;
}

static inline bool iq_has(const struct xgardiq *iq, enum iq_status bit)
{
	return iq->hart.view.status[bit / 8] & BIT(bit % 8);
}

/* xgardiq.c */
double sim_iq_clean_air(const struct xgardiq *iq);
double sim_iq_signal(const struct xgardiq *iq);

/* xgardiq-keys.c */
extern const struct key sim_iq_keys[];

/* xgardiq-config.c */
extern const struct hart_command sim_iq_config_commands[];

/* xgardiq-procedures.c */
extern const struct hart_command sim_iq_procedure_commands[];
bool sim_iq_bumping(const struct xgardiq *iq);
void sim_iq_run_procedures(struct xgardiq *iq, double elapsed);

#endif
