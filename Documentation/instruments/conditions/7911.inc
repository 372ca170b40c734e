.. SPDX-License-Identifier: BSD-2-Clause
.. Made from the library's table by: UPDATE=1 tests/gasctl/run pages

.. list-table::
   :header-rows: 1

   * - Condition
     - Effect
     - Meaning, and what to do
   * - ``ir_signal_low``
     - fault
     - The infrared signal is too low to measure. Clean the sample cell; if this stays, have the bench serviced.
   * - ``hardware_fault``
     - fault
     - The bench has a hardware fault. Reset it; if this stays, have it serviced.
   * - ``warm_up``
     - warming-up
     - The sensor is warming up. Wait.
   * - ``zero_or_span_running``
     - maintenance-no-value
     - A zero or a span is under way. Wait up to 20 s.
   * - ``reference_signal_low``
     - channel-withheld
     - The infrared reference signal is too low. Clean the sample cell.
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
     - A gas is above its range, or just below zero. Zero the bench if it reads below zero in clean air.
   * - ``out_of_specification``
     - out-of-specification
     - The instrument is working outside its specification. Check the surroundings; on a 7911, look for a blocked sample line.
   * - ``temp_out_of_range``
     - out-of-specification
     - The bench is too hot or too cold. Check its ventilation, or let it warm up.
   * - ``pressure_out_of_range``
     - out-of-specification
     - The pressure in the sample cell is out of range. Check the pump and the exhaust line.
   * - ``zero_requested``
     - maintenance-required
     - The bench asks to be zeroed. Run ``gasctl zero`` with clean air flowing.
   * - ``hexane_span_failed``
     - maintenance-required
     - The last span of this gas failed. Check the test gas, and span it again.
   * - ``propane_span_failed``
     - maintenance-required
     - The last span of this gas failed. Check the test gas, and span it again.
   * - ``co_span_failed``
     - maintenance-required
     - The last span of this gas failed. Check the test gas, and span it again.
   * - ``co2_span_failed``
     - maintenance-required
     - The last span of this gas failed. Check the test gas, and span it again.
   * - ``no_span_failed``
     - maintenance-required
     - The last span of this gas failed. Check the test gas, and span it again.
   * - ``o2_span_failed``
     - maintenance-required
     - The last span of this gas failed. Check the test gas, and span it again.
   * - ``logged_o2_sensor_weak``
     - maintenance-required
     - The oxygen cell gave too little signal in a zero, as the bench's EEPROM records. Replace the cell if it is old.
   * - ``logged_o2_sensor_failed``
     - maintenance-required
     - The oxygen cell gave too little signal in a zero, as the bench's EEPROM records. Replace the cell if it is old.
   * - ``logged_hexane_span_failed``
     - maintenance-required
     - A span of this gas failed at some time, as the bench's EEPROM records. Span it again if it is still in doubt.
   * - ``logged_propane_span_failed``
     - maintenance-required
     - A span of this gas failed at some time, as the bench's EEPROM records. Span it again if it is still in doubt.
   * - ``logged_co2_span_failed``
     - maintenance-required
     - A span of this gas failed at some time, as the bench's EEPROM records. Span it again if it is still in doubt.
   * - ``logged_co_span_failed``
     - maintenance-required
     - A span of this gas failed at some time, as the bench's EEPROM records. Span it again if it is still in doubt.
   * - ``logged_no_span_failed``
     - maintenance-required
     - A span of this gas failed at some time, as the bench's EEPROM records. Span it again if it is still in doubt.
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
     - The bench's EEPROM records this error, which may be long past. Have the bench serviced if it recurs.
   * - ``logged_rom_error``
     - note
     - The bench's EEPROM records this error, which may be long past. Have the bench serviced if it recurs.
   * - ``logged_watchdog``
     - note
     - The bench's EEPROM records this error, which may be long past. Have the bench serviced if it recurs.
   * - ``logged_eeprom_write_error``
     - note
     - The bench's EEPROM records this error, which may be long past. Have the bench serviced if it recurs.
   * - ``logged_reference_light_low``
     - note
     - This infrared channel was too weak at some time, as the bench's EEPROM records. Clean the sample cell if this recurs.
   * - ``logged_hc_light_low``
     - note
     - This infrared channel was too weak at some time, as the bench's EEPROM records. Clean the sample cell if this recurs.
   * - ``logged_co2_light_low``
     - note
     - This infrared channel was too weak at some time, as the bench's EEPROM records. Clean the sample cell if this recurs.
   * - ``logged_co_light_low``
     - note
     - This infrared channel was too weak at some time, as the bench's EEPROM records. Clean the sample cell if this recurs.
   * - ``logged_reference_adc_range``
     - note
     - This input was past its converter's range at some time, as the bench's EEPROM records. Check its sensor if this recurs.
   * - ``logged_o2_adc_range``
     - note
     - This input was past its converter's range at some time, as the bench's EEPROM records. Check its sensor if this recurs.
   * - ``logged_hc_adc_range``
     - note
     - This input was past its converter's range at some time, as the bench's EEPROM records. Check its sensor if this recurs.
   * - ``logged_no_adc_range``
     - note
     - This input was past its converter's range at some time, as the bench's EEPROM records. Check its sensor if this recurs.
   * - ``logged_co2_adc_range``
     - note
     - This input was past its converter's range at some time, as the bench's EEPROM records. Check its sensor if this recurs.
   * - ``logged_cell_temp_adc_range``
     - note
     - This input was past its converter's range at some time, as the bench's EEPROM records. Check its sensor if this recurs.
   * - ``logged_co_adc_range``
     - note
     - This input was past its converter's range at some time, as the bench's EEPROM records. Check its sensor if this recurs.
   * - ``logged_pressure_adc_range``
     - note
     - This input was past its converter's range at some time, as the bench's EEPROM records. Check its sensor if this recurs.
   * - ``logged_ground_fault``
     - note
     - The bench's EEPROM records this error, which may be long past. Have the bench serviced if it recurs.
   * - ``logged_ambient_temp_range``
     - note
     - The bench's EEPROM records this error, which may be long past. Have the bench serviced if it recurs.
   * - ``logged_aux2_error``
     - note
     - The bench's EEPROM records this error, which may be long past. Have the bench serviced if it recurs.
   * - ``logged_flow_error``
     - note
     - The bench's EEPROM records this error, which may be long past. Have the bench serviced if it recurs.
   * - ``logged_supply_error``
     - note
     - The bench's EEPROM records this error, which may be long past. Have the bench serviced if it recurs.
   * - ``logged_aux3_error``
     - note
     - The bench's EEPROM records this error, which may be long past. Have the bench serviced if it recurs.
   * - ``logged_aux1_error``
     - note
     - The bench's EEPROM records this error, which may be long past. Have the bench serviced if it recurs.
