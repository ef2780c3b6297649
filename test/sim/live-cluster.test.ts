import { expect, test } from 'vitest';
import { LiveCluster } from '../../src/sim/live-cluster.js';
import { Topology } from '../../src/ucg/topology.js';
import { flatPlatform } from '../support/platforms.js';

function clusterOf(sharing) {
  const link = { latencyUs: 10, overheadUs: 1, bandwidthGBps: 1 };
  const platform = flatPlatform(link, { version: 2, sharing, reduceGBps: 0.5 });
  const cluster = new LiveCluster(new Topology({ node: [0, 1] }), platform);
  const ignore = () => undefined;
  const usual = { src: 0, dst: 1, bytes: 2000, rendezvous: false, punctual: true };
  const send = (changes) =>
    cluster.send({ ...usual, onSent: ignore, onArrived: ignore, ...changes });
  const drain = () => {
    while (cluster.step());
  };
  return { cluster, send, drain };
}

test.each(['queue', 'fair'])('a ping-pong takes α + nβ each way, with %s sharing', (sharing) => {
  const { cluster, send, drain } = clusterOf(sharing);
  let left = 100;
  function bounce(flight) {
    expect(cluster.nowUs).toBe(flight.arrivedUs);
    cluster.takeIn(flight);
    const { src, dst } = flight.shipment;
    if (--left > 0) send({ src: dst, dst: src, onArrived: bounce });
  }
  send({ onArrived: bounce });
  drain();
  expect(cluster.clockUs(0)).toBe(100 * (12 + 2));
});

test('a rendezvous waits for its receive, which a timer posts', () => {
  const { cluster, send, drain } = clusterOf('queue');
  cluster.reduce(0, 1000);
  const flight = send({ rendezvous: true });
  cluster.at(50, () => cluster.accept(flight, 50));
  drain();
  const sentUs = 50 + 12 + 1 + 2;
  expect(flight).toMatchObject({ postedUs: 2, announcedUs: 14, sentUs, arrivedUs: sentUs + 10 });
});
