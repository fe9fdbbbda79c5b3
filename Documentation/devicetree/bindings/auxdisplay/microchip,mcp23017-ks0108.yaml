# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/microchip,mcp23017-ks0108.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: The MCP23017 of a KS0108 panel's I2C backpack

maintainers:
  - ks0108fb maintainers <maintainers@ks0108fb.invalid>

description:
  An expander whose pins carry the whole bus of a samsung,ks0108, and whose
  interrupt pins are not wired. Lines 0-7 are port A, and 8-15 port B. The
  clock-frequency of its I2C bus says how far apart two bytes are; without that,
  the bus may run at 1 MHz.

properties:
  compatible:
    const: microchip,mcp23017-ks0108

  reg:
    maxItems: 1

  gpio-controller: true

  '#gpio-cells':
    const: 2

patternProperties:
  '-hog$':
    type: object
    required:
      - gpio-hog

required:
  - compatible
  - reg
  - gpio-controller
  - '#gpio-cells'

additionalProperties: false

examples:
  - |
    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        gpio@20 {
            compatible = "microchip,mcp23017-ks0108";
            reg = <0x20>;
            gpio-controller;
            #gpio-cells = <2>;

            rw-hog {
                gpio-hog;
                gpios = <6 0>;
                output-low;
            };
        };
    };
