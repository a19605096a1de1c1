"""How delay follows from length, and how figures are written wherever they are shown."""

import math
from typing import Any

FIBRE_MS_PER_KM = 9.8 / 1000  # round trip


def round_trip_ms(length_km: Any, hops: Any, hop_delay_ms: float) -> Any:
    """Return the delay of a path: its fibre, and each landing passed through. Takes numbers or arrays."""
    return FIBRE_MS_PER_KM * length_km + hop_delay_ms * (hops - 1)


def km(length_km: float) -> str:
    """
    >>> km(1491.6), km(12.34), km(0.463)
    ('1,492 km', '12.3 km', '0.46 km')
    """
    size = abs(length_km)
    return f"{length_km:,.{0 if size >= 100 or size == 0 else 1 if size >= 1 else 2}f} km"


def usd(cost_usd: float) -> str:
    """
    >>> usd(35_798_400), usd(1.234e9), usd(48_000), usd(950)
    ('$35.8M', '$1,234.0M', '$48k', '$950')
    """
    if cost_usd >= 999_500:
        return f"${cost_usd / 1e6:,.1f}M"
    return f"${cost_usd / 1e3:,.0f}k" if cost_usd >= 10_000 else f"${cost_usd:,.0f}"


def ms(delay_ms: float) -> str:
    return f"{delay_ms:,.{1 if abs(delay_ms) >= 1 else 2}f} ms"


def duration(seconds: float) -> str:
    """
    >>> duration(0.0004), duration(0.0123), duration(12.34)
    ('under 0.001 s', '0.012 s', '12.3 s')
    """
    return "under 0.001 s" if seconds < 0.001 else f"{seconds:.{3 if seconds < 1 else 1}f} s"


def percent(share: float) -> str:
    """
    >>> percent(0.2), percent(0.012), percent(0.0002)
    ('20%', '1.2%', '0.02%')
    """
    return f"{share:.{0 if share >= 0.1 or share == 0 else 1 if share >= 0.001 else 2}%}"


def percent_at_most(share: float) -> str:
    """Return a share rounded up, so that "at most" stays true.

    >>> percent_at_most(0.01201)
    '1.3%'
    """
    return f"{math.ceil(share * 1000 - 1e-9) / 10:.1f}%"


def exact(value: float) -> str:
    """Return a figure that a user set, with all its digits.

    >>> exact(1100.0), exact(748.8)
    ('1,100', '748.8')
    """
    return f"{value:,.10g}"


def signed(change: float, text: str) -> str:
    """Put the sign of `change` before `text`, which gives its size."""
    return ("+" if change > 0 else "−" if change < 0 else "") + text


def count(number: int, noun: str) -> str:
    """
    >>> count(1, "limit"), count(1200, "limit")
    ('1 limit', '1,200 limits')
    """
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def short(name: str, most: int) -> str:
    """
    >>> short("Civitavecchia", 8)
    'Civitav…'
    """
    return name if len(name) <= most else name[: most - 1].rstrip() + "…"


def listing(names: list[str], most: int = 6) -> str:
    """
    >>> listing(["a", "b", "c"]), listing(["a", "b", "c", "d"], most=2)
    ('a, b and c', 'a, b and 2 more')
    """
    shown = names if len(names) <= most else [*names[:most], f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
