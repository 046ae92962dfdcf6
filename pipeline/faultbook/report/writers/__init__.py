"""Turns the documents of report/document.py into files.

Documents come in, and report.html, the two PDFs and report.xlsx go out. Start with `write_html` in
html.py, `write_pdf` in pdf.py or `write_workbook` in workbook.py.
"""
