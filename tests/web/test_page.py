"""The page, in headless Chromium."""

import shutil

import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

import catalog
from tests.web.servers import PATIENCE

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
SCRIPT = "<script>window.ran = true</script><img src=x onerror='window.ran = true'>"


@pytest.fixture(scope="module")
def tab():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("the page's tests need chromium on PATH")
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        yield browser.new_page(permissions=["clipboard-read", "clipboard-write"])
        browser.close()


@pytest.fixture
def page(tab, client):
    """The page once its example is drawn. No test may make it fail, or load from elsewhere."""
    faults, addresses = [], []
    listeners = {
        "pageerror": lambda error: faults.append(error),
        "request": lambda request: addresses.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    tab.set_viewport_size({"width": 1280, "height": 900})
    tab.goto(str(client.base_url))
    expect(tab.locator("#result-title")).to_have_text("65 runs of 7 factors")
    yield tab
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert not faults
    assert all(address.startswith(str(client.base_url)) for address in addresses)


def cell(page, row, label):
    return page.get_by_role("group", name=f"Factor {row}", exact=True).get_by_label(label)


def paste(page, target, text):
    target.focus()
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+V")


def make(page, n):
    page.get_by_label("Runs", exact=True).fill(str(n))
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_contain_text(f"Made {n} runs")


def download(page, label):
    with page.expect_download(timeout=PATIENCE * 1000) as started:
        page.get_by_role("button", name=f"Download {label}").press("Enter")
    assert started.value.suggested_filename.endswith(label.lower())
    read = pd.read_csv if label == "CSV" else pd.read_excel
    return read(started.value.path())


def test_factors_typed_by_keyboard_come_back_in_the_downloads(page):
    page.get_by_role("button", name="Clear all").press("Enter")
    # A letter chooses a type, and the second of two tabs passes a row's button.
    page.keyboard.type("speed")
    for keys in ["", "0,5", "30", "", "", "load", "N", "0.5 2 8", "", "policy", "C", "a, b, c"]:
        page.keyboard.press("Tab")
        page.keyboard.type(keys)
    make(page, 33)

    factors = {"speed": (0.5, 30), "load": [0.5, 2, 8], "policy": ["a", "b", "c"]}
    expected = catalog.experiment(factors, 33)
    for label in ("CSV", "xlsx"):
        runs = download(page, label)
        pd.testing.assert_frame_equal(runs, expected)
        assert (runs["speed"].min(), runs["speed"].max()) == (0.5, 30)
        assert runs["policy"].value_counts().tolist() == [11, 11, 11]
    shown = page.get_by_role("row", name="rho_map").get_by_role("cell").first.inner_text()
    assert float(shown) == pytest.approx(expected.attrs["metrics"]["rho_map"], rel=0.01)


def test_cells_pasted_from_a_spreadsheet_fill_the_table(page, tmp_path):
    text = (
        "Factor\tMin\tMax\tDecimals\tScale\tValues\r\n"
        "wind\t0,5\t12,5\t1\t\t\r\nships\t2\t12\t0\t\t\r\nrate\t1\t100\t\tlog\t\r\n"
        "port\t\t\t\t\tnorth|south\r\n"
    )
    paste(page, cell(page, 3, "Name"), text)
    expect(page.locator("#entry-note")).to_contain_text("Pasted 4 factors")
    expect(cell(page, 1, "High")).to_have_value("12.5")
    make(page, 65)
    (tmp_path / "factors.tsv").write_text(text)
    expected = catalog.experiment(tmp_path / "factors.tsv", 65)
    pd.testing.assert_frame_equal(download(page, "CSV"), expected)

    page.get_by_role("button", name="Undo").click()
    expect(cell(page, 7, "Name")).to_have_value("policy")
    expect(page.get_by_role("button", name="Download CSV")).to_be_disabled()


def test_a_paste_with_a_fault_is_kept_and_its_line_selected(page):
    paste(page, cell(page, 1, "Name"), "name\tlow\thigh\na\t0\t1\nb\t9\t1\nc\t0\t1")
    expect(page.get_by_role("alert")).to_contain_text("line 3")
    selected = "text => text.value.slice(text.selectionStart, text.selectionEnd)"
    assert page.locator("#text").evaluate(selected) == "b\t9\t1"


def test_an_error_appears_beside_its_field_and_goes_when_that_is_edited(page):
    faults = [
        (cell(page, 2, "High"), "fast", "high must be a finite number, got 'fast'"),
        (cell(page, 2, "High"), "1,500", "got '1,500'"),
        (cell(page, 3, "Low"), "99", "swap them"),
        (cell(page, 4, "Name"), "arrivals", "used twice"),
        (cell(page, 6, "Values"), "1, 2, many", "got 'many'"),
        (page.get_by_label("Runs", exact=True), "0", "at least 1"),
    ]
    for control, text, words in faults:
        sound = control.input_value()
        control.fill(text)
        page.get_by_role("button", name="Make the runs").press("Enter")
        field = control.locator("xpath=..")
        expect(field.get_by_role("alert")).to_contain_text(words)
        expect(control).to_be_focused()
        expect(control).to_have_attribute("aria-invalid", "true")
        control.fill(sound)
        expect(page.get_by_role("alert")).to_have_count(0)


def test_markup_in_a_name_stays_text(page):
    cell(page, 1, "Name").fill(SCRIPT)
    cell(page, 7, "Values").fill(f"{SCRIPT} | plain")
    make(page, 65)
    expect(page.locator("#pair")).to_contain_text(SCRIPT)
    expect(page.locator("#runs th").first).to_have_text(SCRIPT)
    assert download(page, "xlsx").columns[0] == SCRIPT

    cell(page, 1, "Low").fill(SCRIPT)
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("<script>window.ran")
    assert page.locator("main script, main img").count() == 0
    assert page.evaluate("window.ran") is None


def test_the_arrow_keys_move_through_both_maps(page, client):
    page.locator("#correlations").press("ArrowDown")
    expect(page.locator("#pair")).to_contain_text("arrivals and patience")

    chosen = page.locator("#chosen h3")
    expect(chosen).to_have_text("129 runs, 22 factors")
    page.locator("#map").press("ArrowLeft")
    answer = client.get(page.get_by_role("link", name="CSV").get_attribute("href"))
    n, k = len(lines := answer.text.splitlines()) - 1, len(lines[0].split(","))
    assert n < 129
    expect(chosen).to_have_text(f"{n} runs, {k} factors")
    page.get_by_role("button", name=f"Use {n} runs").press("Enter")
    expect(page.locator("#result-title")).to_have_text(f"{n} runs of 7 factors")


def test_nothing_overflows_a_narrow_screen(page):
    page.set_viewport_size({"width": 320, "height": 640})
    page.get_by_text("The table of runs").click()
    rightmost = page.locator("canvas, input:visible, select, button:visible, table.metrics")
    edges = rightmost.evaluate_all("all => all.map(item => item.getBoundingClientRect().right)")
    assert max(edges) <= 320
    assert page.evaluate("document.documentElement.scrollWidth") == 320
