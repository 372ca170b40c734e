.. SPDX-License-Identifier: BSD-2-Clause
.. Made from the library's table by: UPDATE=1 tests/gasctl/run pages

.. list-table::
   :header-rows: 1

   * - Condition
     - Effect
     - Meaning, and what to do
   * - ``sensor_hardware_fault``
     - fault
     - The sensor module's electronics are faulty. Replace the module.
   * - ``transmitter_hardware_fault``
     - fault
     - The transmitter's electronics are faulty. Have the transmitter serviced.
   * - ``undefined_sensor_fault``
     - fault
     - The sensor module reports a fault that the transmitter does not know. Replace the module.
   * - ``production_incomplete``
     - fault
     - The factory set-up is incomplete. Return the detector to its maker.
   * - ``output_feedback_failure``
     - fault
     - The loop current is not what the detector drives. Check the loop for a break or too high a resistance.
   * - ``sensor_failure``
     - fault
     - The sensor has failed. Replace the sensor module.
   * - ``watchdog_test_failure``
     - fault
     - The watchdog failed its test at power-up. Restart the detector; if this stays, have it serviced.
   * - ``sensor_config_version_error``
     - fault
     - The sensor module's data does not suit this transmitter. Fit another module, or update the transmitter.
   * - ``sensor_missing``
     - fault
     - No sensor module is detected. Fit one, or seat it again.
   * - ``sensor_calibration_data_error``
     - fault
     - The sensor's calibration data is damaged. Calibrate; if this stays, replace the module.
   * - ``sensor_characterization_error``
     - fault
     - The sensor's factory data is damaged. Replace the sensor module.
   * - ``zero_error``
     - fault
     - The reading is too far below zero. Zero the sensor in clean air.
   * - ``span_error``
     - fault
     - The sensor's span is out of limits. Calibrate; if this stays, replace the module.
   * - ``optics_obscured``
     - fault
     - The infrared optics are obscured. Clean them, and zero the sensor.
   * - ``output_calibration_data_error``
     - fault
     - The calibration of the loop current is damaged. Trim the loop current again.
   * - ``transmitter_characterization_error``
     - fault
     - The transmitter's factory data is damaged. Have the transmitter serviced.
   * - ``supply_too_low``
     - fault
     - The supply voltage is too low. Check the power supply and the voltage drop of the cable.
   * - ``supply_too_high``
     - fault
     - The supply voltage is too high. Check the power supply.
   * - ``transmitter_system_error``
     - fault
     - The transmitter has an internal error. Restart it; if this stays, have it serviced.
   * - ``sensor_changed_different_gas``
     - fault
     - A sensor for another gas has been fitted. Accept it on the detector, or fit the right one.
   * - ``sensor_changed_same_gas``
     - fault
     - A new sensor for the same gas has been fitted. Accept it on the detector.
   * - ``sensor_not_accepted``
     - fault
     - The new sensor module was not accepted. Fit the right module.
   * - ``initialising``
     - warming-up
     - The instrument is starting up. Wait.
   * - ``inhibited``
     - maintenance
     - The output is inhibited, so the control panel sees no gas. End the inhibit when the work is done.
   * - ``ramp_mode``
     - maintenance
     - The output is being ramped for a test. End the ramp test.
   * - ``relays_inhibited``
     - maintenance
     - The relays are inhibited, and will not switch in an alarm. End the inhibit when the work is done.
   * - ``alarm_relay_test``
     - maintenance
     - The alarm relays are held for a test. End the relay test.
   * - ``fault_relay_test``
     - maintenance
     - The fault relay is held for a test. End the relay test.
   * - ``procedure_running``
     - maintenance
     - A zero, calibration or bump test is under way. Finish or cancel it.
   * - ``sensor_temp_out_of_limits``
     - out-of-specification
     - The sensor is too hot or too cold. Shield it, or move it.
   * - ``over_gassed``
     - out-of-specification
     - The gas has exceeded the sensor's range. Treat the area as dangerous; afterwards, bump test the sensor.
   * - ``transmitter_temp_out_of_limits``
     - out-of-specification
     - The transmitter is too hot or too cold. Shield it, or move it.
   * - ``display_temp_out_of_limits``
     - out-of-specification
     - The display is too hot or too cold. Shield the detector.
   * - ``pv_out_of_limits``
     - out-of-specification
     - The primary variable is outside the limits of the sensor. Check the process and the sensor.
   * - ``variable_out_of_limits``
     - out-of-specification
     - Another variable is outside its limits. Check the other channels with ``gasctl read``.
   * - ``loop_current_saturated``
     - out-of-specification
     - The loop current is at its limit, and no longer follows the value. Check the output range.
   * - ``sensor_firmware_fault``
     - maintenance-required
     - The sensor module has reported a firmware fault. If this recurs, replace the module.
   * - ``transmitter_firmware_fault``
     - maintenance-required
     - The transmitter has reported a firmware fault. If this recurs, have it serviced.
   * - ``calibration_required``
     - maintenance-required
     - The sensor must be calibrated. Run ``gasctl zero``, then ``gasctl calibrate``.
   * - ``sensor_system_warning``
     - maintenance-required
     - The sensor module has raised an internal warning. If this recurs, replace the module.
   * - ``event_log_corrupt``
     - maintenance-required
     - The event log was damaged, and all its entries are lost. If this recurs, have the transmitter serviced.
   * - ``display_missing``
     - maintenance-required
     - The display is missing or incompatible. Check its connection.
   * - ``display_hardware_fault``
     - maintenance-required
     - The display's electronics are faulty. Replace the display.
   * - ``display_firmware_fault``
     - maintenance-required
     - The display has reported a firmware fault. If this recurs, replace the display.
   * - ``language_data_lost``
     - maintenance-required
     - The display has lost its language data. Load the language again with the maker's tool.
   * - ``display_system_warning``
     - maintenance-required
     - The display has raised an internal warning. If this recurs, replace the display.
   * - ``bias_battery_failure``
     - maintenance-required
     - The battery that biases the sensor while it is off has failed. Allow a longer warm-up, or replace the module.
   * - ``optics_nearly_obscured``
     - maintenance-required
     - The infrared optics are dirty. Clean them soon, and zero the sensor.
   * - ``rtc_failure``
     - maintenance-required
     - The clock has lost the time. Run ``gasctl clock now``.
   * - ``calibration_due``
     - maintenance-required
     - A calibration is due. Run ``gasctl calibrate``.
   * - ``calibration_due_soon``
     - maintenance-required
     - A calibration is due soon. Plan one.
   * - ``bump_due``
     - maintenance-required
     - A bump test is due. Run ``gasctl bump``.
   * - ``internal_data_error``
     - maintenance-required
     - The transmitter has found an error in its data. If this recurs, have it serviced.
   * - ``safety_data_lost``
     - maintenance-required
     - The record of the +ve Safety indicator is lost. Bump test the detector.
   * - ``config_download_failed``
     - maintenance-required
     - A download of settings failed or was cut short. Check the settings, and load them again.
   * - ``malfunction``
     - maintenance-required
     - The device has raised HART's general fault flag. Another condition, or its display, names the cause.
   * - ``event_log_busy``
     - note
     - Some events could not be logged. No action is needed.
   * - ``fault_relay_inhibited``
     - note
     - The fault relay is set to be inhibited with the outputs. If that is not intended, change the setting.
   * - ``loop_mode_disabled``
     - note
     - The loop current is parked, as for multidrop, and does not follow the gas. If a panel reads the current, enable it.
   * - ``loop_current_fixed``
     - note
     - The loop current is held at a fixed value, as in multidrop, a fault, an inhibit or a loop test. End any test that was left on.
   * - ``more_status``
     - note
     - The device has further status to report. No action is needed for this flag itself.
   * - ``cold_start``
     - note
     - The device has been reset or switched on. If that was not intended, check its supply.
   * - ``config_changed``
     - note
     - A setting has been changed since this flag was last reset. If that was not intended, run ``gasctl config diff``.
   * - ``safety_pellistor_saver``
     - note
     - The +ve Safety record shows that the pellistor saver has switched the sensor off. Bump test the sensor.
   * - ``safety_optics_obscured``
     - note
     - The +ve Safety record shows that the optics are obscured. Clean them.
   * - ``safety_optics_nearly_obscured``
     - note
     - The +ve Safety record shows that the optics are dirty. Clean them.
   * - ``safety_under_range``
     - note
     - The +ve Safety record shows that the reading is below zero. Zero the sensor.
   * - ``safety_over_gassed``
     - note
     - The +ve Safety record shows that the gas has exceeded the sensor's range. Bump test the sensor.
   * - ``safety_sensor_too_cold``
     - note
     - The +ve Safety record shows that the sensor was too cold. Bump test it.
   * - ``safety_sensor_too_hot``
     - note
     - The +ve Safety record shows that the sensor was too hot. Bump test it.
   * - ``safety_calibration_due_soon``
     - note
     - The +ve Safety record shows that a calibration is due soon. Plan one.
   * - ``safety_bump_due``
     - note
     - The +ve Safety record shows that a bump test is due. Run ``gasctl bump``.
   * - ``safety_config_update_failed``
     - note
     - The +ve Safety record shows that an update of the settings failed. Load them again.
   * - ``safety_loop_mode_disabled``
     - note
     - The +ve Safety record shows that the loop current is parked. Enable it if a panel reads it.
   * - ``safety_outputs_inhibited``
     - note
     - The +ve Safety record shows that the outputs are inhibited. End the inhibit.
   * - ``safety_fault_state``
     - note
     - The +ve Safety record shows a fault. Another condition names the cause.
   * - ``safety_warning_state``
     - note
     - The +ve Safety record shows a warning. Another condition names the cause.
   * - ``safety_calibration_due``
     - note
     - The +ve Safety record shows that a calibration is due. Run ``gasctl calibrate``.
