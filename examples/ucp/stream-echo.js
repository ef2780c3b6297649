// A stream has no message boundaries: the server echoes whatever has arrived, four bytes at most.
//   node examples/ucp/stream-echo.js
import { Context, Status } from 'ucg-emu/ucp';

async function echo(client) {
  const buffer = new Uint8Array(4);
  try {
    for (;;) await client.streamSend(buffer.subarray(0, await client.streamRecv(buffer)));
  } catch (error) {
    // As in UCX, even an orderly close shows as an error.
    if (error.status !== Status.CONNECTION_RESET) throw error;
    console.log('The client has closed');
  }
}

const context = new Context({ features: ['stream'] });
const listener = await (await context.createWorker()).listen({ onAccept: echo });
const server = (await context.createWorker()).connect(listener.address);

const words = ['Streams ', 'keep ', 'bytes ', 'in ', 'order'];
for (const word of words) await server.streamSend(new TextEncoder().encode(word));
const back = new Uint8Array(words.join('').length);
await server.streamRecv(back, { waitAll: true });
console.log(`Echoed: ${new TextDecoder().decode(back)}`);

await server.close();
await context.close();
