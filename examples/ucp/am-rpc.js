// Remote calls as active messages. The header carries the call's number, and the data its argument.
//   node examples/ucp/am-rpc.js
import { Context } from 'ucg-emu/ucp';

const [SUM, RESULT] = [1, 2];

const context = new Context({ features: ['am'] });
const [server, client] = [await context.createWorker(), await context.createWorker()];

server.onActiveMessage(SUM, async (message) => {
  // A long argument is still at the caller, and comes straight into this buffer.
  const numbers = new Float64Array(message.length / Float64Array.BYTES_PER_ELEMENT);
  await message.receive(numbers);
  const total = numbers.reduce((sum, number) => sum + number, 0);
  await message.replyEndpoint.amSend(RESULT, Float64Array.of(total), { header: message.header });
});

const endpoint = client.connect(server.address);
const waiting = new Map();
let calls = 0;

client.onActiveMessage(RESULT, ({ header, data }) => {
  const [call] = new Uint32Array(header.buffer);
  waiting.get(call)(new Float64Array(data.buffer)[0]);
  waiting.delete(call);
});

function remoteSum(numbers) {
  return new Promise((resolve, reject) => {
    waiting.set(++calls, resolve);
    endpoint.amSend(SUM, numbers, { header: Uint32Array.of(calls), reply: true }).catch(reject);
  });
}

const upTo = (count) => Float64Array.from({ length: count }, (_, index) => index + 1);
const [long, short] = await Promise.all([remoteSum(upTo(100_000)), remoteSum(upTo(10))]);
console.log(`The sums up to 100000 and up to 10 are ${long} and ${short}`);
await context.close();
