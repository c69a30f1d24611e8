import json
from pathlib import Path

from pytest import approx


def trace(visitor, name):
    return next(trace for trace in visitor.traces() if trace.get("name") == name)


def dominant(visitor):
    return trace(visitor, "Eigenvalue")["x"][-1]


def test_both_panels_move_with_a_drag_and_the_axes_hold_still(visitor):
    visitor.open("/leslie")
    plot = visitor.page.locator(visitor.MAIN)
    ranges = "plot => [plot.layout.xaxis.range, plot.layout.yaxis2.range]"
    before, newborn = plot.evaluate(ranges), trace(visitor, "Stable")["y"][0]
    assert dominant(visitor) < 1
    visitor.drag("tfr", 6)
    visitor.settle()
    assert dominant(visitor) > 1
    assert trace(visitor, "Stable")["y"][0] > 3 * newborn
    assert plot.evaluate(ranges) == before
    visitor.release()


def test_zero_growth_puts_the_dominant_eigenvalue_on_the_circle(visitor):
    visitor.open("/leslie?country=NGA&step=5")
    visitor.press("Go to zero growth")
    assert dominant(visitor) == approx(1, abs=1e-4)
    assert "constant size" in visitor.sentence
    drawn = visitor.page.locator(visitor.MAIN).text_content()
    assert all(label in drawn for label in ("λ = 1.000", "Next pair", "Stable"))


def test_the_migration_slider_and_switch_agree(visitor):
    visitor.open("/leslie?migration=none")
    visitor.type("migration_scale", "2")
    assert visitor.page.get_by_role("radio", name="Residual").is_checked()
    visitor.page.get_by_role("radio", name="Off").click()
    visitor.settle()
    assert visitor.control("migration_scale").input_value() == "0"


def test_the_preset_and_its_downloads(visitor):
    visitor.open("/leslie?tfr=3")
    visitor.press("Evans's US 2013")
    assert visitor.query == {"preset": "evans", "country": "USA"}
    assert len(visitor.save("CSV", "matrix")[1].splitlines()) == 101
    with visitor.page.expect_download() as download:
        visitor.press("Arrays as JSON")
    assert len(json.loads(Path(download.value.path()).read_text())["omega_path"]) == 320
    visitor.pick("Peru")
    assert visitor.query == {"country": "PER"}
