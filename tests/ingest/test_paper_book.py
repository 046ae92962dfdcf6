"""The layout of a book that was ruled on paper, in all four languages."""

import pytest

from tests.ingest.reading import (
    BOOK,
    codes,
    corrections,
    faults,
    local,
    minutes,
    questions,
    read,
    warned,
)

TITLE = "Гара Аа, 2025\n"
FOUR = "05.01.2025;08:10;x;05.01.2025;08:15;05.01.2025;09:00;05.01.2025;10:40\n"
HEADER = "№;Дата;Час;Описание;Отстранена в;Причина\n"
FIRST = "1;05.01.2025;08:10;стрелка 3 няма;10:40;счупена\n"
SECOND = "2;06.01.2025;08:10;светофор Ч;09:10;лампа\n"


def times(result):
    return [(local(result, name)[0] or "")[11:] for name in ("start", "notified", "arrived", "end")]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "by_content"),
    [
        ("Дата;Час;Описание;Дата;Час;Дата;Час;Дата;Час", True),
        ("Date;Time;Fault;Date;Time;Date;Time;Date;Time", True),
        ("Found;;Fault;Told;;Came;;Put right;\nDate;Time;;Date;Time;Date;Time;Date;Time", False),
        ("Открита;;Описание;Уведомен;;Явил се;;Отстранена;", False),
        ("Открита;Открита;Описание;Уведомен;Уведомен;Явил се;Явил се;Отстранена;Отстранена", False),
        (
            "Открита: дата;час;Описание;Уведомен: дата;час;Явил се: дата;час;Отстранена: дата;час",
            False,
        ),
        ("Дата;Час;Описание;Вест;;Идване;;В действие;\n;;;дата;час;дата;час;дата;час", True),
        (
            "Місяць і число;Години і хвилини;Опис;Коли повідомлено чергового працівника;;"
            "Коли працівник прибув для усунення;;Коли виявлені несправності усунено;\n;;"
            + ";Місяць і число;Години і хвилини"
            * 3,
            True,
        ),
        (
            "Дата;Время;Описание;Дата вызова;Время;Дата, когда дежурный прибыл;Время;Дата;Время",
            True,
        ),
    ],
)
def test_date_and_time_under_four_headings(tmp_path, header, by_content):
    result = read(tmp_path, f"{TITLE}{header}\n{FOUR}")
    assert times(result) == ["08:10", "08:15", "09:00", "10:40"]
    assert codes(result) == ["columns_by_content"] * by_content


def test_content_orders_what_position_would_not(tmp_path):
    row = "05.01.2025;08:10;05.01.2025;10:40;05.01.2025;08:15;05.01.2025;09:00\n"
    result = read(tmp_path, TITLE + "Дата;Час;" * 3 + "Дата;Час\n" + row)
    assert times(result) == ["08:10", "08:15", "09:00", "10:40"]


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("Дата;Час;Час;Час;Час", "08:15;09:00;10:40", ["08:15", "09:00", "10:40"]),
        (
            "Дата;Час;Уведомен;Дата;Час;Дата;Час",
            "Петров;5.1.25;08:15;5.1.25;10:40",
            ["08:15", "", "10:40"],
        ),
        ("Дата;Час;Час;Час;Отстранена в", "08:15;09:00;10:40", ["08:15", "09:00", "10:40"]),
        ("Дата;Время;Время;Расписка прибывшего;Время", "09:00;ШН;10:40", ["", "09:00", "10:40"]),
    ],
)
def test_fewer_headings(tmp_path, header, row, expected):
    assert times(read(tmp_path, f"{TITLE}{header}\n05.01.2025;08:10;{row}\n"))[1:] == expected


def test_a_time_that_nothing_settles_is_an_open_question(tmp_path):
    result = read(tmp_path, f"{TITLE}Дата;Час;Час;Час\n05.01.2025;08:10;08:15;10:40\n")
    assert (times(result), questions(result)) == (
        ["08:10", "", "", "10:40"],
        [("unread_column", 2, ["Аа"])],
    )


def test_a_forecast_is_no_end(tmp_path):
    text = (
        f"{TITLE}Found;;Expected repair;\nDate;Time;Date;Time\n05.01.2025;08:10;05.01.2025;10:40\n"
    )
    result = read(tmp_path, text)
    assert (minutes(result), len(questions(result))) == ([None], 2)


