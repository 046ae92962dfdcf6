# Toronto subway delays of 2019 (Toronto Transit Commission), by line. One file feeds both logs.
# Copy ttc-subway-delay-data-2019.xlsx into raw/, and this file to params.yaml.
format: 1
timezone: America/Toronto
since: "2019-01-01"
period: "2019Q4"
invented: false

reading:
  bad_rows: stop

failures:
  sources:
    - files: "**/ttc-subway-delay-data-*.xlsx"
      columns: {station: Route, duration: Min Delay, cause: Code}
      ignore_columns: [Station, Min Gap, Direction, Vehicle]
      keep:
        Code: [PUSI, PUSSW, PUSTC, PUSTS]
      codes:
        cause:
          PUSI: signal failure
          PUSSW: track switch failure
          PUSTC: track circuit problem
          PUSTS: train stop problem
errors:
  sources:
    - files: "**/ttc-subway-delay-data-*.xlsx"
      columns: {station: Route, duration: Min Delay, cause: Code}
      ignore_columns: [Station, Min Gap, Direction, Vehicle]
      keep:
        Code: [TUMVS]
      codes:
        cause:
          TUMVS: signal violation

observation: {}
statistics: {}
assumptions: {}
station_assumptions: {}
targets: {}
flow_graphs: []
report:
  language: en
