# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/serial/hart-loop.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: HART loop on a UART

maintainers:
  - Gaslink maintainers <maintainers@users.noreply.gaslink.example>

description:
  A 4-20 mA current loop, connected to a UART by a Bell 202 modem such as an
  AD5700 or a DS8500. This node is the UART's only child, and its own
  children are the field devices on the loop.

properties:
  compatible:
    const: hart-loop

  current-speed:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Bits per second.
    default: 1200

  parity:
    $ref: /schemas/types.yaml#/definitions/string
    enum: [none, even, odd]
    default: odd

  rts-gpios:
    maxItems: 1
    description:
      Switches the modem's carrier on, and is active while transmitting. Without
      this property, the UART's RTS is asserted instead. A SoC's RTS pin is low
      while asserted, and not every UART lets software drive that pin.

  cd-gpios:
    maxItems: 1
    description:
      The modem's carrier detect, active while another device transmits. Most
      UARTs deliver received bytes late. They need this signal to avoid
      collisions with a second master or a device in burst mode.

  secondary-master:
    type: boolean
    description:
      Act as the secondary master, because a control system is the loop's
      primary master.

  vdd-supply:
    description: Power for the modem or the loop.

  '#address-cells':
    const: 1

  '#size-cells':
    const: 0

patternProperties:
  '@[0-9a-f]+$':
    type: object
    $ref: /schemas/iio/chemical/hart-device.yaml#

required:
  - compatible
  - '#address-cells'
  - '#size-cells'

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    serial {
        hart {
            compatible = "hart-loop";
            rts-gpios = <&gpio0 6 GPIO_ACTIVE_LOW>;
            cd-gpios = <&gpio0 7 GPIO_ACTIVE_HIGH>;
            vdd-supply = <&loop_24v>;
            #address-cells = <1>;
            #size-cells = <0>;

            gas-sensor@1 {
                compatible = "crowcon,xgardiq";
                reg = <1>;
            };

            gas-sensor@2 {
                compatible = "generalmonitors,ts4000h";
                reg = <2>;
            };
        };
    };
