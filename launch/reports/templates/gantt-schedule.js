// The first index at which the test holds, of items for which it holds from there on.
function firstWhere(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

// The schedule. A step is an operation's index, job by job; times are in ticks.
class Schedule {
  constructor(data) {
    const { machines, names, colours, jobStart, machine, critical, origin, changeovers, now } = data;
    Object.assign(this, { data, machines, names, colours, jobStart, machine, critical, origin, changeovers, now });
    this.clock = data.clock ? new WallClock(data) : new PlainClock(data);
    this.horizon = data.horizon || 1;
    // What is written out is exact. What is drawn may round.
    const exact = (text) => BigInt64Array.from(text.split(" "), BigInt);
    const [start, length, release] = [data.start, data.length, data.release].map(exact);
    const end = start.map((ticks, step) => ticks + length[step]);
    this.exact = { start, end, length, duration: data.duration ? exact(data.duration) : length, release };
    [this.start, this.end, this.release] = [start, end, release].map((ticks) => Float64Array.from(ticks, Number));

    this.jobs = release.length;
    this.job = new Int32Array(start.length);
    for (let job = 0; job < this.jobs; job++) this.job.fill(job, jobStart[job], jobStart[job + 1]);
    this.inOrder = [...machine.keys()].sort((a, b) => this.start[a] - this.start[b] || this.end[a] - this.end[b]);
    [this.first, this.last] = [[], []]; // each job's step that starts first, and the one that ends last
    for (const step of this.inOrder) {
      const job = this.job[step];
      this.first[job] ??= step;
      if (!(end[step] < end[this.last[job]])) this.last[job] = step;
    }
    this.arrange(false);
  }

  // Give each machine, or each job, a row; and further rows where its steps run side by side.
  // A row has, in order of time, its bars and the steps that take no time; and the steps that
  // carry a job's release or due date.
  arrange(byJob) {
    const owner = byJob ? this.job : this.machine;
    const newRow = (group) => ({ group, free: 0, bars: [], instants: [], released: [], due: [] });
    const groups = Array.from({ length: byJob ? this.jobs : this.machines }, (_, group) => [newRow(group)]);
    const rowOfStep = [];
    for (const step of this.inOrder) {
      const [lanes, job] = [groups[owner[step]], this.job[step]];
      let row = this.exact.length[step] ? lanes.find(({ free }) => free <= this.start[step]) : lanes[0];
      if (!row) lanes.push((row = newRow(owner[step])));
      (this.exact.length[step] ? row.bars : row.instants).push(step);
      row.free = Math.max(row.free, this.end[step]);
      if (step === this.first[job] && this.release[job]) row.released.push(step);
      if (step === this.last[job] && this.due(job) !== undefined) row.due.push(step);
      rowOfStep[step] = row;
    }
    [this.byJob, this.rows] = [byJob, groups.flat()];
    this.rows.forEach((row, index) => (row.index = index));
    this.row = rowOfStep.map((row) => row.index);
  }

  due(job) { return job in this.data.due ? BigInt(this.data.due[job]) : undefined; }
  lateness(job) { return this.exact.end[this.last[job]] - (this.due(job) ?? this.exact.end[this.last[job]]); }
  closed(machine) { return this.data.closed[this.data.calendar[machine]] ?? []; }
  downtimeIn(row) { return this.byJob ? [] : (this.data.downtime[this.data.calendar[this.rows[row].group]] ?? []); }
  closedIn(row) { return this.byJob ? this.data.allClosed : this.closed(this.rows[row].group); }

  // The stretches of working time in a span on this step's machine.
  pieces(step, from = this.start[step], to = this.end[step]) {
    const closed = this.closed(this.machine[step]);
    const edges = [from];
    for (let at = firstWhere(closed, (span) => span[1] > from); closed[at]?.[0] < to; at++) edges.push(...closed[at]);
    edges.push(to);
    const found = edges.flatMap((edge, at) => (at % 2 || edge >= edges[at + 1] ? [] : [[edge, edges[at + 1]]]));
    return found.length ? found : [[from, to]];
  }

  // The chain of steps that sets a late job's end.
  chainOf(job) {
    const chain = [];
    for (let step = this.data.lastOfLate[job]; step >= 0; step = this.data.heldBy[step]) chain.push(step);
    return chain.reverse();
  }

  jobName(job) { return this.names.jobs?.[job] ?? String(job); }
  machineName(machine) { return this.names.machines?.[machine] ?? String(machine); }
  stepName(step) { return (this.names.operations ?? this.names.steps)?.[step] ?? String(step - this.jobStart[this.job[step]]); }
  colour(step) { return this.colours[(this.byJob ? this.machine : this.job)[step] % this.colours.length]; }
  barName(step) { return this.byJob ? this.machineName(this.machine[step]) : this.jobName(this.job[step]); }

  rowName(row) {
    const { group } = this.rows[row];
    if (this.byJob) return (this.names.jobs ? "" : "Job ") + this.jobName(group);
    return (this.names.machines ? "" : "Machine ") + this.machineName(group);
  }

  route(job) {
    const first = this.jobStart[job];
    const steps = Array.from({ length: this.jobStart[job + 1] - first }, (_, offset) => first + offset);
    return steps.sort((a, b) => this.start[a] - this.start[b]);
  }

  // The job with that name, or failing that the first with a name like it, or -1.
  findJob(text) {
    const names = Array.from({ length: this.jobs }, (_, job) => this.jobName(job));
    const folded = names.map((name) => name.toLowerCase());
    const wanted = text.trim().toLowerCase();
    const matches = [names.indexOf(text), folded.indexOf(wanted), folded.findIndex((name) => name.includes(wanted))];
    return matches.find((job) => job >= 0) ?? -1;
  }

  // Those of a row's steps that touch the span of time.
  between(steps, from, to) {
    const low = firstWhere(steps, (step) => this.end[step] >= from);
    let high = low;
    while (high < steps.length && this.start[steps[high]] <= to) high++;
    return steps.slice(low, high);
  }
}

