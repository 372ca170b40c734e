.. SPDX-License-Identifier: BSD-2-Clause
.. Made from the library's table by: UPDATE=1 tests/gasctl/run pages

.. list-table::
   :header-rows: 1

   * - Condition
     - Effect
     - Meaning, and what to do
   * - ``clean_windows``
     - fault
     - The reading has drifted below zero. Clean the windows, and zero the detector.
   * - ``beam_block``
     - fault
     - The beam is blocked. Clear the optical path, and clean the windows.
   * - ``ir_high``
     - fault
     - The infrared signal is too high. Check the optics; if this stays, have the detector serviced.
   * - ``wire_short``
     - fault
     - The calibration wire is shorted, or its switch is stuck. Check that wire, and remove the magnet.
   * - ``low_supply``
     - fault
     - The supply voltage is too low. Check the power supply and the voltage drop of the cable.
   * - ``calibration_failed``
     - fault
     - The last calibration failed. Check the test gas and its flow, and calibrate again.
   * - ``zero_failed``
     - fault
     - The last zero failed. Zero again in gas that is free of carbon dioxide.
   * - ``test_gas_left_on``
     - fault
     - The test gas was left on for too long. Remove it.
   * - ``active_lamp_fault``
     - fault
     - The measuring lamp has failed. Have the detector serviced.
   * - ``reference_lamp_fault``
     - fault
     - The reference lamp has failed. Have the detector serviced.
   * - ``heater_fault``
     - fault
     - The heater of the optics has failed. Have the detector serviced.
   * - ``clipping_fault``
     - fault
     - The detector's signal is past the range of its converter. Have the detector serviced.
   * - ``misc_fault``
     - fault
     - The detector has an internal fault. Restart it; if this stays, have it serviced.
   * - ``excess_negative_reading``
     - fault
     - The reading is far below zero. Clean the windows, then zero and calibrate.
   * - ``eeprom_error``
     - fault
     - The stored settings are damaged. Restart the instrument, check its settings and calibrate.
   * - ``unknown_mode``
     - fault
     - The instrument reports a mode that its manual does not list. Check its display, and run ``gasctl diagnose``.
   * - ``initialising``
     - warming-up
     - The instrument is starting up. Wait.
   * - ``calibrating``
     - maintenance-no-value
     - A calibration is under way. Finish or cancel it.
   * - ``zeroing``
     - maintenance-no-value
     - A zero adjustment is under way. Keep the sensor in clean air.
   * - ``calibration_pending``
     - maintenance-no-value
     - The zero is done, and the detector waits 30 s for a calibration to start. Start one, or wait.
   * - ``apply_gas``
     - maintenance-no-value
     - The instrument is waiting for test gas. Apply the gas, or cancel the procedure.
   * - ``remove_gas``
     - maintenance-no-value
     - The procedure has ended. Remove the test gas.
   * - ``zero_and_calibrate``
     - maintenance-no-value
     - A zero and calibration is under way. Finish or cancel it.
   * - ``gas_check``
     - maintenance
     - A gas check is under way. Finish or cancel it.
   * - ``partial_beam_block``
     - maintenance-required
     - The optics are partly blocked. Clean the windows soon.
