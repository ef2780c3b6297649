import { test } from 'vitest';
import { expectSession, sessionsOf } from '../../support/doc-sessions.js';

test.for(sessionsOf('docs/reference/simulated-time.md'))('$command', (session) =>
  expectSession(session),
);
