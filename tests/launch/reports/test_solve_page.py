"""The page of a solve, used as a reader would use it, in Chromium."""

import io
import shutil
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageColor

from swarmshop.formats.results.record import schedule_of
from swarmshop.reports.bars import CHANGEOVER, CLOSED, JOB_COLOURS, LATE
from swarmshop.reports.figures import ACCENT
from swarmshop.reports.solve import write_page
from swarmshop.solver.model.details import Detail
from tests.results import (
    AWKWARD,
    awkward_result,
    plant_result,
    random_shop,
    result_of,
    shop_of,
    small_result,
)

sync_api = pytest.importorskip("playwright.sync_api")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="chromium is not on PATH")
BLUE, ORANGE, GREEN = map(ImageColor.getrgb, JOB_COLOURS[:3])
SHADED, DARK, RED, NOW = map(ImageColor.getrgb, (CLOSED, CHANGEOVER, LATE, ACCENT))
FADED = ImageColor.getrgb("#e1e5ea")


class Reader:
    """Points are given as shares of the plot's width and height."""

    def __init__(self, page, folder):
        self.page, self.path = page, folder / "report.html"

    def open(self, result):
        record = result.to_dict()
        write_page(record, schedule_of(record), self.path)
        self.page.goto(self.path.as_uri())
        self.settle()

    def settle(self):
        self.page.evaluate(
            "new Promise(r => requestAnimationFrame(() => requestAnimationFrame(r)))"
        )

    def point(self, across, down):
        box = self.page.locator("#plot").bounding_box()
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def hover(self, across, down):
        self.settle()
        self.page.mouse.move(*self.point(across, down))
        return self.texts("#tooltip td") if self.page.is_visible("#tooltip") else None

    def colours(self, *points):
        self.page.mouse.move(0, 0)
        self.settle()
        image = Image.open(io.BytesIO(self.page.locator("#plot").screenshot())).convert("RGB")
        return [image.getpixel((x * image.width, y * image.height)) for x, y in points]

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()

    def press(self, name):
        self.page.get_by_role("button", name=name).click()

    @property
    def range(self):
        self.settle()
        return self.page.text_content("#range")


@pytest.fixture(scope="module")
def tab():
    with sync_api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        size = {"width": 1200, "height": 900}
        page = browser.new_page(viewport=size, offline=True, timezone_id="Pacific/Auckland")
        events = []
        page.on("pageerror", lambda error: events.append(str(error)))
        page.on("console", lambda message: events.append(message.text))
        page.on("request", lambda request: events.append(request.url))
        yield page, events
        browser.close()


@pytest.fixture
def reader(tab, tmp_path):
    """Afterwards, the page must have loaded nothing but itself, and have had no error."""
    page, events = tab
    events.clear()
    reader = Reader(page, tmp_path)
    yield reader
    assert events == [reader.path.as_uri()]


# One point in each bar of the small result, in the order of its operations.
BARS = [(1 / 6, 0.2), (4.5 / 6, 0.7), (1 / 6, 0.7), (4.2 / 6, 0.2)]


def test_bars_are_where_the_schedule_says_and_tell_their_details(reader):
    reader.open(small_result())
    assert reader.colours(*BARS) == [BLUE, BLUE, ORANGE, ORANGE]
    assert reader.hover(*BARS[1]) == ["0", "1", "1", "4", "6", "2"]
    assert reader.hover(3.5 / 6, 0.2) is None


def test_the_page_gives_the_figures_the_settings_and_a_failure(reader):
    shop = small_result().instance
    reader.open(result_of(shop, lower_bound=5, stopped_by="failure", failure="A node <left>."))
    assert reader.texts(".facts dd") == ["6", "feasible", "5", "20.00%", "2.00 s"]
    assert "A node <left>." in reader.page.text_content(".warning")
    assert "stop.time_limit2.0" in reader.texts("#settings tr")
    assert "lower bound, 5" in reader.texts("#convergence svg text")
    assert reader.texts("#utilisation td") == ["0", "2", "4", "66.7%", "1", "2", "6", "100.0%"]


