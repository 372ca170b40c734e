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
     - The measured loop current differs from the current that the detector has set. Check the loop for a break or too high a resistance.
   * - ``sensor_failure``
     - fault
     - The sensor has failed. Replace the sensor module.
   * - ``watchdog_test_failure``
     - fault
     - The watchdog failed its test at power-up. Restart the detector; if the fault remains, have the detector serviced.
   * - ``sensor_config_version_error``
     - fault
     - The version of the sensor module's configuration is not compatible with this transmitter. Fit another module, or have the transmitter updated.
   * - ``sensor_missing``
     - fault
     - No sensor module is detected. Fit a module, or reseat it.
   * - ``sensor_calibration_data_error``
     - fault
     - The sensor's calibration data is damaged. Zero and calibrate, with the option blind=on; if the error remains, replace the module.
   * - ``sensor_characterization_error``
     - fault
     - The sensor's factory data is damaged. Replace the sensor module.
   * - ``zero_error``
     - fault
     - The reading is too far below zero. Run ``gasctl zero``, which names the zero gas to use.
   * - ``span_error``
     - fault
     - The sensor's span is out of limits. Zero and calibrate; if the error remains, replace the module.
   * - ``optics_obscured``
     - fault
     - The infrared optics are too dirty to measure. Clean the optics, and zero the sensor.
   * - ``output_calibration_data_error``
     - fault
     - The calibration data of the loop current is damaged. Trim the output at 4 mA and 20 mA; if the error remains, have the transmitter serviced.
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
     - The transmitter has an internal error. Restart the detector; if the error remains, have the transmitter serviced.
   * - ``sensor_changed_different_gas``
     - fault
     - A sensor for another gas has been fitted. Accept the new sensor on the detector's display, or fit the right sensor.
   * - ``sensor_changed_same_gas``
     - fault
     - A new sensor for the same gas has been fitted. Accept the new sensor on the detector's display.
   * - ``sensor_not_accepted``
     - fault
     - The new sensor module was not accepted. Fit the right module.
   * - ``initialising``
     - warming-up
     - The instrument is starting up. Wait.
   * - ``inhibited``
     - maintenance
     - The output is inhibited, so a control panel cannot see gas. End the inhibit when the work is done.
   * - ``ramp_mode``
     - maintenance
     - The loop current is fixed or ramped for a test, and does not follow the gas. End the test in the menu, or run ``gasctl do fixed_current 0``.
   * - ``relays_inhibited``
     - maintenance
     - The relays are inhibited, and will not switch in an alarm. When the work is done, run ``gasctl do inhibit off``. To end a bump test, run ``gasctl do abort_bump``.
   * - ``alarm_relay_test``
     - maintenance
     - The alarm relays are forced by a relay test or a loop test. End the loop test, or run ``gasctl do relay_test off``.
   * - ``fault_relay_test``
     - maintenance
     - The fault relay is forced by a relay test. Run ``gasctl do relay_test off``.
   * - ``procedure_running``
     - maintenance
     - A zero, calibration or bump test is in progress. Let it finish.
   * - ``sensor_temp_out_of_limits``
     - out-of-specification
     - The sensor is too hot or too cold. Shield the sensor, or move it.
   * - ``over_gassed``
     - out-of-specification
     - The gas has exceeded the sensor's range. Treat the area as dangerous; afterwards, bump test the sensor.
   * - ``transmitter_temp_out_of_limits``
     - out-of-specification
     - The transmitter is too hot or too cold. Shield the transmitter, or move it.
   * - ``display_temp_out_of_limits``
     - out-of-specification
     - The display is too hot or too cold. Shield the detector.
   * - ``pv_out_of_limits``
     - out-of-specification
     - The primary variable is outside the limits of the sensor. Check the process and the sensor.
   * - ``variable_out_of_limits``
     - out-of-specification
     - A variable other than the primary variable is outside its limits. Check the other channels with ``gasctl read``.
   * - ``loop_current_saturated``
     - out-of-specification
     - The loop current is at its limit, and no longer follows the reading. Check the process and the output range.
   * - ``sensor_firmware_fault``
     - maintenance-required
     - The sensor module has reported a firmware fault. If this recurs, replace the module.
   * - ``transmitter_firmware_fault``
     - maintenance-required
     - The transmitter has reported a firmware fault. If this recurs, have the transmitter serviced.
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
     - The battery that keeps the sensor biased without power has failed. Let the sensor settle after each power-up, or replace the module.
   * - ``optics_nearly_obscured``
     - maintenance-required
     - The infrared optics are dirty. Clean the optics soon, and zero the sensor.
   * - ``rtc_failure``
     - maintenance-required
     - The real-time clock has lost the time. Run ``gasctl clock now``.
   * - ``calibration_due``
     - maintenance-required
     - A calibration is due. Run ``gasctl zero``, then ``gasctl calibrate``.
   * - ``calibration_due_soon``
     - maintenance-required
     - A calibration is due soon. Read the date with ``gasctl get calibration_due``.
   * - ``bump_due``
     - maintenance-required
     - A bump test is due. Run ``gasctl bump``.
   * - ``internal_data_error``
     - maintenance-required
     - The transmitter has found an error in its internal data. If this recurs, have the transmitter serviced.
   * - ``safety_data_lost``
     - maintenance-required
     - The +ve Safety record has been lost. Bump test the detector.
   * - ``config_download_failed``
     - maintenance-required
     - A download of settings failed or was interrupted. Check the settings, and load them again.
   * - ``malfunction``
     - maintenance-required
     - The device has set HART's general malfunction flag. For the cause, see the other conditions or the device's display.
   * - ``event_log_busy``
     - note
     - Some events could not be logged. No action is needed.
   * - ``fault_relay_inhibited``
     - note
     - A configuration option inhibits the fault relay, which may therefore not signal a fault. If that is not intended, change the option on the detector.
   * - ``loop_mode_disabled``
     - note
     - The loop current is fixed at 4 mA for multidrop, and does not follow the gas. If a control panel reads this detector's current, run ``gasctl set loop_current_mode=on``.
   * - ``loop_current_fixed``
     - note
     - The loop current does not follow the reading, because of multidrop, a fault, a warning, an inhibit or a loop test. See the other conditions, and end any test that was left on.
   * - ``more_status``
     - note
     - The device has further status to report. No action is needed for this flag itself.
   * - ``cold_start``
     - note
     - The device has been reset or switched on. If that was not intended, check its supply.
   * - ``config_changed``
     - note
     - A setting has been changed since this flag was last cleared. Check the settings, then run ``gasctl do clear_config_changed``.
   * - ``safety_pellistor_saver``
     - note
     - The +ve Safety record shows that the pellistor saver has switched the sensor off, as it does in rich flammable gas. Make sure that the gas has cleared, then bump test the sensor.
   * - ``safety_optics_obscured``
     - note
     - The +ve Safety record shows that the optics are obscured. Clean the optics.
   * - ``safety_optics_nearly_obscured``
     - note
     - The +ve Safety record shows that the optics are dirty. Clean the optics.
   * - ``safety_under_range``
     - note
     - The +ve Safety record shows a reading below zero. Run ``gasctl zero``.
   * - ``safety_over_gassed``
     - note
     - The +ve Safety record shows that the gas has exceeded the sensor's range. Make sure that the gas has cleared, then bump test the sensor.
   * - ``safety_sensor_too_cold``
     - note
     - The +ve Safety record shows that the sensor was too cold. Bump test the sensor.
   * - ``safety_sensor_too_hot``
     - note
     - The +ve Safety record shows that the sensor was too hot. Bump test the sensor.
   * - ``safety_calibration_due_soon``
     - note
     - The +ve Safety record shows that a calibration is due soon. Read the date with ``gasctl get calibration_due``.
   * - ``safety_bump_due``
     - note
     - The +ve Safety record shows that a bump test is due. Run ``gasctl bump``.
   * - ``safety_config_update_failed``
     - note
     - The +ve Safety record shows that an update of the settings failed. Load the settings again.
   * - ``safety_loop_mode_disabled``
     - note
     - The +ve Safety record shows that the loop current is fixed for multidrop. See the condition loop_mode_disabled.
   * - ``safety_outputs_inhibited``
     - note
     - The +ve Safety record shows that the outputs are inhibited. End the inhibit.
   * - ``safety_fault_state``
     - note
     - The +ve Safety record shows a fault. For the cause, see the other conditions.
   * - ``safety_warning_state``
     - note
     - The +ve Safety record shows a warning. For the cause, see the other conditions.
   * - ``safety_calibration_due``
     - note
     - The +ve Safety record shows that a calibration is due. Run ``gasctl zero``, then ``gasctl calibrate``.
