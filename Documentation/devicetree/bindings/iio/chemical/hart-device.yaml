# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/chemical/hart-device.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Gas detectors and other field devices on a HART loop

maintainers:
  - Gaslink maintainers <maintainers@users.noreply.gaslink.example>

properties:
  compatible:
    oneOf:
      - enum:
          - crowcon,xgardiq
          - generalmonitors,ts4000h
      - description: Any device of HART revision 5, 6 or 7
        const: hart-device

  reg:
    description: The polling address.
    items:
      - maximum: 63

  firmware-name:
    description:
      The compiled description of the device's gas channels and its own status
      bits. Without it, only what HART defines for every device is read.
    maxItems: 1

  label:
    description: A name for the instrument, such as its location.

  vdd-supply: true

  '#io-channel-cells':
    const: 1
    description: |
      The cell selects a channel.
      XgardIQ: 0 gas, 1 unsuppressed gas, 2 obscuration, 3 supply, 4 sensor
        temperature, 5 transmitter temperature, 6 loop current.
      TS4000H: 0 gas, 1 supply, 2 sensor signal, 3 loop current.
      Others: 0 PV, 1 SV, 2 TV, 3 QV, 4 loop current. With firmware-name, the
        description's channels are numbered from 0, and these follow.

required:
  - compatible
  - reg

if:
  required:
    - firmware-name
then:
  properties:
    compatible:
      const: hart-device

additionalProperties: false

examples:
  - |
    hart {
        #address-cells = <1>;
        #size-cells = <0>;

        gas-sensor@0 {
            compatible = "crowcon,xgardiq";
            reg = <0>;
            label = "boiler-room";
            #io-channel-cells = <1>;
        };
    };
