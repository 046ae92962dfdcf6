"""One module for each screen. Each has a Flask blueprint, `screen`, whose `show` draws it.

A request comes in, and a page or a redirect goes out. Start at corrections.py, which is typical.
A module's other functions take the screen's forms. Its template has the same name.
To add a screen, list it in app.py, and in navigation.py if it is to have a tab.
"""
