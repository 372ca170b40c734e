.. SPDX-License-Identifier: BSD-2-Clause
.. Made from the library's table by: UPDATE=1 tests/gasctl/run pages

.. list-table::
   :header-rows: 1

   * - Condition
     - Effect
     - Meaning, and what to do
   * - ``output_at_fault_level``
     - fault
     - The output is below the measuring range, which signals a fault. See the detector's display.
   * - ``initialising``
     - warming-up
     - The instrument is starting up. Wait.
   * - ``warm_up``
     - warming-up
     - The sensor is warming up. Wait.
   * - ``inhibited``
     - maintenance-no-value
     - The output is inhibited, so the control panel sees no gas. End the inhibit when the work is done.
   * - ``zeroing``
     - maintenance
     - A zero adjustment is under way. Keep the sensor in clean air.
   * - ``calibrating``
     - maintenance
     - A calibration is under way. Finish or cancel it.
   * - ``under_range``
     - out-of-specification
     - The reading is so far below zero that the output is under 3.6 mA. Zero the sensor in clean air.