def test_a_job_or_the_critical_path_stands_out_on_demand(reader):
    reader.open(small_result())
    reader.page.mouse.click(*reader.point(*BARS[2]))
    assert reader.colours(*BARS) == [FADED, FADED, ORANGE, ORANGE]
    reader.page.fill("#job", "0")
    assert reader.colours(*BARS) == [BLUE, BLUE, FADED, FADED]
    assert "worked on for 5 and waits for 1." in reader.page.text_content("#summary")
    reader.press("Critical path")
    assert reader.colours(*BARS) == [FADED, BLUE, ORANGE, FADED]
    assert reader.texts("#steps tbody tr") == ["101044", "011462"]
    reader.press("Critical path")
    assert reader.colours(*BARS) == [BLUE, BLUE, ORANGE, ORANGE]
    reader.page.fill("#job", "nine")
    assert reader.page.text_content("#summary") == "No job is called “nine”."


def test_zooming_and_panning(reader):
    reader.open(small_result(10))
    mouse = reader.page.mouse
    reader.press("Zoom in")
    assert reader.range == "Time 15 to 45"
    mouse.move(*reader.point(0.5, 0.5))
    mouse.down()
    mouse.move(*reader.point(1 / 6, 0.5), steps=3)
    mouse.up()
    assert reader.range == "Time 25 to 55"
    assert reader.hover(0.7, 0.2) == ["1", "1", "0", "40", "50", "10"]
    assert reader.page.is_hidden("#steps")  # a drag is not a click
    reader.page.keyboard.press("ArrowRight")
    assert reader.range == "Time 30 to 60"
    reader.press("Show all")
    assert reader.range == "Time 0 to 60"
    mouse.move(*reader.point(0.75, 0.2))
    mouse.wheel(0, -700)
    sync_api.expect(reader.page.locator("#range")).to_have_text("Time 41 to 46")


def test_tall_rows_show_fewer_machines_over_the_whole_time(reader):
    reader.open(result_of(shop_of([[(machine, 9)] for machine in range(200)])))
    assert reader.hover(0.5, 0.5025)[2] == "100"
    reader.press("Tall rows")
    assert (reader.hover(0.5, 0.5)[2], reader.range) == ("15", "Time 0 to 9")
    reader.page.locator("#plot").press("ArrowDown")
    assert reader.hover(0.6, 0.5)[2] == "21"


def test_times_are_exact_past_what_javascript_counts(reader):
    reader.open(small_result(10**16 + 1))
    assert reader.hover(*BARS[3])[3:5] == ["40,000,000,000,000,004", "50,000,000,000,000,005"]


def test_decimals_zero_durations_releases_and_idle_machines(reader):
    routes = [[(0, 10), (0, 0), (0, 20)], [(2, 30)]]
    reader.open(result_of(shop_of(routes, [0, 10], decimals=2)))
    assert reader.hover(0.25, 1 / 6) == ["0", "1", "0", "0.1", "0.1", "0"]
    assert reader.hover(0.5, 3 / 6) is None
    assert reader.hover(0.5, 5 / 6) == ["1", "0", "2", "0.1", "0.4", "0.3", "0.1"]
    assert reader.colours((0.25, 1 / 6), (0.249, 2 / 3 + 0.015)) == [BLUE, ORANGE]  # the marks
    reader.press("Critical path")
    assert "waits for its job's release" in reader.page.text_content("#summary")


def test_names_stay_text(reader):
    reader.open(awkward_result())
    assert reader.page.text_content("h1") == AWKWARD[0] + AWKWARD[2]
    assert AWKWARD[2] in reader.texts("#utilisation svg text")
    for row, name in enumerate(AWKWARD):
        reader.page.mouse.click(*reader.point(0.5, (row + 0.5) / 4))
        assert reader.texts("#tooltip td")[:3] == reader.texts("#steps td")[:3] == [name] * 3
    reader.page.mouse.down()
    reader.page.mouse.up()
    assert reader.page.is_hidden("#steps")  # a second click lets the job go
    assert reader.page.locator("img").count() == 0


