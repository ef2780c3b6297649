// The thread that verifies algorithms for `ucg verify`, one at a time.
import { parentPort, workerData } from 'node:worker_threads';
import { loadAlgorithms } from '../../files/load-algorithms.js';
import { withDefaults, type Algorithm } from '../../ucg/algorithm.js';
import type { ParameterValues } from '../../ucg/parameters.js';
import { builtInRegistry } from '../../ucg/registry.js';
import { outcomeOf, type Outcome, type Wording } from '../../verify/outcome.js';
import { describeRun } from '../../verify/report.js';
import type { Scope } from '../../verify/scope.js';
import { replay, sweep } from '../../verify/sweep.js';
import type { Trial } from '../../verify/trial.js';
import { Pulse } from './pulse.js';

export interface Setup {
  readonly modules: readonly string[];
  readonly memory: SharedArrayBuffer;
}

export interface Task extends Wording {
  /** The algorithm's place among the built-in ones, which those of the modules follow. */
  readonly index: number;
  /** What a policy gives its parameters, to be tried beside the values that it lists. */
  readonly alsoTry: readonly ParameterValues[];
  readonly cases: { readonly scope: Scope } | { readonly replay: Trial };
}

/** The first message, `ready`, says that the modules are loaded. */
export type Reply = 'ready' | Outcome | { readonly refusal: string };

function widened(algorithm: Algorithm, alsoTry: readonly ParameterValues[]): Algorithm {
  const parameters = Object.entries(algorithm.parameters ?? {}).map(([name, parameter]) => {
    const more = alsoTry.flatMap((chosen) => chosen[name] ?? []);
    if (more.length === 0) return [name, parameter];
    return [name, { ...parameter, values: [...(parameter.values ?? []), ...more] }];
  });
  return { ...algorithm, parameters: Object.fromEntries(parameters) };
}

const { modules, memory } = workerData as Setup;
const pulse = new Pulse(memory);
const algorithms = [...builtInRegistry.all, ...(await loadQuietly()).map(withDefaults)];

/** The main thread has loaded the modules too, so what they say has been said. */
async function loadQuietly(): Promise<Algorithm[]> {
  const { log, warn, error } = console;
  console.log = console.warn = console.error = (): void => undefined;
  return loadAlgorithms(modules).finally(() => Object.assign(console, { log, warn, error }));
}

function perform(task: Task): Outcome {
  const algorithm = widened(algorithms[task.index], task.alsoTry);
  const { cases } = task;
  const verdict = pulse.watch((monitor) =>
    'scope' in cases
      ? sweep(algorithm, cases.scope, monitor)
      : replay(algorithm, cases.replay, monitor),
  );
  const outcome = outcomeOf(algorithm, verdict, task, 'replay' in cases);
  if ('scope' in cases || verdict.cases === 0) return outcome;
  const steps = describeRun(algorithm, cases.replay, verdict.failure?.finding);
  return { ...outcome, text: `${steps}\n${outcome.text}` };
}

function replyTo(task: Task): Reply {
  try {
    return perform(task);
  } catch (error) {
    if ((error as Error)?.name !== 'UsageError') throw error;
    return { refusal: (error as Error).message };
  }
}

parentPort?.on('message', (task: Task) => parentPort?.postMessage(replyTo(task)));
parentPort?.postMessage('ready' satisfies Reply);
