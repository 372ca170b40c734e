# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/chemical/crestline,7911.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Crestline 7911 gas bench

maintainers:
  - Gaslink maintainers <maintainers@users.noreply.gaslink.example>

description:
  An infrared bench for hydrocarbons, CO and CO2, with inputs for O2 and NO
  cells and eight output lines for a pump and valves. It is connected by
  RS-232, and its node is the UART's only child.

properties:
  compatible:
    const: crestline,7911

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
    description: Active while transmitting, for a line driver that needs it.

  label:
    description: A name for the instrument, such as its location.

  vdd-supply: true

  gpio-controller: true

  '#gpio-cells':
    const: 2

  gpio-line-names:
    minItems: 1
    maxItems: 8

  crestline,interlock-mask:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 255
    description:
      The output lines, one bit each, that the bench itself switches on when
      the vacuum exceeds its threshold, as when the sample line is blocked.

  '#io-channel-cells':
    const: 1
    description:
      The cell selects a channel. 0 hexane, 1 propane, 2 CO2, 3 CO, 4 O2, 5 NO,
      6 cell temperature, 7 ambient temperature, 8 cell pressure, 9 vacuum,
      10 to 12 auxiliary inputs, 13 supply, 14 tachometer.

dependencies:
  gpio-controller: ['#gpio-cells']

required:
  - compatible

additionalProperties: false

examples:
  - |
    serial {
        gas-sensor {
            compatible = "crestline,7911";
            label = "exhaust";
            vdd-supply = <&bench_12v>;
            gpio-controller;
            #gpio-cells = <2>;
            gpio-line-names = "pump", "zero-valve", "pump-stop";
            crestline,interlock-mask = <0x04>;
            #io-channel-cells = <1>;
        };
    };
