// Asks tag-server.js for some squares.
//   node examples/ucp/tag-client.js [port]
import { Context } from 'ucg-emu/ucp';

const [QUESTION, ANSWER] = [1n, 2n];

const context = new Context({ features: ['tag'] });
const worker = await context.createWorker();

// A tagged receive belongs to the worker, so a lost server would leave it waiting.
const lost = new AbortController();
const port = Number(process.argv[2] ?? 13337);
const server = worker.connect(
  { port },
  { errorMode: 'peer', onError: (error) => lost.abort(error) },
);

const numbers = Float64Array.of(1, 2, 3, 4);
const squares = new Float64Array(numbers.length);
try {
  await server.tagSend(numbers, QUESTION);
  const { length } = await worker.tagRecv(squares, ANSWER, undefined, { signal: lost.signal });
  console.log(`Got ${length} bytes: ${squares.join(', ')}`);
} catch (error) {
  console.error(`No answer: ${(error.cause ?? error).message}`);
  process.exitCode = 1;
}
await context.close();
