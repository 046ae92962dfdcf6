# Incidents on the Belgian network with their delays (Infrabel's open data), by place.
# Copy infrabel-incidents.csv into raw/, and this file to params.yaml.
format: 1
timezone: Europe/Brussels
since: "2019-01-01"
period: "2023"
draft_until:
invented: false

reading:
  bad_rows: stop
  vocabulary:
    devices: {points: [switch], signalling: [signalling]}

failures:
  sources:
    - files: "**/infrabel-incidents.csv"
      # The place and the description stand three times: in Dutch, French and English.
      columns: {station: 6, description: 9}
      ignore_columns: [Line, 4, 5, 7, 8]
      # One row has a dash for its place.
      station: (no station)
      keep:
        Incident description: [Disturbance with signalling, Disturbance with switch]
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