def test_a_second_moment_before_the_first_is_not_guessed(tmp_path):
    text = f"{TITLE}Дата;Час;Дата;Час\n07.01.2025;10:00;05.01.2025;11:00\n"
    assert faults(tmp_path, text) == [("two_columns", 2)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Дата;Начало;;Край;\n;ч.;мин.;ч.;мин.", "05.01.2025;8;5;10;0"),
        ("Date;Start hour;Start minute;End hour;End minute", "05.01.2025;08;05;10;00"),
        ("Дата;Часы;Минуты;Часы;Минуты", "05.01.2025;8;05;10;00"),
        ("Дата;Початок;;Усунення;\n;год.;хв.;год.;хв.", "05.01.2025;8;05;10;00"),
        ("Date;Found;;Cleared;\n;hh;mm;hh;mm", "05.01.2025;8;05;10;00"),
        ("Дата;Час;;Отстранена в;", "05.01.2025;8;05;10;00"),
        ("Дата;Час;Продължителност;\n;;ч;мин", "05.01.2025;08:05;1;55"),
        ("Ден;Месец;Час;Мин;Ден;Месец;Час;Мин", "5;1;8;5;5;1;10;0"),
        ("Месяц;Число;Время;Время устранения", "январь;5;08:05;10:00"),
        ("Day;Month;Year;Time;Duration (min)", "5;Jan;2025;08:05;115"),
    ],
)
def test_parts_of_a_moment_in_columns_of_their_own(tmp_path, header, row):
    result = read(tmp_path, f"{TITLE}{header}\n{row}\n")
    assert (local(result, "start"), minutes(result)) == (["2025-01-05 08:05"], [115])
    assert set(codes(result)) <= {"columns_by_content"}


def test_hours_and_minutes_keep_their_words_and_their_faults(tmp_path):
    text = f"{TITLE}Дата;Начало;;Край;\n;ч;мин;ч;мин\n" + "".join(
        f"0{day}.01.2025;8;05;{end}\n"
        for day, end in enumerate(["9;10", "неотстранена;", "9;15", "9;20"], 1)
    )
    assert read(tmp_path, text).table["open"].tolist() == [False, True, False, False]
    assert faults(tmp_path, text.replace("9;20", "9;75")) == [("bad_time", 7)]


@pytest.mark.parametrize(
    "header",
    [
        "When did it fail?;When was the technician told?;When did he arrive?;"
        "When was it fixed?;What failed?;Why?",
        "Кога е открита?;В колко часа е уведомен механикът?;Кога дойде?;"
        "Кога бе отстранена?;Каква е повредата?;Защо?",
        "Когда обнаружен?;Когда был извещён механик?;Во сколько прибыл?;"
        "Когда устранён?;Что отказало?;Почему?",
        "Коли виявлено?;Коли повідомлено?;Коли прибув?;Коли було усунено?;Що відмовило?;Чому?",
    ],
)
def test_headers_put_as_questions(tmp_path, header):
    result = read(tmp_path, f"{TITLE}{header}\n05.01.2025 08:10;08:15;09:00;10:40;стрелка 3;лед\n")
    assert (times(result), codes(result)) == (["08:10", "08:15", "09:00", "10:40"], [])
    assert result.table[["device", "cause"]].to_numpy().tolist() == [["стрелка 3", "лед"]]


@pytest.mark.parametrize(
    ("header", "side"),
    [
        ("Is it dangerous?", "dangerous"),
        ("Опасна ли е повредата?", "dangerous"),
        ("Чи небезпечна відмова?", "dangerous"),
        ("Безопасен ли е?", "protective"),
    ],
)
def test_a_question_about_danger_is_read_or_asked(tmp_path, header, side):
    result = read(tmp_path, f"{TITLE}Дата;{header}\n05.01.2025;да\n")
    assert result.table["class"].tolist() == [side]
    assert bool(questions(result)) == (side == "protective")


