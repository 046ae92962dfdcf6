# Incidents on the Belgian network with their delays (Infrabel's open data), by line.
# Copy infrabel-incidents.csv into raw/, and this file to params.yaml.
format: 1
timezone: Europe/Brussels
since: "2019-01-01"
period: "2023"
draft_until:
invented: false

reading:
  bad_rows: stop

failures:
  sources:
    - files: "**/infrabel-incidents.csv"
      # Each header stands three times, for Dutch, French and English. Column 9 is the English one.
      columns:
        station: 6
        start: Incident date
        description: 9
        delay_min: Minutes of delay
        cancelled: Number of cancelled trains
      keep:
        9: [Disturbance with signalling, Disturbance with switch]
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
