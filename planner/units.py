"""How delay follows from length, and how figures are written wherever they are shown."""

import math
import re
from typing import Any

MAX_FILE_STEM = 60
FIBRE_MS_PER_KM = 9.8 / 1000  # round trip

# Figures that differ by less than these are the same, as far as anything shown can tell.
SAME_USD = 0.5
SAME_KM = 0.005

MILLIONS_FROM_USD = 999_500  # Anything from here would round to $1,000k.
THOUSANDS_FROM_USD = 10_000
_FLOAT_NOISE = 1e-9  # so that 1.1, which is a hair above 1.1 in binary, is not rounded up


def round_trip_ms(length_km: Any, hops: Any, hop_delay_ms: float) -> Any:
    """Return a path's delay: its fibre, and each landing passed. Takes numbers or arrays."""
    return FIBRE_MS_PER_KM * length_km + hop_delay_ms * (hops - 1)


def _km_decimals(length_km: float) -> int:
    size = abs(length_km)
    if size >= 100 or size == 0:
        return 0
    return 1 if size >= 1 else 2


def km(length_km: float) -> str:
    """
    >>> km(1491.6), km(12.34), km(0.463)
    ('1,492 km', '12.3 km', '0.46 km')
    """
    return f"{length_km:,.{_km_decimals(length_km)}f} km"


def km_between(one_km: float, other_km: float) -> str:
    """Return the size of a difference as a reader would get it from the two figures shown.

    >>> km_between(8383.4, 7494.6), km_between(500.3, 500.1)
    ('888 km', '0.20 km')
    """
    decimals = _km_decimals(max(one_km, other_km))
    as_shown = abs(round(one_km, decimals) - round(other_km, decimals))
    if abs(one_km - other_km) < 10**-decimals:  # The figures shown cannot carry it.
        return km(abs(one_km - other_km))
    return f"{as_shown:,.{decimals}f} km"


def usd(cost_usd: float) -> str:
    """
    >>> usd(35_798_400), usd(1.234e9), usd(48_000), usd(950)
    ('$35.8M', '$1,234.0M', '$48k', '$950')
    """
    if cost_usd >= MILLIONS_FROM_USD:
        return f"${cost_usd / 1e6:,.1f}M"
    if cost_usd >= THOUSANDS_FROM_USD:
        return f"${cost_usd / 1e3:,.0f}k"
    return f"${cost_usd:,.0f}"


def usd_between(one_usd: float, other_usd: float) -> str:
    """Return the size of a difference as a reader would get it from the two figures shown.

    >>> usd_between(48_940_000, 43_460_000), usd_between(48_940_000, 48_900_000)
    ('$5.4M', '$40k')
    """
    change_usd = abs(one_usd - other_usd)
    if change_usd < MILLIONS_FROM_USD:
        return usd(change_usd)
    return usd(abs(round(one_usd, -5) - round(other_usd, -5)))


def usd_parts(parts_usd: list[float]) -> list[str]:
    """Return amounts rounded so that they add up to their total as `usd` shows it.

    >>> usd_parts([1_140_000, 1_130_000, 1_130_000])
    ['$1.2M', '$1.1M', '$1.1M']
    """
    total_usd = sum(parts_usd)
    if total_usd < MILLIONS_FROM_USD:
        return [usd(part) for part in parts_usd]
    tenths = apportioned([part / 1e5 for part in parts_usd])
    return [f"${part / 10:,.1f}M" for part in tenths]


def apportioned(parts: list[float]) -> list[int]:
    """Return parts as whole numbers that add up to their rounded total, by largest remainder.

    Wherever plain rounding adds up, it gives just that.

    >>> apportioned([61.7, 258.4]), apportioned([1.4, 1.3, 1.3])
    ([62, 258], [2, 1, 1])
    """
    whole = [math.floor(part) for part in parts]
    by_remainder = sorted(range(len(whole)), key=lambda at: whole[at] - parts[at])
    for at in by_remainder[: round(sum(parts)) - sum(whole)]:
        whole[at] += 1
    return whole


def ms(delay_ms: float) -> str:
    decimals = 1 if abs(delay_ms) >= 1 else 2
    return f"{delay_ms:,.{decimals}f} ms"


def duration(seconds: float) -> str:
    """
    >>> duration(0.0004), duration(0.0123), duration(12.34)
    ('under 0.001 s', '0.012 s', '12.3 s')
    """
    if seconds < 0.001:
        return "under 0.001 s"
    decimals = 3 if seconds < 1 else 1
    return f"{seconds:.{decimals}f} s"


def percent(share: float) -> str:
    """
    >>> percent(0.2), percent(0.012), percent(0.0002)
    ('20%', '1.2%', '0.02%')
    """
    if share >= 0.1 or share == 0:
        return f"{share:.0%}"
    return f"{share:.1%}" if share >= 0.001 else f"{share:.2%}"


def percent_at_most(share: float) -> str:
    """Return a share rounded up, so that "at most" stays true.

    >>> percent_at_most(0.01201)
    '1.3%'
    """
    return f"{math.ceil(share * 1000 - _FLOAT_NOISE) / 10:.1f}%"


def rounded_up(value: float, digits: int) -> float:
    """Return a positive value rounded up to so many significant digits.

    >>> rounded_up(2668.87, 3), rounded_up(1.2301, 3), rounded_up(1.1, 3)
    (2670.0, 1.24, 1.1)
    """
    decimals = digits - 1 - math.floor(math.log10(value))
    steps = math.ceil(value * 10.0**decimals - _FLOAT_NOISE)
    return round(steps / 10.0**decimals, decimals)


def exact(value: float) -> str:
    """Return a figure that a user set, with all its digits.

    >>> exact(1100.0), exact(748.8)
    ('1,100', '748.8')
    """
    return f"{value:,.10g}"


def signed(change: float, text: str) -> str:
    """Put the sign of `change` before `text`, which gives its size."""
    if change > 0:
        return f"+{text}"
    if change < 0:
        return f"−{text}"
    return text


def count(number: int, noun: str) -> str:
    """
    >>> count(1, "limit"), count(1200, "limit")
    ('1 limit', '1,200 limits')
    """
    if number == 1:
        return f"1 {noun}"
    return f"{number:,} {noun}s"


def short(name: str, most: int) -> str:
    """
    >>> short("Civitavecchia", 8)
    'Civitav…'
    """
    return name if len(name) <= most else name[: most - 1].rstrip() + "…"


def file_stem(name: str) -> str:
    """Return a study's name as the start of a file's.

    >>> file_stem("Baltic: option 2")
    'baltic-option-2'
    """
    words = re.sub(r"\W+", "-", name.lower())
    return words[:MAX_FILE_STEM].strip("-") or "landfall"


def listing(names: list[str], most: int = 6) -> str:
    """
    >>> listing(["a", "b", "c"]), listing(["a", "b", "c", "d"], most=2)
    ('a, b and c', 'a, b and 2 more')
    """
    if len(names) > most:
        names = [*names[:most], f"{len(names) - most:,} more"]
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} and {names[-1]}"
