"""A user who never waits for the page. Each move does something to whatever is on the screen.

To add a control: write its move here, say in recorder.js what it asks for, and give that ask an
effect in model.py.
"""

import contextlib
import itertools
import random

from playwright.sync_api import Error

EXAMPLES = ("The paper’s table: 1,100 km, 3 hops", "The paper’s table: 800 km, 2 hops")
REACH_MS = 1000  # A control that cannot be reached in this time has gone, and is left alone.
PAUSES_MS = (0, 0, 0, 100, 200, 400, 700)


class User:
    def __init__(self, page, seed):
        self.page = page
        self.random = random.Random(seed)
        self.numbers = itertools.count(11)  # Nothing is typed twice, so a stray value is known.

    def hurry(self, title, moves):
        for _ in range(moves):
            move = self.random.choice([*ON_EVERY_PAGE, *ON_PAGE[title] * 3])
            with contextlib.suppress(Error):
                move(self)
            # Timed in the page, so that two moves never fall in the same instant there.
            pause = "ms => new Promise((resolve) => setTimeout(resolve, ms))"
            self.page.evaluate(pause, self.random.choice(PAUSES_MS))

    def any_of(self, selector):
        found = self.page.locator(f"{selector} >> visible=true")
        place = self.random.random()
        if not (count := found.count()):
            raise Error("There is none.")
        return found.nth(int(place * count))

    def click(self, name):
        self.click_on(f"[class*=st-key-{name}] button:enabled")

    def click_on(self, selector):
        clicks = self.random.choice((1, 2))
        self.any_of(selector).click(click_count=clicks, delay=10, timeout=REACH_MS)

    def type(self, label, words, keys=("Enter", "Tab")):
        """Type over a field. `words` makes the text from the old one and a new number."""
        key = self.random.choice(keys)
        fields = f'.stTextInput input[aria-label*="{label}"]'
        field = self.any_of(fields).element_handle(timeout=REACH_MS)
        text = words(field.input_value(), next(self.numbers))
        try:
            field.fill(text, timeout=REACH_MS)
        except Error:
            # On a busy machine, time can run out after the text has gone in.
            if field.input_value() != text:
                raise
        self.page.keyboard.press(key)

    @contextlib.contextmanager
    def menu(self, key):
        button = self.page.locator(f".st-key-{key} [data-testid=stPopoverButton] >> visible=true")
        body = self.page.locator("[data-testid=stPopoverBody]")
        try:
            button.click(timeout=REACH_MS)
            body.wait_for(timeout=REACH_MS)
            yield
        finally:
            self.page.keyboard.press("Escape")


def undo(user):
    for _ in range(user.random.choice((1, 1, 2))):
        user.page.keyboard.press("Control+z")


def redo(user):
    user.page.keyboard.press("Control+Shift+z")


def press_undo(user):
    user.click("undo--")


def rename_study(user):
    user.type("Study name", lambda _, number: f"Study {number}")


def open_example(user):
    label = user.random.choice(EXAMPLES)
    if user.random.random() < 0.5:  # It is seldom, since an example has little to edit.
        with user.menu("examples_menu"):
            user.page.get_by_role("button", name=label).dblclick(timeout=REACH_MS)


def use_option_menu(user):
    move = user.random.choice(
        (
            lambda: user.type("Name of a new option", _option_name, keys=["Enter"]),
            lambda: user.type("The option that", _new_name),
            lambda: user.click("switch_"),
            lambda: user.click("update_option--"),
        )
    )
    with user.menu("option_menu"):
        move()


def hold_an_arrow_on_a_slider(user):
    key = user.random.choice(("ArrowLeft", "ArrowRight"))
    presses = user.random.randint(1, 4)
    user.any_of("input[type=range]").focus(timeout=REACH_MS)
    for _ in range(presses):
        user.page.keyboard.press(key, delay=30)


def flip_survive(user):
    user.click_on("[class*=st-key-survive--] label")


def tick_after_a_cut(user):
    user.click_on("[class*=st-key-limits_][class*=_after_cut--] label")


def change_price(user):
    with user.menu("assumed"):
        user.type("Cable, laid", lambda _, number: f"{1000 * number + 1}")


def title_the_report(user):
    with user.menu("share_menu"):
        if not user.page.get_by_role("textbox", name="Title").is_visible():
            user.page.get_by_text("The report’s title").click(timeout=REACH_MS)
        user.type("Title", lambda _, number: f"Report {number}")


def fix_a_site(user):
    user.click("fix_")


def type_bound(user):
    user.type(", limit ", lambda _, number: f"{1000 + number}")


def add_limit(user):
    user.type("(km), new limit", lambda _, number: f"{2000 + number}", keys=["Enter"])


def remove_limit(user):
    user.click("remove_limits")


def pin(user):
    user.type("Name for the study", _option_name, keys=["Tab"])
    user.click("add_option")


def manage_options(user):
    with user.menu("manage_options"):
        for _ in range(2):
            if name := user.random.choice(("unpin_", "restore_", "update_", None)):
                user.click(name)
            else:
                user.type("Name of option", _new_name)


def _option_name(_, number):
    return f"Plan{number}"


def _new_name(old, number):
    return f"{old.split()[0]} v{number}"


ON_EVERY_PAGE = [undo, undo, redo, press_undo, rename_study, open_example, *[use_option_menu] * 2]
ON_PAGE = {
    "Network": [hold_an_arrow_on_a_slider, hold_an_arrow_on_a_slider, flip_survive, change_price],
    "Limits": [type_bound, type_bound, tick_after_a_cut, add_limit, remove_limit],
    "Landings": [fix_a_site, fix_a_site, title_the_report],
    "What-if": [pin, manage_options, manage_options],
}
