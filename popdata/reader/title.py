"""What the lines around a table say about all of its figures."""

from dataclasses import dataclass

from popdata.reader.labels import parse_label
from popdata.reader.vocabulary import ASIDES, MEASURES, SEXES, plain


@dataclass(frozen=True)
class Title:
    """Each is empty where the lines do not say, or disagree."""

    text: str
    measures: frozenset[str]
    unit: str
    period: str
    sex: str


def read_title(lines: list[str], notes: list[str]) -> Title:
    """`lines` run from the top of the file to the one nearest the figures."""
    about = [line for line in lines if not ASIDES.find(plain(line))]
    labels = [parse_label(line, with_age=False) for line in lines]
    short = [parse_label(note, with_age=False) for note in notes if len(note) < 80]
    units = [label.unit for label in reversed(labels) if label.unit]
    units += [label.unit for label in short if label.unit not in ("", "percent")]
    dated = [parse_label(line, with_age=False) for line in about]
    periods = {label.period for label in dated} - {""}
    periods |= {parse_label(label.rest, with_age=False).period for label in dated} - {""}
    # A line that is only a year heads the table under it.
    own = [label.period for label in dated if label.period and not label.rest]
    sexes = [
        label.sex
        for line, label in zip(lines, labels, strict=True)
        # "Man" is also an island and "men" a conjunction, so they count only on their own.
        if label.sex and (not label.rest or SEXES.find(_long_words(line)))
    ]
    found = {measure for line in lines for measure in MEASURES.find(plain(line))}
    return Title(
        " ".join(lines),
        frozenset(found | {label.measure for label in labels}) - {""},
        min(units, key="persons".__eq__, default=""),
        own[-1] if own else periods.pop() if len(periods) == 1 else "",
        sexes[-1] if sexes else "",
    )


def _long_words(line: str) -> str:
    return " ".join(word for word in plain(line).split() if len(word) > 3 or not word.isascii())
