const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
const TALL_ROW = 20; // pixels

// The part of the schedule that shows, and where it falls among the plot's pixels.
class View {
  zoom = 1;
  from = 0; // the time at the left edge
  top = 0; // the row at the upper edge
  tall = false; // keep rows legible, even if they do not all fit
  width = 1;
  height = 1;

  constructor(schedule) {
    this.schedule = schedule;
    this.horizon = schedule.horizon;
  }

  get allRows() { return this.schedule.rows.length; }
  get span() { return this.horizon / this.zoom; }
  get to() { return this.from + this.span; }
  get crowded() { return this.allRows * TALL_ROW > this.height; }
  get rowHeight() { return this.height / this.rows; }

  // Crowded rows grow with the zoom until they are legible.
  get rows() {
    if (!this.crowded) return this.allRows;
    return Math.max(this.height / TALL_ROW, this.tall ? 0 : this.allRows / this.zoom);
  }

  x(time) { return ((time - this.from) / this.span) * this.width; }
  y(row) { return (row - this.top) * this.rowHeight; }
  timeAt(x) { return this.from + (x / this.width) * this.span; }
  rowAt(y) { return this.top + y / this.rowHeight; }

  panBy(right, down) { this.place(this.timeAt(right), this.rowAt(down), 0, 0); }

  zoomBy(factor, x = this.width / 2, y = this.height / 2) {
    const [time, row] = [this.timeAt(x), this.rowAt(y)];
    this.zoomTo(this.zoom * factor);
    this.place(time, row, x, y);
  }

  centreOn(start, end, row) {
    this.zoomTo(this.horizon / (16 * (end - start) || this.span));
    this.place((start + end) / 2, row + 0.5, this.width / 2, this.height / 2);
  }

  zoomTo(zoom) { this.zoom = clamp(zoom, 1, Math.min(this.horizon / 2, 1e14)); }

  // Put that time and row at that pixel, as far as the schedule's edges allow.
  place(time, row, x, y) {
    this.from = clamp(time - (x / this.width) * this.span, 0, this.horizon - this.span);
    this.top = clamp(row - y / this.rowHeight, 0, this.allRows - this.rows);
  }
}

