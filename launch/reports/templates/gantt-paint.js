const [INK, MUTED, GRID, FADED] = ["#1f2933", "#66727f", "#e3e7eb", "#e1e5ea"];
const [CLOSED, CHANGEOVER, LATE, NOW] = ["#eee8dc", "#4b5563", "#c62828", "#2f6fb3"];
const MARGIN = { top: 6, right: 12, bottom: 26 };
const OVERHANG = 6; // pixels beside the plot, so that marks on its edges show whole

// Red stripes, so that downtime differs from other closed time in grey print too.
function downtimeTile() {
  const tile = Object.assign(document.createElement("canvas"), { width: 6, height: 6 });
  const pen = tile.getContext("2d");
  pen.fillStyle = "#fbe3e0";
  pen.fillRect(0, 0, 6, 6);
  pen.fillStyle = "#d9776f";
  for (let x = 0; x < 6; x++) pen.fillRect(x, 5 - x, 1, 1);
  return tile;
}

// Draws on a canvas, since a page with an element for each of 100,000 bars would crawl.
class Painter {
  constructor(canvas, plot, schedule, view) {
    Object.assign(this, { canvas, plot, schedule, view, pen: canvas.getContext("2d") });
    this.hatching = this.pen.createPattern(downtimeTile(), "repeat");
  }

  // Size the canvas to the window, and lay the element that takes the pointer over the plot.
  layOut() {
    const { canvas, plot, pen, schedule, view } = this;
    const width = canvas.clientWidth;
    const rowHeight = clamp(440 / view.allRows, 24, 44);
    view.height = Math.round(Math.min(view.allRows * rowHeight, Math.max(480, innerHeight - 280)));
    const height = view.height + MARGIN.top + MARGIN.bottom;
    canvas.style.height = `${height}px`;
    [canvas.width, canvas.height] = [width, height].map((size) => Math.round(size * devicePixelRatio));
    pen.font = "12px system-ui, sans-serif";
    const widest = schedule.rows.reduce((most, _, row) => Math.max(most, pen.measureText(schedule.rowName(row)).width), 0);
    this.left = Math.ceil(Math.min(widest, 220, width / 4)) + 2 * OVERHANG;
    view.width = Math.max(1, width - this.left - MARGIN.right);
    plot.style.inset = `${MARGIN.top}px ${MARGIN.right}px ${MARGIN.bottom}px ${this.left}px`;
    view.panBy(0, 0);
  }

  // `chain` lists the highlighted steps in order, and may be empty. `job` is the one that they belong to, if any.
  paint(chain, job) {
    const { pen, schedule, view } = this;
    pen.resetTransform();
    pen.clearRect(0, 0, this.canvas.width, this.canvas.height);
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.translate(this.left, MARGIN.top);
    pen.textBaseline = "middle";
    const rows = [];
    for (let row = Math.floor(view.top); row < view.allRows && view.y(row) < view.height; row++) rows.push(row);
    this.rowAxis(rows);
    for (const row of rows) this.closed(row);
    this.timeAxis();

    pen.save();
    pen.beginPath();
    pen.rect(-OVERHANG, -2, view.width + 2 * OVERHANG, view.height + 2);
    pen.clip();
    pen.textAlign = "center";
    const showing = (steps) => schedule.between(steps, view.from, view.to);
    for (const row of rows) {
      const { bars, instants } = schedule.rows[row];
      this.bars(showing(bars), row, chain.length > 0);
      if (!schedule.byJob) this.changeovers([...bars, ...instants], row, chain.length ? "#c3cad2" : CHANGEOVER);
    }
    if (chain.length) {
      this.highlight(chain);
    } else if (view.rowHeight >= 8) {
      for (const { instants, released, due } of rows.map((row) => schedule.rows[row])) this.marks(showing(instants), released, due);
    }
    if (schedule.now) this.line(schedule.now, "now", NOW);
    if (schedule.due(job) !== undefined) this.line(Math.max(Number(schedule.due(job)), 0), "due", schedule.lateness(job) > 0 ? LATE : INK);
    pen.restore();
  }

  line(time, name, colour) {
    const { pen, view } = this;
    const x = Math.round(view.x(time));
    if (x < 0 || x > view.width) return;
    const left = x + 32 > view.width ? x - 32 : x;
    pen.fillStyle = colour;
    pen.fillRect(x - 1, 0, 2, view.height);
    pen.fillRect(left, 0, 32, 14);
    pen.fillStyle = "#fff";
    pen.fillText(name, left + 16, 7);
  }

