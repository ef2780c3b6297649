import { TRANSPORT_NAMES, type TransportName } from '../transport/transport.js';
import { logLevelType } from '../ucs/log.js';
import {
  booleanType,
  durationType,
  sizeType,
  textType,
  type Environment,
  type SettingType,
  type SettingValues,
} from '../ucs/settings.js';

const transportType: SettingType<TransportName> = {
  form: `one of ${TRANSPORT_NAMES.join(', ')}, or a list that holds one`,
  // Job scripts list UCX's own transports too, as in "sm,self,tcp" or "^ib".
  parse(text) {
    const names = text
      .toLowerCase()
      .replace(/^\^/, '')
      .split(/\s*,\s*/);
    if (text.startsWith('^')) return names.includes('tcp') ? undefined : 'tcp';
    if (names.includes('all')) return 'tcp';
    return TRANSPORT_NAMES.find((name) => names.includes(name));
  },
};

export const ucpSettings = {
  transport: {
    name: 'UCX_TLS',
    type: transportType,
    default: 'tcp',
    help: 'The transport. memory reaches only workers in the same process.',
  },
  devices: {
    name: 'UCX_NET_DEVICES',
    type: textType,
    default: '',
    help: 'The interface that workers listen on, such as eth0, or all for the first that is not loopback. Unset, it is loopback.',
  },
  rendezvousThreshold: {
    name: 'UCX_RNDV_THRESH',
    type: sizeType,
    default: 'auto',
    help: 'Messages of this size and above wait for their receive before they travel. auto is 256k, and 4m inside a collective.',
  },
  keepaliveInterval: {
    name: 'UCX_KEEPALIVE_INTERVAL',
    type: durationType,
    default: '20s',
    help: 'How often endpoints in peer mode check on the peer. One that is silent for three intervals has failed. inf turns it off.',
  },
  origins: {
    name: 'UCX_WS_ORIGINS',
    type: textType,
    default: '',
    help: 'Web pages that may connect over ws, beside those on localhost: origins such as https://example.org with commas between, null for files, or * for all.',
  },
  directIo: {
    name: 'UCX_TCP_DIRECT_IO',
    type: booleanType,
    default: 'y',
    help: "Whether to read and write sockets through their descriptors. n keeps to Node's public API, which is slower.",
  },
  token: {
    name: 'UCX_JOB_TOKEN',
    type: textType,
    default: '',
    help: 'The secret that a connection must present. Unset, each worker makes one and puts it in its address.',
  },
  logLevel: {
    name: 'UCX_LOG_LEVEL',
    type: logLevelType,
    default: 'warn',
    help: "How much of UCP's log is shown.",
  },
};

export type UcpConfig = SettingValues<typeof ucpSettings>;

/** One `NAME=value` line for each setting. The token's value is not shown. */
export function describeSettings(env: Environment, withHelp = false): string {
  const lines = Object.values(ucpSettings).map((setting) => {
    const { name, help } = setting;
    const hidden = setting === ucpSettings.token && env[name];
    const line = `${name}=${hidden ? '(secret)' : (env[name] ?? setting.default)}\n`;
    return withHelp ? `# ${help}\n${line}` : line;
  });
  return lines.join('');
}

const AUTO_RENDEZVOUS_BYTES = 256 * 1024;

export function rendezvousBytes({ rendezvousThreshold }: UcpConfig): number {
  return rendezvousThreshold === 'auto' ? AUTO_RENDEZVOUS_BYTES : rendezvousThreshold;
}

/** In a collective the receive is sure to come soon, so waiting for it pays only much later. */
export function collectiveRendezvousBytes({ rendezvousThreshold }: UcpConfig): number {
  return rendezvousThreshold === 'auto' ? 4 * 2 ** 20 : rendezvousThreshold;
}
