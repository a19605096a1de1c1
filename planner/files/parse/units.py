"""What a heading or a cell says that a figure measures, and in which unit."""

import functools
import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.files.parse.amounts import number, split_unit
from planner.files.parse.headings import Vocabulary, has, vocabulary, words
from planner.limit_kinds import LIMIT_KINDS, LimitKind


class Scale(NamedTuple):
    name: str
    size: float  # in Landfall's own unit: km, ms or dollars
    words: Vocabulary


@dataclass(frozen=True, eq=False)
class Quantity:
    noun: str
    words: Vocabulary  # Any of these in a heading shows the quantity.
    # The first is Landfall's own. Of two that a text names, the later counts: "nautical miles".
    scales: list[Scale] = field(default_factory=list)
    fillers: Vocabulary = frozenset()  # may follow a figure, and change nothing


KM = Scale("km", 1, vocabulary("km kms kilometre kilometres kilometer kilometers maxkm"))
METRES = Scale("metres", 0.001, vocabulary("m metre metres meter meters mtr"))
FEET = Scale("feet", 0.0003048, vocabulary("ft feet foot"))
MILES = Scale("statute miles", 1.609344, vocabulary("mi mile miles statute sm"))
NAUTICAL_MILES = Scale(
    "nautical miles", 1.852, vocabulary("nm nmi nms nmile nmiles nautical naut seemeilen")
)

MS = Scale("ms", 1, vocabulary("ms msec msecs millis millisecond milliseconds maxms"))
SECONDS = Scale("seconds", 1000, vocabulary("s sec secs second seconds"))
MICROSECONDS = Scale("µs", 1e-3, vocabulary("µs us µsec usec micro microsecond microseconds"))
NANOSECONDS = Scale("ns", 1e-6, vocabulary("ns nsec nanosecond nanoseconds"))

DOLLARS = Scale("dollars", 1, frozenset())
THOUSANDS = Scale("thousands of dollars", 1e3, vocabulary("k thousand thousands kusd usdk tusd"))
MILLIONS = Scale(
    "millions of dollars", 1e6, vocabulary("m mm mn mil mln mio million millions musd mmusd usdm")
)
BILLIONS = Scale("billions of dollars", 1e9, vocabulary("bn bln billion billions busd usdbn"))

_DOLLAR_WORDS = vocabulary("usd us dollar dollars")
_ONE_WAY = re.compile(
    r"\b(?:(?:one|1|each|single|per) ?(?:way|direction)|owd|ow|owl|unidirectional|single trip"
    r"|aller simple|half (?:rtt|rtd|round ?trip)|rt[td] 2$|rt[td] 2 ms)\b"
)
_RATE_FOR_SEVERAL = re.compile(
    r"(?:(?<=per)|(?<=/)) ?([1-9][\d,]{0,8}) ?(?=km|kilom|mi|nm|m\b)", re.I
)
_POWER_OF_TEN = re.compile(r"\b(?:10 ?(?:\^|\*\*)?(?=[³⁶⁹])|10 ?(?:\^|\*\*)|1e\+?0?)([369³⁶⁹])")
_ROUND_TRIP = re.compile(r"\b(?:round ?trip|rtt|rtd|two way|2 way|return|ping)\b")

LENGTH = Quantity(
    "length",
    vocabulary(
        "length lengths len leng distance distances dist longueur länge distancia entfernung"
    )
    | KM.words
    | NAUTICAL_MILES.words
    | vocabulary("mi miles metres meters"),
    [KM, METRES, FEET, MILES, NAUTICAL_MILES],
)
DELAY = Quantity(
    "delay",
    vocabulary("delay delays latency latencies latence latenz rtt rtd owd ping trip roundtrip µs")
    | MS.words,
    [MS, SECONDS, MICROSECONDS, NANOSECONDS],
    vocabulary("one way oneway owd round trip roundtrip rtt rtd"),
)
COST = Quantity(
    "cost",
    vocabulary("cost costs price prices capex usd kusd musd usdm dollars coût prix kosten precio"),
    [DOLLARS, THOUSANDS, MILLIONS, BILLIONS],
    _DOLLAR_WORDS | vocabulary("per km"),
)


