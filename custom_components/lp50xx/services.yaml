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
    transition: &transition
      selector:
        number:
          min: 0
          max: 6553
          step: 0.1
          unit_of_measurement: s
          mode: box
    other_ways:
      collapsed: true
      fields:
        brightness_pct: &brightness_pct
          selector:
            number:
              min: 0
              max: 100
              unit_of_measurement: "%"

adjust:
  target: *lights
  fields:
    color: &color
      example: orange
      selector:
        color_rgb:
    brightness: *brightness
    transition: *transition
    other_ways: &other_ways
      collapsed: true
      fields:
        rgb_color:
          example: "[255, 100, 0]"
          selector:
            color_rgb:
        rgbw_color:
          example: "[255, 100, 0, 50]"
          selector:
            object:
        rgbww_color:
          example: "[255, 100, 0, 50, 70]"
          selector:
            object:
        color_name:
          example: orange
          selector:
            text:
        hs_color:
          example: "[30, 100]"
          selector:
            object:
        color_temp_kelvin:
          selector:
            color_temp:
              unit: kelvin
              min: 1800
              max: 6600
        brightness_pct: *brightness_pct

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
            - gradient
    color: *color
    second_color: *color
    palette:
      example: red, orange, blue
      selector:
        select:
          translation_key: palette
          mode: dropdown
          custom_value: true
          options:
            - none
            - aurora
            - candy
            - embers
            - forest
            - holiday
            - ice
            - lava
            - ocean
            - party
            - sunset
    brightness: *brightness
    speed:
      selector:
        number:
          min: 0.1
          max: 10
          step: 0.1
          mode: box
    reverse:
      selector:
        boolean:
    other_ways: *other_ways

next_effect:
  target: *lights
  fields:
    among:
      default: all
      selector:
        select:
          translation_key: among
          options:
            - all
            - effects
            - presets
    previous:
      selector:
        boolean:
    transition: *transition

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
    other_ways: *other_ways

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
    transition: *transition
    duration: *duration
    priority: *priority
    id: *id
    other_ways: *other_ways

dismiss:
  target: *lights
  fields:
    id: *id

save_preset: &preset
  target: *lights
  fields:
    name:
      required: true
      example: Movie night
      selector:
        text:

delete_preset: *preset

export_presets:
  target: *lights

import_presets:
  target: *lights
  fields:
    presets:
      required: true
      example: '[{"name": "Flag", "leds": ["red", "black", "blue"]}]'
      selector:
        object:

test_leds:
  target: *lights
