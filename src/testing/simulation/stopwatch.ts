import type { GarbageTimer } from '../hosts/host.js';

const PROBE_MS = 0.05;
/** No garbage collection that matters fits into less. */
const LEAST_PAUSE_MS = 0.2;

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

export interface Mark {
  readonly timeMs: number;
  readonly cpuUs: number;
  readonly garbageMs: number;
}

/**
 * Times code that runs on this thread. The time that passes includes other programs' turns, and
 * the process's CPU time includes the compiler's threads, so the lesser is nearest the truth.
 * Garbage collection is left out: one rank would pay for all, and hold the others up.
 */
export class Stopwatch {
  private readonly hasCpuClock = cpuClockIsFine();
  private garbageMs = 0;
  private readAtMs = 0;

  constructor(private readonly garbage: GarbageTimer | undefined) {}

  mark(): Mark {
    const garbageMs = this.garbageUntil(performance.now());
    return { garbageMs, cpuUs: cpuUs(), timeMs: performance.now() };
  }

  microsecondsSince(mark: Mark): number {
    const now = performance.now();
    const passedMs = now - mark.timeMs;
    const usedUs = Math.min(1000 * passedMs, this.hasCpuClock ? cpuUs() - mark.cpuUs : Infinity);
    const garbageMs = this.garbageUntil(now) - mark.garbageMs;
    return garbageMs < passedMs ? usedUs * (1 - garbageMs / passedMs) : 0;
  }

  close(): void {
    this.garbage?.close();
  }

  private garbageUntil(nowMs: number): number {
    if (nowMs - this.readAtMs >= LEAST_PAUSE_MS) this.garbageMs += this.garbage?.takeMs() ?? 0;
    this.readAtMs = nowMs;
    return this.garbageMs;
  }
}
