# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/serial/modbus-rtu.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Modbus RTU line on a UART

maintainers:
  - Gaslink maintainers <maintainers@users.noreply.gaslink.example>

description:
  A serial line, usually RS-485, on which the host is the Modbus client
  (master). This node is the UART's only child, and its own children are the
  servers. The properties of rs485.yaml belong on the UART's node.

properties:
  compatible:
    const: modbus-rtu

  current-speed:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Bits per second.
    default: 9600

  parity:
    $ref: /schemas/types.yaml#/definitions/string
    enum: [none, even, odd]
    default: none

  rts-gpios:
    maxItems: 1
    description:
      Enables the transceiver's driver, and is active while transmitting.
      Without this property, the UART's RTS is asserted instead. A SoC's RTS pin
      is low while asserted, so it needs an inverter, and not every UART lets
      software drive that pin.

  vdd-supply:
    description: Power for the transceiver or the line.

  '#address-cells':
    const: 1

  '#size-cells':
    const: 0

patternProperties:
  '@[0-9a-f]+$':
    type: object
    $ref: /schemas/iio/chemical/modbus-gas-detector.yaml#

required:
  - compatible
  - '#address-cells'
  - '#size-cells'

additionalProperties: false

examples:
  - |
    serial {
        linux,rs485-enabled-at-boot-time;

        modbus {
            compatible = "modbus-rtu";
            current-speed = <19200>;
            parity = "even";
            #address-cells = <1>;
            #size-cells = <0>;

            gas-sensor@1 {
                compatible = "generalmonitors,ir700";
                reg = <1>;
            };
        };
    };
