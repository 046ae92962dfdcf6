"""Makes blank workbooks for stations to fill in.

In come a language and the stations' names. Out come workbooks that read back with no settings.

Start at `workbooks.template_bytes`.
"""