def _quantity_of_kind(kind: LimitKind) -> Quantity:
    if known := next((each for each in (LENGTH, DELAY) if each.noun == kind.noun), None):
        return known
    names = vocabulary(kind.noun, kind.label, kind.key.replace("_", ""))
    return Quantity(kind.noun, names, fillers=vocabulary(kind.unit, kind.unit_of_one, "x"))


LIMIT_QUANTITIES = {key: _quantity_of_kind(kind) for key, kind in LIMIT_KINDS.items()}
LINK_QUANTITIES = {"length_km": LENGTH, "cost_usd": COST}
# Length comes last, since the headings of others mention it: "Cost per km".
_QUANTITIES = [COST, *(each for each in LIMIT_QUANTITIES.values() if each is not LENGTH), LENGTH]
_NOT_ALONG_THE_CABLE = vocabulary("depth height width elevation kp")
_NOT_THE_DELAY = vocabulary("jitter")
# These show a cost only where nothing shows another quantity, as "Latency budget" does.
_PERHAPS_COST = vocabulary("budget investment lease")

_CURRENCIES = {
    "euros": "eur euro euros",
    "pounds": "gbp pound pounds sterling",
    "yen or yuan": "jpy yen cny rmb yuan",
    "rupees": "inr rupee rupees lakh lakhs crore crores",
    "another currency": "aud cad nzd sgd hkd twd chf nok sek dkk isk pln czk rub zar ngn kes egp "
    "aed sar qar omr kwd bhd ils brl mxn clp ars krw idr myr thb php vnd xpf xof fjd francs kr",
}
_CURRENCY_OF_WORD = {
    spelling: name
    for name, codes in _CURRENCIES.items()
    for code in codes.split()
    for spelling in (code, f"k{code}", f"m{code}", f"{code}k", f"{code}m")
}
_CURRENCY_OF_SIGN = {"€": "euros", "£": "pounds", "¥": "yen or yuan", "₹": "rupees"}
_OTHER_DOLLAR = re.compile(
    r"\b(?:A|AU|C|CA|NZ|S|SG|HK|NT|R)\$|(?i:australian|canadian|singapore) (?i:dollar)"
)

_PER_WHOLE_LINK = vocabulary("link segment cable route pair section system")
# What may stand in brackets after a heading without being a unit.
_REMARKS = vocabulary(
    "est estimate estimated approx total max maximum min optional required planned actual avg",
    "average mean median route cable sea seabed direct path capex budget gross net",
)


class Unit(NamedTuple):
    """How a figure is written. Whatever is None was not stated."""

    scale: Scale | None = None
    one_way: bool | None = None  # of a delay
    per: Scale | None = None  # of a cost that is a price for each unit of length
    thousands: bool = False  # of a length, as in "000 km"

    @property
    def factor(self) -> float:
        """What turns a figure into km, ms there and back, dollars, or dollars per km."""
        factor = self.scale.size if self.scale else 1
        if self.one_way:
            factor *= 2
        if self.thousands:
            factor *= 1000
        return factor / self.per.size if self.per else factor

    def within(self, wider: "Unit") -> "Unit":
        """Return this unit, completed by what a heading or a title above it says."""
        return Unit(
            scale=self.scale or wider.scale,
            one_way=wider.one_way if self.one_way is None else self.one_way,
            per=self.per or wider.per,
            thousands=self.thousands if self.scale else wider.thousands,
        )

    def label(self, quantity: Quantity) -> str:
        label = (self.scale or quantity.scales[0]).name
        if self.thousands:
            label = f"thousands of {label}"
        if quantity is DELAY:
            label += ", one way" if self.one_way else ", round trip"
        if self.per:
            label += f" per {self.per.name.removesuffix('s')}"
        return label


