const [INK, MUTED, GRID, FADED] = ["#1f2933", "#66727f", "#e3e7eb", "#e1e5ea"];
const MARGIN = { top: 6, right: 12, bottom: 26 };
const OVERHANG = 6; // pixels beside the plot, so that marks on its edges show whole

// The least of 1, 2, 5, 10, 20, ... that is at least `least`.
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(least, 1)));
  return [1, 2, 5, 10].find((step) => step * power >= least) * power;
}

// Draws on a canvas, since a page with an element for each of 100,000 bars would crawl.
class Painter {
  constructor(canvas, plot, schedule, view) {
    Object.assign(this, { canvas, plot, schedule, view, pen: canvas.getContext("2d") });
  }

  // Size the canvas to the window, and lay the element that takes the pointer over the plot.
  layOut() {
    const { canvas, plot, pen, schedule, view } = this;
    const width = canvas.clientWidth;
    const rowHeight = clamp(440 / schedule.machines, 24, 44);
    view.height = Math.round(Math.min(schedule.machines * rowHeight, Math.max(480, innerHeight - 280)));
    const height = view.height + MARGIN.top + MARGIN.bottom;
    canvas.style.height = `${height}px`;
    [canvas.width, canvas.height] = [width, height].map((size) => Math.round(size * devicePixelRatio));
    pen.font = "12px system-ui, sans-serif";
    const widest = schedule.rows.reduce((most, _, row) => Math.max(most, pen.measureText(this.rowLabel(row)).width), 0);
    this.left = Math.ceil(Math.min(widest, 220, width / 4)) + 2 * OVERHANG;
    view.width = Math.max(1, width - this.left - MARGIN.right);
    plot.style.inset = `${MARGIN.top}px ${MARGIN.right}px ${MARGIN.bottom}px ${this.left}px`;
    view.panBy(0, 0);
  }

  // `chain` lists the highlighted steps in order, and may be empty.
  paint(chain) {
    const { pen, schedule, view } = this;
    pen.resetTransform();
    pen.clearRect(0, 0, this.canvas.width, this.canvas.height);
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.translate(this.left, MARGIN.top);
    pen.textBaseline = "middle";
    const rows = [];
    for (let row = Math.floor(view.top); row < schedule.machines && view.y(row) < view.height; row++) rows.push(row);
    this.machineAxis(rows);
    this.timeAxis();

    pen.save();
    pen.beginPath();
    pen.rect(-OVERHANG, -2, view.width + 2 * OVERHANG, view.height + 2);
    pen.clip();
    pen.textAlign = "center";
    const showing = (steps) => schedule.between(steps, view.from, view.to);
    for (const row of rows) this.bars(showing(schedule.rows[row].bars), row, chain.length > 0);
    if (chain.length) {
      this.highlight(chain);
    } else if (view.rowHeight >= 8) {
      for (const row of rows) this.marks(showing(schedule.rows[row].instants), schedule.rows[row].released);
    }
    pen.restore();
  }

  rowLabel(row) {
    return (this.schedule.names.machines ? "" : "Machine ") + this.schedule.machineName(row);
  }

