blueprint:
  name: LP50xx effect by voice
  description: Teaches Assist "set the ring to rainbow", and the same for the other effects.
  domain: automation
  input:
    light:
      name: Light
      selector:
        entity:
          filter: {integration: lp50xx, domain: light}

triggers:
  # The effects are spelled out, so that "set the ring to red" stays with Assist itself.
  - trigger: conversation
    command: >-
      set [the] ring to (blink|breathe|chase|rainbow|comet|scanner|wipe|twinkle|candle|heartbeat|color
      loop|alarm|solid)
actions:
  - variables:
      effect: "{{ trigger.sentence | lower | regex_replace('^.* to |[^a-z ]', '') }}"
  - action: lp50xx.play_effect
    target: {entity_id: !input light}
    data: {effect: "{{ effect }}"}
  - set_conversation_response: "The ring is set to {{ effect }}."
