"""The sections of the short report, which gets signed.

In: `Results`. Out: one `Section` from each module. Start at `first_page.first_page`.
"""
