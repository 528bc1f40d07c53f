set_leds:
  target: &lights
    entity:
      integration: lp50xx
      domain: light
  fields:
    colors:
      required: true
      example: '[red, "#00ff00", [0, 0, 255]]'
      selector:
        text:
          multiple: true
    brightness: &brightness
      example: 255
      selector:
        number:
          min: 0
          max: 255
    transition:
      selector:
        number:
          min: 0
          max: 6553
          step: 0.1
          unit_of_measurement: s
          mode: box

play_effect:
  target: *lights
  fields:
    effect:
      required: true
      example: comet
      selector: &effects
        select:
          translation_key: effect
          mode: dropdown
          custom_value: true
          options:
            - "off"
            - blink
            - breathe
            - chase
            - rainbow
            - comet
            - scanner
            - wipe
            - twinkle
            - candle
            - heartbeat
            - color_loop
            - alarm
    color: &color
      example: orange
      selector:
        color_rgb:
    second_color: *color
    brightness: *brightness
    speed:
      selector:
        number:
          min: 0.1
          max: 10
          step: 0.1
    reverse:
      selector:
        boolean:

notify:
  target: *lights
  fields:
    color: *color
    brightness: *brightness
    effect:
      example: blink
      selector: *effects
    duration: &duration
      default: 10
      selector:
        number:
          min: 0
          max: 86400
          step: 0.1
          unit_of_measurement: s
          mode: box
    priority: &priority
      default: 0
      selector:
        number:
          min: -1000
          max: 1000
          mode: box
    id: &id
      example: doorbell
      selector:
        text:

show_progress:
  target: *lights
  fields:
    percent:
      required: true
      example: 40
      selector:
        number:
          min: 0
          max: 100
          unit_of_measurement: "%"
    color: *color
    brightness: *brightness
    duration: *duration
    priority: *priority
    id: *id

dismiss:
  target: *lights
  fields:
    id: *id

test_leds:
  target: *lights
