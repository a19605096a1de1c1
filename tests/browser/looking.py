"""What a visitor's browser shows and holds, for tests to check."""

import io
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from PIL import Image

from planner.files.scenarios import unpack

MAX_LOOKS = 60
SAME_COLOUR = 25  # of 255, in each channel


def scenario_of(visit):
    return unpack(parse_qs(urlsplit(visit.settle().page.url).query)["s"][0])


def becomes(visit, wanted):
    """Return the scenario once it is as wanted. A page at rest may have an edit on its way."""
    for _ in range(MAX_LOOKS):
        if wanted(scenario := scenario_of(visit)):
            return scenario
    pytest.fail(f"The scenario stayed {scenario}")


def pixels_of(picture, colour):
    pixels = np.asarray(Image.open(io.BytesIO(picture)).convert("RGB"), int)
    distance = abs(pixels - list(bytes.fromhex(colour[1:]))).max(axis=2)
    return int((distance < SAME_COLOUR).sum())


def downloaded(visit, label):
    with visit.page.expect_download() as download:
        visit.page.get_by_role("button", name=label).first.click()
    return download.value.path().read_bytes()
