"""Forms for the figures that a study assumes."""

import streamlit as st

from planner.ui.frame.session import Session
from planner.ui.widgets import controls, text

Fields = dict[str, tuple[str, float]]  # by key: the label, and the step

_PRICES: Fields = {
    "cost_per_km_usd": ("Cable, laid (dollars per km)", 1000),
    "allowance_percent": ("Allowance for slack (%)", 1),
    "hop_delay_ms": ("Delay per landing passed (ms)", 0.1),
}
_OTHERS: Fields = {
    "max_latitude": ("Latitude limit (°)", 1),
    "unrepeatered_km": ("No repeaters up to (km)", 50),
    "repeater_spacing_km": ("Repeater spacing (km)", 10),
}
_RISKS: Fields = {
    "shallow_factor": ("Shallow water costs (×)", 0.1),
    "shallow_depth_m": ("Shallow is under (m)", 100),
    "land_factor": ("Land costs (×)", 0.1),
    "steep_factor": ("Steep seabed costs (×)", 0.5),
    "gentle_degrees": ("Slope starts to cost at (°)", 1),
    "steep_degrees": ("Steep is over (°)", 1),
}


def _field(session: Session, key: str, label: str, step: float) -> None:
    def commit(value: float) -> None:
        session.set(
            **(
                {"risk": {**dict(session.scenario.risk), key: value}}
                if key in _RISKS
                else {key: value}
            )
        )

    value = float(getattr(session.scenario.risk if key in _RISKS else session.scenario, key))
    st.number_input(label, step=float(step), format="%g", **controls.bound(key, value, commit))


def prices(session: Session) -> None:
    for key, field in _PRICES.items():
        _field(session, key, *field)


def everything(session: Session) -> None:
    text.say("These are assumptions, not quotations. Put in your own.", "quiet")
    for fields in (_PRICES, _OTHERS, *[_RISKS] * (session.scenario.routing == "risk")):
        if fields is _RISKS:
            text.say("Cost of a kilometre, against one on deep, level seabed", "strong")
        for column, (key, field) in zip(
            [*st.columns(3), *(st.columns(3) if len(fields) > 3 else ())], fields.items()
        ):
            with column:
                _field(session, key, *field)
