# SPDX-License-Identifier: GPL-2.0-only OR MIT
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/health/renesas,ob1203.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Renesas OB1203 heart rate, blood oxygen, proximity and light sensor

maintainers:
  - The vitalsd authors <maintainers@users.noreply.vitalsd.example>

description:
  An optical module with a red and an infrared LED, a photoplethysmography
  channel with a FIFO, a proximity channel, and a light and colour sensor.

properties:
  compatible:
    const: renesas,ob1203

  reg:
    const: 0x53

  interrupts:
    description: The INT pin. It is active low, and needs a pull-up.
    maxItems: 1

  vdd-supply:
    description: 1.7 to 3.6 V for the sensor.

  led-supply:
    description: 3.3 to 5.0 V for the LEDs.

required:
  - compatible
  - reg

additionalProperties: false

examples:
  - |
    #include <dt-bindings/interrupt-controller/irq.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        heart-rate@53 {
            compatible = "renesas,ob1203";
            reg = <0x53>;
            interrupt-parent = <&gpio>;
            interrupts = <4 IRQ_TYPE_LEVEL_LOW>;
            vdd-supply = <&vdd_3v3>;
            led-supply = <&vdd_5v0>;
        };
    };
...
