# Another name, another bus id, an ESP8266's memory, and two chips only. 0x44 is none of ours.
packages: [!include board.yaml, !include lp50xx.yaml]
substitutions:
  name: hall
  bus: leds
  lp50xx_bus: leds
  lp50xx_addresses: [0x28, 0x4C, 0x44]
  lp50xx_memory: 12
