"""Works out what was observed: which stations, for how long, with which records and doubts.

In: the validated tables and the settings. Out: a `Survey`, which `fit` and `devices` both read.
Nothing is estimated here. Start at `survey.survey_books`.
"""
