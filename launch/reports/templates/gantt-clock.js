// The least of 1, 2, 5, 10, 20, ... that is at least `least`.
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(least, 1)));
  return [1, 2, 5, 10].find((step) => step * power >= least) * power;
}

// A clock writes ticks out: a moment, a length of time, and an axis's labels as [time, text].
class PlainClock {
  constructor({ resolution, decimals }) {
    [this.resolution, this.decimals] = [BigInt(resolution), decimals];
  }

  moment(ticks) {
    if (ticks < 0) return "-" + this.moment(-BigInt(ticks));
    const unit = 10n ** BigInt(this.decimals);
    const scaled = (2n * BigInt(ticks) * unit + this.resolution) / (2n * this.resolution);
    const fraction = String(scaled % unit).padStart(this.decimals, "0").replace(/0+$/, "");
    return (scaled / unit).toLocaleString("en") + (fraction && "." + fraction);
  }

  due(ticks) { return this.moment(ticks); }
  length(ticks) { return this.moment(ticks); }
  lateness(ticks) { return this.moment(ticks); }
  longestLabel(horizon) { return this.moment(horizon) + "0".repeat(this.decimals); }

  *labels(from, to, leastStep) {
    let divisor = Number(this.resolution); // the part that is no power of ten
    while (divisor % 10 === 0) divisor /= 10;
    const step = leastStep * 2 < divisor ? Math.ceil(leastStep) : roundStep(leastStep / divisor) * divisor;
    for (let count = Math.ceil(from / step); count * step <= to; count++) {
      yield [count * step, this.moment(BigInt(count) * BigInt(step))];
    }
  }
}

const [SECOND, MINUTE, HOUR, DAY] = [1e3, 6e4, 36e5, 864e5];
const MONDAY = 4 * DAY; // of 1970
const DATE_STEPS = [[SECOND, 1, 5, 15, 30], [MINUTE, 1, 5, 15, 30], [HOUR, 1, 2, 3, 6, 12], [DAY, 1, 2, 7]]
  .flatMap(([unit, ...counts]) => counts.map((count) => count * unit));

// The shop's wall clock is taken for UTC, so that the reader's time zone moves nothing.
class WallClock {
  constructor({ clock }) { Object.assign(this, clock); }

  parts(ticks) {
    const date = new Date(Math.round((this.zero + Number(ticks) * this.tick) / SECOND) * SECOND);
    const [weekday, day, month, year, time] = date.toUTCString().replace(",", "").split(" ");
    return { weekday, day: Number(day), month, year, date: date.toISOString().slice(0, 10), time: time.replace(/:00$/, "") };
  }

  moment(ticks) {
    const { weekday, date, time } = this.parts(ticks);
    return `${weekday} ${date} ${time}`;
  }

  // What is due by a midnight is due on the day that ends then.
  due(ticks) {
    if (this.parts(ticks).time !== "00:00") return this.moment(ticks);
    const { weekday, date } = this.parts(Number(ticks) - HOUR / this.tick);
    return `${weekday} ${date}`;
  }

  lateness(ticks) { return this.length(ticks, true); }

  length(ticks, inDays = false) {
    const seconds = Math.round((Number(ticks) * this.tick) / SECOND);
    const days = inDays ? Math.floor(seconds / 86400) : 0;
    const parts = [[days, "d"], [Math.floor(seconds / 3600) - 24 * days, "h"], [Math.floor(seconds / 60) % 60, "min"], [seconds % 60, "s"]];
    return parts.filter(([count]) => count).map((part) => part.join(" ")).join(" ") || (Number(ticks) ? "under 1 s" : "0");
  }

  longestLabel() { return "Wed 30 Sep"; }

  *labels(from, to, leastStep) {
    const least = leastStep * this.tick;
    const step = DATE_STEPS.find((each) => each >= least) ?? 7 * DAY * roundStep(least / (7 * DAY));
    const timeOf = (count) => (count * step + MONDAY - this.zero) / this.tick;
    for (let count = Math.ceil((this.zero + from * this.tick - MONDAY) / step); timeOf(count) <= to; count++) {
      const { weekday, day, month, year, time } = this.parts(timeOf(count));
      const date = step > 7 * DAY ? `${day} ${month} ${year}` : `${weekday} ${day} ${month}`;
      yield [timeOf(count), time === "00:00" ? date : `${weekday} ${time}`];
    }
  }
}