  closed(row) {
    const { pen, schedule, view } = this;
    const [top, bottom] = [row, row + 1].map((edge) => Math.round(clamp(view.y(edge), 0, view.height)));
    pen.fillStyle = CLOSED;
    for (const span of schedule.closedIn(row)) this.box(span, top, bottom - top);
    pen.fillStyle = this.hatching;
    for (const span of schedule.downtimeIn(row)) this.box(span, top, bottom - top);
  }

  changeovers(steps, row, colour) {
    const { pen, schedule } = this;
    const [top, height] = this.band(row);
    pen.fillStyle = colour;
    for (const step of steps.filter((step) => step in schedule.changeovers)) {
      const [from, to] = schedule.changeovers[step];
      for (const piece of schedule.pieces(step, from, to)) this.box(piece, top + height / 4, height / 2);
    }
  }

  box(span, top, height) {
    const [left, right] = this.edges(span);
    if (left < right) this.pen.fillRect(left, top, right - left, height);
  }

  // A step's stretches of work in pixels. A thin band, drawn here, joins them over its pauses.
  pieces(step, top, height) {
    const { schedule } = this;
    const whole = [schedule.start[step], schedule.end[step]];
    if (schedule.exact.length[step] <= schedule.exact.duration[step]) return [this.edges(whole)];
    this.box(whole, top + 0.4 * height, 0.2 * height);
    return schedule.pieces(step).map((piece) => this.edges(piece)).filter(([left, right]) => left < right);
  }

  rowAxis(rows) {
    const { pen, view } = this;
    const stride = roundStep(15 / view.rowHeight);
    pen.textAlign = "right";
    for (const row of rows) {
      const [top, bottom] = [row, row + 1].map((edge) => clamp(view.y(edge), 0, view.height));
      pen.fillStyle = "#f7f8fa";
      if (row % 2 && view.rowHeight >= 8) pen.fillRect(0, top, view.width, bottom - top);
      const y = view.y(row + 0.5);
      if (row % stride || y < 0 || y > view.height) continue;
      pen.fillStyle = INK;
      pen.fillText(this.shortened(this.schedule.rowName(row), this.left - 2 * OVERHANG), -OVERHANG - 3, y);
    }
  }

  timeAxis() {
    const { pen, schedule, view } = this;
    const room = pen.measureText(schedule.clock.longestLabel(view.horizon)).width + 50;
    pen.textAlign = "center";
    for (const [time, text] of schedule.clock.labels(view.from, view.to, (view.span * room) / view.width)) {
      const x = view.x(time);
      pen.fillStyle = GRID;
      pen.fillRect(Math.round(x), 0, 1, view.height + 4);
      pen.fillStyle = MUTED;
      const rightmost = view.width + MARGIN.right - pen.measureText(text).width / 2;
      pen.fillText(text, Math.min(x, rightmost), view.height + 15);
    }
  }

  // Bars thinner than a pixel share it, and it is as dark as they fill it.
  bars(steps, row, faded) {
    const { pen, schedule, view } = this;
    const [top, height] = this.band(row);
    let filled = 0;
    steps.forEach((step, index) => {
      const [left, right] = this.edges([schedule.start[step], schedule.end[step]]);
      pen.fillStyle = faded ? FADED : schedule.colour(step);
      if (right - left >= 1) {
        const pieces = this.pieces(step, top, height);
        for (const [from, to] of pieces) pen.fillRect(from, top, to - from - (to - from > 4 ? 1 : 0), height);
        for (const piece of pieces) this.label(step, ...piece, faded ? "#9aa4af" : INK);
        return;
      }
      filled += right - left;
      const next = steps[index + 1];
      const shared = next !== undefined && view.x(schedule.end[next]) < Math.floor(left) + 1;
      if (shared) return;
      pen.globalAlpha = clamp(filled, 0.5, 1);
      pen.fillRect(Math.floor(left), top, 1, height);
      [pen.globalAlpha, filled] = [1, 0];
    });
  }

