.. SPDX-License-Identifier: BSD-2-Clause
.. Made from the library's table by: UPDATE=1 tests/gasctl/run pages

.. list-table::
   :header-rows: 1

   * - Condition
     - Effect
     - Meaning, and what to do
   * - ``ir_signal_low``
     - fault
     - The infrared signal is too low to measure. Clean the sample cell; if the fault remains, have the bench serviced.
   * - ``hardware_fault``
     - fault
     - The bench reports a memory error, too little infrared light, or a signal outside the range of its A/D converter. See the other conditions, and have the bench serviced.
   * - ``warm_up``
     - warming-up
     - The sensor is warming up. Wait.
   * - ``zero_or_span_running``
     - maintenance-no-value
     - A zero or a span is in progress. Wait up to 20 s.
   * - ``reference_signal_low``
     - channel-withheld
     - The infrared reference signal is too low. Clean the sample cell; if the fault remains, have the bench serviced.
   * - ``hc_signal_low``
     - channel-withheld
     - This infrared channel was too weak in the last zero. Purge and clean the sample cell, and zero again.
   * - ``co_signal_low``
     - channel-withheld
     - This infrared channel was too weak in the last zero. Purge and clean the sample cell, and zero again.
   * - ``co2_signal_low``
     - channel-withheld
     - This infrared channel was too weak in the last zero. Purge and clean the sample cell, and zero again.
   * - ``o2_signal_low``
     - channel-withheld
     - The oxygen cell gave too little signal in the last zero. Check or replace the cell, and zero in air.
   * - ``no_signal_low``
     - channel-withheld
     - The nitric oxide cell gives too little signal. Check or replace the cell.
   * - ``concentration_out_of_range``
     - out-of-specification
     - A gas is above its range, or below zero. Zero the bench if a gas reads below zero in clean air.
   * - ``out_of_specification``
     - out-of-specification
     - The instrument is operating outside its specification. Check the ambient conditions; on a 7911, also the cell pressure, the sample line for a blockage, and the setting pef.
   * - ``temp_out_of_range``
     - out-of-specification
     - The bench is outside its operating temperature range. Check the ambient temperature.
   * - ``pressure_out_of_range``
     - out-of-specification
     - The pressure in the sample cell is out of range. Check the pump and the exhaust line.
   * - ``zero_requested``
     - maintenance-required
     - The bench requests a zero, as it does after power-up, at intervals, and when its temperature changes. Run ``gasctl zero`` with clean air flowing.
   * - ``hexane_span_failed``
     - maintenance-required
     - The last span of this gas failed. Check the test gas, and run ``gasctl calibrate`` again.
   * - ``propane_span_failed``
     - maintenance-required
     - The last span of this gas failed. Check the test gas, and run ``gasctl calibrate`` again.
   * - ``co_span_failed``
     - maintenance-required
     - The last span of this gas failed. Check the test gas, and run ``gasctl calibrate`` again.
   * - ``co2_span_failed``
     - maintenance-required
     - The last span of this gas failed. Check the test gas, and run ``gasctl calibrate`` again.
   * - ``no_span_failed``
     - maintenance-required
     - The last span of this gas failed. Check the test gas, and run ``gasctl calibrate`` again.
   * - ``o2_span_failed``
     - maintenance-required
     - The last span of the oxygen cell, which is part of a zero, failed. Check or replace the cell, and run ``gasctl zero`` in room air.
   * - ``logged_o2_sensor_weak``
     - maintenance-required
     - The bench's EEPROM records too little signal from the oxygen cell during a zero. Replace the cell, then run ``gasctl do clear_o2_error``.
   * - ``logged_o2_sensor_failed``
     - maintenance-required
     - The bench's EEPROM records too little signal from the oxygen cell during a zero. Replace the cell, then run ``gasctl do clear_o2_error``.
   * - ``logged_hexane_span_failed``
     - maintenance-required
     - The bench's EEPROM records a failed span of this gas. To clear the record, run ``gasctl do reset_span`` with the gas's name, which also restores the factory span. Then span again.
   * - ``logged_propane_span_failed``
     - maintenance-required
     - The bench's EEPROM records a failed span of this gas. To clear the record, run ``gasctl do reset_span`` with the gas's name, which also restores the factory span. Then span again.
   * - ``logged_co2_span_failed``
     - maintenance-required
     - The bench's EEPROM records a failed span of this gas. To clear the record, run ``gasctl do reset_span`` with the gas's name, which also restores the factory span. Then span again.
   * - ``logged_co_span_failed``
     - maintenance-required
     - The bench's EEPROM records a failed span of this gas. To clear the record, run ``gasctl do reset_span`` with the gas's name, which also restores the factory span. Then span again.
   * - ``logged_no_span_failed``
     - maintenance-required
     - The bench's EEPROM records a failed span of this gas. To clear the record, run ``gasctl do reset_span`` with the gas's name, which also restores the factory span. Then span again.
   * - ``bad_command``
     - note
     - The bench could not interpret a request. If this recurs, check the line.
   * - ``checksum_error``
     - note
     - The bench received a damaged request. If this recurs, check the cable and its shield.
   * - ``bad_eeprom_address``
     - note
     - A request named an EEPROM address that may not be used. Correct the program that sent it.
   * - ``logged_ram_error``
     - note
     - The bench's EEPROM records this hardware error, which may have ended long ago. Have the bench serviced if the error recurs.
   * - ``logged_rom_error``
     - note
     - The bench's EEPROM records this hardware error, which may have ended long ago. Have the bench serviced if the error recurs.
   * - ``logged_watchdog``
     - note
     - The bench's EEPROM records this hardware error, which may have ended long ago. Have the bench serviced if the error recurs.
   * - ``logged_eeprom_write_error``
     - note
     - The bench's EEPROM records this hardware error, which may have ended long ago. Have the bench serviced if the error recurs.
   * - ``logged_reference_light_low``
     - note
     - The bench's EEPROM records that this infrared channel had too little light. Clean the sample cell if this recurs.
   * - ``logged_hc_light_low``
     - note
     - The bench's EEPROM records that this infrared channel had too little light. Clean the sample cell if this recurs.
   * - ``logged_co2_light_low``
     - note
     - The bench's EEPROM records that this infrared channel had too little light. Clean the sample cell if this recurs.
   * - ``logged_co_light_low``
     - note
     - The bench's EEPROM records that this infrared channel had too little light. Clean the sample cell if this recurs.
   * - ``logged_reference_adc_range``
     - note
     - The bench's EEPROM records that this input was outside the range of its A/D converter. Check the input's sensor if this recurs.
   * - ``logged_o2_adc_range``
     - note
     - The bench's EEPROM records that this input was outside the range of its A/D converter. Check the input's sensor if this recurs.
   * - ``logged_hc_adc_range``
     - note
     - The bench's EEPROM records that this input was outside the range of its A/D converter. Check the input's sensor if this recurs.
   * - ``logged_no_adc_range``
     - note
     - The bench's EEPROM records that the nitric oxide input was out of range. Check the cell, then run ``gasctl do clear_no_error``.
   * - ``logged_co2_adc_range``
     - note
     - The bench's EEPROM records that this input was outside the range of its A/D converter. Check the input's sensor if this recurs.
   * - ``logged_cell_temp_adc_range``
     - note
     - The bench's EEPROM records that this input was outside the range of its A/D converter. Check the input's sensor if this recurs.
   * - ``logged_co_adc_range``
     - note
     - The bench's EEPROM records that this input was outside the range of its A/D converter. Check the input's sensor if this recurs.
   * - ``logged_pressure_adc_range``
     - note
     - The bench's EEPROM records that this input was outside the range of its A/D converter. Check the input's sensor if this recurs.
   * - ``logged_ground_fault``
     - note
     - The bench's EEPROM records this hardware error, which may have ended long ago. Have the bench serviced if the error recurs.
   * - ``logged_ambient_temp_range``
     - note
     - The bench's EEPROM records an ambient temperature out of range. Check where the bench is mounted if this recurs.
   * - ``logged_aux2_error``
     - note
     - The bench's EEPROM records an error on this analogue input. Check that the signal stays between 0 and 5 V.
   * - ``logged_flow_error``
     - note
     - The bench's EEPROM records this hardware error, which may have ended long ago. Have the bench serviced if the error recurs.
   * - ``logged_supply_error``
     - note
     - The bench's EEPROM records this hardware error, which may have ended long ago. Have the bench serviced if the error recurs.
   * - ``logged_aux3_error``
     - note
     - The bench's EEPROM records an error on this analogue input. Check that the signal stays between 0 and 5 V.
   * - ``logged_aux1_error``
     - note
     - The bench's EEPROM records an error on this analogue input. Check that the signal stays between 0 and 5 V.
