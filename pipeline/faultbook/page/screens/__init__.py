"""One module for each screen. Each has a Flask blueprint, `screen`, whose `show` draws it.

Its other functions take the screen's forms. Its template has the same name, under templates/.
To add a screen, list it in app.py, and in navigation.py if it is to have a tab.
"""
