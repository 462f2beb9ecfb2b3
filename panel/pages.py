"""The panel's buttons, and what each step shows."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Callable

from qgis.PyQt.QtWidgets import QMenu, QToolButton, QWidget

from .widgets import as_main, row_of, tool_button

if TYPE_CHECKING:
    from .panel import Panel

#: An action that has no tip here goes in the menu More.
_TIPS = {
    "Reduce stations": "From observed gravity to a Bouguer anomaly",
    "Grid stations": "From a Bouguer anomaly at points to a grid",
    "Import grid": "A Geosoft, GXF or XYZ grid that QGIS cannot open",
    "Load example": "Add a synthetic survey to the project",
    "Trace edges": "The crests of the horizontal gradient, as lines",
    "Euler depths": "Euler deconvolution of the grid",
    "Add relief": "Give the grid a gravity palette and shading",
    "Find bodies": "Invert the map, and fit each body that it shows on a line of its own",
    "Model only": "Invert the map to a density model, and fit no bodies",
    "Draw line": "Click its points on the map, and double-click to end. Drag a vertex to move it",
    "Export section": "Save it as PDF, PNG, SVG or DXF, or its blocks for GMT",
    "Copy profile": "As a table, for a spreadsheet",
    "Save profile": "As a CSV file",
    "Working": "The method's own table and plot, in place of the section",
    "Write report": "A PDF with the map, a table of results and a page for each kept line",
    "Restyle": "Open the report that was last written as a QGIS layout",
    "Export all": "The sections alone, as one PDF",
    "Add to map": "Keep this as a new line, with its results and its settings",
    "Update": "Replace the kept line with this one",
}
_MAIN = "Find bodies", "Write report", "Add to map"
_SWITCHES = "Draw line", "Working"


def make_buttons(actions: Mapping[str, Callable[[], Any]]) -> dict[str, Any]:
    """By their text, with the entries of the menu among them."""
    more = QToolButton(text="More", popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
    more.setMenu(QMenu(more))
    buttons = {
        text: tool_button(text, _TIPS[text], action)
        if text in _TIPS
        else more.menu().addAction(text, action)
        for text, action in actions.items()
    }
    for text in _MAIN:
        as_main(buttons[text])
    for text in _SWITCHES:
        buttons[text].setCheckable(True)
    return {**buttons, "More": more}


def pages_of(panel: Panel) -> dict[str, list[QWidget]]:
    """As `Body` takes them."""
    controls, finder, reporter = panel.controls, panel.finder, panel.reporter

    def row(*parts: Any) -> QWidget:
        return row_of(*(panel.buttons.get(each, each) for each in parts))

    return {
        "Stations": [row("Reduce stations", "Grid stations", "Import grid", None, "Load example")],
        "Map": [
            row(
                "Trace edges", "Euler depths", "Add relief", None, "View height", panel.view.height
            ),
            controls.of_grid,
        ],
        "Bodies": [
            row(
                "Find bodies",
                "Model only",
                None,
                finder.in_view,
                " Contrast",
                controls.find_contrast,
            ),
            finder.progress,
            panel.slices,
            panel.lines,
        ],
        "Line": [row("Draw line", " Fit", controls.job, None, controls.more), controls],
        "Section": [
            row("Export section", "Copy profile", "Save profile", None, "Working"),
            panel.model,
        ],
        "Report": [
            row("Write report", "Restyle", None, "Export all"),
            reporter.progress,
            panel.lines,
        ],
    }
