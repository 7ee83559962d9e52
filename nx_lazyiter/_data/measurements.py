"""The tables of a whole study: checked, and put in the form that its model takes."""

from collections.abc import Iterator
from typing import Any, get_args

import numpy as np

from .._boundary.arguments import check_option
from .._boundary.messages import show
from .._boundary.names import Names
from .._kernels.weighing.dataset import Dataset, Model
from .assumptions import doubts_of_dependence, doubts_of_skew, doubts_of_zero_rows
from .columns import is_constant, show_flagged
from .continuous import standardised
from .covariates import with_covariates
from .discrete import (
    BINNING,
    coded,
    doubts_of_new_levels,
    doubts_of_spelling,
    doubts_of_words,
    has_text,
    some_text,
)
from .missing import is_nines, numeric_code
from .tables import Table


def dataset_of(
    names: Names, tables: list[Table], model: Model | None
) -> tuple[Dataset, list[str]]:
    """Return a dataset that holds copies of the tables, and any doubts about them."""
    if model is not None:
        check_option("model", model, get_args(Model))
    floats = np.vstack([table.floats for table in tables])
    if len(floats) > 1:
        _refuse_constants(names, tables, is_constant(floats))
    if model is None:
        model = _model_of(names, tables, floats)

    if model == "gaussian":
        _refuse_text(names, tables)
        rows, units = standardised(names, tables)
        doubts = list(_doubts_of_codes(names, tables, floats, model))
        if not doubts:  # a code would itself make its column look skewed
            doubts += doubts_of_skew(names, tables)
        doubts += doubts_of_zero_rows(floats)
    else:
        rows, levels = coded(names, tables)
        units = np.ones(len(levels))
        _refuse_constants(names, tables, levels == 1)
        doubts = [
            *doubts_of_new_levels(names, tables, rows),
            *doubts_of_words(names, tables),
            *doubts_of_spelling(names, tables),
            *_doubts_of_codes(names, tables, floats, model),
        ]

    targets = [table.targets for table in tables[1:]]
    dataset = Dataset.of(model, rows, targets)._replace(units=units)
    covariates = [table.covariates for table in tables]
    dataset, more = with_covariates(names, dataset, covariates)
    doubts += more
    doubts += doubts_of_dependence(names, tables, dataset)
    return dataset, doubts


def _model_of(names: Names, tables: list[Table], floats: Any) -> Model:
    """Tell the model from the columns, if they leave no doubt."""
    is_label = np.any([table.is_label for table in tables], axis=0)
    has_fractions = (floats != np.rint(floats)).any(axis=0)
    is_real = ~is_label & has_fractions
    if is_real.all():
        return "gaussian"
    if is_label.all():
        return "discrete"
    if not is_label.any() and not is_real.any():
        raise ValueError(
            "All the columns are whole numbers. Pass model='discrete' if they stand "
            "for levels, or model='gaussian' if they are amounts."
        )

    kinds = {
        "labels": is_label,
        "whole numbers": ~is_label & ~is_real,
        "fractions": is_real,
    }
    found = "; ".join(
        f"{kind} in {show_flagged(names, flags)}"
        for kind, flags in kinds.items()
        if flags.any()
    )
    example = some_text(tables, is_label)
    if is_real.any() and example:  # the labels are amounts that could not be read
        advice = "Otherwise write it as a number."
    else:
        advice = _about_mixed_columns(
            names, tables, is_label, has_fractions=bool(is_real.any())
        )
    raise ValueError(
        f"The columns are of mixed kinds: {found}.{example} {advice} Leave out any "
        "column that is no variable."
    )


def _about_mixed_columns(
    names: Names, tables: list[Table], is_label: Any, has_fractions: bool
) -> str:
    """Say how to bring columns of several kinds under one model."""
    about_labels = _about_labels(names, tables, is_label)
    if not has_fractions:
        return (
            "If the numbers stand for levels too, pass model='discrete', and if they "
            f"are amounts, model='gaussian'. {about_labels}"
        )
    if is_label.any():
        advice = (
            f"{about_labels} Write a variable with two levels as 0 and 1, and pass "
            "model='gaussian'."
        )
    else:
        advice = (
            "If the whole numbers are amounts, or have just two levels, pass "
            "model='gaussian'. Also name in covariates any that mark groups, such as "
            "sites or batches."
        )
    return (
        f"{advice} As a last resort, sort the fractions into a few levels, at the same "
        f"cut points in every table, and pass model='discrete'. {BINNING}"
    )


