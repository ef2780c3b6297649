import { SingleBar } from 'cli-progress';

export interface Progress {
  /** `done` of `total` units of work are finished; `label` names the current one. */
  update(done: number, total: number, label?: string): void;
  /** Takes the bar off the screen, so that text can be printed. An update brings it back. */
  clear(): void;
}

/** A progress bar that shows only on a terminal. It also moves during synchronous work. */
export function progressBar(stream: NodeJS.WriteStream = process.stderr): Progress {
  const bar = new SingleBar({
    stream,
    format: '[{bar}] {percentage}% {duration_formatted} {label}',
    barsize: 24,
    clearOnComplete: true,
    // Otherwise wrapping is switched off in the terminal, and stays off after Ctrl-C.
    linewrap: true,
  });
  let shown = false;
  return {
    update(done, total, label = ''): void {
      if (!stream.isTTY) return;
      if (!shown) bar.start(total, done, { label });
      shown = true;
      bar.setTotal(total);
      bar.update(done, { label });
    },
    clear(): void {
      if (shown) bar.stop();
      shown = false;
    },
  };
}

/** Shows a bar while `work` runs, and takes it away however that ends. */
export async function withProgress<Result>(
  work: (update: Progress['update']) => Result | Promise<Result>,
): Promise<Result> {
  const progress = progressBar();
  try {
    return await work(progress.update);
  } finally {
    progress.clear();
  }
}
