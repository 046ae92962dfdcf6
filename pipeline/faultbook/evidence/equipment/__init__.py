"""Works out which device each record belongs to, and for how long each device served.

In: the stations as observed, the failure table and the device register. Out: a `DeviceLog`, and
each station's size. Start at `device_log.build_device_log`.
"""
