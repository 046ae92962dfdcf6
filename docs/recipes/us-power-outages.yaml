# US power disturbances of 2019 (Department of Energy, form OE-417), by NERC region.
# Copy 2019_Annual_Summary.xls into raw/, and this file to params.yaml.
format: 1
# The file's times are local to each event and name no zone, so they are read as written.
timezone: UTC
since: "2019-01-01"
period: "2019Q4"
invented: false

reading:
  # Row 182 is restored in 2018, a year before it began.
  bad_rows: set_aside

failures:
  sources:
    - files: "**/*_Annual_Summary.xls"
      columns: {station: NERC Region, cause: Event Type}
      ignore_columns:
        [Area Affected, Alert Criteria, Demand Loss (MW), Number of Customers Affected]
      date_order: month_first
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