@pytest.mark.parametrize(
    "units",
    [
        ";дд.мм.гггг;чч:мм;мин",
        "(text);[dd.mm.yyyy];[hh:mm];[min]",
        "текст;ДД.ММ.РРРР;год:хв;хв",
        "-;дата;час;мин.",
    ],
)
def test_a_row_of_units(tmp_path, units):
    page = f"Гара;Дата;Час;Престой\n{units}\n"
    result = read(tmp_path, f"{page}А;05.01.2025;08:10;90\n{page}А;06.01.2025;08:10;30\n")
    assert (minutes(result), codes(result)) == ([90, 30], [])


@pytest.mark.slow
@pytest.mark.parametrize(
    "comment",
    [
        "# Export, version 2, 2025-04-01 10:00",
        "// Fault log",
        "#\n# Повреди\n#",
        "Повреди",
        "% log, 01.04.2025",
    ],
)
def test_lines_above_the_header_hide_no_column(tmp_path, comment):
    result = read(tmp_path, f"{comment}\nStation,Start,Grade\nA,2025-01-05 08:10,low\n")
    assert [(n.code, n.args["columns"]) for n in result.accounting.notices] == [
        ("unread_columns", "Grade")
    ]


def test_a_record_that_is_commented_out_is_named_and_not_counted(tmp_path):
    result = read(
        tmp_path, "Station,Start\nA,2025-01-05 08:10\n# A,2025-01-06 08:10\n# moved, see above\n"
    )
    assert (len(result.table), warned(result, "notes_passed_over")) == (1, [3, 4])


@pytest.mark.slow
@pytest.mark.parametrize(
    "between",
    [
        "{top}",
        "стр. 2\n{top}" + HEADER,
        "- 2 -\n",
        "Книга на гара Аа (продължение);;;;стр. 2\n",
        "Лист 2 из 5\n",
        "(продължение)\n",
        "Page 2 of 3\n\n{top}",
    ],
)
def test_page_titles_in_the_middle(tmp_path, between):
    top = "Поделение Сигнализация;;;;;Образец 7\n"
    top += "Отчет по съоръжения на гара Аа за периода 01.01.2025 - 31.03.2025\n"
    result = read(tmp_path, top + HEADER + FIRST + between.format(top=top) + SECOND)
    assert (result.table["station"].tolist(), codes(result)) == (["Аа", "Аа"], [])


def test_a_repeated_title_may_name_another_station(tmp_path):
    top = "Журнал осмотра путей и стрелочных переводов станции {}\n"
    result = read(tmp_path, top.format("Аа") + HEADER + FIRST + top.format("Бб") + SECOND)
    assert result.table["station"].tolist() == ["Аа", "Бб"]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (";;;контрол;;\n", "счупена"),
        (";;;контрол;;тяга\n", "счупена тяга"),
        (";;;контрол след;;тяга, сменена\n;;;влака;;в 10:30\n", "счупена тяга, сменена в 10:30"),
        (HEADER + ";;;контрол;;тяга\n", "счупена тяга"),
    ],
)
def test_text_that_wraps_joins_its_record(tmp_path, lines, cause):
    result = read(tmp_path, TITLE + HEADER + FIRST + lines + SECOND)
    assert (minutes(result), warned(result, "lines_joined")) == ([150, 60], [3])
    assert result.table["cause"][0] == cause


def test_words_of_danger_are_found_across_a_wrap(tmp_path):
    text = TITLE + HEADER + "1;05.01.2025;08:10;коловоз 3, лъжлива;10:40;\n;;;свободност;;\n"
    assert questions(read(tmp_path, text)) == [("wrong_side_wording", 3, ["Аа"])]


@pytest.mark.parametrize(
    ("above", "line", "station", "code"),
    [
        ("no block towards", "Delta station", "Аа", "lines_joined"),
        ("нет блокировки в сторону", "Ст. Дельта", "Аа", "lines_joined"),
        ("стрелка 3", "ГАРА ДЕЛТА", "ДЕЛТА", "heading_or_text"),
    ],
)
def test_a_station_under_a_description(tmp_path, above, line, station, code):
    result = read(
        tmp_path, f"{TITLE}{HEADER}1;05.01.2025;08:10;{above};10:40;\n;;;{line};;\n{SECOND}"
    )
    assert (result.table["station"][1], codes(result)) == (station, [code])


def test_a_blank_row_does_not_part_a_sentence(tmp_path):
    lines = "1;05.01.2025;08:10;няма блокировка в посока;10:40;\n\n;;;гара Делта;;\n"
    assert set(read(tmp_path, TITLE + HEADER + lines + SECOND).table["station"]) == {"Аа"}


