"""The local page of `faultbook open`: forms over the same functions and files as the commands.

Requests from the user's browser come in. Screens go out, and changes of params.yaml and raw/.
Start with app.py, which puts the screens of screens/ together behind guards.py. Then follow
screens/home.py: it gets the books from reading.py, the stations from roster.py, and what is open
from open_questions.py. A form is read by fields.py, and saved by editing.py and saving.py. The
work of a delivery is done in faultbook.deliveries. All words come from wording.py and remedies.py.
"""
