const schedule = new Schedule(JSON.parse(byId("data").textContent));
const view = new View(schedule);
const plot = byId("plot");
const painter = new Painter(document.querySelector("#gantt canvas"), plot, schedule, view);
const REACH = 4; // pixels by which the pointer may miss a step
const MOST_SUGGESTED = 2000; // jobs; a longer list makes the search box slow
let chain = []; // the highlighted steps
let followed; // the job whose due date shows as a line
let frame = 0;
let drag = null;

function redraw() {
  byId("tooltip").hidden = true;
  plot.classList.toggle("zoomed", view.zoom > 1 || view.tall);
  const [from, to] = [view.from, view.to].map((time) => schedule.clock.moment(Math.round(time)));
  byId("range").textContent = `Time ${from} to ${to}`;
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => painter.paint(chain, followed));
}

function layOut() {
  painter.layOut();
  byId("tall").hidden = !view.crowded;
  redraw();
}

function highlight(steps, summary, job) {
  [chain, followed] = [steps, job];
  byId("critical").ariaPressed = String(chain === schedule.critical);
  listSteps(schedule, chain, summary, (step) => {
    view.centreOn(schedule.start[step], schedule.end[step], schedule.row[step]);
    byId("gantt").scrollIntoView({ block: "nearest" });
    redraw();
  });
  redraw();
}

function highlightJob(job) { highlight(schedule.route(job), jobSummary(schedule, job), job); }

function clearHighlight() {
  byId("job").value = "";
  highlight([], "");
}

function pointOf({ clientX, clientY }) {
  const box = plot.getBoundingClientRect();
  return [clientX - box.left, clientY - box.top];
}

// The step under the pointer. One that takes no time wins, or its neighbours would hide it.
function stepAt(event) {
  const [x, y] = pointOf(event);
  const row = schedule.rows[Math.floor(view.rowAt(y))];
  if (!row) return undefined;
  const time = view.timeAt(x);
  const distance = (step) => Math.max(schedule.start[step] - time, time - schedule.end[step]);
  const nearest = (steps) =>
    schedule.between(steps, view.timeAt(x - REACH), view.timeAt(x + REACH)).sort((a, b) => distance(a) - distance(b))[0];
  return nearest(row.instants) ?? nearest(row.bars);
}

function hover(event) {
  const step = stepAt(event);
  if (step === undefined) byId("tooltip").hidden = true;
  else showTooltip(schedule, step, event);
}

function pick(event) {
  const job = schedule.job[stepAt(event)];
  if (job === undefined || job === followed) {
    clearHighlight();
  } else {
    byId("job").value = schedule.jobName(job);
    highlightJob(job);
  }
  hover(event);
}

plot.onpointerdown = (event) => {
  if (event.button !== 0) return;
  plot.setPointerCapture(event.pointerId);
  drag = { x: event.clientX, y: event.clientY, moved: false };
};
plot.onpointermove = (event) => {
  if (!drag) return hover(event);
  const [right, down] = [drag.x - event.clientX, drag.y - event.clientY];
  if (!drag.moved && Math.hypot(right, down) < REACH) return;
  drag = { x: event.clientX, y: event.clientY, moved: true };
  view.panBy(right, down);
  redraw();
};
plot.onpointerup = (event) => {
  if (drag && !drag.moved) pick(event);
  drag = null;
};
plot.onpointercancel = () => (drag = null);
plot.onmouseleave = onscroll = () => (byId("tooltip").hidden = true);

plot.addEventListener("wheel", (event) => {
  const [across, down] = [event.deltaX, event.deltaY].map((delta) => (event.deltaMode ? 30 * delta : delta));
  if (Math.abs(across) > Math.abs(down)) view.panBy(across, 0);
  else if (down > 0 && view.zoom === 1) return; // nothing left to zoom out of, so the page scrolls
  else view.zoomBy(Math.exp(-down / 300), ...pointOf(event));
  event.preventDefault();
  redraw();
}, { passive: false });

const ACTIONS = {
  "+": () => view.zoomBy(2),
  "=": () => view.zoomBy(2),
  "-": () => view.zoomBy(0.5),
  0: () => view.zoomBy(0),
  ArrowLeft: () => view.panBy(-view.width / 5, 0),
  ArrowRight: () => view.panBy(view.width / 5, 0),
  ArrowUp: () => view.panBy(0, -view.height / 5),
  ArrowDown: () => view.panBy(0, view.height / 5),
  Escape: clearHighlight,
};

function act(key) {
  ACTIONS[key]();
  redraw();
}

plot.onkeydown = (event) => {
  if (!(event.key in ACTIONS) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  act(event.key);
};

function setTall(tall) {
  view.tall = tall;
  byId("tall").ariaPressed = String(tall);
  view.panBy(0, 0);
  redraw();
}

byId("zoom-in").onclick = () => act("+");
byId("zoom-out").onclick = () => act("-");
byId("tall").onclick = () => setTall(!view.tall);
byId("reset").onclick = () => {
  setTall(false);
  act("0");
};
byId("by-job").onclick = () => {
  schedule.arrange(!schedule.byJob);
  byId("by-job").ariaPressed = String(schedule.byJob);
  layOut();
};
for (const button of document.querySelectorAll("#late button")) {
  button.onclick = () => {
    const job = Number(button.dataset.job);
    const steps = schedule.chainOf(job);
    clearHighlight();
    highlight(steps, chainSummary(schedule, job, steps), job);
    byId("gantt").scrollIntoView({ block: "nearest" });
  };
}
byId("critical").onclick = () => {
  const wasOn = chain === schedule.critical;
  clearHighlight();
  if (!wasOn) highlight(schedule.critical, criticalSummary(schedule));
};
byId("job").oninput = ({ target: { value } }) => {
  if (!value.trim()) return highlight([], "");
  const job = schedule.findJob(value);
  if (job < 0) highlight([], `No job is called “${value}”.`);
  else highlightJob(job);
};
if (schedule.jobs <= MOST_SUGGESTED) {
  for (let job = 0; job < schedule.jobs; job++) byId("jobs").append(new Option("", schedule.jobName(job)));
}

// The chart's width also changes without the window's, when a scroll bar comes or goes.
new ResizeObserver(layOut).observe(document.querySelector(".caption"));
onresize = layOut;
layOut();
