.device: &device
  target:
    entity:
      integration: antwatt
      domain: binary_sensor

planned: *device
started: *device
finished: *device
deadline_at_risk: *device
