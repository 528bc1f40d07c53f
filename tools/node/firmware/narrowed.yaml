# Another name, another bus id, and two chips only. The third address is none of ours.
packages: [!include board.yaml, !include lp50xx.yaml]
substitutions:
  name: hall
  bus: leds
  lp50xx_bus: leds
  lp50xx_addresses: [0x28, 0x4C, 0x44]
