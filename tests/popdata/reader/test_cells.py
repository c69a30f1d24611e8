"""Single labels and numbers."""

import math

import pytest

from popdata.reader.labels import age_key, parse_label
from popdata.reader.numbers import decimal_mark, parse_number

AGES = {
    "5-9": "5-9|5 – 9|05-09|5 to 9 years|Y5-9|de 5 a 9 años|5 à 9 ans|5 bis unter 10 Jahre|"
    "5～9歳|５～９歳|5 - 9세|от 5 до 9 лет|age_5_9|5 t/m 9 jaar|YEARS05-09|5-9 (1)|5-9¹|'5-9|"
    "09-May|5-Sep|May-09|05. Sep|9/5/2024|2024-05-09|09.05.2024|45421|5月9日",
    "10-14": "Oct-14|14-Oct|Okt 14|2014-10-01|10/14/2023|01/10/2014|41913",
    "1-4": "4-Jan|01-Apr|2024-01-04 00:00:00",
    "85+": "85+|85 +|85 and over|85 years and older|85 years and older 7|≥85|>=85|Y_GE85|85 plus|"
    "85 Jahre und mehr|85 ans ou plus|85 y más años|85 anos ou mais|85 e oltre|85歳以上|"
    "85세 이상|85 и старше|85 lat i więcej|AGE85PLUS|85-|85-999|85岁及以上",
    "<1": "<1|Under 1 year|under one year|unter 1 Jahr|Y_LT1|Menos de 1 ano|Moins d'un an|"
    "AGELT1|до 1 года|1歳未満",
    "7": "7|7.0|007|7 years|Age 7|7-Jährige|Y7|7歳|7*|7E+00|M7|Resident population ; Male ; 7 ;",
    "total": "Total|All ages|Insgesamt|TOTAL|계|総数|Всего|Todas las edades",
    "unknown": "Not stated|UNK|年齢不詳",
    "": "Median age|Age group 3 6|2020|1.5|6 months|9-5|Table 3|Per 1,000|12-Mar",
}


@pytest.mark.parametrize("key", AGES)
def test_age_labels(key):
    labels = AGES[key].split("|")
    assert {text: age_key(parse_label(text)) for text in labels} == dict.fromkeys(labels, key)


@pytest.mark.parametrize(
    ("text", "period"),
    [
        ("31.12.2019", "2019"),
        ("2019-07-01", "2019"),
        ("2019-07", "2019"),
        ("2017–2019", "2017-2019"),
        ("2017/19", "2017-2019"),
        ("POPESTIMATE2019", "2019"),
        ("YR2019", "2019"),
        ("2019.5", "2019"),
        ("12019", ""),
    ],
)
def test_periods(text, period):
    assert parse_label(text, with_age=False).period == period


@pytest.mark.parametrize("text", ["No.", "Care homes", "Germany", "Management", "Oman"])
def test_words_that_only_resemble_a_sex(text):
    assert parse_label(text).sex == ""


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1,234,567.5", ".", 1234567.5),
        ("1.234.567,5", ",", 1234567.5),
        ("1 234 567", ",", 1234567),
        ("1'234'567", ".", 1234567),
        ("12,34,567", ".", 1234567),
        ("１２３４", ".", 1234),
        ("1234 p", ".", 1234),
        ("0,56%", ",", 0.56),
        ("1.5E-03", ".", 0.0015),
        (".5", ".", 0.5),
        ("−12", ".", -12),
    ],
)
def test_numbers(text, mark, value):
    assert parse_number(text, mark) == value


@pytest.mark.parametrize(
    "text", ["12,34", "1 2", "12 k", "1O0", "inf", "1e999", "1_000", "<5", "²"]
)
def test_what_is_not_a_number(text):
    assert math.isnan(parse_number(text, "."))


@pytest.mark.parametrize(
    ("texts", "mark"),
    [
        (["1.234", "0.123"], "."),
        (["1.234", "12.5"], "."),
        (["1.234", "1.234.567"], ","),
        (["1,234", "12,50"], ","),
        ([f"{n}.234" for n in range(1, 10)] + ["870"], ","),
        (["1.234", "2.345"], None),
    ],
)
def test_decimal_marks(texts, mark):
    assert decimal_mark(texts)[0] == mark
