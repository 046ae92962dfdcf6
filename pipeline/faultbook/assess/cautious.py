"""A window as it would be if a doubt about its records were settled the worse way."""

from msgspec.structs import replace

from faultbook.results.fitted import Process, WindowFit


def confirmed_part(window: WindowFit) -> WindowFit:
    """Drop the time before the first record and after the last, unless a return covers it."""

    def part(process: Process) -> Process:
        hours = process.unconfirmed_h
        if not hours:
            return process
        left_h = process.exposure_h - hours
        if left_h < 1:  # nothing but rounding is left
            return replace(process, lambda_per_h=None)
        return replace(process, up_h=left_h, exposure_h=left_h)

    channel = window.channel and part(window.channel)
    return replace(window, machine=part(window.machine), channel=channel)


def overlaps_apart(window: WindowFit) -> WindowFit:
    """Count each record that begins inside a failure of its own device as a new failure."""

    def apart(process: Process) -> Process:
        if not process.overlapping:
            return process
        count = (process.protective_failures or 0) + process.overlapping
        return replace(process, protective_failures=count)

    channel = window.channel and apart(window.channel)
    machine, operator = apart(window.machine), apart(window.operator)
    return replace(window, machine=machine, operator=operator, channel=channel)
