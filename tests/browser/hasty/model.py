"""What a study should be after some asks, in plain values and with none of the product's code.

An ask may arrive after an undo, a switch or a removal that the user has not yet seen. Whether they
had seen it depends on timing, so the model keeps every `World` that is allowed: an ask on something
so upset may be dropped, an ask on something gone must be, and every other ask must count.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

BOUNDS = ("max_km", "max_hops", "max_ms", "max_stretch", "after_cut")  # The last is 1 or None.
EVERY_PAIR = "(every pair) – everywhere"
PROTECTION = EVERY_PAIR, (None, None, None, None, 1)


class Design(NamedTuple):
    """What an option holds."""

    price: float
    limits: tuple  # of (pair, bounds), with one bound or None for each of BOUNDS
    fixed: str | None = None  # the site, of the one place that has several


class Study(NamedTuple):
    name: str
    design: Design
    options: tuple = ()  # of (name, Design). The first word of a name is never changed.
    title: str | None = None  # of the report


class Step(NamedTuple):
    study: Study
    opened: int = 0  # differs for each time that a study was opened
    working_on: str | None = None


def study_of(scenario):
    limits = tuple(
        (
            f"{each.a} – {each.b or 'everywhere'}" if each.a else EVERY_PAIR,
            tuple(getattr(each, key) or None for key in BOUNDS),
        )
        for each in scenario.limits
    )
    options = tuple((each.name, study_of(each.scenario).design) for each in scenario.options)
    fixed = next((each.name for each in scenario.landings if each.fixed), None)
    design = Design(scenario.cost_per_km_usd, limits, fixed)
    return Study(scenario.name, design, options, scenario.report.title)


def stem(name):
    return name.split()[0]


def things(study):
    """Return the value of everything that an ask can name."""
    found = {"name": [study.name], "price": [study.design.price]}
    found |= {"title": [study.title], "site": [study.design.fixed]}
    for pair, bounds in study.design.limits:
        found.setdefault(pair, []).append(bounds)
    for name, _ in study.options:
        found.setdefault(stem(name), []).append(name)
    return found


@dataclass(frozen=True)
class World:
    now: Step
    past: tuple = ()
    future: tuple = ()
    # Since the page was last at rest:
    opened_at_rest: int = 0
    others_opened: frozenset = frozenset()
    upset: frozenset = frozenset()
    dropped: bool = False
    passed: frozenset = frozenset()  # every Study that it has been

    def rested(self):
        return World(self.now, self.past, self.future, self.now.opened, passed=self.passed)

    def at(self, step, upsetting):
        before, after = things(self.now.study), things(step.study)
        changed = {thing for thing in before | after if before.get(thing) != after.get(thing)}
        return replace(
            self,
            now=step,
            others_opened=self.others_opened | {step.opened} - {self.opened_at_rest},
            upset=self.upset | changed if upsetting else self.upset,
            passed=self.passed | {step.study},
        )

    def edited(self, upsetting=False, step=None, **changes):
        step = step or self.now
        step = step._replace(study=step.study._replace(**changes))
        world = self.at(step, upsetting)
        if step.study == self.now.study:
            return world
        return replace(world, past=(*self.past, self.now), future=())

    def designed(self, upsetting=False, **changes):
        return self.edited(upsetting, design=self.now.study.design._replace(**changes))


def after(world, ask):
    """Return the worlds that an ask may leave."""
    results = list(EFFECTS[ask["kind"]](world, ask))
    if ask["kind"] in ("undo", "redo", "example"):
        return results
    # A button that is pressed again before it is redrawn acts once, and so may a slider's steps.
    if ask["repeats"] or ask.get("overtaken"):
        return [world, *after(world, ask | {"repeats": False, "overtaken": False})]
    seen = {world.opened_at_rest} if ask["on_study_at_rest"] else world.others_opened
    dropped = replace(world, dropped=True)
    if world.now.opened not in seen or not results:
        return [dropped]
    if len(seen) > 1 or ask.get("thing") in world.upset:
        return [*results, dropped]
    return results


# Each effect yields a world for each thing that the ask may have named.


def undo(world, _):
    if world.past:
        moved = world.at(world.past[-1], upsetting=True)
        world = replace(moved, past=world.past[:-1], future=(*world.future, world.now))
    yield world


def redo(world, _):
    if world.future:
        moved = world.at(world.future[-1], upsetting=True)
        world = replace(moved, past=(*world.past, world.now), future=world.future[:-1])
    yield world


def example(world, ask):
    yield world.edited(upsetting=True, step=Step(ask["study"], opened=ask["number"]))


def name(world, ask):
    yield world.edited(name=ask["value"])


def price(world, ask):
    yield world.designed(price=float(ask["value"]))


def title(world, ask):
    yield world.edited(title=ask["value"])


def fix_site(world, ask):
    yield world.designed(fixed=ask["value"])


def _around(entries, is_named):
    for at, entry in enumerate(entries):
        if is_named(entry[0]):
            yield entries[:at], entry, entries[at + 1 :]


def _limits_named(world, ask):
    return _around(world.now.study.design.limits, lambda pair: pair == ask["thing"])


def _options_named(world, ask):
    return _around(world.now.study.options, lambda name: stem(name) == ask["thing"])


def bound(world, ask):
    for before, (pair, bounds), rest in _limits_named(world, ask):
        values = dict(zip(BOUNDS, bounds)) | {ask["key"]: float(ask["value"]) or None}
        limits = (*before, (pair, tuple(values.values())), *rest)
        yield world.designed(limits=limits) if any(values.values()) else world


def survive(world, ask):
    limits = world.now.study.design.limits
    others = tuple(limit for limit in limits if limit != PROTECTION)
    yield world.designed(limits=(*others, PROTECTION) if ask["value"] else others)


def add_limit(world, ask):
    bounds = tuple(float(typed) if typed else None for typed in ask["values"])
    if any(bounds):
        world = world.designed(limits=(*world.now.study.design.limits, (ask["pair"], bounds)))
    yield world


def remove_limit(world, ask):
    for before, _, rest in _limits_named(world, ask):
        yield world.designed(upsetting=True, limits=before + rest)


def pin(world, ask):
    study = world.now.study
    name = wanted = ask["value"] or f"Option {len(study.options) + 1}"
    number = 1
    while name in dict(study.options):
        number += 1
        name = f"{wanted} ({number})"
    options = (*study.options, (name, study.design))
    yield world.edited(step=world.now._replace(working_on=name), options=options)


def rename_option(world, ask):
    for before, (old, design), rest in _options_named(world, ask):
        step = world.now
        if step.working_on == old:
            step = step._replace(working_on=ask["value"])
        yield world.edited(step=step, options=(*before, (ask["value"], design), *rest))


def unpin(world, ask):
    for before, (name, _), rest in _options_named(world, ask):
        step = world.now
        if step.working_on == name:
            step = step._replace(working_on=None)
        yield world.edited(upsetting=True, step=step, options=before + rest)


def switch(world, ask):
    for _, (name, design), _ in _options_named(world, ask):
        yield world.edited(upsetting=True, step=world.now._replace(working_on=name), design=design)


def update(world, ask):
    for before, (name, _), rest in _options_named(world, ask):
        if name == world.now.working_on:
            yield world.edited(options=(*before, (name, world.now.study.design), *rest))


_ON_STUDY = (
    undo,
    redo,
    example,
    name,
    title,
    price,
    fix_site,
    bound,
    survive,
    add_limit,
    remove_limit,
)
_ON_OPTIONS = (pin, rename_option, unpin, switch, update)
EFFECTS = {effect.__name__: effect for effect in (*_ON_STUDY, *_ON_OPTIONS)}
