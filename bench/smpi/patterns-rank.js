// Three patterns of point-to-point messages, each of so many doubles. patterns.c is the same in C.
// Usage: ucg run --platform NAME -np N patterns-rank.js ping-pong|ring|halo CELLS ROUNDS
import { init } from 'ucg-emu';

const SECONDS_A_CELL = 1e-9;

const world = await init();
const { rank, size } = world;
const [n, rounds] = process.argv.slice(3).map(Number);
const cells = new Float64Array(n).fill(rank);
const halos = Array.from({ length: 4 }, () => new Float64Array(n));

const PATTERNS = {
  async 'ping-pong'() {
    if (rank === 0) {
      await world.send(cells, { dest: size - 1 });
      await world.recv(cells, { source: size - 1 });
    } else if (rank === size - 1) {
      await world.recv(cells, { source: 0 });
      await world.send(cells, { dest: 0 });
    }
  },

  async ring() {
    if (rank > 0) await world.recv(cells, { source: rank - 1 });
    await world.send(cells, { dest: (rank + 1) % size });
    if (rank === 0) await world.recv(cells, { source: size - 1 });
  },

  /** A stencil on a square torus of ranks: each cell becomes the mean of its four neighbours. */
  async halo() {
    const side = Math.sqrt(size);
    const at = (down, right) =>
      ((Math.floor(rank / side) + down + side) % side) * side + ((rank + right + side) % side);
    const neighbors = [at(-1, 0), at(1, 0), at(0, -1), at(0, 1)];
    await Promise.all(
      neighbors.flatMap((dest, way) => [
        world.recv(halos[way], { source: neighbors[way ^ 1], tag: way }),
        world.send(cells, { dest, tag: way }),
      ]),
    );
    const [a, b, c, d] = halos;
    for (let i = 0; i < n; i++) cells[i] = (a[i] + b[i] + c[i] + d[i]) / 4;
    await world.compute(n * SECONDS_A_CELL);
  },
};

for (let round = 0; round < rounds; round++) await PATTERNS[process.argv[2]]();
await world.finalize();
