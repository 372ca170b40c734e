.. SPDX-License-Identifier: BSD-2-Clause
.. Made from the library's table by: UPDATE=1 tests/gasctl/run pages

.. list-table::
   :header-rows: 1

   * - Condition
     - Effect
     - Meaning, and what to do
   * - ``clean_windows``
     - fault
     - The reading has drifted below zero. Clean the windows. If the fault remains, apply nitrogen and run ``gasctl zero blind=on``.
   * - ``beam_block``
     - fault
     - The beam is blocked. Clear the optical path, and clean the windows.
   * - ``ir_high``
     - fault
     - The infrared signal is too high. Check the optics; if the fault remains, have the detector serviced.
   * - ``wire_short``
     - fault
     - The brown CAL_IO wire is shorted, or its switch is held on. Check the wire, and remove the magnet from the switch.
   * - ``low_supply``
     - fault
     - The supply voltage is too low. Check the power supply and the voltage drop of the cable.
   * - ``calibration_failed``
     - fault
     - The last calibration failed. Check the test gas and its flow, and calibrate again.
   * - ``zero_failed``
     - fault
     - The last zero failed. Zero again in nitrogen; room air contains carbon dioxide.
   * - ``test_gas_left_on``
     - fault
     - The test gas was left on for too long. Remove the gas.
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
     - The detector reports a clipping fault, which its Modbus manual does not explain. Have the detector serviced.
   * - ``misc_fault``
     - fault
     - The detector has an internal fault. Cycle the power; if the fault remains, have the detector serviced.
   * - ``excess_negative_reading``
     - fault
     - The reading is far below zero. Clean the windows, and run ``gasctl calibrate``, which begins with a zero in nitrogen.
   * - ``eeprom_error``
     - fault
     - The stored settings are damaged. Restart the instrument, check its settings and calibrate; if the error remains, have the instrument serviced.
   * - ``unknown_mode``
     - fault
     - The instrument reports a mode that its manual does not list. Check its display, and run ``gasctl diagnose``.
   * - ``initialising``
     - warming-up
     - The instrument is starting up. Wait.
   * - ``calibrating``
     - maintenance-no-value
     - A calibration is in progress. Let it finish.
   * - ``zeroing``
     - maintenance-no-value
     - A zero adjustment is in progress. Keep the zero gas applied: nitrogen for oxygen and carbon dioxide sensors, otherwise clean air.
   * - ``calibration_pending``
     - maintenance-no-value
     - The zero is done, and the detector waits 30 s for a calibration to start. Start a calibration, or wait until the detector measures again.
   * - ``apply_gas``
     - maintenance-no-value
     - The instrument is waiting for test gas. Apply the gas, or cancel the procedure.
   * - ``remove_gas``
     - maintenance-no-value
     - The instrument no longer needs the test gas. Remove the gas.
   * - ``zero_and_calibrate``
     - maintenance-no-value
     - A zero followed by a calibration is in progress. Finish or cancel the procedure.
   * - ``gas_check``
     - maintenance
     - A gas check (bump test) is in progress. Finish or cancel it.
   * - ``partial_beam_block``
     - maintenance-required
     - The optics are partly blocked. Clean the windows soon.
