"""Answering the desktop program's questions, by pressing their buttons."""

from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QApplication, QDialogButtonBox, QFileDialog, QLineEdit, QMessageBox


class Dialogs:
    """Each question takes the next of `answers`, a button such as "Save", or a file's name.

    One that has no answer is closed, and listed in `unexpected`.
    """

    def __init__(self):
        self.answers, self.asked, self.unexpected = [], [], []
        self.timer = QTimer(interval=20, timeout=self._answer)
        self.timer.start()

    def _answer(self):
        box = QApplication.activeModalWidget()
        if isinstance(box, QFileDialog):
            box.findChild(QLineEdit).setText(self.answers.pop(0))
            box.findChild(QDialogButtonBox).accepted.emit()
        if not isinstance(box, QMessageBox):
            if box and box.inherits("QgsHandleBadLayers"):
                box.reject()  # which keeps the layers that are missing
            return
        if "temporary layers" in box.text():  # to QGIS, any file under /tmp is temporary
            box.button(box.StandardButton.Yes).click()
            return
        self.asked.append(box.text())
        button = self.answers and box.button(getattr(box.StandardButton, self.answers.pop(0)))
        if button:
            button.click()
        else:
            self.unexpected.append(box.text())
            box.reject()