def test_a_plan_opens_with_its_warnings_and_late_orders_and_lists_what_moved(reader):
    reader.open(plant_result())
    assert reader.texts("header #warnings li") == ["The column 'Operator' was left out."]
    assert reader.texts("h2")[:3] == ["1 order is late", "Schedule", "2 operations moved"]
    assert reader.texts(".facts dd")[:5] == [
        "1 of 4",
        "Tue 2027-01-05 09:00",
        "2",
        "1,620",
        "2,760",
    ]
    *order, causes, _ = reader.texts("#late td")
    assert order == ["Bike", "Mon 2027-01-04 10:00", "Tue 2027-01-05 09:00", "23 h"]
    assert causes.strip() == (
        "It follows Fork, which ends at Tue 2027-01-05 07:00. 16 h of closed time. "
        "5 h 30 min of work. 1 h 30 min in the queue for Paint, behind Frame."
    )
    assert reader.texts("#moved td") == [
        *("Fork", "paint", "Paint", "Paint"),
        *("Mon 2027-01-04 11:00", "Mon 2027-01-04 11:30", "30 min later"),
        *("Bike", "build", "Saw", "Bench", "Tue 2027-01-05 08:00", "Tue 2027-01-05 08:00", ""),
    ]
    assert not reader.texts("#late .warning")


def test_optimal_comes_with_its_warnings_and_late_orders_with_the_objective_that_helps(reader):
    reader.open(plant_result("makespan", cost_bound=1620))
    assert "optimal, but see the warnings" in reader.texts(".facts dd")
    assert "--objective tardiness" in reader.page.text_content("#late .warning")


def at(minute, row, rows=3):
    """In the plant's chart."""
    return minute / 1620, row / rows


def test_the_chart_of_a_plan_by_machine_and_by_job(reader):
    reader.open(plant_result())
    assert reader.range == "Time Mon 2027-01-04 06:00 to Tue 2027-01-05 09:00"
    night = [at(1000, 0.5), at(1000, 1.25), at(1000, 1.5), at(1000, 2.5)]
    assert reader.colours(*night) == [SHADED, SHADED, ORANGE, (255, 255, 255)]
    assert reader.colours(at(300, 1.5), at(59.5, 1.5), at(240, 2.9)) == [DARK, NOW, GREEN]
    assert reader.hover(*at(400, 1.5)) == [
        *("Fork", "paint", "Paint", "Mon 2027-01-04 11:30", "Tue 2027-01-05 07:00"),
        *("3 h 30 min", "1 h", "moved"),
    ]
    assert reader.hover(*at(20, 0.5))[-1] == "running"

    reader.press("By job")
    assert reader.colours(at(125, 1.25, 4), at(340, 1.25, 4)) == [BLUE, ORANGE]
    assert reader.hover(*at(1590, 2.5, 4))[:3] == ["Bike", "build", "Bench"]
    reader.press("Trace")
    assert reader.texts("#steps td:first-child") == ["Frame", "Frame", "Fork", "Bike"]
    assert reader.colours(at(125, 1.25, 4), at(239.5, 2.5, 4)) == [FADED, RED]


@pytest.mark.parametrize(("jobs", "machines", "length"), [(20_000, 100, 5), (100, 1000, 1000)])
def test_one_of_100_000_operations_can_be_found(reader, jobs, machines, length):
    result = result_of(random_shop(jobs, machines, length))
    reader.open(result)
    assert reader.path.stat().st_size < 2_000_000
    reader.page.fill("#job", "77")
    middle = length // 2
    reader.page.locator("#steps tbody tr").nth(middle).click()
    step = 77 * length + middle
    start, end = result.schedule.starts[step], result.schedule.ends[step]
    machine = result.instance.machine[step]
    expected = ["77", str(middle), str(machine), f"{start:,}", f"{end:,}", str(end - start)]
    assert reader.hover(0.5, 0.5) == expected


def test_downtime_due_days_shown_columns_and_many_warnings(reader):
    usual = plant_result().instance
    saw = replace(usual.calendars[0], downtime=((300, 480),))
    result = plant_result(
        calendars=(saw, *usual.calendars[1:]),
        due=np.array([1080, -360, 240, 480]),  # the midnights after and before Monday
        details=(Detail("<i>", jobs=AWKWARD, is_shown=True),),
        warnings=tuple(f"job '{job}' is odd." for job in "ABCD"),
    )
    reader.open(result)
    down, night = reader.colours(at(400, 0.5), at(1000, 0.5))
    assert night == SHADED
    assert down in map(ImageColor.getrgb, ("#fbe3e0", "#d9776f"))
    assert reader.hover(*at(400, 1.5))[-4:] == ["Sun 2027-01-03", "1 d 7 h", "moved", AWKWARD[1]]
    assert reader.hover(*at(20, 0.5))[-3:] == ["Mon 2027-01-04", "running", AWKWARD[0]]
    assert reader.texts("#warnings summary") == ["4 warnings are of this kind"]
