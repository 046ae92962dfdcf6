"""Takes the files that stations send into a workspace, with nothing lost or counted twice.

Files come in, with the user's answers. Out come a proposal for each file and, once the user
accepts, a changed raw/ and params.yaml. No received file is altered. One that is superseded moves
to replaced/, beside a journal from which the step can be undone.

Start with review.py. It reads each file (layouts.py, books.py), pairs its rows with those that are
there (matching.py), and files it (filing.py, corrections.py) in a trial copy of the workspace
(trial.py). undoing.py goes back. stations.py asks about new, renamed and misspelt stations.
"""
