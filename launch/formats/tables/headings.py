"""What the headings of a table mean."""

import re
from collections.abc import Mapping, Sequence
from unicodedata import normalize

from swarmshop.formats.cells.numbers import UNITS

# For each role, its spellings from the most to the least telling. Spaces do not count.
Vocabulary = Mapping[str, Sequence[str]]

JOB = (
    "job jobs",
    "workorder wo productionorder manufacturingorder shoporder joborder auftrag trabajo commande",
    "order",
    "lot batch",
    "part product item workpiece project j",
)
MACHINE = (
    "machine machines maschine maquina macchina",
    "resource workcenter workcentre workstation station equipment arbeitsplatz mach mc wc",
    "m",
    "asset",
)
STEP = (
    "step sequence seq position pos operationsequence opseq operationorder oporder steporder "
    "routingstep processstep sequenceorder schritt etape paso",
    "order stage",
)
OPERATION = ("operation op task activity arbeitsgang vorgang", "process")
SHOP: Vocabulary = {
    "job": JOB,
    "machine": MACHINE,
    "duration": (
        "duration durations dur processingtime processingtimes processtime proctime ptime "
        "processingduration operationtime optime operationduration taskduration runtime "
        "machinetime machiningtime dauer bearbeitungszeit duree duracion durata",
        "time times stdtime standardtime plannedtime cycletime "
        "worktime tasktime processing length pt p zeit temps tiempo",
        "minutes mins min hours hrs seconds secs days runhours",
        "runhrs runminutes runmins runmin stdhours stdhrs stdminutes stdmins stdmin "
        "standardhours standardhrs standardminutes plannedhours plannedhrs plannedminutes",
    ),
    "step": STEP,
    "operation": OPERATION,
    "release": (
        "release releasetime releasedate released releasedat releaseat jobrelease earlieststart "
        "earlieststarttime earlieststartdate earliest ready readytime readydate readyat arrival "
        "arrivaltime arrivaldate availablefrom availableat notbefore freigabe",
        "available r",
    ),
}
SCHEDULE: Vocabulary = {
    "job": JOB,
    "machine": MACHINE,
    "operation": (*OPERATION, *STEP),
    "start": ("start starttime startingtime begin starts", "from"),
    "end": ("end endtime finish finishtime completion completiontime ends", "stop to"),
    "duration": SHOP["duration"][:1],
    "format": ("format",),
}
_UNMODELLED = {
    "set-up times": r"\bset ?ups?\b|change ?over|\brust",
    "due dates": r"\bdue|dead ?line|deliver|tardi|\blatest",
    "a choice of machines": r"\balt\b|alternat|eligible|flexib",
    "priorities": r"priorit|\bweight",
    "quantities": r"quantit|\bqty",
    "precedences between jobs": r"predecess|success|preced|depend",
    "transport and waiting times": r"transport|travel|\blag|\bwait",
    "calendars": r"\bshifts?\b|calendar|downtime|maintenance",
    "machine capacities": r"capacit",
    "release times": r"releas|arrival",
}
_NUMBER_WORDS = ("id", "no", "nr", "num", "number", "nummer", "index", "idx", "code")
_KINDS_OF_TIME = ("run", "std", "standard", "planned")  # no heading without their unit
_NAME_WORDS = ("name", "label")
_OF_UNITS = re.compile(r"(.*?)(units?(of(measure|time))?|uo?m|einheit|unite|unidad|unita)")
_TOTALS = {"total", "totals", "subtotal", "sum", "summe", "gesamt", "makespan"}
_REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks", "description", "unnamed"}


def words_of(heading: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", normalize("NFKD", heading[:200]))
    return re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", text).lower())


def columns_of(cells: Sequence[str], vocabulary: Vocabulary) -> dict[str, list[int]]:
    """For each role that the row has, the columns that fit it best. No column has two roles."""
    stems = {column: _stem(cell) for column, cell in enumerate(cells[:1000]) if cell}
    roles: dict[str, list[int]] = {}
    for role, tiers in vocabulary.items():
        for tier in map(str.split, tiers):
            if fits := {column: named for column, (stem, named) in stems.items() if stem in tier}:
                # "Job ID" goes before "Job name", which two jobs may share.
                roles[role] = [c for c, named in fits.items() if named == min(fits.values())]
                stems = {c: stem for c, stem in stems.items() if c not in roles[role]}
                break
    return roles


def unit_in(heading: str) -> str | None:
    return next((UNITS[word] for word in reversed(words_of(heading)) if word in UNITS), None)


def units_for(heading: str) -> str | None:
    """The role whose units a heading like `Time unit` announces. A plain `Unit` gives ""."""
    match = _OF_UNITS.fullmatch("".join(words_of(heading)))
    if match is None:
        return None
    return match[1] and next(iter(columns_of([match[1], f"{match[1]} time"], SHOP)), None)


def unmodelled(text: str) -> str | None:
    """The feature that the text speaks of, if it is one that a reader may have to leave out."""
    words = " ".join(words_of(text))
    return next((name for name, signs in _UNMODELLED.items() if re.search(signs, words)), None)


def is_total(cell: str) -> bool:
    return bool(_TOTALS.intersection(words_of(cell)))


def is_remark(heading: str) -> bool:
    words = words_of(heading)
    return bool(_REMARKS.intersection(words)) or (len(words) > 1 and words[-1] in _NAME_WORDS)


def _stem(heading: str) -> tuple[str, bool]:
    """`Job No.` and `Time (min)` without their tails, and whether the tail said `name`."""
    bare = re.sub(r"[(\[].*", "", normalize("NFKC", heading[:200]), flags=re.DOTALL)
    words = words_of(bare)
    if len(words) > 1 and words[-1] in UNITS and (len(words) > 2 or words[0] not in _KINDS_OF_TIME):
        words = words[:-2] if words[-2] == "in" else words[:-1]
    stem = "".join(words)
    for tail in (*_NUMBER_WORDS, *_NAME_WORDS):
        if stem.endswith(tail) and stem != tail:
            return stem.removesuffix(tail), tail in _NAME_WORDS
    return stem, False
