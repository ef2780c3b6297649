import { choiceType } from './settings.js';

export const LOG_LEVELS = ['fatal', 'error', 'warn', 'info', 'debug', 'trace'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];
export const logLevelType = choiceType(LOG_LEVELS);

export type LogWriter = (line: string) => void;

const writeToStandardError: LogWriter = (line) => console.error('%s', line);

/** How the commands warn. */
export function printWarning(warning: string): void {
  console.error('ucg: warning: %s', warning);
}

export class Logger {
  private readonly threshold: number;

  constructor(
    private readonly source: string,
    level: LogLevel,
    private readonly write: LogWriter = writeToStandardError,
  ) {
    this.threshold = LOG_LEVELS.indexOf(level);
  }

  /** Lets a hot path skip building a message that nobody would see. */
  shows(level: LogLevel): boolean {
    return LOG_LEVELS.indexOf(level) <= this.threshold;
  }

  log(level: LogLevel, message: string): void {
    if (this.shows(level)) this.write(`[${this.source}] ${level.toUpperCase()} ${message}`);
  }
}
