import { expect, test } from 'vitest';
import { startCommand } from '../support/ucg.js';
import { until } from '../ucp/rig.js';

const start = (example, ...args) =>
  startCommand([process.execPath, `examples/ucp/${example}`, ...args]);
const success = (stdout) => ({ status: 0, stdout, stderr: '' });

test('the tag client gets its squares, and says so when the server has gone', async () => {
  const server = start('tag-server.js', '0');
  await until(() => server.output.stdout.includes('\n'));
  const [port] = /\d+/.exec(server.output.stdout);
  expect(await start('tag-client.js', port).result).toEqual(success('Got 32 bytes: 1, 4, 9, 16\n'));
  expect(await server.result).toEqual(success(`Listening on port ${port}\nSquared 4 numbers\n`));
  const alone = await start('tag-client.js', port).result;
  expect(alone).toMatchObject({ status: 1, stderr: expect.stringContaining('cannot connect') });
});

test('the client in the C names is answered, and says so when the server has gone', async () => {
  const server = start('c-client-server.js', 'server', '0');
  await until(() => server.output.stdout.includes('\n'));
  const [port] = /\d+/.exec(server.output.stdout);
  const client = () => start('c-client-server.js', 'client', port, 'hello').result;
  expect(await client()).toEqual(success('The server says: HELLO\n'));
  expect(await server.result).toEqual(success(`Listening on port ${port}\nThe client has gone\n`));
  expect(await client()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Cannot ask'),
  });
});

test.each([
  ['c-hello-world.js', 'The second process got: Hello, world\n'],
  ['stream-echo.js', 'Echoed: Streams keep bytes in order\nThe client has closed\n'],
  ['am-rpc.js', 'The sums up to 100000 and up to 10 are 5000050000 and 55\n'],
  ['rma-atomics.js', 'Squares 0 1 4 9 16 25 36 49, total 140\n'],
])('%s', async (example, stdout) => {
  expect(await start(example).result).toEqual(success(stdout));
});
