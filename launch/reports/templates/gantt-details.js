const byId = (id) => document.getElementById(id);
const MOST_LISTED = 1000; // rows of the table under the chart

// Names enter the page through textContent alone, so that they stay text.
function addCell(row, tag, text, className = "") {
  row.append(Object.assign(document.createElement(tag), { textContent: text, className }));
}

function describe(schedule, step) {
  const { clock, exact } = schedule;
  return {
    Job: schedule.jobName(schedule.job[step]),
    Operation: schedule.stepName(step),
    Machine: schedule.machineName(schedule.machine[step]),
    Start: clock.moment(exact.start[step]),
    End: clock.moment(exact.end[step]),
    Duration: clock.length(exact.duration[step]),
  };
}

function showTooltip(schedule, step, { clientX, clientY }) {
  const details = describe(schedule, step);
  const [{ clock, exact, changeovers }, job] = [schedule, schedule.job[step]];
  if (step in changeovers) details["Changeover before"] = clock.length(changeovers[step][2]);
  if (exact.release[job]) details["Job released"] = clock.moment(exact.release[job]);
  if (schedule.due(job) !== undefined) details["Job due"] = clock.due(schedule.due(job));
  if (schedule.lateness(job) > 0) details["Job late by"] = clock.lateness(schedule.lateness(job));
  if (step in schedule.data.states) details.State = schedule.data.states[step];
  const carried = schedule.data.details.map(({ heading, jobs, operations }) => [heading, operations ? operations[step] : jobs[job]]);
  const table = document.createElement("table");
  for (const [term, value] of [...Object.entries(details), ...carried.filter(([, entry]) => entry !== "")]) {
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
  const [start, end] = [schedule.exact.start[chain[0]], chain.reduce((last, step) => (schedule.exact.end[step] > last ? schedule.exact.end[step] : last), 0n)];
  const count = `${chain.length.toLocaleString("en")} operation${chain.length === 1 ? "" : "s"}`;
  return `${count} from ${schedule.clock.moment(start)} to ${schedule.clock.moment(end)}`;
}

function jobSummary(schedule, job) {
  const { clock, exact: { start, end, duration, release } } = schedule;
  const route = schedule.route(job);
  const work = route.reduce((sum, step) => sum + duration[step], 0n);
  let [wait, busyUntil] = [0n, release[job]]; // its steps may run side by side
  for (const step of route) {
    if (start[step] > busyUntil) wait += start[step] - busyUntil;
    if (end[step] > busyUntil) busyUntil = end[step];
  }
  const released = release[job] ? `, released at ${clock.moment(release[job])}` : "";
  const shares = `It is worked on for ${clock.length(work)} and waits for ${clock.length(wait)}.`;
  const late = schedule.lateness(job) > 0 ? `and is ${clock.lateness(schedule.lateness(job))} late` : "and is on time";
  const due = schedule.due(job) === undefined ? "" : ` It is due by ${clock.due(schedule.due(job))}, ${late}.`;
  return `Job ${schedule.jobName(job)}${released}: ${extent(schedule, route)}. ${shares}${due}`;
}

function criticalSummary(schedule) {
  const origin = schedule.origin && ` The first of them ${schedule.origin}.`;
  return `Critical path: ${extent(schedule, schedule.critical)}. Each starts as soon as the one before it allows.${origin}`;
}

function chainSummary(schedule, job, chain) {
  return `What sets the end of job ${schedule.jobName(job)}: ${extent(schedule, chain)}. Each starts as soon as the one before it allows.`;
}

