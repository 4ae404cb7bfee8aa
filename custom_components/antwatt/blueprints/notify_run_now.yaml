blueprint:
  name: Tell a phone what Antwatt planned
  description: >-
    Sends a notification when a run is planned or its deadline is at risk, with the reason and a button that runs the
    device at once. The notification goes away when the run starts.
  domain: automation
  homeassistant:
    min_version: 2026.3.0
  input:
    devices:
      name: Devices
      description: The Antwatt devices to hear about.
      selector:
        device:
          multiple: true
          filter:
            integration: antwatt
          entity:
            domain: button
    phone:
      name: Phone
      description: A phone with the Home Assistant app.
      selector:
        device:
          filter:
            integration: mobile_app
    button:
      name: Button text
      default: Run now
      selector:
        text:

mode: queued
max: 100

variables:
  devices: !input devices
  phone: !input phone
  notify: "notify.mobile_app_{{ device_attr(phone, 'name') | slugify }}"
  # With the phone in it, only this automation answers the button when several phones are told.
  prefix: "ANTWATT_RUN_NOW_{{ phone }}_"

triggers:
  - trigger: antwatt.planned
    id: tell
    target:
      device_id: !input devices
  - trigger: antwatt.deadline_at_risk
    id: tell
    target:
      device_id: !input devices
  - trigger: antwatt.started
    id: clear
    target:
      device_id: !input devices
  - trigger: event
    id: pressed
    event_type: mobile_app_notification_action

conditions:
  - >-
    {% set action = trigger.event.data.get('action', '') | string if trigger.id == 'pressed' else '' %}
    {{ trigger.id != 'pressed' or (action.startswith(prefix) and action[prefix | length:] in devices) }}

actions:
  - choose:
      - conditions: "{{ trigger.id == 'pressed' }}"
        sequence:
          - action: antwatt.run_now
            data:
              device_id: "{{ [trigger.event.data.action[prefix | length:]] }}"
      - conditions: "{{ trigger.id == 'clear' }}"
        sequence:
          - action: "{{ notify }}"
            data:
              message: clear_notification
              data:
                tag: "antwatt_{{ trigger.device_id }}"
    default:
      - action: "{{ notify }}"
        data:
          title: "{{ trigger.name }}"
          message: "{{ trigger.reason }}"
          data:
            tag: "antwatt_{{ trigger.device_id }}"
            actions:
              - action: "{{ prefix }}{{ trigger.device_id }}"
                title: !input button
