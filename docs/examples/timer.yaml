blueprint:
  name: LP50xx timer
  description: Empties a ring as a timer runs down.
  domain: automation
  input:
    timer:
      name: Timer
      selector:
        entity:
          filter: {domain: timer}
    light:
      name: Light
      selector:
        entity:
          filter: {integration: lp50xx, domain: light}

mode: restart
variables:
  timer: !input timer
triggers:
  - trigger: state
    entity_id: !input timer
  # A bar outlives a restart, which the timer may or may not have.
  - trigger: homeassistant
    event: start
  - trigger: state
    entity_id: !input light
    from: unavailable
actions:
  - repeat:
      while: "{{ is_state(timer, 'active') }}"
      sequence:
        - variables:
            total: "{{ as_timedelta(state_attr(timer, 'duration')).total_seconds() }}"
            left: "{{ as_timestamp(state_attr(timer, 'finishes_at')) - as_timestamp(now()) }}"
        - action: lp50xx.show_progress
          target: {entity_id: !input light}
          data:
            percent: "{{ [0, 100 * left / total, 100] | median }}"
            color: orange
            duration: 0
            id: timer
        # At most a thousand steps, as Home Assistant ends a loop that runs on and on.
        - delay: "{{ [1, total / 1000] | max }}"
  - action: lp50xx.dismiss
    target: {entity_id: !input light}
    data: {id: timer}
