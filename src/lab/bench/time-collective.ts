import type { Communicator } from '../../mpi/communicator.js';
import type { CallName } from '../../ucg/collectives.js';
import { INT_MAX } from '../../ucg/selection/attr.js';
import type { Policy } from '../../ucg/selection/policy.js';
import { collectiveTrial, type Trial } from './collective-trials.js';
import type { Measured, MeasureRequest } from './requests.js';

function isRight({ output, expected }: Trial): boolean {
  if (!output || !expected) return true;
  const right = output.map((_, index) => expected(index));
  return right.every((value, index) => value === output[index]);
}

function policyForcing(collective: CallName, { choice }: MeasureRequest): Policy | undefined {
  const score = INT_MAX + 1;
  return choice && { version: 2, rules: [{ ...choice, collective, score }] };
}

/** As the OSU benchmarks do it: each call is timed alone, and a barrier follows it. */
export async function timeCollective(
  world: Communicator,
  collective: CallName,
  request: MeasureRequest,
): Promise<Measured> {
  const { iterations, warmup, validate } = request;
  world.team.planner.overridePolicy(policyForcing(collective, request));
  const trial = collectiveTrial(world, collective, request);
  let totalMs = 0;
  let valid = true;
  await world.barrier();
  for (let iteration = -warmup; iteration < iterations; iteration++) {
    const start = performance.now();
    await trial.run();
    if (iteration >= 0) totalMs += performance.now() - start;
    if (validate) {
      valid &&= isRight(trial);
      trial.output?.fill(0);
    }
    if (validate || collective !== 'barrier') await world.barrier();
  }
  world.team.planner.overridePolicy(undefined);
  return { type: 'measured', timeUs: (1000 * totalMs) / iterations, valid };
}
