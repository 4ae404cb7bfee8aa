blueprint:
  name: Follow an Antwatt plan
  description: >-
    Does one thing when a device's planned run begins and another when it ends, for equipment that Antwatt cannot
    switch itself. Turn the device's Automatic switch off, so that only this automation switches it.
  domain: automation
  homeassistant:
    min_version: 2026.3.0
  input:
    planned_on:
      name: Planned on
      description: The Antwatt device's "Planned on" sensor.
      selector:
        entity:
          filter:
            integration: antwatt
            domain: binary_sensor
    switched:
      name: What to switch
      description: Switched on for each run, and off after it.
      default: {}
      selector:
        target:
    start_actions:
      name: When a run begins
      description: Anything else to do.
      default: []
      selector:
        action:
    stop_actions:
      name: When a run ends
      description: Anything else to do.
      default: []
      selector:
        action:

mode: queued

variables:
  planned_on: !input planned_on
  switched: !input switched

triggers:
  - trigger: state
    entity_id: !input planned_on
    to: ["on", "off"]
  - trigger: homeassistant
    event: start

conditions:
  - "{{ has_value(planned_on) }}"

actions:
  # A run may begin or end while Home Assistant restarts, so these are brought into line when the sensor comes back too.
  - if: "{{ switched | length > 0 }}"
    then:
      - action: "homeassistant.turn_{{ states(planned_on) }}"
        target: "{{ switched }}"
  # The other actions may not be safe to repeat.
  - condition: template
    value_template: "{{ trigger.from_state | default(none) is not none and trigger.from_state.state in ['on', 'off'] }}"
  - if: "{{ trigger.to_state.state == 'on' }}"
    then: !input start_actions
    else: !input stop_actions
