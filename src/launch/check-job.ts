import { ALL_SETTINGS } from '../mpi/all-settings.js';
import { misspeltSettings } from '../mpi/misspelt-settings.js';
import { policyFrom } from '../mpi/policy-option.js';
import { loadAlgorithms } from '../files/load-algorithms.js';
import { hostOfDevices } from '../transport/tcp/devices.js';
import { MCA_PREFIX } from '../ucg/selection/components.js';
import { builtInRegistry } from '../ucg/registry.js';
import { ucpSettings } from '../ucp/settings.js';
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

async function checkSettings(env: Environment, ranks: number): Promise<string[]> {
  for (const setting of ALL_SETTINGS) readSetting(setting, env);
  if (ranks > 1 && readSetting(ucpSettings.transport, env) === 'memory') {
    throw new UsageError('UCX_TLS=memory cannot reach ranks in other processes; use tcp or ws');
  }
  checkPml(env[`${MCA_PREFIX}pml`]);
  await hostOfDevices(env.UCX_NET_DEVICES?.trim() ?? '');
  return misspeltSettings(env);
}

/** Finds once what every rank would otherwise fail on, and gives the warnings. */
export async function checkJob(
  { algorithms = [], policy, placement }: JobOptions,
  environments: readonly Environment[],
): Promise<Set<string>> {
  const ranks = placement.hosts.length;
  const misspelt = await Promise.all(environments.map((env) => checkSettings(env, ranks)));
  const registry = builtInRegistry.with(await loadAlgorithms(algorithms));
  const { warnings } = await policyFrom(policy, registry, environments[0]);
  return new Set([...misspelt.flat(), ...warnings]);
}
