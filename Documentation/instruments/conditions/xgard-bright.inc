.. SPDX-License-Identifier: BSD-2-Clause
.. Made from the library's table by: UPDATE=1 tests/gasctl/run pages

.. list-table::
   :header-rows: 1

   * - Condition
     - Effect
     - Meaning, and what to do
   * - ``output_at_fault_level``
     - fault
     - The output is far below 4 mA, which signals a fault, a warning such as obscured optics, or a large drift below zero. See the detector's display.
   * - ``initialising``
     - warming-up
     - The instrument is starting up. Wait.
   * - ``warm_up``
     - warming-up
     - The sensor is warming up. Wait.
   * - ``inhibited``
     - maintenance-no-value
     - The output is inhibited, so a control panel cannot see gas. End the inhibit when the work is done.
   * - ``zeroing``
     - maintenance
     - A zero adjustment is in progress. Keep the zero gas applied: nitrogen for oxygen and carbon dioxide sensors, otherwise clean air.
   * - ``calibrating``
     - maintenance
     - A calibration is in progress. Let it finish.
   * - ``under_range``
     - out-of-specification
     - The reading is so far below zero that the output is under 3.6 mA. Run ``gasctl zero``, which names the zero gas to use.
