.. SPDX-License-Identifier: BSD-2-Clause
.. Made from the library's table by: UPDATE=1 tests/gasctl/run pages

.. list-table::
   :header-rows: 1

   * - Condition
     - Effect
     - Meaning, and what to do
   * - ``pv_bad``
     - fault
     - The device marks this variable as bad. Check the sensor that measures the variable.
   * - ``failure``
     - fault
     - The device reports that it has failed. See its display and its manual.
   * - ``stale_data``
     - fault
     - The device reports that its data is out of date. Check the device and, on an adapter, the devices behind it.
   * - ``malfunction``
     - fault
     - The device has set HART's general malfunction flag. For the cause, see the other conditions or the device's display.
   * - ``pv_fixed``
     - maintenance-no-value
     - The device holds this variable at a fixed value. Wait for the end of a warm-up, or end the simulation or test on the device.
   * - ``function_check``
     - maintenance-no-value
     - The device is being serviced or tested. Finish that work.
   * - ``variable_simulated``
     - maintenance-no-value
     - A variable is simulated, not measured. End the simulation on the device.
   * - ``status_simulated``
     - maintenance
     - The device's status is simulated. End the simulation on the device.
   * - ``discrete_variable_simulated``
     - maintenance
     - A discrete variable is simulated. End the simulation on the device.
   * - ``sv_bad``
     - channel-withheld
     - The device marks this variable as bad. Check the sensor that measures the variable.
   * - ``sv_fixed``
     - channel-withheld
     - The device holds this variable at a fixed value. Wait for the end of a warm-up, or end the simulation or test on the device.
   * - ``tv_bad``
     - channel-withheld
     - The device marks this variable as bad. Check the sensor that measures the variable.
   * - ``tv_fixed``
     - channel-withheld
     - The device holds this variable at a fixed value. Wait for the end of a warm-up, or end the simulation or test on the device.
   * - ``qv_bad``
     - channel-withheld
     - The device marks this variable as bad. Check the sensor that measures the variable.
   * - ``qv_fixed``
     - channel-withheld
     - The device holds this variable at a fixed value. Wait for the end of a warm-up, or end the simulation or test on the device.
   * - ``pv_poor_accuracy``
     - out-of-specification
     - The device marks this variable as inaccurate. Check the sensor and its calibration.
   * - ``pv_limited``
     - out-of-specification
     - This variable is at a limit, and the true value may be beyond that limit. Check the process and the range.
   * - ``sv_poor_accuracy``
     - out-of-specification
     - The device marks this variable as inaccurate. Check the sensor and its calibration.
   * - ``sv_limited``
     - out-of-specification
     - This variable is at a limit, and the true value may be beyond that limit. Check the process and the range.
   * - ``tv_poor_accuracy``
     - out-of-specification
     - The device marks this variable as inaccurate. Check the sensor and its calibration.
   * - ``tv_limited``
     - out-of-specification
     - This variable is at a limit, and the true value may be beyond that limit. Check the process and the range.
   * - ``qv_poor_accuracy``
     - out-of-specification
     - The device marks this variable as inaccurate. Check the sensor and its calibration.
   * - ``qv_limited``
     - out-of-specification
     - This variable is at a limit, and the true value may be beyond that limit. Check the process and the range.
   * - ``out_of_specification``
     - out-of-specification
     - The instrument is operating outside its specification. Check the ambient conditions; on a 7911, also the cell pressure, the sample line for a blockage, and the setting pef.
   * - ``supply_out_of_range``
     - out-of-specification
     - The supply voltage is outside the device's limits. Check the power supply.
   * - ``environment_out_of_range``
     - out-of-specification
     - The ambient conditions are outside the device's limits. Check the temperature and the mounting.
   * - ``pv_out_of_limits``
     - out-of-specification
     - The primary variable is outside the limits of the sensor. Check the process and the sensor.
   * - ``variable_out_of_limits``
     - out-of-specification
     - A variable other than the primary variable is outside its limits. Check the other channels with ``gasctl read``.
   * - ``loop_current_saturated``
     - out-of-specification
     - The loop current is at its limit, and no longer follows the reading. Check the process and the output range.
   * - ``maintenance_required``
     - maintenance-required
     - The device asks for maintenance. See its display and its manual.
   * - ``critical_power_failure``
     - maintenance-required
     - The device's power is about to fail. Replace its battery, or check its supply.
   * - ``nonvolatile_memory_defect``
     - maintenance-required
     - The memory for the device's settings is faulty. Have the device serviced.
   * - ``volatile_memory_defect``
     - maintenance-required
     - The device's RAM is faulty. Restart the device; if the fault remains, have the device serviced.
   * - ``watchdog_reset``
     - maintenance-required
     - The watchdog has restarted the device. If this recurs, have the device serviced.
   * - ``electronic_defect``
     - maintenance-required
     - The device's electronics are faulty. Have it serviced.
   * - ``supply_needs_service``
     - maintenance-required
     - The device's battery or power supply needs service. Replace the battery, or check the supply.
   * - ``duplicate_master``
     - maintenance-required
     - The device has detected two primary or two secondary masters on one loop. Change one of them; for gaslink, use ``--hart-master``.
   * - ``subdevice_mismatch``
     - maintenance-required
     - The devices behind this adapter differ from its stored list. Check them, or update the list.
   * - ``duplicate_subdevice``
     - maintenance-required
     - Two devices behind this adapter have the same identity. Change the tag or address of one.
   * - ``variable_alert``
     - note
     - A variable of the device is in a warning or alarm state. Check the channels with ``gasctl read``.
   * - ``config_locked``
     - note
     - The device's settings are write-protected. Unlock the device to change them.
   * - ``event_overflow``
     - note
     - The device has lost event notifications. Check its event log with the maker's tool.
   * - ``subdevice_list_changed``
     - note
     - The devices behind this adapter have changed. If that was not intended, check their wiring.
   * - ``device_specific_status``
     - note
     - The device has set status bits that only its manual explains. Read the bits with ``gasctl get more_status``.
   * - ``not_updated``
     - note
     - The device has no new value, and has repeated the last one. If this continues, check the device.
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
