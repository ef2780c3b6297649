import { ALL_SETTINGS } from '../mpi/all-settings.js';
import { misspeltSettings } from '../mpi/misspelt-settings.js';
import { policyFrom } from '../mpi/policy-option.js';
import { loadAlgorithms } from '../mpi/user-files/load-algorithms.js';
import { hostOfDevices } from '../transport/tcp/devices.js';
import { MCA_PREFIX } from '../ucg/engine/settings.js';
import { builtInRegistry } from '../ucg/registry.js';
import { UsageError } from '../ucs/errors.js';
import { readSetting, type Environment } from '../ucs/settings.js';
import type { JobOptions } from './job-options.js';

/** Open MPI's point-to-point components. Whichever is named, messages travel over UCP. */
const PML_COMPONENTS = ['ucx', 'ob1', 'cm', 'yalla', 'v', 'monitoring'];

function checkPml(list = ''): void {
  if (list === '' || list.startsWith('^')) return;
  const unknown = list.split(',').find((name) => !PML_COMPONENTS.includes(name));
  if (unknown !== undefined) throw new UsageError(`there is no pml ${unknown}; use --mca pml ucx`);
}

async function checkSettings(env: Environment): Promise<string[]> {
  for (const setting of ALL_SETTINGS) readSetting(setting, env);
  checkPml(env[`${MCA_PREFIX}pml`]);
  await hostOfDevices(env.UCX_NET_DEVICES?.trim() ?? '');
  return misspeltSettings(env);
}

/** Finds once what every rank would otherwise fail on, and gives the warnings. */
export async function checkJob(
  { algorithms = [], policy }: JobOptions,
  environments: readonly Environment[],
): Promise<Set<string>> {
  const misspelt = await Promise.all(environments.map(checkSettings));
  const registry = builtInRegistry.with(await loadAlgorithms(algorithms));
  const { warnings } = await policyFrom(policy, registry);
  return new Set([...misspelt.flat(), ...warnings]);
}
