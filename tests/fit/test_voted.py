from tests.fit.books import at_hours, codes, fitted, record

DANGEROUS = {"class": "dangerous"}


def voted(rows, devices=("Channel",), units=2):
    declared = {"name": "computer", "devices": list(devices), "units": units}
    return fitted(rows, stations={"A": {"voted": declared}})


def test_one_channel_is_masked():
    rows = at_hours([10, 11], 2, device="channel 1") + at_hours([50], 4, device="points")
    result = voted(rows + at_hours([13], 1, device="channel 2", **DANGEROUS))
    machine, channel = result.stations[0].history.machine, result.stations[0].voted.channel
    assert (machine.records, machine.outages, machine.dangerous, machine.down_h) == (1, 1, 0, 4)
    assert (channel.records, channel.outages, channel.dangerous, channel.down_h) == (3, 2, 1, 4)
    assert channel.lambda_per_h.value == 2 / (6 * 2160 - 4)
    assert result.dangerous_events[0].masked
    assert result.placements[0].in_history == 4


def test_two_channels_down_together_stop_the_station():
    rows = at_hours([10], 10, device="channel 1", **DANGEROUS)
    rows += at_hours([12], 1, device="channel 2") + at_hours([18], 5, device="channel 3")
    result = voted(rows)
    (station,) = result.stations
    machine = station.history.machine
    assert (machine.records, machine.outages, machine.ended, machine.down_h) == (3, 2, 2, 3)
    assert (machine.dangerous, result.dangerous_events[0].masked) == (1, False)
    assert (station.voted.unmasked, station.voted.channel.down_h) == (2, 16)
    assert codes(result) == ["channels_down_together"]


def test_a_second_channel_with_no_length_or_no_end():
    rows = [record("2025-03-01 00:00", device="channel 1", open=True)]
    rows += [record("2025-03-02 00:00", "2025-03-02 00:00", device="channel 2")]
    rows += [record("2025-03-03 00:00", device="channel 2")]
    rows += [record("2025-03-31 20:00", device="channel 3")]
    found = voted(rows).stations[0].history.machine
    assert (found.outages, found.ended, found.unknown_length, found.censored) == (3, 1, 1, 1)
    assert found.down_h == 4


def test_a_pattern_that_matches_nothing():
    result = voted(at_hours([5], device="channel 1"), devices=["chanel"])
    channel = result.stations[0].voted.channel
    assert (channel.lambda_per_h.value, channel.mu_per_h.basis) == (0, "pooled")
    assert codes(result) == ["voted_pattern_unused"]
