"""The words that the reader knows, as data, and how a text is looked up in them.

In comes the text of a header or a cell. Out comes its meaning, such as "end" or "dangerous".

Start at `lexicon.py`. To teach the reader a word, add it to one of the .toml files.
"""
