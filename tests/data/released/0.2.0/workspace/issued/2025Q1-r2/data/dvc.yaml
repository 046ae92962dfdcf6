# faultbook's pipeline. `faultbook run` or `dvc repro` runs what is out of date.
# Outputs are remade from raw/ and params.yaml, so DVC keeps no copies of them.
# A stage writes its receipt last, so one that has no receipt failed or is due.
stages:
  fingerprint:
    desc: SHA-256 of the inputs and the code, since DVC trusts a file's size and time
    cmd: faultbook stage fingerprint
    always_changed: true
    deps:
      - raw
    outs:
      - processed/fingerprints/code.json: {cache: false}
      - processed/fingerprints/raw.json: {cache: false}
      - processed/fingerprints/failures.json: {cache: false}
      - processed/fingerprints/errors.json: {cache: false}
      - processed/fingerprints/graphs.json: {cache: false}
      - processed/fingerprints/issued.json: {cache: false}
      - processed/receipts/fingerprint.json: {cache: false}

  ingest_failures:
    desc: Failure books, registers, returns, actions and traffic, as validated tables
    cmd: faultbook stage ingest_failures
    deps:
      - processed/fingerprints/code.json
      - processed/fingerprints/failures.json
    params: [timezone, reading, failures, errors]
    outs:
      - processed/failures: {cache: false}
      - processed/receipts/ingest_failures.json: {cache: false}

  ingest_errors:
    desc: Operator-error logs and the shift table, as validated tables
    cmd: faultbook stage ingest_errors
    deps:
      - processed/fingerprints/code.json
      - processed/fingerprints/errors.json
    params: [timezone, reading, failures, errors]
    outs:
      - processed/errors: {cache: false}
      - processed/receipts/ingest_errors.json: {cache: false}

  devices:
    desc: Devices, restoration, pooled evidence and actions
    cmd: faultbook stage devices
    deps:
      - processed/fingerprints/code.json
      - processed/failures
      - processed/errors
    params: [timezone, since, period, draft_until, reading, observation, statistics, targets]
    outs:
      - processed/devices.json: {cache: false}
      - processed/receipts/devices.json: {cache: false}

  fit:
    desc: Timelines, rates, distributions and trends
    cmd: faultbook stage fit
    deps:
      - processed/fingerprints/code.json
      - processed/failures
      - processed/errors
      - processed/devices.json
    params: [timezone, since, period, draft_until, observation, statistics]
    outs:
      - processed/fitted.json: {cache: false}
      - processed/receipts/fit.json: {cache: false}

  model:
    desc: The safety models, with intervals and verdicts
    cmd: faultbook stage model
    deps:
      - processed/fingerprints/code.json
      - processed/fingerprints/graphs.json
      - processed/fitted.json
    params:
      [statistics, assumptions, station_assumptions, targets, flow_graphs]
    outs:
      - processed/assessed.json: {cache: false}
      - processed/receipts/model.json: {cache: false}

  report:
    desc: results.json, and the HTML, PDFs and workbook made from it
    cmd: faultbook stage report
    deps:
      - processed/fingerprints/code.json
      - processed/fingerprints/raw.json
      - processed/fingerprints/graphs.json
      - processed/fingerprints/issued.json
      - processed/failures
      - processed/errors
      - processed/devices.json
      - processed/assessed.json
    params:
      - params.yaml:
    outs:
      # persist: DVC would delete the last good report before making the next.
      - processed/report: {cache: false, persist: true}
      - processed/receipts/report.json: {cache: false}
    metrics:
      - processed/metrics.json: {cache: false}
