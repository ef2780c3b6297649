import { SingleBar } from 'cli-progress';
import { describeDuration } from '../lab/words.js';

/** The first seconds say little about the rest. */
const STEADY_SECONDS = 5;

export interface Progress {
  /** `done` of `total` units of work are finished; `label` names the current one. */
  update(done: number, total: number, label?: string): void;
  /** Takes the bar off the screen, so that text can be printed. An update brings it back. */
  clear(): void;
}

/** A progress bar that shows only on a terminal. It also moves during synchronous work. */
export function progressBar(stream: NodeJS.WriteStream = process.stderr): Progress {
  const start = performance.now();
  const bar = new SingleBar({
    stream,
    format: '[{bar}] {percentage}% {times} {label}',
    barsize: 24,
    clearOnComplete: true,
    // Otherwise wrapping is switched off in the terminal, and stays off after Ctrl-C.
    linewrap: true,
  });
  let shown = false;
  return {
    update(done, total, label = ''): void {
      if (!stream.isTTY) return;
      const seconds = (performance.now() - start) / 1000;
      const isTelling = seconds > STEADY_SECONDS && done > total / 100;
      const left = isTelling
        ? `, about ${describeDuration((seconds * (total - done)) / done)} left`
        : '';
      const payload = { label, times: `${Math.round(seconds)} s${left};` };
      if (!shown) bar.start(total, done, payload);
      shown = true;
      bar.setTotal(total);
      bar.update(done, payload);
    },
    clear(): void {
      if (shown) bar.stop();
      shown = false;
    },
  };
}

/** Shows a bar while `work` runs, and takes it away however that ends. */
export async function withProgress<Result>(
  work: (update: Progress['update'], clear: Progress['clear']) => Result | Promise<Result>,
): Promise<Result> {
  const progress = progressBar();
  try {
    return await work(progress.update, progress.clear);
  } finally {
    progress.clear();
  }
}
