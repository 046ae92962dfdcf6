# Outages of the lifts of New York's subway in 2018 (MTA), with their own register.
# Copy elevators_outage-05-21.csv and elevators_elevator.csv into raw/, and this file to params.yaml.
format: 1
timezone: America/New_York
since: "2018-03-01"
period: "2018-04"
draft_until:
invented: false

reading:
  bad_rows: stop
  tables:
    # The log has no station. Each lift takes its station from this register.
    devices:
      files: elevators_elevator.csv
      columns: {device: mta_id}
      ignore_columns: [location]
      defaults: {type: lift}

failures:
  sources:
    - files: "**/elevators_outage-*.csv"
      columns: {device: elevator, start: out_of_service, end: first_missed, cause: reason}
      ignore_columns: [estimated_return]
      keep:
        reason: [Under Investigation, Repair]
errors:
  sources: []

observation: {}
statistics: {}
assumptions: {}
station_assumptions: {}
targets: {}
flow_graphs: []
report:
  language: en
