"""Reading the kept lines back, and using their list."""

from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QInputDialog

from .in_qgis import rows
from .panel import open_line, press


def contents():
    """Every kept row, by the name of its line and then by its layer."""
    found = {}
    for layer in QgsProject.instance().mapLayers().values():
        role = layer.customProperty("gravity_profiler/layer")
        for row in rows(layer) if role else ():
            name = row.pop("line_id")
            row.pop("fid", None)
            row["geometry"] = row["geometry"].asWkt(3)
            found.setdefault(name, {}).setdefault(role, []).append(row)
    return found


def contents_of(file):
    """Of a project, which is opened in place of the present one without saving that."""
    project = QgsProject.instance()
    assert project.read(str(file))
    assert all(layer.isValid() for layer in project.mapLayers().values())
    return contents()


def use(panel, button):
    press(panel, panel.lines.buttons[button])


def delete(panel, name):
    open_line(panel, name)
    use(panel, "Delete")


def rename(panel, monkeypatch, old, new):
    open_line(panel, old)
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: (new, True))
    use(panel, "Rename")
