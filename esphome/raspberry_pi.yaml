# A complete node on a Raspberry Pi, with ESPHome's `host` build. Tie the chips' EN pin high,
# as this build cannot drive a GPIO.

esphome:
  name: hall
  friendly_name: Hall

host:
  # Home Assistant tells nodes apart by this, so give each one its own.
  mac_address: "06:00:00:00:00:01"

packages:
  lp50xx: !include lp50xx.yaml

i2c:
  id: bus_a
  device: /dev/i2c-1 # its speed is set by dtparam=i2c_arm_baudrate=400000 in config.txt
  scan: false

api:
  encryption:
    key: !secret api_key # the node listens on every interface
  reboot_timeout: 0s # or it would exit after 15 minutes without Home Assistant

logger:
  level: INFO
