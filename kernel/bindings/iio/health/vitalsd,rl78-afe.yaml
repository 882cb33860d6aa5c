# SPDX-License-Identifier: GPL-2.0-only OR MIT
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/health/vitalsd,rl78-afe.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: RL78/H1D ECG and PPG co-processor

maintainers:
  - The vitalsd authors <maintainers@users.noreply.vitalsd.example>

description:
  A Renesas RL78/H1D microcontroller that runs the vitalsd firmware. It samples
  an electrocardiogram and red, infrared and ambient light, and has a button.
  It uses SPI mode 3, and should have the bus to itself.

properties:
  compatible:
    const: vitalsd,rl78-afe

  reg:
    maxItems: 1

  spi-max-frequency:
    maximum: 1000000

  spi-cpha: true

  spi-cpol: true

  interrupts:
    description: The rising edge of the data-ready pin.
    maxItems: 1

  reset-gpios:
    description: The RESET pin, which is active low.
    maxItems: 1

required:
  - compatible
  - reg

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>
    #include <dt-bindings/interrupt-controller/irq.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        heart-rate@0 {
            compatible = "vitalsd,rl78-afe";
            reg = <0>;
            spi-max-frequency = <1000000>;
            spi-cpha;
            spi-cpol;
            interrupt-parent = <&gpio>;
            interrupts = <25 IRQ_TYPE_EDGE_RISING>;
            reset-gpios = <&gpio 24 (GPIO_ACTIVE_LOW | GPIO_OPEN_DRAIN)>;
        };
    };
...
