homeassistant:
  name: LP50xx demo
  country: US
  auth_providers:
    - type: trusted_networks
      trusted_networks: [127.0.0.1]
      allow_bypass_login: true

conversation:

# What the indicators show.
timer:
  tea: {name: Tea, icon: "mdi:tea", duration: 12}
input_number:
  grid_power:
    {name: Grid power, icon: "mdi:transmission-tower", unit_of_measurement: W,
     min: -4000, max: 4000, step: 100, initial: 0}
input_boolean:
  door_open: {name: Door open, icon: "mdi:door-open", initial: false}

script:
  paint:
    alias: Paint
    icon: mdi:brush
    mode: restart
    sequence:
      - repeat:
          for_each: "{{ state_attr('light.ring', 'group_entities') }}"
          sequence:
            - action: lp50xx.set_leds
              target: {entity_id: "{{ repeat.item }}"}
              data: {colors: "{{ ['cyan', 'blue', 'magenta', 'black'][(repeat.index - 1) % 4] }}"}
            - delay: 0.08
  preset:
    alias: Preset
    icon: mdi:lifebuoy
    sequence:
      - action: light.turn_on
        target: {entity_id: light.ring}
        data: {effect: Lifebuoy}
  spoken_effect:
    alias: Spoken effect
    icon: mdi:message-processing
    sequence:
      - action: conversation.process
        data:
          language: en
          text: >-
            set the ring to
            {{ 'rainbow' if 'rainbow' in state_attr('light.ring', 'effect_list') else 'chase' }}
  doorbell:
    alias: Doorbell
    icon: mdi:doorbell
    sequence:
      - action: lp50xx.notify
        target: {entity_id: light.ring}
        data: {color: dodgerblue, effect: blink, duration: 4, priority: 60, id: doorbell}
  timer:
    alias: Timer bar
    icon: mdi:progress-clock
    sequence:
      - action: lp50xx.show_progress
        target: {entity_id: light.ring}
        data: {percent: 0, transition: 5, duration: 5, color: springgreen}
  voice:
    alias: Voice
    icon: mdi:microphone
    sequence:
      - action: demo.voice_exchange