def _refuse_text(names: Names, tables: list[Table]) -> None:
    """Refuse a column that the Gaussian model cannot read as numbers."""
    is_text = has_text(tables)
    if is_text.any():
        advice = some_text(tables, is_text)
        if not advice:
            advice = (
                f" {_about_labels(names, tables, is_text)} Write a variable with two "
                "levels as 0 and 1, and leave out any column that is no variable."
            )
        raise ValueError(
            "There is text, or something else that is not a finite number, for "
            f"{show_flagged(names, is_text)}.{advice}"
        )


def _about_labels(names: Names, tables: list[Table], flags: Any) -> str:
    """Advise adjusting for labels. Numbering them would impose a linear trend."""
    identifiers = []
    groups = []
    for v in np.flatnonzero(flags).tolist():
        cells = [str(cell) for table in tables for cell in table.cells[:, v]]
        is_mostly_distinct = 2 * len(set(cells)) > len(cells)
        if is_mostly_distinct:
            identifiers.append(v)
        else:
            groups.append(v)
    sentences = []
    if identifiers:
        sentences.append(
            f"Drop {names.show(identifiers)} if it identifies the samples."
        )
    if groups:
        labels = [covariate.label for covariate in tables[0].covariates]
        labels += names.names(groups[:20])
        sentences.append(
            "If labels mark groups, such as sites or batches, adjust for them with "
            f"covariates={show(labels)}, and take them out of any graph that you pass."
        )
    return " ".join(sentences)


def _refuse_constants(names: Names, tables: list[Table], flags: Any) -> None:
    """Refuse the columns that are flagged as constant, if there are any."""
    if not flags.any():
        return
    message = f"data is constant for {show_flagged(names, flags)}"
    if len(tables) > 1:
        message += ", as is every experiment"
    message += ", so it says nothing of the edges there. "
    if any(flags[v] for table in tables for v in table.targets):
        message += (
            "A target's column must hold the level that it really had, and some table "
            "must show another. Failing that, drop the experiments on it. "
        )
    message += (
        "Take such columns out of the tables. If you pass a graph, take their nodes "
        "out with G.remove_nodes_from."
    )
    raise ValueError(message)


def _doubts_of_codes(
    names: Names, tables: list[Table], floats: Any, model: Model
) -> Iterator[str]:
    """Doubt a number such as -999. A target may have been set to any other."""
    floats = _without_set_values(tables, floats)

    # Sorting is slow, so only the columns with an extreme that stands out are tried.
    # Neither does if both halves of the range hold a further value. fmin and fmax
    # ignore NaN.
    low = np.fmin.reduce(floats)
    high = np.fmax.reduce(floats)
    middle = low / 2 + high / 2  # halved first, so that the sum cannot overflow
    fills_lower_half = ((low < floats) & (floats <= middle)).any(axis=0)
    fills_upper_half = ((middle <= floats) & (floats < high)).any(axis=0)
    is_spread = fills_lower_half & fills_upper_half

    codes = {}
    for v in range(len(low)):
        # A number of nines need not stand out, if it is the only negative value.
        if not is_spread[v] or is_nines(low[v]):
            code = numeric_code(floats[:, v], is_discrete=model == "discrete")
            if code is not None:
                codes[v] = code

    if codes:
        v, *others = codes
        more = f" So does a value for {names.show(others)}." if others else ""
        yield (
            f"The value {codes[v]:.10g} for {names.show([v])} lies far from all the "
            f"others.{more} It is taken as measured. If it is a code for a missing "
            "value, or a slip, drop those rows first."
        )


def _without_set_values(tables: list[Table], floats: Any) -> Any:
    """Copy the stacked tables, with NaN wherever a target was held at one value.

    A value such as -99 or -999 stays, since it is more likely to be a code.
    """
    floats = floats.copy()
    start = 0
    for table in tables:
        end = start + len(table.floats)
        for v in table.targets:
            own = floats[start:end, v]  # a view
            if is_constant(own):
                is_code = own[0] < -9 and is_nines(own[0])
                if not is_code:
                    own[:] = np.nan
        start = end
    return floats
