"""Seals a report as a bundle, checks a bundle, and compares two reports.

A folder of files comes in, and a signed BagIt bag goes out (sealing.py). A received bundle comes
in, and a `Verification` goes out (verifying.py, verification.py). Two reports come in, and a
`Difference` goes out (comparing.py). Start with bundle.py, which names a bundle's parts. Nothing
here runs a stage: workspace/replaying.py does, and compares with agreement.py and pages.py.
"""
