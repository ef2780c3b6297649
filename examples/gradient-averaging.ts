// Data-parallel training. Each rank sees only its share of the data, yet all take the same steps,
// because they average their gradients. The model is a line, fitted to points on a parabola.
//
//   ucg run -np 4 examples/gradient-averaging.ts
import { IN_PLACE, init } from 'ucg-emu';

const POINTS = 100;
const STEPS = 400;
const LEARNING_RATE = 0.5;

const world = await init();

const share: { x: number; y: number }[] = [];
for (let index = world.rank; index < POINTS; index += world.size) {
  const x = index / POINTS;
  share.push({ x, y: x * x + 2 * x + 1 });
}

let [slope, intercept] = [0, 0];
const gradient = new Float64Array(2);
// Every step makes the same call on the same buffer, so it is prepared once.
const sumGradients = world.prepare.allreduce(IN_PLACE, gradient);

for (let step = 0; step < STEPS; step++) {
  gradient.fill(0);
  for (const { x, y } of share) {
    const error = slope * x + intercept - y;
    gradient[0] += 2 * error * x;
    gradient[1] += 2 * error;
  }
  await sumGradients.start();
  slope -= (LEARNING_RATE * gradient[0]) / POINTS;
  intercept -= (LEARNING_RATE * gradient[1]) / POINTS;
}

console.log(`Rank ${world.rank} learned y = ${slope.toFixed(4)} x + ${intercept.toFixed(4)}`);
await world.finalize();
