"""A heading's words, and what they say about how its cells are measured."""

import re
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from swarmshop.formats.cells.numbers import UNITS
from swarmshop.formats.tables.headings import words_of

PIECE = "(?:pieces?|pcs?|pces?|parts?|units?|items?|each|ea|stuck|stk|st|adet|szt|pz|pzas?|ks)"
ALL_UNITS = UNITS | {
    words_of(spelling)[0]: unit
    for unit, spellings in {
        "milliseconds": "msec millisecond",
        "seconds": "sekunde secondes secondi segundos seg sn saniye sekundy detik сек 秒 초",
        "minutes": "mn minuti minuto minuty minut minuter dk dak dakika perc menit phút мин минут "
        "минуты 分 分钟 分鐘 분",
        "hours": "heure hora ore uur uren saat godz godzin godziny hod hodiny tim timmar óra jam "
        "giờ ч час часы часов 小时 小時 時間 시간",
        "days": "tag jour jours dia dias giorni gg dagen dagar gün dni дни дней 天 日",
        "weeks": "woche wochen semaines semanas hafta",
    }.items()
    for spelling in spellings.split()
}
# Outside brackets, these are more likely the word for time, a label or a date.
_ONLY_IN_BRACKETS = words_of("時間 시간 日 tag jour dia hora heure óra")
# At the start of a heading these are no units, as in `Min wait` and `Second machine`.
_LEADING = {"min": "minimum", "std": "standard", "second": "other", "sec": "other"}
_REWRITES = {
    r"\b(hour|hr|minute|min|second|sec|day|week)\(s\)": r"\1",
    r"(?<=\w)['\u2019]s\b": "",
    # How the cells are written says nothing about what they mean.
    r"\b(?:[dmyjta]{1,4}[/.-]){2}[dmyjta]{1,4}\b|\byyyymmdd\b": "",
    r"\[?\bh\]?:(?:mm?|min)(?::ss?)?\b": "h",
    r"\b(?:hh:mm(?::ss)?|mm?:ss|min:s(?:ec)?|24 ?h|am/pm)\b": "",
    r"\b(?:y/n|yes/no|0/1|1/0|true/false|[01].based|from [01])\b|\(\d+ ?(?:-|to) ?\d+\)": "",
    r"\be\.g\.[^)\]]*|\bend of day\b|\bmon-(?:fri|sat|sun)\b": "",
    r"\b[pu]ph\b": "pieces per hour",
    r"(?<=\d)[ ,.](?=000\b)": "",
    r"\bper[ _](\d+|hundred|thousand)(?=$|[)\]])": r"per \1 pieces",
    rf"/ ?(?=\d|(?:{PIECE}|{'|'.join(ALL_UNITS)}|lot|job|order|batch|load|cycle|shift)\b)": " per ",
    "%": " percent ",
    "[$€£¥₹]": " cost ",
    "[<≤]": " max ",
}
_POWERS = {"hundred": "100", "thousand": "1000"}


class Measure(NamedTuple):
    bare: tuple[str, ...]  # the words before the first bracket, with `time` for a unit
    aside: tuple[str, ...]  # the same for the rest
    unit: str | None
    is_rate: bool  # the unit comes after `per`, as in `pcs/h`
    pieces: int  # the 100 of `min/100 pcs`


@lru_cache(10_000)
def measure_of(heading: str) -> Measure:
    text = normalize("NFKC", heading[:200])
    # `Job/Order` is two names, and only a time is `per order`.
    has_time = any(word in ALL_UNITS or word == "time" for word in words_of(text))
    for pattern, plain in _REWRITES.items():
        if has_time or plain != " per " or not re.search("(?i)/ ?(lot|job|order|batch)", text):
            text = re.sub(pattern, plain, text, flags=re.IGNORECASE)
    bare = len(words_of(re.split(r"[(\[]", text)[0]))
    words = [_POWERS.get(word, word) for word in words_of(text)]
    words = ["per" if word in ("pro", "je", "par", "por") else word for word in words]
    if bare > 1 and words[1] != "per":
        words[0] = _LEADING.get(words[0], words[0])
    found = {p: ALL_UNITS[word] for p, word in enumerate(words) if _is_unit(words, p, bare)}
    for position in list(found):
        # Beside another unit, `min` is a minimum and `std` is a standard.
        is_rival = len(set(found.values())) > 1 and not _is_beside_per(words, position)
        if is_rival and words[position] in _LEADING:
            words[position] = _LEADING[words[position]]
            del found[position]
    rates = [unit for p, unit in found.items() if p and words[p - 1] == "per"]
    units = set(rates or found.values())
    said = [
        ("time" if len(units) == 1 else "mixed") if p in found else w for p, w in enumerate(words)
    ]
    if len(found) > len(rates) > 0:
        said.append("mixed")  # like `Hours per day` or `m/min`
    pieces = re.search(r"\bper ([1-9]\d{0,6})\b", " ".join(words))
    unit = units.pop() if len(units) == 1 else None
    return Measure(
        tuple(said[:bare]), tuple(said[bare:]), unit, bool(rates), int(pieces[1]) if pieces else 1
    )


def _is_beside_per(words: list[str], position: int) -> bool:
    return "per" in words[max(position - 1, 0) : position + 2]


def _is_unit(words: list[str], position: int, bare: int) -> bool:
    word, is_last = words[position], position == bare - 1
    if word not in ALL_UNITS or position >= bare or _is_beside_per(words, position):
        return word in ALL_UNITS
    if word in _ONLY_IN_BRACKETS or word == "day":  # `Due day` names no unit
        return False
    return is_last or (word in UNITS and len(word) > 1)
