homeassistant:
  name: LP50xx demo
  country: US
  auth_providers:
    - type: trusted_networks
      trusted_networks: [127.0.0.1]
      allow_bypass_login: true

conversation:

script:
  doorbell:
    alias: Doorbell
    icon: mdi:doorbell
    sequence:
      - action: lp50xx.notify
        target: {entity_id: light.ring}
        data: {color: dodgerblue, effect: blink, duration: 4, priority: 60, id: doorbell}
  timer:
    alias: Timer
    icon: mdi:timer-outline
    mode: restart
    sequence:
      - repeat:
          count: 100
          sequence:
            - action: lp50xx.show_progress
              target: {entity_id: light.ring}
              data: {percent: "{{ 101 - repeat.index }}", color: orange, duration: 1, id: timer}
            - delay: 0.1
      - action: lp50xx.notify
        target: {entity_id: light.ring}
        data: {color: orange, effect: heartbeat, duration: 2.4, id: timer}
  voice:
    alias: Voice
    icon: mdi:microphone
    sequence:
      - action: demo.voice_exchange
