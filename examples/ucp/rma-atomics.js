// Four workers fill a table in another's memory. A fetch-and-add hands out the rows, and a
// compare-and-swap lock guards the total. The memory's owner takes no part.
//   node examples/ucp/rma-atomics.js
import { Context } from 'ucg-emu/ucp';

const ROWS = 8n;
const [NEXT_ROW, LOCK, TOTAL, TABLE] = [0n, 1n, 2n, 3n];

const context = new Context({ features: ['rma', 'amo64'] });
const owner = await context.createWorker();
const cells = new BigUint64Array(Number(TABLE + ROWS));
const packedKey = context.mapMemory(cells).packKey();

async function help() {
  const endpoint = (await context.createWorker()).connect(owner.address);
  const key = endpoint.unpackKey(packedKey);
  const at = (cell) => key.address + 8n * cell;

  for (let row; (row = await endpoint.atomicFetch('add', 1n, at(NEXT_ROW), key)) < ROWS;) {
    await endpoint.put(BigUint64Array.of(row * row), at(TABLE + row), key);

    while ((await endpoint.atomicFetch('cswap', 1n, at(LOCK), key, { compare: 0n })) !== 0n);
    const total = new BigUint64Array(1);
    await endpoint.get(total, at(TOTAL), key);
    await endpoint.put(BigUint64Array.of(total[0] + row * row), at(TOTAL), key);
    await endpoint.atomicPost('and', 0n, at(LOCK), key);
  }
  await endpoint.flush();
}

await Promise.all([help(), help(), help(), help()]);
console.log(`Squares ${cells.subarray(Number(TABLE)).join(' ')}, total ${cells[TOTAL]}`);
await context.close();