def usual_units(quantity: Quantity) -> dict[str, Unit]:
    """Return the units that a user may choose among, by their labels."""
    units = [Unit(scale) for scale in quantity.scales]
    if quantity is DELAY:
        units = [Unit(unit.scale, one_way) for unit in units for one_way in (False, True)]
    if quantity is COST:
        units += [Unit(scale, per=KM) for scale in (DOLLARS, THOUSANDS, MILLIONS)]
        units += [Unit(DOLLARS, per=per) for per in (METRES, MILES, NAUTICAL_MILES)]
    return {unit.label(quantity): unit for unit in units}


def quantity_of(heading: str) -> Quantity | None:
    if "$" in heading or foreign_currency(heading):
        return COST
    found = next((quantity for quantity in _QUANTITIES if has(heading, quantity.words)), None)
    if found is None and _ONE_WAY.search(" ".join(words(heading))):
        return DELAY
    if found is LENGTH and has(heading, _NOT_ALONG_THE_CABLE):
        return None
    if found is LENGTH and unit_in(heading, COST).per and _split_at_per(heading)[1]:
        return COST if has(heading, _PERHAPS_COST | vocabulary("rate")) else None  # "dB per km"
    if found is DELAY and has(heading, _NOT_THE_DELAY):
        return None
    if found is None and has(heading, _PERHAPS_COST):
        return COST
    return found


@functools.lru_cache(1024)
def foreign_currency(text: str) -> str:
    """Return the name of a currency other than US dollars that a text mentions, or ""."""
    for sign in text:
        if sign != "$" and unicodedata.category(sign) == "Sc":
            return _CURRENCY_OF_SIGN.get(sign, "another currency")
    if _OTHER_DOLLAR.search(text):
        return "another currency"
    return next((_CURRENCY_OF_WORD[word] for word in words(text) if word in _CURRENCY_OF_WORD), "")


def mentions_dollars(text: str) -> bool:
    return ("$" in text or "usd" in text.casefold()) and not foreign_currency(text)


def _scale_named(named: list[str], scales: list[Scale]) -> Scale | None:
    return next((scale for scale in reversed(scales) if not scale.words.isdisjoint(named)), None)


def _zeros(text: str) -> int:
    """Return 3 for a text with "000" or "x1,000" in it, 6 for "000,000", and otherwise 0."""
    if power := _POWER_OF_TEN.search(text):
        return unicodedata.digit(power[1])
    found = re.search(r"(?<![\d.,])1?((?:[,.' ]?000)+)(?!\d)", text)
    return found[1].count("0") if found else 0


def _split_at_per(text: str) -> tuple[list[str], list[str]]:
    """Return a text's words without those of "per ...", and those that follow "per"."""
    named = list(words(text.replace("/", " per ")))
    at = next((at for at, word in enumerate(named) if word in ("per", "par", "pro", "por")), None)
    if at is None:
        return named, []
    after = named[at + 1 : at + 2]
    if after in (["route"], ["cable"], ["statute"]) and _scale_named(
        named[at + 2 : at + 3], [KM, MILES]
    ):
        after = named[at + 1 : at + 3]
    if re.search(r"/ ?(?:US)?\$", text) or has(" ".join(after), COST.words | THOUSANDS.words):
        return named, []  # "Cost / USD" gives a unit, and no rate.
    return named[:at] + named[at + 1 + len(after) :], after


@functools.lru_cache(1024)
def unit_in(text: str, quantity: Quantity) -> Unit:
    """Return what a text says about the unit of a quantity.

    >>> unit_in("Cost ($000/nm)", COST).label(COST), unit_in("One-way (µs)", DELAY).factor
    ('thousands of dollars per nautical mile', 0.002)
    """
    if quantity is COST:
        return _unit_of_cost(text)
    if quantity is DELAY:
        return _unit_of_delay(text)
    if quantity is LENGTH:
        return _unit_of_length(text)
    return Unit()


