request:
  fields:
    device_id:
      required: true
      selector:
        device:
          integration: antwatt
          entity:
            domain: button
    earliest:
      selector:
        datetime:
    deadline:
      selector:
        datetime:
    run_time:
      selector:
        duration:
          enable_second: false
    energy_kwh:
      selector:
        number:
          min: 0.01
          max: 1000
          step: any
          mode: box
          unit_of_measurement: kWh
    target_level:
      selector:
        number:
          min: 1
          max: 100
          unit_of_measurement: "%"
    additional:
      selector:
        boolean:

cancel:
  fields:
    device_id:
      required: true
      selector:
        device:
          integration: antwatt
          entity:
            domain: button
    deadline:
      selector:
        datetime:

resume:
  fields:
    device_id:
      required: true
      selector:
        device:
          integration: antwatt
          entity:
            domain: button

set_routine:
  fields:
    device_id:
      required: true
      selector:
        device:
          integration: antwatt
          entity:
            domain: button
    days:
      required: true
      selector:
        select:
          multiple: true
          translation_key: weekday
          options: [mon, tue, wed, thu, fri, sat, sun]
    enabled:
      selector:
        boolean:
    earliest:
      selector:
        time:
    deadline:
      selector:
        time:
    run_time:
      selector:
        duration:
          enable_second: false
    energy_kwh:
      selector:
        number:
          min: 0.01
          max: 1000
          step: any
          mode: box
          unit_of_measurement: kWh
    target_level:
      selector:
        number:
          min: 1
          max: 100
          unit_of_measurement: "%"

clear_deadline:
  fields:
    device_id:
      required: true
      selector:
        device:
          integration: antwatt
          entity:
            domain: button

away:
  fields:
    config_entry_id:
      required: true
      selector:
        config_entry:
          integration: antwatt
    start:
      selector:
        datetime:
    end:
      required: true
      selector:
        datetime:

replan:
  fields:
    config_entry_id:
      required: true
      selector:
        config_entry:
          integration: antwatt

get_plan:
  fields:
    config_entry_id:
      required: true
      selector:
        config_entry:
          integration: antwatt

get_history:
  fields:
    config_entry_id:
      required: true
      selector:
        config_entry:
          integration: antwatt
    start:
      required: true
      selector:
        datetime:
    end:
      required: true
      selector:
        datetime:

read_prices:
  fields:
    entity_id:
      required: true
      selector:
        entity:
    tomorrow_entity_id:
      selector:
        entity:
    unit:
      selector:
        select:
          translation_key: price_unit
          options:
            - per_kwh
            - cents_per_kwh
            - per_mwh
    field:
      example: "prices: total"
      selector:
        text:

add_price_event:
  fields:
    config_entry_id:
      required: true
      selector:
        config_entry:
          integration: antwatt
    start:
      selector:
        datetime:
    end:
      required: true
      selector:
        datetime:
    price:
      selector:
        number:
          mode: box
          step: any
    export_price:
      selector:
        number:
          mode: box
          step: any

clear_price_events:
  fields:
    config_entry_id:
      required: true
      selector:
        config_entry:
          integration: antwatt
    start:
      selector:
        datetime:
    end:
      selector:
        datetime:

limit_power:
  fields:
    config_entry_id:
      required: true
      selector:
        config_entry:
          integration: antwatt
    power_kw:
      required: true
      selector:
        number:
          min: 0
          max: 999
          step: any
          mode: box
          unit_of_measurement: kW
    start:
      selector:
        datetime:
    end:
      required: true
      selector:
        datetime:

clear_power_limits:
  fields:
    config_entry_id:
      required: true
      selector:
        config_entry:
          integration: antwatt

reset_peak:
  fields:
    config_entry_id:
      required: true
      selector:
        config_entry:
          integration: antwatt
    power_kw:
      selector:
        number:
          min: 0
          max: 999
          step: any
          mode: box
          unit_of_measurement: kW

run_now:
  fields:
    device_id:
      required: true
      selector:
        device:
          integration: antwatt
          entity:
            domain: button

trade_off:
  fields:
    config_entry_id:
      required: true
      selector:
        config_entry:
          integration: antwatt
