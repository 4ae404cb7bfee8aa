homeassistant:
  name: Antwatt demo
  latitude: -37.75
  longitude: 144.9
  elevation: 40
  time_zone: Australia/Melbourne
  country: AU
  currency: AUD
  unit_system: metric

frontend:
config:
recorder:
history:
logbook:
energy:
automation: !include automations.yaml

logger:
  default: warning
  logs:
    # These complain of missing camera and audio programs, which the demo does not use.
    haffmpeg: critical
    homeassistant.components.camera.img_util: critical
