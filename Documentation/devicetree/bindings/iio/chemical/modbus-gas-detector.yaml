# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/chemical/modbus-gas-detector.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Gas detectors on a Modbus RTU line

maintainers:
  - Gaslink maintainers <maintainers@users.noreply.gaslink.example>

properties:
  compatible:
    oneOf:
      - enum:
          - crowcon,xgard-bright
          - generalmonitors,ir700
      - description: Any detector whose registers are described by firmware-name
        const: modbus-device

  reg:
    description: The Modbus address.
    items:
      - minimum: 1
        maximum: 254

  firmware-name:
    description: The compiled description of the detector's registers.
    maxItems: 1

  label:
    description: A name for the instrument, such as its location.

  vdd-supply: true

  '#io-channel-cells':
    const: 1
    description: |
      The cell selects a channel.
      Xgard Bright: 0 gas, 1 supply, 2 temperature, 3 loop current, 4 raw signal.
      IR700: 0 gas, 1 beam block, 2 loop current.
      Others: the channels of the description, in order.

required:
  - compatible
  - reg

if:
  properties:
    compatible:
      const: modbus-device
then:
  required:
    - firmware-name
else:
  properties:
    reg:
      items:
        - maximum: 247
    firmware-name: false

additionalProperties: false

examples:
  - |
    modbus {
        #address-cells = <1>;
        #size-cells = <0>;

        gas-sensor@1 {
            compatible = "crowcon,xgard-bright";
            reg = <1>;
            label = "compressor-hall";
            vdd-supply = <&field_24v>;
        };

        gas-sensor@68 {
            compatible = "modbus-device";
            reg = <0x68>;
            firmware-name = "gaslink/senseair-sunrise.bin";
        };
    };
