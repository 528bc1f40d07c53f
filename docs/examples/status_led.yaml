blueprint:
  name: LP50xx status LED
  description: Keeps one LED red while a sensor is on, whatever the rest of its ring does.
  domain: automation
  input:
    sensor:
      name: Sensor
      selector:
        entity:
          filter: {domain: [binary_sensor, input_boolean]}
    light:
      name: Light
      selector:
        entity:
          filter: {integration: lp50xx, domain: light}

mode: queued
triggers:
  - trigger: state
    entity_id: !input sensor
  # The sensor may have changed while Home Assistant was down, or the chip was away.
  - trigger: homeassistant
    event: start
  - trigger: state
    entity_id: !input light
    from: unavailable
actions:
  - if:
      - condition: state
        entity_id: !input sensor
        state: "on"
    then:
      - action: lp50xx.notify
        target: {entity_id: !input light}
        data: {color: red, duration: 0, id: status}
    else:
      - action: lp50xx.dismiss
        target: {entity_id: !input light}
        data: {id: status}
