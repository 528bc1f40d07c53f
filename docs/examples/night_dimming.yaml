blueprint:
  name: LP50xx night dimming
  description: Lowers the brightness limit while the sun is down.
  domain: automation
  input:
    limits:
      name: Brightness limits
      description: The Brightness limit of each chip.
      selector:
        entity:
          multiple: true
          filter: {integration: lp50xx, domain: number}
    night:
      name: Limit at night
      default: 20
      selector:
        number: {min: 1, max: 100, unit_of_measurement: "%"}

variables:
  night: !input night
triggers:
  - trigger: state
    entity_id: sun.sun
    to: [above_horizon, below_horizon]
  - trigger: homeassistant
    event: start
actions:
  - action: number.set_value
    target: {entity_id: !input limits}
    data:
      value: "{{ night if is_state('sun.sun', 'below_horizon') else 100 }}"