@pytest.mark.slow
def test_the_numbers_of_a_forms_columns_may_have_gaps(tmp_path):
    assert minutes(read(tmp_path, f"{TITLE}{HEADER}1;2;3;5;5а;6\n{FIRST}")) == [150]


def test_a_second_failure_of_the_day_is_no_wrap(tmp_path):
    text = f"{TITLE}Дата;Съоръжение;Причина\n05.01.2025;стрелка 3;лед\n;стрелка 5;сняг\n"
    assert faults(tmp_path, text) == [("no_start", 4)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("title", "station"),
    [
        ("Книга за повредите на гара Септември за март 2025 г.", "Септември"),
        ("Гара Първи Май, януари", "Първи Май"),
        ("Журнал ст. 8 Марта", "8 Марта"),
        ("Станция Октябрьская, октябрь 2025", "Октябрьская"),
        ("Станция Апрелевка", "Апрелевка"),
        ("Станція Травень", "Травень"),
        ("Failure log for March station, 2025", "March"),
        ("Failure log for August Road station", "August Road"),
        ("Failure log for New Example station", "New Example"),
        ("Failure log for August Example station", "Example"),
        ("Гара Своге Март 2025", "Своге"),
    ],
)
def test_stations_named_like_months(tmp_path, title, station):
    assert read(tmp_path, f"{title}\n{HEADER}{FIRST}").table["station"].tolist() == [station]


def test_a_sheet_or_a_file_named_like_a_month(tmp_path):
    rows = [["Дата"], ["05.01.2025"]]
    result = read(tmp_path / "1", {"failures/b.xlsx": {"Своге": rows, "Септември": rows}})
    assert result.table["station"].tolist() == ["Своге", "Септември"]
    result = read(
        tmp_path / "2", {"failures/Септември 2025.csv": HEADER + FIRST}, station_from="file"
    )
    assert result.table["station"].tolist() == ["Септември"]


def ending(end, header="End"):
    return f"Station;Start;{header}\nA;05.01.2025 08:10;{end}\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    "end",
    [
        "10:40 Петров",
        "10.40 ч. (М. Петров)",
        "10:40/Иванов",
        "10:40Петров",
        "10:40 ШН-2",
        "10:40, cleared by itself",
        "cleared by itself at 10:40",
        "около 10:40",
        "~10:40",
        "10:40 після заміни лампи",
        "05.01.2025 г. 10:40 самоустранилась",
        "05.01.2025 10:40 (неделя)",
        "5 Jan 2025 10:40 AM J. Smith",
    ],
)
def test_words_beside_a_time(tmp_path, end):
    assert minutes(read(tmp_path, ending(end))) == [150]


@pytest.mark.parametrize(
    "end",
    [
        "10:40 на следващия ден",
        "10:40 вечера",
        "10:40 next day",
        "10:40 Tuesday",
        "не е отстранена до 10:40",
        "expected 10:40",
        "через 1:30",
        "за 2 часа",
        "10:40 или 11:40",
        "10:40 Петров, 12:00 Иванов",
        "10:40?",
        "05.01.2025 Петров 10",
    ],
)
def test_words_that_may_change_a_time_are_not_passed_over(tmp_path, end):
    assert [row for _, row in faults(tmp_path, ending(end))] == [2]


@pytest.mark.parametrize(
    "end", ["cleared by itself", "самовъзстановила се", "самоустранилась", "самоусунулась"]
)
def test_a_failure_that_cleared_by_itself_has_no_known_end(tmp_path, end):
    result = read(tmp_path, ending(end))
    assert (minutes(result), result.table["open"].tolist()) == ([None], [False])


def test_words_beside_a_duration_and_a_short_date(tmp_path):
    assert minutes(read(tmp_path, ending("около 2 ч 30 мин (Петров)", "Duration"))) == [150]
    assert local(read(tmp_path, ending("08.01.25 Петров")), "end") == ["2025-01-08 00:00"]


def test_words_beside_a_time_are_searched_for_danger(tmp_path):
    assert questions(read(tmp_path, ending("10:40 false clear"))) == [
        ("wrong_side_wording", 2, ["A"])
    ]


