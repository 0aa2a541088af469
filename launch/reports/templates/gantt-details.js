const byId = (id) => document.getElementById(id);
const MOST_LISTED = 1000; // rows of the table under the chart

// Names enter the page through textContent alone, so that they stay text.
function addCell(row, tag, text, className = "") {
  row.append(Object.assign(document.createElement(tag), { textContent: text, className }));
}

function describe(schedule, step) {
  const time = (kind) => schedule.timeText(schedule.exact[kind][step]);
  return {
    Job: schedule.jobName(schedule.job[step]),
    Operation: schedule.stepName(step),
    Machine: schedule.machineName(schedule.machine[step]),
    Start: time("start"),
    End: time("end"),
    Duration: time("duration"),
  };
}

function showTooltip(schedule, step, { clientX, clientY }) {
  const details = describe(schedule, step);
  const release = schedule.exact.release[schedule.job[step]];
  if (release) details["Job released"] = schedule.timeText(release);
  const table = document.createElement("table");
  for (const [term, value] of Object.entries(details)) {
    const row = table.insertRow();
    addCell(row, "th", term);
    addCell(row, "td", value);
  }
  const tooltip = byId("tooltip");
  tooltip.replaceChildren(table);
  tooltip.hidden = false;
  const beside = (at, size, limit) => `${Math.max(0, at + size + 30 < limit ? at + 14 : at - size - 14)}px`;
  tooltip.style.left = beside(clientX, tooltip.offsetWidth, innerWidth);
  tooltip.style.top = beside(clientY, tooltip.offsetHeight, innerHeight);
}

// List the highlighted steps under the chart. A click on one calls `onPick` with it.
function listSteps(schedule, chain, summary, onPick) {
  const body = document.createElement("tbody");
  for (const step of chain.slice(0, MOST_LISTED)) {
    const row = body.insertRow();
    Object.values(describe(schedule, step)).forEach((text, column) => addCell(row, "td", text, column > 2 ? "number" : ""));
    row.onclick = () => onPick(step);
  }
  byId("steps").querySelector("tbody").replaceWith(body);
  byId("steps").hidden = !chain.length;
  const cut = chain.length > MOST_LISTED ? ` The first ${MOST_LISTED.toLocaleString("en")} are listed.` : "";
  byId("summary").textContent = summary + cut;
}

function extent(schedule, chain) {
  const [start, end] = [schedule.exact.start[chain[0]], schedule.exact.end[chain.at(-1)]];
  const count = `${chain.length.toLocaleString("en")} operation${chain.length === 1 ? "" : "s"}`;
  return `${count} from ${schedule.timeText(start)} to ${schedule.timeText(end)}`;
}

function jobSummary(schedule, job) {
  const { end, duration, release } = schedule.exact;
  const route = schedule.route(job);
  const work = route.reduce((sum, step) => sum + duration[step], 0n);
  const wait = end[route.at(-1)] - release[job] - work;
  const released = release[job] ? `, released at ${schedule.timeText(release[job])}` : "";
  const shares = `It is worked on for ${schedule.timeText(work)} and waits for ${schedule.timeText(wait)}.`;
  return `Job ${schedule.jobName(job)}${released}: ${extent(schedule, route)}. ${shares}`;
}

function criticalSummary(schedule) {
  const first = schedule.critical[0];
  const [start, release] = [schedule.exact.start[first], schedule.exact.release[schedule.job[first]]];
  let origin = "";
  if (start > release) origin = " The first of them could start earlier.";
  else if (release) origin = " The first of them waits for its job's release.";
  return `Critical path: ${extent(schedule, schedule.critical)}. A delay to any one delays the whole schedule.${origin}`;
}

