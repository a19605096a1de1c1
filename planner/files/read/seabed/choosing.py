"""Choose what to read of a grid file: which layer, which tiles, and where on Earth it lies."""

from dataclasses import replace

import numpy as np

from planner.errors import InputError, quoted
from planner.files.parse import projections
from planner.files.parse.grids import mosaic
from planner.files.parse.grids.raster import Raster, height_rank
from planner.files.parse.questions import Dialogue
from planner.files.read.seabed import agreement, loading, meaning
from planner.units import listing

_SAMPLED_ROWS = 24  # Each is a read of its own, and may unpack a whole row of a file's blocks.
_MAX_LAYERS_TRIED = 8


def choose_raster(files: dict[str, list[Raster]], dialogue: Dialogue) -> Raster:
    """Return the one raster to load. Its `crs` is None only if it is in plain degrees."""
    grids = {name: _heights_layer(layers, dialogue) for name, layers in files.items()}
    if len(grids) == 1:
        return next(iter(grids.values()))
    if whole := mosaic.joined(list(grids.values())):
        dialogue.note(f"Joined {len(grids)} tiles.")
        return whole
    labelled = {quoted(name, 150)[1:-1]: grid for name, grid in grids.items()}
    answer = dialogue.ask(
        "grid",
        f"The archive holds {len(grids)} grids that are not tiles of one: "
        f"{listing(list(labelled), 3)}.",
        "Unpack it, and choose the one with the heights.",
        "Which should be read?",
        *labelled,
    )
    return labelled[answer]


def _heights_layer(layers: list[Raster], dialogue: Dialogue) -> Raster:
    """Return the layer named as heights, or else the only one that looks like this seabed."""
    ranks = [height_rank(layer.name, layer.description) for layer in layers]
    likely = [_located(layer, dialogue) for layer, rank in zip(layers, ranks) if rank == max(ranks)]
    if 1 < len(likely) <= _MAX_LAYERS_TRIED:
        confirmed = [layer for layer in likely if _sample(layer).is_seabed]
        if len(confirmed) == 1:
            likely = confirmed
        elif likely[0].name == "Band 1 of 2":  # By custom, the second is the first's uncertainty.
            likely = likely[:1]
    labelled = {quoted(layer.name): layer for layer in likely}
    if len(labelled) < len(likely):
        labelled = {f"{at}: {quoted(layer.name)}": layer for at, layer in enumerate(likely, 1)}
    label = next(iter(labelled))
    if len(labelled) > 1:
        label = dialogue.ask(
            "layer",
            f"The file holds several grids: {listing(list(labelled))}.",
            "Export the heights alone, or name them “elevation”.",
            "Which holds the heights or depths?",
            *labelled,
        )
    if len(layers) > 1:
        dialogue.note(f"Of the file's {len(layers)} layers, {label} was read.")
    return labelled[label]


def _located(raster: Raster, dialogue: Dialogue) -> Raster:
    if raster.swapped and not raster.crs:
        raster = _longitude_first(raster, raster.swapped, dialogue)
    crs = raster.crs
    if crs and crs.is_projected:
        if projections.should_convert(crs, raster.x, raster.y, dialogue):
            return raster
        return replace(raster, crs=None)
    if raster.could_be_degrees:
        return raster
    cause = "The seabed grid looks projected, not in degrees, and does not say how."
    crs = projections.ask_crs(cause, dialogue)
    if not crs.is_projected:
        raise InputError(
            f"{quoted(crs.name)} is in degrees, and the grid is not. Give its projection's code."
        )
    return replace(raster, crs=crs)


def _longitude_first(as_given: Raster, swapped: Raster, dialogue: Dialogue) -> Raster:
    """Settle the order of two unnamed columns. Longitude comes first unless the Earth says not."""
    if not swapped.could_be_degrees:
        return as_given
    if not as_given.could_be_degrees:
        dialogue.note("The second column runs past 90°, so it was read as longitude.")
        return swapped
    if _sample(as_given).is_seabed or not _sample(swapped).is_seabed:
        return as_given
    answer = dialogue.ask(
        "order",
        "The grid matches the built-in seabed only if its first column is latitude.",
        "Put longitude first, or add the header lat, lon, z.",
        "Which comes first?",
        "Latitude",
        "Longitude",
    )
    return swapped if answer == "Latitude" else as_given


def _sample(raster: Raster) -> agreement.Sample:
    rows = agreement.spread(len(raster.y), _SAMPLED_ROWS)
    columns = agreement.spread(len(raster.x))
    whole_row = slice(0, len(raster.x))
    values = np.vstack([raster.read(slice(row, row + 1), whole_row)[:, columns] for row in rows])
    loading.blank_out_markers(values, meaning.largest_value(raster))
    x, y = np.meshgrid(raster.x[columns], raster.y[rows])
    if raster.crs and raster.crs.is_projected:
        x, y = projections.to_degrees(raster.crs, x, y)
    return agreement.sample_of(x, y, values)
