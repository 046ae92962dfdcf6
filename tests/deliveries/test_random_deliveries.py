"""However the stations send their books, each failure counts once if all proposals are accepted.

The truth is kept here, as the stations' own lists of failures. Nothing of it comes from faultbook.
"""

import os
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from random import Random

import pytest

from faultbook.deliveries.review import FileDecision
from faultbook.settings.editing import record_settings
from tests.deliveries.office import Office
from tests.driving import contents

SEEDS = int(os.environ.get("FAULTBOOK_DELIVERY_SEEDS", "6"))
QUARTERS = 4
# Nothing reads the last column until the user says that it holds the end.
HEADER = "station,date,time,device,description,Box 6\n"
WRONG_SIDE = "false clear: signal showed green with the track occupied"


@dataclass
class Failure:
    quarter: int
    start: datetime
    minutes: int
    device: str
    dangerous: bool = False
    mistyped: bool = False  # the book has an impossible month, until the station mends it

    def line(self, station):
        day = self.start.strftime("%d.13.%Y" if self.mistyped else "%d.%m.%Y")
        end = self.start + timedelta(minutes=self.minutes)
        text = WRONG_SIDE if self.dangerous else "no detection"
        return f"{station},{day},{self.start:%H:%M},{self.device},{text},{end:%H:%M}\n"


@dataclass
class Station:
    name: str
    failures: list
    sent_up_to: int = -1
    sent: list = field(default_factory=list)

    def known(self):
        return [one for one in self.failures if one.quarter <= self.sent_up_to]

    def next_file(self, random, quarter):
        """Send all that is new, with as much of the past as the clerk feels like."""
        first = random.choice([0, 0, self.sent_up_to + 1, max(self.sent_up_to, 0)])
        rows = [one for one in self.failures if first <= one.quarter <= quarter]
        old = [one for one in rows if one.quarter <= self.sent_up_to]
        untouched = [one for one in old if not one.mistyped]
        if first == 0 and len(untouched) > 1 and random.random() < 0.25:
            self.name = f"{self.name}ford"
        elif old and random.random() < 0.6:
            mend(random, random.choice(old), old)
        self.sent_up_to = quarter
        if random.random() < 0.3:
            random.shuffle(rows)
        name = random.choice([f"{self.name}.csv", f"{self.name} {quarter}.csv", "book.csv"])
        self.sent.append((name, HEADER + "".join(one.line(self.name) for one in rows)))
        return self.sent[-1]


def mend(random, failure, old):
    """A date is mended only in a quarter that has another row: else it is a new record."""
    if failure.mistyped:
        failure.mistyped = False
    elif random.random() < 0.5:
        failure.minutes += 7
    elif sum(one.quarter == failure.quarter for one in old) > 1:
        days = sorted(one.start for one in old if one.quarter == failure.quarter)
        failure.start += timedelta(days=1 if failure.start == days[0] else -1)


def invent_station(random, name):
    failures = []
    minutes_of_day = random.sample(range(6 * 60, 20 * 60), 4 * QUARTERS)
    for quarter in range(QUARTERS):
        for day in sorted(random.sample(range(2, 88, 4), random.randint(2 * (quarter == 0), 3))):
            start = datetime(2025, 1 + 3 * quarter, 1) + timedelta(day, 60 * minutes_of_day.pop())
            dangerous, mistyped = (random.random() < 0.15 for _ in range(2))
            device = f"points {random.randint(1, 3)}"
            failures.append(
                Failure(quarter, start, random.randint(10, 120), device, dangerous, mistyped)
            )
    failures[0].mistyped = False
    return Station(name, failures)


def truth(stations):
    return sorted(
        (
            s.name,
            f"{f.start:%d.%m.%Y %H:%M}",
            f.minutes,
            "dangerous" if f.dangerous else "protective",
        )
        for s in stations
        for f in s.known()
    )


def answer_what_is_new(office, taken, stations, asked):
    """Correct and class each row once, in the first file that brings it. None is asked again."""
    failures = {(f"{f.start:%H:%M}", f.device, f.minutes): f for s in stations for f in s.known()}
    for file in taken:
        path = office.root / (file.arrival.file or "none")
        lines = path.read_text("utf-8").splitlines()[1:] if path.exists() else []
        for row, line in enumerate(lines, 2):
            _, day, time, device, _, end = line.split(",")
            minutes = (datetime.strptime(end, "%H:%M") - datetime.strptime(time, "%H:%M")).seconds
            failure = failures.get((time, device, minutes // 60))
            if failure and id(failure) not in asked:
                asked.add(id(failure))
                if ".13." in day:
                    new = f"{failure.start:%d.%m.%Y}"
                    office.correct(path.name, row, "amend", column="date", new=new)
                if failure.dangerous:
                    office.correct(path.name, row, "class", new="dangerous")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(SEEDS))
def test_nothing_is_lost_or_counted_twice(tmp_path, seed):
    random, office, asked = Random(seed), Office.open(tmp_path), set()
    stations = [invent_station(random, name) for name in ("Alder", "Birchwood")]
    sent = set()
    for quarter in range(QUARTERS):
        before = truth(stations)
        on_time = [s for s in stations if quarter == 0 or random.random() < 0.8]
        repeated = [random.choice(s.sent) for s in stations if s.sent and random.random() < 0.3]
        files = [station.next_file(random, quarter) for station in on_time] + repeated
        if not files:
            continue
        if quarter == 0:
            taken = office.take(files[0], answers={0: FileDecision(reads_as_proposed=False)})
            source = {"files": f"failures/{files[0][0]}", "columns": {"end_time": "Box 6"}}
            record_settings(office.root, {"failures.sources": [source]})
            taken += office.take(*files[1:])
        else:
            if random.random() < 0.3:
                office.take(*files)
                office.undo()
                assert office.records() == before
            taken = office.take(*files)
        answer_what_is_new(office, taken, stations, asked)
        assert office.records() == truth(stations)
        assert office.questions() == []
        sent |= {file.sent.path.read_bytes() for file in taken if file.arrival.file}
        assert sent <= set(contents(office.root).values())
