.. SPDX-License-Identifier: BSD-2-Clause
.. Made from the library's table by: UPDATE=1 tests/gasctl/run pages

.. list-table::
   :header-rows: 1

   * - Condition
     - Effect
     - Meaning, and what to do
   * - ``alarm2``
     - alarm2
     - Alarm 2 is active. Follow the site's gas alarm procedure. If the alarm stays latched after the gas has cleared, run ``gasctl acknowledge``.
   * - ``alarm1``
     - alarm1
     - Alarm 1 is active. Follow the site's gas alarm procedure. If the alarm stays latched after the gas has cleared, run ``gasctl acknowledge``.
   * - ``no_response``
     - offline
     - The instrument gave no valid reply to any retry. Check its power, wiring, address and line settings.
   * - ``line_jammed``
     - offline
     - The line is never quiet for long enough to send a request. Look for a second master, a faulty device or a wrong speed.
   * - ``wrong_instrument``
     - offline
     - The device at this address is not this model. Run ``gasctl scan``, and correct the model or the address.
   * - ``stale``
     - offline
     - No sample has been taken for too long. Look for a program that has reserved the instrument, and for offline instruments on the same line.
   * - ``request_refused``
     - fault
     - The instrument refuses a request that gaslink needs to read or validate the gas. Run ``gasctl diagnose``.
   * - ``no_value``
     - fault
     - The instrument sends no gas value, or has stopped updating the value. Check the instrument's display and sensor.
   * - ``values_disagree``
     - fault
     - The gas value contradicts another of the instrument's values, such as the loop current, and is withheld. Gas may be present. Check the instrument's display, and run ``gasctl diagnose``.
   * - ``busy``
     - maintenance-no-value
     - The instrument is busy, or is working on a long request. Wait.
   * - ``output_held``
     - maintenance
     - The loop current is fixed, so a control panel cannot see a change in the gas. End any inhibit or loop test. To end a loop test, run ``gasctl do fixed_current 0`` if the device supports that.
   * - ``value_impossible``
     - channel-withheld
     - A value is physically impossible, and is withheld. Gas far above the range can cause this. Rule that out, then check the sensor and run ``gasctl diagnose``.
   * - ``value_clipped``
     - out-of-specification
     - A value is too large for its channel, which shows the channel's limit instead. Read the true value on the instrument.
   * - ``over_range``
     - out-of-specification
     - The gas is above the sensor's range, and the true level may be higher than the reading. Treat the gas as dangerous.
   * - ``alarm_levels_unknown``
     - maintenance-required
     - The level or the direction of an alarm is not known, so gaslink cannot report that alarm. Rely on the detector's own alarm outputs, and run ``gasctl diagnose``.
