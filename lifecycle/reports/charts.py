"""The few kinds of chart that all results use. Each takes and returns matplotlib axes."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

# The palette of Okabe and Ito, which people with colour blindness can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", "--", "-.", ":")
FIGURE_SIZE = (5.2, 3.7)


def label(name: object) -> str:
    """A column's name as a label."""
    text = str(name).replace("_", " ")
    return text[:1].upper() + text[1:]


def prepared(axes: Axes | None, across: str, up: str) -> Axes:
    """`axes`, or new ones, labelled and in the house style."""
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.subplots(figsize=FIGURE_SIZE, layout="constrained")[1]
    axes.set(xlabel=across, ylabel=up, axisbelow=True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#E6E6E6")
    axes.margins(x=0)
    return axes


def legend(axes: Axes) -> Axes:
    """Put the legend above the plot, where it hides nothing."""
    labels = axes.get_legend_handles_labels()[1]
    columns = max(52 // (max(map(len, labels)) + 6), 1)
    key = axes.legend(
        loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, frameon=False, fontsize="small"
    )
    for text in key.get_texts():
        text.set_parse_math(False)
    return axes


def as_percent(axes: Axes) -> Axes:
    """Show the vertical axis's fractions as percentages."""
    from matplotlib.ticker import PercentFormatter

    axes.yaxis.set_major_formatter(PercentFormatter(1.0))
    return axes


def lines(table: pd.DataFrame, up: str, axes: Axes | None, across: str | None = None) -> Axes:
    """A line for each column, against the index."""
    axes = prepared(axes, across or label(table.index.name), up)
    for number, (name, column) in enumerate(table.items()):
        style = {
            "color": COLOURS[number % len(COLOURS)],
            "linestyle": _DASHES[number % len(_DASHES)],
        }
        axes.plot(table.index, column, label=label(name), **style)  # type: ignore[arg-type]
    return legend(axes) if table.shape[1] > 1 else axes


def shares(table: pd.DataFrame, up: str, axes: Axes | None) -> Axes:
    """Each column's share of its row, stacked. Rows that hold nothing are left out."""
    axes = prepared(axes, label(table.index.name), up)
    total = table.sum(axis="columns")
    split = table[total > 0].div(total[total > 0], axis="index")
    axes.stackplot(split.index, split.T, labels=list(map(label, table)), colors=COLOURS)
    axes.set_ylim(0, 1)
    return legend(as_percent(axes))


def fan(quantiles: pd.DataFrame, up: str, axes: Axes | None) -> Axes:
    """The median and two bands, from a table with a column for each probability."""
    axes = prepared(axes, label(quantiles.index.name), up)
    for low, high, colour in ((0.05, 0.95, "#CCE3F0"), (0.25, 0.75, "#80B9D9")):
        name = f"{low:.0%} to {high:.0%}"
        axes.fill_between(
            quantiles.index, quantiles[low], quantiles[high], color=colour, label=name
        )
    axes.plot(quantiles.index, quantiles[0.5], color="#003A5C", label="Median")
    return legend(axes)
