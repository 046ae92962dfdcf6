"""What the user is told: warnings, questions and problems, in the user's language.

A code and its values come in, and words go out. Start with kinds.py, which says what each kind
weighs. notices.py and problems.py make them, from the texts that catalogue.py reads in locales/.
"""
