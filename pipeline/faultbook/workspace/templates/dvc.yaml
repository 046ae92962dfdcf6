# faultbook's pipeline. `faultbook run` or `dvc repro` runs what is out of date.
# Outputs are remade from raw/ and params.yaml, so DVC keeps no copies of them.
stages:
  fingerprint:
    desc: SHA-256 of the inputs and the code, since DVC trusts a file's size and time
    cmd: faultbook stage fingerprint
    always_changed: true
    outs:
      - processed/fingerprints/code.json: {cache: false}
      - processed/fingerprints/raw.json: {cache: false}
      - processed/fingerprints/graphs.json: {cache: false}

  ingest_failures:
    desc: Failure books and the station register, as validated tables
    cmd: faultbook stage ingest_failures
    deps:
      - processed/fingerprints/code.json
      - processed/fingerprints/raw.json
    params: [timezone, reading, failures]
    outs:
      - processed/failures: {cache: false}

  ingest_errors:
    desc: Operator-error logs and the shift table, as validated tables
    cmd: faultbook stage ingest_errors
    deps:
      - processed/fingerprints/code.json
      - processed/fingerprints/raw.json
    params: [timezone, reading, errors]
    outs:
      - processed/errors: {cache: false}

  fit:
    desc: Timelines, rates, laws and trends
    cmd: faultbook stage fit
    deps:
      - processed/fingerprints/code.json
      - processed/failures
      - processed/errors
    params: [timezone, since, period, observation, statistics]
    outs:
      - processed/fitted.json: {cache: false}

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

  report:
    desc: results.json, and the HTML, PDF and workbook made from it
    cmd: faultbook stage report
    deps:
      - processed/fingerprints/code.json
      - processed/fingerprints/raw.json
      - processed/fingerprints/graphs.json
      - processed/failures/accounting.json
      - processed/errors/accounting.json
      - processed/assessed.json
    params:
      - params.yaml:
    outs:
      # persist: DVC would delete the last good report before making the next.
      - processed/report: {cache: false, persist: true}
    metrics:
      - processed/metrics.json: {cache: false}
