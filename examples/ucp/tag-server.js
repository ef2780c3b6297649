// Squares the numbers that one client sends.
//   node examples/ucp/tag-server.js [port]
import { Context } from 'ucg-emu/ucp';

const [QUESTION, ANSWER] = [1n, 2n];

const context = new Context({ features: ['tag', 'wakeup'] });
const worker = await context.createWorker();
const port = Number(process.argv[2] ?? 13337);
let client;
const listener = await worker.listen({ port, onAccept: (endpoint) => (client ??= endpoint) });
console.log(`Listening on port ${listener.address.port}`);

// A probe tells how long the message is, so that the buffer can be made to fit.
let message;
while (!(message = worker.tagTake(QUESTION))) await worker.wait();
const numbers = new Float64Array(message.length / Float64Array.BYTES_PER_ELEMENT);
await message.receive(numbers);

const squares = numbers.map((number) => number ** 2);
await client.tagSendSync(squares, ANSWER);
console.log(`Squared ${numbers.length} numbers`);
await context.close();
