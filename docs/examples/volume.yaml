blueprint:
  name: LP50xx volume
  description: Shows a media player's volume for two seconds whenever it changes.
  domain: automation
  input:
    player:
      name: Media player
      selector:
        entity:
          filter: {domain: media_player}
    light:
      name: Light
      selector:
        entity:
          filter: {integration: lp50xx, domain: light}

mode: restart
triggers:
  - trigger: state
    entity_id: !input player
    attribute: volume_level
conditions: "{{ trigger.to_state.attributes.get('volume_level') is number }}"
actions:
  - action: lp50xx.show_progress
    target: {entity_id: !input light}
    data:
      percent: "{{ 100 * trigger.to_state.attributes.volume_level }}"
      duration: 2
      priority: 10
      id: volume
