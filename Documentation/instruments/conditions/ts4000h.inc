.. SPDX-License-Identifier: BSD-2-Clause
.. Made from the library's table by: UPDATE=1 tests/gasctl/run pages

.. list-table::
   :header-rows: 1

   * - Condition
     - Effect
     - Meaning, and what to do
   * - ``alarm``
     - alarm2
     - The gas has reached the alarm level. Follow the site's gas alarm procedure.
   * - ``warning``
     - alarm1
     - The gas has reached the warning level. Follow the site's gas alarm procedure.
   * - ``mid_alarm``
     - alarm1
     - The gas has reached the middle alarm level. Follow the site's gas alarm procedure.
   * - ``f0_module_offline``
     - fault
     - F0: the interface module does not answer the base unit. Check the cable between them.
   * - ``f1_no_sensor``
     - fault
     - F1: no sensor cell is detected. Fit a cell, or reseat it.
   * - ``f5_sensor_failure``
     - fault
     - F5: the sensor has failed. Replace the cell, and calibrate.
   * - ``no_sensor``
     - fault
     - The detector reports no sensor type. Fit a cell, or reseat it.
   * - ``unknown_mode``
     - fault
     - The instrument reports a mode that its manual does not list. Check its display, and run ``gasctl diagnose``.
   * - ``major_error``
     - fault
     - The detector has an error and has stopped measuring. For the cause, see the other conditions.
   * - ``priority_fault``
     - fault
     - The detector reports a fault, and gaslink withholds the gas. For the F code, see the other conditions or the detector's display.
   * - ``initialising``
     - warming-up
     - The instrument is starting up. Wait.
   * - ``apply_gas``
     - maintenance-no-value
     - The instrument is waiting for test gas. Apply the gas, or cancel the procedure.
   * - ``remove_gas``
     - maintenance-no-value
     - The instrument no longer needs the test gas. Remove the gas.
   * - ``reading_gas``
     - maintenance-no-value
     - The detector is measuring the test gas. Keep the gas flowing.
   * - ``calibrating``
     - maintenance-no-value
     - A calibration is in progress. Let it finish.
   * - ``sensor_life_reset``
     - maintenance-no-value
     - The detector is resetting its count of the remaining sensor life, as for a new cell. Let the calibration finish.
   * - ``setup_menu``
     - maintenance-no-value
     - The set-up menu is open, and gaslink does not treat the reading as a measurement. Leave the menu.
   * - ``gas_check``
     - maintenance
     - A gas check (bump test) is in progress. Finish or cancel it.
   * - ``low_supply``
     - out-of-specification
     - The supply voltage is too low. Check the power supply and the voltage drop of the cable.
   * - ``f6_low_supply``
     - out-of-specification
     - F6: the supply voltage is too low. Check the power supply and the voltage drop of the cable.
   * - ``pv_out_of_limits``
     - out-of-specification
     - The primary variable is outside the limits of the sensor. Check the process and the sensor.
   * - ``variable_out_of_limits``
     - out-of-specification
     - A variable other than the primary variable is outside its limits. Check the other channels with ``gasctl read``.
   * - ``loop_current_saturated``
     - out-of-specification
     - The loop current is at its limit, and no longer follows the reading. Check the process and the output range.
   * - ``calibration_failed``
     - maintenance-required
     - The last calibration failed. Check the test gas and its flow, and calibrate again.
   * - ``sensor_error``
     - maintenance-required
     - The detector reports a sensor error. Check the cell, or replace it.
   * - ``flash_error``
     - maintenance-required
     - The program memory is damaged. Have the detector serviced.
   * - ``eeprom_error``
     - maintenance-required
     - The stored settings are damaged. Restart the instrument, check its settings and calibrate; if the error remains, have the instrument serviced.
   * - ``gas_check_timeout``
     - maintenance-required
     - A gas check was not ended in time. Remove the test gas, and calibrate.
   * - ``setup_error``
     - maintenance-required
     - The set-up was not completed. Go through the set-up menu again.
   * - ``switch_error``
     - maintenance-required
     - A switch is stuck. Remove the magnet, and check the wiring of the remote inputs.
   * - ``internal_voltage_error``
     - maintenance-required
     - An internal supply voltage is out of limits. Have the detector serviced.
   * - ``error_bit10``
     - maintenance-required
     - The detector has set an error bit that its manual lists as unused. See the code on the display.
   * - ``error_bit11``
     - maintenance-required
     - The detector has set an error bit that its manual lists as unused. See the code on the display.
   * - ``error_bit12``
     - maintenance-required
     - The detector has set an error bit that its manual lists as unused. See the code on the display.
   * - ``f2_calibration_timeout``
     - maintenance-required
     - F2: a calibration was not finished in time. Remove the test gas, and calibrate again.
   * - ``f3_base_unit_error``
     - maintenance-required
     - F3: the base unit has an internal error. Cycle the power; if the error remains, have the detector serviced.
   * - ``f4_rate_of_change``
     - maintenance-required
     - F4: the sensor's signal changed too fast. Rule out a sudden release of gas, then check the cell and its contacts.
   * - ``f7_eeprom_error``
     - maintenance-required
     - F7: the base unit's stored settings are damaged. Cycle the power, and check the settings; if the error remains, have the detector serviced.
   * - ``f8_setup_timeout``
     - maintenance-required
     - F8: the set-up menu was left open. Go through the menu again, and finish it.
   * - ``f9_gas_check_timeout``
     - maintenance-required
     - F9: a gas check was not ended in time. Remove the test gas, and calibrate.
   * - ``f10_switch_error``
     - maintenance-required
     - F10: a switch is stuck. Remove the magnet, and check the wiring of the remote inputs.
   * - ``ff_ram_error``
     - maintenance-required
     - FF: the base unit's RAM is faulty. Cycle the power; if the error remains, have the detector serviced.
   * - ``minor_error``
     - maintenance-required
     - The detector has an error but continues to measure. For the cause, see the other conditions.
   * - ``fault``
     - maintenance-required
     - The detector has set its general fault flag. For the cause, see the other conditions or the detector's display.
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
   * - ``malfunction``
     - note
     - The device has set HART's general malfunction flag. For the cause, see the other conditions or the device's display.
   * - ``power_cycled``
     - note
     - The detector has been without power, so its clock may be wrong. Run ``gasctl clock now``.
   * - ``event_logged``
     - note
     - An event has been logged. Read the logs with ``gasctl events``, then run ``gasctl do clear_event_flag``.