def _unit_of_cost(text: str) -> Unit:
    several = _RATE_FOR_SEVERAL.search(text)  # "per 100 km"
    text = _RATE_FOR_SEVERAL.sub(" ", text)
    named, rate = _split_at_per(text)
    by_zeros = {3: THOUSANDS, 6: MILLIONS, 9: BILLIONS}
    scale = _scale_named(named, COST.scales) or by_zeros.get(_zeros(text))
    if re.search(r"(?i)\$ ?b\b", text):
        scale = BILLIONS
    per = _scale_named(rate, LENGTH.scales) or _scale_named(named, [KM, NAUTICAL_MILES])
    if per and several:
        times = int(several[1].replace(",", ""))
        per = per._replace(name=f"{times:,} {per.name}", size=times * per.size)
    return Unit(scale, per=per)


def _unit_of_delay(text: str) -> Unit:
    named = list(words(text))
    one_way = None
    if _ONE_WAY.search(" ".join(named)):
        one_way = True
    elif _ROUND_TRIP.search(" ".join(named)):
        one_way = False
    # "US" and "s" stand in headings for other reasons too, so "ms" outranks them.
    return Unit(_scale_named(named, [MS]) or _scale_named(named, DELAY.scales), one_way)


def _unit_of_length(text: str) -> Unit:
    named = list(words(text))
    scale = _scale_named(named, [KM]) or _scale_named(named, LENGTH.scales)
    if re.search(r"(?i)\bn\.? ?mi?(?:les?)?\b|\bsea miles?", text):
        scale = NAUTICAL_MILES
    in_thousands = _zeros(text) == 3 or has(text, vocabulary("thousand thousands"))
    return Unit(scale, thousands=in_thousands and scale is not None)


def unknown_unit(heading: str, quantity: Quantity) -> str:
    """Return the word of a heading that seems to be a unit and is not a known one, or ""."""
    if quantity is COST:
        _, rate = _split_at_per(heading)
        if rate and not unit_in(heading, COST).per and _PER_WHOLE_LINK.isdisjoint(rate):
            return f"per {' '.join(rate)}"
    if not quantity.scales or unit_in(heading, quantity).scale:
        return ""
    found = re.search(r"[(\[] ?([^\W\d]+)\.? ?[)\]]|\bin ([^\W\d]+)$", heading)
    word = (found[1] or found[2]) if found else ""
    return "" if has(word, _REMARKS | quantity.words | quantity.fillers) else word


@functools.lru_cache(1024)
def is_unit_of(text: str, quantity: Quantity) -> bool:
    """Return whether every word and sign of a text belongs to a unit of the quantity."""
    if quantity is COST and foreign_currency(text) and len(words(text)) <= 3:
        return not re.search("[1-9]", text)
    known = quantity.fillers.union(*(scale.words for scale in quantity.scales))
    signs = "<≤=~≈×().[]-"
    if quantity is COST:
        known |= vocabulary("b 000 000s nm mile")
        signs += "$/'"
    if any(not sign.isalnum() and sign not in f"{signs} " for sign in text):
        return False
    return known.issuperset(words(text))


def is_unit(text: str) -> bool:
    """Return whether a cell holds a unit and no figure."""
    if not re.search(r"[^\W\d]|[$€£×]|000", text):
        return False
    return any(is_unit_of(text, quantity) for quantity in _QUANTITIES)


def is_figure(text: str) -> bool:
    """Return whether a cell holds a number, with or without a known unit."""
    digits, unit = split_unit(text)
    if number(digits, ".") is None and number(digits, ",") is None:
        return False
    # A letter before the digits makes a code, such as S1 or M4.
    is_code = text[0].isalpha() and len(unit) < 3
    return not unit or (not is_code and any(is_unit_of(unit, each) for each in _QUANTITIES))
