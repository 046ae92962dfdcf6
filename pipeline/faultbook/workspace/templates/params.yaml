# faultbook's settings; docs/settings.md describes each. Keep dates in quotes.
format: 1

# The zone of the times in the logs.
timezone: Europe/Sofia
# The first day that the logs cover, such as "2021-01-01". Empty: the day of the first record.
since:
# The month ("2025-11"), quarter ("2025Q4") or year ("2025") to report on.
# `faultbook run --period` writes it here.
period:
# The last reported day of a draft. `faultbook run --draft` writes it here. Empty: not a draft.
draft_until:
# true labels every page as made from invented data.
invented: false
# Who chose a setting that leaves records out, and why: {since: {author: ..., reason: ...}}.
# Every section takes its own `signed`, for the settings beside it.
signed: {}

reading:
  # stop, or set_aside to go on without bad rows; the report's first page then says so.
  bad_rows: stop
  # Spellings of one station, such as {"Пр-во": Примерово}.
  aliases: {}

# Files in raw/failures/ and raw/errors/ with usual headers need no settings. For others,
# map columns, filter rows and map codes here: see docs/input-formats.md and docs/recipes.md.
failures:
  sources: []
errors:
  sources: []

observation:
  # The first day of the error logs, if it differs from `since`.
  errors_since:
  # A record with no end, begun this close to the period's end, is still under repair.
  open_within_h: 168
  # Per station: since, until, out_of_service, staffed_h_per_day, error_log, voted.
  stations: {}

statistics:
  confidence: 0.9
  significance: 0.05
  bootstrap_samples: 999
  seed: 1

# What logs cannot show. K_h rests on the first four, so replace them with your own.
# Write a number, or {value: 0.999, low: 0.99, high: 0.9999, source: "our safety case, 4.2"}.
# The report marks each one that you leave at the default shown here.
assumptions:
  # failure_safe_share: 0.999             # p: the share of failures that are protective
  # detection_rate_per_h: 0.1             # μ_d: a dangerous failure is found after 10 h
  # error_safe_share: 0.99                # p_q: the share of operator errors that are protective
  # hazard_recovery_rate_per_h: 0.1       # μ_oq: a dangerous error is put right after 10 h
  # protective_error_rate_per_h: 0.00036  # used only without an error log
  # safe_recovery_rate_per_h: 12          # used only without recovery times
  # usual_rest_h: 12
  # shift_h: 12
  # allowed_downtime_h: 0                 # before staff take over in fallback mode

# The same keys for single stations, such as {Примерово: {usual_rest_h: 24}}.
station_assumptions: {}

targets:
  # The tolerable hazard rate per hour, such as 1e-7. Empty: the report gives no verdict.
  thr_per_h:
  # The least equipment availability K_AM, such as 0.99. Empty: no verdict.
  availability:

# Flow graphs in graphs/, such as [{file: graphs/station.yaml}].
flow_graphs: []

report:
  # en or bg.
  language: en
  organisation:
  # Lines to sign on, such as [{role: Safety engineer}].
  signatures: []
