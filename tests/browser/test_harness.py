"""The shared widget base, in real JupyterLab."""

BOX = """
import ipywidgets, mmlib
from mmlib.widgets._base import Pictured

class Box(Pictured, ipywidgets.VBox):
    def _picture(self):
        return mmlib.plots.plot_forest(mmlib.examples.table1())

tick = ipywidgets.Checkbox(description="tick")
Box([tick])
"""


def test_a_widget_is_live_and_carries_a_picture(lab):
    notebook = lab.open([BOX])
    notebook.widget(".widget-checkbox input").click()
    notebook.wait_until("tick.value", True)
    data = notebook.cells()[0]["outputs"][0]["data"]
    assert data["text/plain"] == "<Box>"
    assert data["image/png"].startswith("iVBOR")
