# Dutch train disruptions of 2023 (Rijden de Treinen, CC BY 4.0): the signalling ones, by line.
# Copy disruptions-2023.csv into raw/, and this file to params.yaml.
format: 1
timezone: Europe/Amsterdam
since: "2023-01-01"
period: "2023Q3"
invented: false

reading:
  bad_rows: stop

failures:
  sources:
    - files: "**/disruptions-*.csv"
      columns: {station: ns_lines, start: start_time, end: end_time, cause: cause_en}
      ignore_columns:
        [rdt_id, rdt_lines, rdt_lines_id, rdt_station_names, rdt_station_codes, cause_nl,
         statistical_cause_nl, statistical_cause_en, cause_group]
      keep:
        cause_en:
          - points failure
          - signal failure
          - level crossing failure
          - signalling and points failure
          - large signalling and points failure
          - signal and level crossing failure
          - defective point
          - damaged level crossing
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
