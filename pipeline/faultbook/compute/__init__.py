"""Decides where work runs, which random numbers it draws, and what is kept between runs.

A function and its items come in, and their results go out in the same order. Nothing here may
change a result. Start with `fan_out` in fanout.py, which uses cluster.py and store.py. seeds.py
gives the random streams. software.py and releases.py say which code is installed.
"""
