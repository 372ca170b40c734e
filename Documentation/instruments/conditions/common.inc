.. SPDX-License-Identifier: BSD-2-Clause
.. Made from the library's table by: UPDATE=1 tests/gasctl/run pages

.. list-table::
   :header-rows: 1

   * - Condition
     - Effect
     - Meaning, and what to do
   * - ``alarm2``
     - alarm2
     - The gas has reached the level of alarm 2, and no measurement has cleared it. Follow the site's gas alarm procedure.
   * - ``alarm1``
     - alarm1
     - The gas has reached the level of alarm 1, and no measurement has cleared it. Follow the site's gas alarm procedure.
   * - ``no_response``
     - offline
     - The instrument gave no valid reply to any retry. Check its power, wiring, address and line settings.
   * - ``line_jammed``
     - offline
     - Other traffic fills the line. Look for a second master, a faulty device or a wrong speed.
   * - ``wrong_instrument``
     - offline
     - The device at this address is not this model. Run ``gasctl scan``, and correct the model or the address.
   * - ``stale``
     - offline
     - No sample has been taken for too long. Look for a program that holds the line, and for offline instruments on it.
   * - ``request_refused``
     - fault
     - The instrument refuses a request that is needed to judge the gas. Run ``gasctl diagnose``.
   * - ``no_value``
     - fault
     - The instrument sends no number for the gas, or no new one. Check its display and its sensor.
   * - ``values_disagree``
     - fault
     - Another of the instrument's numbers contradicts the gas, which is withheld. Compare with its display, and run ``gasctl diagnose``.
   * - ``busy``
     - maintenance-no-value
     - The instrument answers that it is busy, or is working on a long request. Wait.
   * - ``output_held``
     - maintenance
     - The loop current is fixed, so the control panel sees no gas. End the loop test.
   * - ``value_impossible``
     - channel-withheld
     - The instrument sent a value that no sensor can measure, which is withheld. Check the sensor, and run ``gasctl diagnose``.
   * - ``value_clipped``
     - out-of-specification
     - A value is larger than its channel can hold, and reads as that limit. Check the value on the instrument.
   * - ``over_range``
     - out-of-specification
     - The gas is past the sensor's range, so there may be more than the reading. Treat the area as dangerous.
   * - ``alarm_levels_unknown``
     - maintenance-required
     - The instrument has not given an alarm level, so that alarm cannot be raised. Run ``gasctl diagnose``.
