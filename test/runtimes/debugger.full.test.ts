import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { ROOT, startUcg } from '../support/ucg.js';
import { SUM } from './tools.js';

/** Where the build has put the first statement of a method of `src/`, and that statement's line. */
function builtPlaceOf(method) {
  const dist = join(ROOT, 'dist');
  for (const file of readdirSync(dist).filter((name) => name.endsWith('.js'))) {
    const lines = readFileSync(join(dist, file), 'utf8').split('\n');
    const lineNumber = lines.findIndex((line) => line.startsWith(`  ${method}(`)) + 1;
    if (lineNumber === 0) continue;
    const map = new SourceMap(JSON.parse(readFileSync(join(dist, `${file}.map`), 'utf8')));
    return { file, lineNumber, source: map.findEntry(lineNumber, 4) };
  }
}

test('--inspect holds one rank for a debugger on loopback, and a breakpoint in src/ binds', async () => {
  const { file, lineNumber, source } = builtPlaceOf('allreduceValue');
  const written = readFileSync(join(ROOT, 'dist', source.originalSource), 'utf8').split('\n');
  expect(written[source.originalLine]).toContain('allreduceValue');

  const job = startUcg('run -np 2 --inspect 1 --port 0 a.ts', { files: { 'a.ts': SUM } });
  const address = () => /ws:\/\/127\.0\.0\.1:\S+/.exec(job.output.stderr)?.[0];
  await expect.poll(address, { timeout: 60_000 }).toBeDefined();
  const socket = new WebSocket(address());
  const heard = [];
  socket.on('message', (text) => heard.push(JSON.parse(text)));
  await once(socket, 'open');
  let lastId = 0;
  const send = (method, params) => socket.send(JSON.stringify({ id: ++lastId, method, params }));
  const hear = async (isIt) => {
    await expect.poll(() => heard.some(isIt), { timeout: 60_000 }).toBe(true);
    return heard.splice(0).find(isIt);
  };
  const pause = () => hear(({ method }) => method === 'Debugger.paused');

  send('Debugger.enable');
  send('Debugger.setBreakpointByUrl', { urlRegex: `${file}$`, lineNumber });
  send('Runtime.runIfWaitingForDebugger');
  await pause();
  send('Debugger.resume');
  const { callFrameId } = (await pause()).params.callFrames[0];
  send('Debugger.evaluateOnCallFrame', { callFrameId, expression: 'this.rank' });
  expect((await hear(({ id }) => id === lastId)).result.result.value).toBe(1);
  socket.close();
  expect(await job.result).toMatchObject({ status: 0, stdout: '42\n42\n' });
});