@pytest.mark.parametrize(
    ("end", "length"),
    [
        ("noon", 230),
        ("05.01.2025 12 noon", 230),
        ("в полдень", 230),
        ("midnight", 950),
        ("05.01.2025 полунощ", 950),
    ],
)
def test_noon_and_midnight(tmp_path, end, length):
    assert minutes(read(tmp_path, ending(end))) == [length]


@pytest.mark.parametrize(
    "cell", ["веднага", "25:70", "31.02.2025 08:15", "03/04/2025 08:15", "#REF!"]
)
def test_a_bad_optional_cell_never_costs_the_failure(tmp_path, cell):
    result = read(tmp_path, ending(f"10:40;{cell};09:00", "End;Notified;Arrived"))
    assert (times(result), codes(result)) == (["08:10", "", "09:00", "10:40"], ["cell_not_read"])


@pytest.mark.parametrize("header", ["Min Delay;Min Gap", "Min Delay;min", "Min Delay;"])
def test_minutes_beside_a_duration_in_minutes_are_no_part_of_it(tmp_path, header):
    result = read(tmp_path, ending("46;50", header), columns={"duration": "Min Delay"})
    assert (minutes(result), codes(result)) == ([46], ["unread_columns"])


def test_minutes_of_something_else_are_no_part_of_an_hour(tmp_path):
    result = read(tmp_path, "Station;Date;Hour;Min gap\nA;05.01.2025;8;50\n")
    assert (local(result, "start"), codes(result)) == (["2025-01-05 08:00"], ["unread_columns"])


def test_a_report_is_the_start_only_where_nothing_else_is(tmp_path):
    text = "Station;{}Date reported;Time reported\nA;{}05.01.2025;08:15\n"
    assert times(read(tmp_path, text.format("", "")))[:2] == ["08:15", ""]
    assert times(read(tmp_path, text.format("Occurred;", "05.01.2025 08:10;")))[:2] == [
        "08:10",
        "08:15",
    ]


@pytest.mark.parametrize(("time", "asked"), [("10:40", False), ("08:15", True)])
def test_beside_a_duration_a_second_moment_is_the_end_only_if_they_agree(tmp_path, time, asked):
    result = read(tmp_path, f"{TITLE}Дата;Час;Час;Престой, мин\n05.01.2025;08:10;{time};150\n")
    assert (minutes(result), bool(questions(result))) == ([150], asked)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Fix", "new fuse"), ("Found", "water"), ("Found", "04.01.2025"), ("Was it repaired?", "yes")],
)
def test_a_loose_word_does_not_displace_a_firm_header(tmp_path, header, cell):
    result = read(tmp_path, f"Station;Date;Time;End;{header}\nA;05.01.2025;08:10;10:40;{cell}\n")
    assert (minutes(result), codes(result)) == ([150], ["unread_columns"])


@pytest.mark.parametrize(
    "header", [";;;Престой\nГара;Дата;Час;мин", "Гара;;;\n;Дата;Час;Престой, мин"]
)
def test_a_lone_cell_may_be_the_upper_line_of_a_header(tmp_path, header):
    result = read(tmp_path, f"{header}\nА;05.01.2025;08:10;90\n")
    assert (minutes(result), codes(result)) == ([90], [])


def test_a_line_that_a_correction_excludes_is_no_wrap(tmp_path):
    files = corrections((4, "", "exclude", "Причина", "тяга", ""))
    files[BOOK] = TITLE + HEADER + FIRST + ";;;контрол;;тяга\n"
    result = read(tmp_path, files)
    assert (result.table["cause"].tolist(), result.accounting.files[0].excluded) == (["счупена"], 1)


def test_questions_in_unknown_words_are_placed_only_if_they_fill_the_form(tmp_path):
    header = "Start;When did you ring?;When was he there?;When was all well?"
    result = read(tmp_path, f"{TITLE}{header}\n05.01.2025 08:10;08:15;09:00;10:40\n")
    assert (times(result), codes(result)) == (
        ["08:10", "08:15", "09:00", "10:40"],
        ["columns_by_content"],
    )
    result = read(tmp_path, f"{TITLE}Start;When did you ring?\n05.01.2025 08:10;08:15\n")
    assert (minutes(result), len(questions(result))) == ([None], 1)
