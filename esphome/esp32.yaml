# A complete node on an ESP32. It passes `esphome config`, but no ESP32 has been tried.

esphome:
  name: porch
  friendly_name: Porch

esp32:
  variant: esp32
  framework:
    type: esp-idf

packages:
  lp50xx: !include lp50xx.yaml

substitutions:
  lp50xx_addresses: [0x28, 0x29] # leave this out to allow every address that a chip can have

i2c:
  - id: bus_a
    sda: GPIO21
    scl: GPIO22
    frequency: 400kHz # the default of 50 kHz makes effects coarser

# Holds the chips' EN pin high. Leave this out if EN is tied to the supply.
switch:
  - platform: gpio
    id: lp50xx_enable
    pin: GPIO23
    restore_mode: ALWAYS_ON

api:
  encryption:
    key: !secret api_key
  reboot_timeout: 0s # or it would restart after 15 minutes without Home Assistant

ota:
  - platform: esphome
    encryption: # with the key above

wifi:
  ssid: !secret wifi_ssid
  password: !secret wifi_password
  power_save_mode: none # power saving can add 100 ms to every command

logger:
  level: INFO
