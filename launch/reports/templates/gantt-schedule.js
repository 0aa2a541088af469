// The schedule. A step is an operation's index, job by job; times are in ticks.
class Schedule {
  constructor(data) {
    const { decimals, machines, names, colours, jobStart, machine, critical } = data;
    Object.assign(this, { decimals, machines, names, colours, jobStart, machine, critical });
    // What is written out is exact. What is drawn may round.
    const exact = (text) => BigInt64Array.from(text.split(" "), BigInt);
    const [start, duration, release] = [data.start, data.duration, data.release].map(exact);
    const end = start.map((ticks, step) => ticks + duration[step]);
    this.exact = { start, end, duration, release };
    [this.start, this.end, this.release] = [start, end, release].map((ticks) => Float64Array.from(ticks, Number));

    this.jobs = release.length;
    this.job = new Int32Array(start.length);
    for (let job = 0; job < this.jobs; job++) this.job.fill(job, jobStart[job], jobStart[job + 1]);
    this.makespan = this.end.reduce((a, b) => Math.max(a, b));

    // For each machine in order of time: its bars, the steps that take no time, and the first
    // steps of jobs that are released late.
    this.rows = Array.from({ length: machines }, () => ({ bars: [], instants: [], released: [] }));
    for (const step of [...machine.keys()].sort((a, b) => this.start[a] - this.start[b])) {
      const row = this.rows[machine[step]];
      (duration[step] ? row.bars : row.instants).push(step);
      if (step === jobStart[this.job[step]] && release[this.job[step]]) row.released.push(step);
    }
  }

  jobName(job) { return this.names.jobs?.[job] ?? String(job); }
  machineName(machine) { return this.names.machines?.[machine] ?? String(machine); }
  stepName(step) { return this.names.operations?.[step] ?? String(step - this.jobStart[this.job[step]]); }
  colour(step) { return this.colours[this.job[step] % this.colours.length]; }

  route(job) {
    const first = this.jobStart[job];
    return Array.from({ length: this.jobStart[job + 1] - first }, (_, offset) => first + offset);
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
    let [low, high] = [0, steps.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.end[steps[middle]] < from) low = middle + 1;
      else high = middle;
    }
    while (high < steps.length && this.start[steps[high]] <= to) high++;
    return steps.slice(low, high);
  }

  // Whole ticks in the user's units.
  timeText(ticks) {
    const unit = 10n ** BigInt(this.decimals);
    const fraction = String(BigInt(ticks) % unit).padStart(this.decimals, "0").replace(/0+$/, "");
    return (BigInt(ticks) / unit).toLocaleString("en") + (fraction && "." + fraction);
  }
}

