import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { ROOT, startCommand } from '../../support/ucg.js';

const MODULE = pathToFileURL(join(ROOT, 'src/transport/tcp/socket-internals.ts'));

const POLLS_AMONG_LARGE_BUFFERS = `
import { connect, createServer } from 'node:net';
import { descriptorOf } from '${MODULE}';
const server = createServer({ pauseOnConnect: true }, (socket) => {
  const reader = descriptorOf(socket).quickReader;
  let [kept, bytes] = [[], 0];
  function look(turn) {
    if (turn % 50 === 0 && kept.push(new ArrayBuffer(2 ** 20)) > 200) kept = [];
    bytes += reader.read();
  }
  for (let turn = 0; turn < 50_000; turn++) look(turn);
  console.log(bytes);
  process.exit();
}).listen(0, '127.0.0.1', () => connect(server.address().port, '127.0.0.1'));`;

test('polling through WASI is silent, and goes on through garbage collections', async () => {
  const node = [process.execPath, '--import', 'tsx', '--input-type=module'];
  const { result } = startCommand(node, { input: POLLS_AMONG_LARGE_BUFFERS });
  expect(await result).toEqual({ status: 0, stdout: '0\n', stderr: '' });
});