  machineAxis(rows) {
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
      pen.fillText(this.shortened(this.rowLabel(row), this.left - 2 * OVERHANG), -OVERHANG - 3, y);
    }
  }

  timeAxis() {
    const { pen, schedule, view } = this;
    const room = pen.measureText(schedule.timeText(view.horizon)).width + 8 * schedule.decimals + 50;
    const step = roundStep((view.span * room) / view.width);
    pen.textAlign = "center";
    for (let count = Math.ceil(view.from / step); count * step <= view.to; count++) {
      const [x, text] = [view.x(count * step), schedule.timeText(BigInt(count) * BigInt(step))];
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
      const [left, right] = this.edges(step);
      pen.fillStyle = faded ? FADED : schedule.colour(step);
      if (right - left >= 1) {
        pen.fillRect(left, top, right - left - (right - left > 4 ? 1 : 0), height);
        this.label(step, left, right, faded ? "#9aa4af" : INK);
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
    const point = (step, times) => [clamp(view.x(times[step]), -1e6, 1e6), view.y(schedule.machine[step] + 0.5)];
    // Where the chain changes machine, a line runs along its wait and then across the rows.
    pen.strokeStyle = chain.length > 200 ? "#66727f55" : MUTED;
    pen.beginPath();
    for (let index = 1; index < chain.length; index++) {
      const [from, to] = [point(chain[index - 1], schedule.end), point(chain[index], schedule.start)];
      if (to[0] < 0 || from[0] > view.width) continue;
      pen.moveTo(...from);
      pen.lineTo(to[0], from[1]);
      pen.lineTo(...to);
    }
    pen.stroke();

    pen.strokeStyle = INK;
    const showing = schedule.between(chain, view.from, view.to);
    for (const step of showing.filter((step) => schedule.exact.duration[step])) {
      const [[left, right], [top, height]] = [this.edges(step), this.band(schedule.machine[step])];
      const box = [left, top, Math.max(right - left, 2), Math.max(height, 2)];
      const outlined = box[2] > 3 && box[3] > 3;
      pen.fillStyle = outlined ? schedule.colour(step) : INK;
      pen.fillRect(...box);
      if (outlined) pen.strokeRect(...box);
      this.label(step, left, right, INK);
    }
    const released = (step) => step === schedule.jobStart[schedule.job[step]] && schedule.release[schedule.job[step]];
    this.marks(showing.filter((step) => !schedule.exact.duration[step]), chain.slice(0, 1).filter(released));
  }

  // Diamonds for steps that take no time, triangles for releases.
  marks(instants, released) {
    const { pen, schedule, view } = this;
    const size = clamp(view.rowHeight / 6, 3, 5);
    const taken = new Set();
    const mark = (step, time, y, corners) => {
      const x = view.x(time);
      const place = `${Math.round(x / size)} ${y}`;
      if (x < -1 || x > view.width + 1 || taken.has(place)) return;
      taken.add(place);
      pen.beginPath();
      for (const [right, down] of corners) pen.lineTo(x + right * size, y + down * size);
      pen.closePath();
      [pen.fillStyle, pen.strokeStyle] = [schedule.colour(step), INK];
      pen.fill();
      pen.stroke();
    };
    for (const step of instants) {
      mark(step, schedule.start[step], view.y(schedule.machine[step] + 0.5), [[0, -1.6], [1, 0], [0, 1.6], [-1, 0]]);
    }
    for (const step of released) {
      mark(step, schedule.release[schedule.job[step]], view.y(schedule.machine[step]), [[-1, 0], [1, 0], [0, 1.6]]);
    }
  }

  label(step, left, right, colour) {
    const { pen, schedule, view } = this;
    if (right - left < 10 || view.rowHeight < 15) return;
    const [name, room] = [schedule.jobName(schedule.job[step]), right - left - 4];
    const text = schedule.names.jobs && room > 50 ? this.shortened(name, room) : name;
    if (pen.measureText(text).width > room) return;
    pen.fillStyle = colour;
    pen.fillText(text, (left + right) / 2, view.y(schedule.machine[step] + 0.5) + 1);
  }

  // Cut from the middle, since long names tend to differ at their ends.
  shortened(text, room) {
    const letters = [...text];
    for (let kept = Math.min(letters.length >> 1, 40); kept > 0 && this.pen.measureText(text).width > room; kept--) {
      text = [...letters.slice(0, kept), "…", ...letters.slice(-kept)].join("");
    }
    return text;
  }

  edges(step) {
    const { schedule, view } = this;
    return [Math.max(view.x(schedule.start[step]), 0), Math.min(view.x(schedule.end[step]), view.width)];
  }

  // The top and the height of a row's bars.
  band(row) {
    const { view } = this;
    const gap = view.rowHeight >= 4 ? 0.12 * view.rowHeight : 0;
    return [view.y(row) + gap, Math.max(view.rowHeight - 2 * gap, 1)];
  }
}

