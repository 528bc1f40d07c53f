blueprint:
  name: LP50xx doorbell
  description: Blinks a ring when the doorbell rings, then gives it back as it was.
  domain: automation
  input:
    doorbell:
      name: Doorbell
      description: An event entity, or a binary sensor that turns on.
      selector:
        entity:
          filter: {domain: [event, binary_sensor]}
    light:
      name: Light
      selector:
        entity:
          filter: {integration: lp50xx, domain: light}
    color:
      name: Color
      default: [0, 128, 255]
      selector:
        color_rgb:

triggers:
  - trigger: state
    entity_id: !input doorbell
    not_from: [unavailable]
    not_to: [unavailable, unknown, "off"]
actions:
  - action: lp50xx.notify
    target: {entity_id: !input light}
    data: {color: !input color, effect: blink, duration: 6, priority: 60, id: doorbell}
