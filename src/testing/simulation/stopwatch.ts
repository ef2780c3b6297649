const PROBE_MS = 0.05;

let readCpu: (() => number) | undefined;

function cpuUs(): number {
  const { user = 0, system = 0 } = globalThis.process?.cpuUsage?.() ?? {};
  return user + system;
}

/** A browser has no CPU clock, and that of Windows moves only every 16 ms. */
function cpuClockIsFine(): boolean {
  return [1, 2, 3].every(() => {
    const [before, until] = [cpuUs(), performance.now() + PROBE_MS];
    while (before > 0 && performance.now() < until);
    return cpuUs() > before;
  });
}

/**
 * Times code that runs on this thread. The time that passes includes other programs' turns, and
 * the process's CPU time includes the compiler's threads, so the lesser is nearest the truth.
 */
export class Stopwatch {
  isRunning = false;
  private startMs = 0;
  private startCpuUs = 0;
  private readonly cpu = (readCpu ??= cpuClockIsFine() ? cpuUs : () => 1000 * performance.now());

  start(): void {
    if (this.isRunning) return;
    this.isRunning = true;
    this.startCpuUs = this.cpu();
    this.startMs = performance.now();
  }

  /** Gives the microseconds since the start. */
  stop(): number {
    this.isRunning = false;
    return Math.min(1000 * (performance.now() - this.startMs), this.cpu() - this.startCpuUs);
  }
}