  highlight(chain) {
    const { pen, schedule, view } = this;
    const point = (step, times) => [clamp(view.x(times[step]), -1e6, 1e6), view.y(schedule.row[step] + 0.5)];
    // Where the chain changes row, a line runs along its wait and then across the rows.
    pen.strokeStyle = chain.length > 200 ? "#66727f55" : MUTED;
    pen.beginPath();
    for (let index = 1; index < chain.length; index++) {
      const [from, to] = [point(chain[index - 1], schedule.end), point(chain[index], schedule.start)];
      if (to[0] < 0 || from[0] > view.width || to[0] < from[0]) continue;
      pen.moveTo(...from);
      pen.lineTo(to[0], from[1]);
      pen.lineTo(...to);
    }
    pen.stroke();

    pen.strokeStyle = INK;
    const showing = chain.filter((step) => schedule.end[step] >= view.from && schedule.start[step] <= view.to);
    for (const step of showing.filter((step) => schedule.exact.length[step])) {
      const [top, height] = this.band(schedule.row[step]);
      if (!schedule.byJob) this.changeovers([step], schedule.row[step], CHANGEOVER);
      pen.fillStyle = schedule.colour(step);
      for (const [left, right] of this.pieces(step, top, height)) {
        const box = [left, top, Math.max(right - left, 2), Math.max(height, 2)];
        const outlined = box[2] > 3 && box[3] > 3;
        pen.fillStyle = outlined ? schedule.colour(step) : INK;
        pen.fillRect(...box);
        if (outlined) pen.strokeRect(...box);
        this.label(step, left, right, INK);
      }
    }
    const released = (step) => step === schedule.first[schedule.job[step]] && schedule.release[schedule.job[step]];
    this.marks(showing.filter((step) => !schedule.exact.length[step]), chain.slice(0, 1).filter(released), []);
  }

  // Diamonds for steps that take no time, triangles for releases and due dates.
  marks(instants, released, due) {
    const { pen, schedule, view } = this;
    const size = clamp(view.rowHeight / 6, 3, 5);
    const taken = new Set();
    const mark = (step, time, y, corners, outline = INK) => {
      const x = view.x(time);
      const place = `${Math.round(x / size)} ${y} ${outline}`;
      if (x < -1 || x > view.width + 1 || taken.has(place)) return;
      taken.add(place);
      pen.beginPath();
      for (const [right, down] of corners) pen.lineTo(x + right * size, y + down * size);
      pen.closePath();
      [pen.fillStyle, pen.strokeStyle] = [schedule.colour(step), outline];
      pen.lineWidth = outline === INK ? 1 : 2;
      pen.fill();
      pen.stroke();
      pen.lineWidth = 1;
    };
    for (const step of instants) {
      mark(step, schedule.start[step], view.y(schedule.row[step] + 0.5), [[0, -1.6], [1, 0], [0, 1.6], [-1, 0]]);
    }
    for (const step of released) {
      mark(step, schedule.release[schedule.job[step]], view.y(schedule.row[step]), [[-1, 0], [1, 0], [0, 1.6]]);
    }
    for (const step of due) {
      const job = schedule.job[step];
      const [time, bottom, late] = [Math.max(Number(schedule.due(job)), 0), view.y(schedule.row[step] + 1) - 1, schedule.lateness(job) > 0];
      pen.fillStyle = LATE;
      if (late && schedule.byJob) this.box([time, schedule.end[step]], bottom - 2, 2);
      mark(step, time, bottom, [[-1, 0], [1, 0], [0, -1.6]], late ? LATE : INK);
    }
  }

  label(step, left, right, colour) {
    const { pen, schedule, view } = this;
    if (right - left < 10 || view.rowHeight < 15) return;
    const [name, room] = [schedule.barName(step), right - left - 4];
    const text = (schedule.byJob ? schedule.names.machines : schedule.names.jobs) && room > 50 ? this.shortened(name, room) : name;
    if (pen.measureText(text).width > room) return;
    pen.fillStyle = colour;
    pen.fillText(text, (left + right) / 2, view.y(schedule.row[step] + 0.5) + 1);
  }

  // Cut from the middle, since long names tend to differ at their ends.
  shortened(text, room) {
    const letters = [...text];
    for (let kept = Math.min(letters.length >> 1, 40); kept > 0 && this.pen.measureText(text).width > room; kept--) {
      text = [...letters.slice(0, kept), "…", ...letters.slice(-kept)].join("");
    }
    return text;
  }

  edges([from, to]) { return [Math.max(this.view.x(from), 0), Math.min(this.view.x(to), this.view.width)]; }

  // The top and the height of a row's bars.
  band(row) {
    const { view } = this;
    const gap = view.rowHeight >= 4 ? 0.12 * view.rowHeight : 0;
    return [view.y(row) + gap, Math.max(view.rowHeight - 2 * gap, 1)];
  }
}

