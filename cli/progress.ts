import type { SingleBar } from "cli-progress";
import type { Progress } from "../src/index.js";
import { grouped } from "./report.js";

/** A job that ends sooner than this never shows a bar, or pays for loading one. */
const DELAY_MS = 300;

function amount(count: number, unit: Progress["unit"]): string {
  if (unit !== "bytes") return `${grouped(count)} ${unit}`;
  return count >= 1e9 ? `${(count / 1e9).toFixed(2)} GB` : `${(count / 1e6).toFixed(1)} MB`;
}

function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  if (whole < 60) return `${whole} s`;
  return whole < 3600 ? `${Math.floor(whole / 60)} min ${whole % 60} s` : `${(whole / 3600).toFixed(1)} h`;
}

function describe({ stage, unit, done, total }: Progress, seconds: number, doneAtStart: number) {
  const rate = (done - doneAtStart) / seconds;
  const parts = [total ? `${Math.floor((100 * done) / total)}%` : amount(done, unit)];
  if (rate > 0) parts.push(`${amount(rate, unit)}/s`);
  if (rate > 0 && total) parts.push(`${duration((total - done) / rate)} left`);
  return { stage, details: parts.join("  ") };
}

/** A bar on stderr, with rate and time left, when that is a terminal. */
export class ProgressBar {
  private bar?: SingleBar;
  private isLoading = false;
  private isClosed = false;
  private readonly created = performance.now();
  private stage = { name: "", time: 0, done: 0 };

  readonly update = (progress: Progress): void => {
    if (!process.stderr.isTTY || this.isClosed) return;
    const now = performance.now();
    if (progress.stage !== this.stage.name)
      this.stage = { name: progress.stage, time: now, done: progress.done };
    if (!this.isLoading && now - this.created > DELAY_MS) void this.load();
    const share = progress.total ? progress.done / progress.total : 0;
    this.bar?.update(
      Math.round(1000 * share),
      describe(progress, (now - this.stage.time) / 1000, this.stage.done),
    );
  };

  /** Prints a line without tearing the bar. */
  say(line: string): void {
    process.stderr.write(`${this.bar ? "\r\x1b[K" : ""}${line}\n`);
  }

  close(): void {
    this.isClosed = true;
    this.bar?.stop();
    this.bar = undefined;
  }

  private async load(): Promise<void> {
    this.isLoading = true;
    const { SingleBar, Presets } = (await import("cli-progress")).default;
    if (this.isClosed) return;
    const options = { format: "{stage} {bar} {details}", barsize: 24, clearOnComplete: true, linewrap: true };
    this.bar = new SingleBar(options, Presets.shades_classic);
    this.bar.start(1000, 0, { stage: this.stage.name, details: "" });
  }
}
