# What every firmware of the test node shares. It has no encryption, as that needs a library
# which is in no package registry.
substitutions:
  name: porch
  bus: bus_a
esphome:
  name: ${name}
  build_path: build
  includes: [board.cpp]
host:
  mac_address: "06:00:00:00:50:24"
mdns:
  disabled: true
api:
  reboot_timeout: 0s
i2c:
  id: ${bus}
  device: /dev/null # board.cpp takes its transfers
  scan: false
external_components:
  - source: components
    components: [json]
