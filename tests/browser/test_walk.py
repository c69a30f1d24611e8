"""The main job, and the frame that every page shares."""

import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect


def line_end(visitor, name):
    return next(trace for trace in visitor.traces() if trace.get("name") == name)["y"][-1]


def axis_range(visitor, axis):
    return visitor.page.locator(visitor.MAIN).evaluate(f"plot => plot.layout.{axis}.range")


def test_find_the_overlap_then_play_japan_and_save_it(visitor):
    page = visitor.page
    visitor.open("/")
    page.locator(".directory").get_by_text("Young and old").click()
    visitor.settle()
    visitor.drag("r", 0.0748)
    visitor.release()
    assert line_end(visitor, "Retired, R") / line_end(visitor, "Young, B") == pytest.approx(1, 0.03)
    assert "The young and the retired overlap" in visitor.sentence

    visitor.pick("Japan")
    assert visitor.query == {"country": "JPN"}
    page.get_by_role("link", name="Pyramids").click()
    page.wait_for_url("**/pyramids?country=JPN")
    visitor.settle()
    before, requests = axis_range(visitor, "xaxis2"), []
    page.on("request", lambda request: requests.append(request.url))
    page.get_by_role("button", name="Play").click()
    page.wait_for_url("**year=2100")
    assert visitor.sentence.startswith("Japan in 2100: 76.8 million")
    assert [url for url in requests if not url.endswith("icon.svg")] == []
    assert axis_range(visitor, "xaxis2") == before

    name, content = visitor.save("PNG")
    assert name == "pyramids-japan-2100-official-projection.png"
    pixels = np.asarray(Image.open(io.BytesIO(content)).convert("RGB")).astype(int)
    assert pixels.shape == (675, 1200, 3)
    blue, orange = (sign * (pixels[..., 2] - pixels[..., 0]) > 100 for sign in (1, -1))
    assert min(blue.mean(), orange.mean()) > 0.04
    assert np.nonzero(blue)[1].max() <= np.nonzero(orange)[1].min() + 1
    assert (pixels[:60].sum(axis=-1) < 200).sum() > 500, "the title is in the picture"


def test_exports_carry_their_words_and_stay_light_in_the_dark(new_visitor):
    visitor = new_visitor(color_scheme="dark")
    visitor.open("/pyramids?country=JPN&tfr=2.1&ages=5&year=2050")
    svg = visitor.save("SVG")[1].decode()
    for words in ("Japan, 2050", "total fertility 2.10 by 2040", "World Population Prospects"):
        assert words in svg
    assert "−" not in svg
    picture = Image.open(io.BytesIO(visitor.save("PNG 3×")[1]))
    assert (picture.size, picture.convert("RGB").getpixel((3, 3))) == ((3600, 2025), (255,) * 3)
    visitor.type("year", "2060")
    name, content = visitor.save("CSV")
    assert name == "pyramids-japan-2060-scenario.csv"
    assert content.decode().splitlines()[2].startswith("5 to 9,")


def test_a_drag_over_a_slow_network_redraws_and_ends_on_the_last_value(visitor):
    visitor.open("/patm")
    visitor.slow_network(80)
    before = axis_range(visitor, "yaxis")
    assert visitor.drag("r", 0.12, seconds=3) >= 3
    assert axis_range(visitor, "yaxis") == before
    visitor.release()
    r = float(visitor.control("r", "range").input_value())
    assert float(visitor.query["r"]) == r == pytest.approx(0.12, abs=0.001)
    assert line_end(visitor, "Young, B") == pytest.approx(72.832e6 * np.exp(100 * (r - 0.06)), 1e-5)
    assert axis_range(visitor, "yaxis")[1] > line_end(visitor, "Working, W")


def test_reload_back_and_forward_restore_the_view(visitor):
    visitor.open("/patm")
    opening = visitor.sentence
    visitor.pick("Italy")
    visitor.press("Go to the overlap rate")
    overlap = visitor.sentence
    visitor.page.reload()
    visitor.settle()
    assert visitor.sentence == overlap != opening
    visitor.page.go_back()
    visitor.page.go_back()
    expect(visitor.page.locator("#sentence")).to_have_text(opening)
    expect(visitor.page.locator('[data-control="country"]')).not_to_contain_text("Italy")
    assert visitor.control("r").input_value() == "0.05"
    visitor.page.go_forward()
    expect(visitor.page.locator('[data-control="country"]')).to_contain_text("Italy")
    assert visitor.query == {"country": "ITA"}


def test_bad_values_get_a_message_and_a_chart(visitor):
    problems = visitor.page.locator("#problems")
    visitor.open("/pyramids?country=Atlantis&tfr=NaN&e0=90")
    expect(problems).to_contain_text("No country is called 'Atlantis'")
    expect(problems).to_contain_text("Total fertility (tfr) must be a number from 0.3 to 8")
    assert visitor.traces() and visitor.control("e0").input_value() == "90"
    for text in ("900", "1e"):
        visitor.type("e0", text)
        expect(problems).to_contain_text("Life expectancy (e0) must be a number from 30 to 110")
    visitor.type("e0", "85")
    expect(problems).to_be_empty()
    assert visitor.query == {"e0": "85"}
    visitor.page.get_by_label("Reset Life expectancy").click()
    assert visitor.query == {}


def test_a_goal_moves_its_slider_and_a_click_picks_the_year(visitor):
    visitor.open("/pyramids?country=KOR&target=population")
    visitor.press("Find the value")
    expect(visitor.page.locator(".outcome", has_text="A total fertility of")).to_be_visible()
    assert float(visitor.control("tfr").input_value()) == float(visitor.query["tfr"]) > 2
    assert visitor.sentence.startswith("South Korea in 2100: 51.")

    expect(visitor.page.locator('[data-chart="total"]')).to_contain_text("Scenario")
    total = visitor.page.locator('[data-chart="total"] .nsewdrag')
    total.scroll_into_view_if_needed()
    box = total.bounding_box()
    visitor.page.mouse.click(box["x"] + box["width"] / 3, box["y"] + 50)
    expect(visitor.page.locator("#sentence")).to_contain_text("South Korea in 2000")


def test_the_not_found_page_leads_on(visitor):
    assert visitor.page.goto(visitor.url + "/nowhere").status == 404
    expect(visitor.page.get_by_role("heading")).to_have_text("Page not found")
    expect(visitor.page.locator(".directory a").first).to_have_attribute("href", "/patm")
    assert ["404" in error for error in visitor.errors] == [True]
    visitor.errors.clear()


def test_the_country_search_works_by_keyboard_alone(visitor):
    visitor.open("/pyramids")
    visitor.page.get_by_label("Year shown, typed").focus()
    visitor.page.keyboard.press("Tab")
    expect(visitor.page.get_by_role("button", name="Country United States")).to_be_focused()
    visitor.page.keyboard.press("Enter")
    expect(visitor.page.get_by_role("radio", name="United States")).to_be_focused()
    visitor.page.keyboard.type("ivory")
    expect(visitor.page.locator(".dash-dropdown-option")).to_have_text(["Côte d'Ivoire"])
    visitor.page.keyboard.press("ArrowDown")
    visitor.page.keyboard.press("Enter")
    expect(visitor.page.locator("#sentence")).to_contain_text("Côte d'Ivoire in 2026")
