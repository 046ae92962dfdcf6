"""Answers the question: what do the files say?

In come the files of raw/ and the settings. Out come tables of records and of registers, with an
account of every row and the questions that the files leave open.

Start at `logs.reading.read_log`. One file passes through these packages:

    files/     bytes to sheets of text
    tables/    sheets to rows under named fields, corrected and filtered
    records/   rows to records, with cells/ reading each text
    logs/      the records of all files to one log

side_tables/ reads registers and returns in the same way, and corrections/ the corrections.
checking/ and proposals/ serve `faultbook check` and the local page. vocabulary/ holds the words.
"""
