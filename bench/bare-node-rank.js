// One rank of bare-node.js. It has no headers, matching, checks or copies of its own data.
// Like ours, it spins where each rank has a core, and sleeps in the event loop otherwise.
import { once } from 'node:events';
import { readSync, writeSync } from 'node:fs';
import { connect, createServer, Socket } from 'node:net';
import { availableParallelism } from 'node:os';

const STRETCH = 1024;

process.on('disconnect', () => process.exit());
const hear = async () => (await once(process, 'message'))[0];
const { rank, size, calls } = await hear();
const spins = size <= availableParallelism();

const lengths = calls.flat().flatMap(({ sends, receives }) => [...sends, ...receives]);
const doubles = Math.ceil(Math.max(...lengths.map(([, bytes]) => bytes)) / 8);
const [own, received] = [0, 1].map(() => new Float64Array(doubles).fill(1));
const [outgoing, incoming] = [own, received].map(({ buffer }) => new Uint8Array(buffer));

/** Every message lands in the same buffer, so bytes that come early are only counted. */
const peers = Array.from({ length: size }, () => ({ socket: undefined, fd: -1, owed: 0 }));
let wake = () => undefined;

function optionsFor(peer) {
  return { onread: { buffer: incoming, callback: (count) => ((peer.owed -= count), wake()) } };
}

function adopt(peer, socket) {
  peer.socket = socket.setNoDelay(true).resume();
  peer.fd = socket._handle.fd;
  socket.on('error', () => process.exit());
}

async function listenFor(peer) {
  const server = createServer({ pauseOnConnect: true }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const accepted = once(server, 'connection').then(([socket]) => {
    adopt(peer, new Socket({ handle: socket._handle, ...optionsFor(peer) }));
  });
  return { port: server.address().port, accepted };
}

const servers = await Promise.all(peers.map(listenFor));
process.send(servers.map(({ port }) => port));
const ports = await hear();
for (const [other, peer] of peers.slice(0, rank).entries()) {
  const socket = connect({ host: '127.0.0.1', port: ports[other][rank], ...optionsFor(peer) });
  await once(socket, 'connect');
  adopt(peer, socket);
}
await Promise.all(servers.slice(rank + 1).map(({ accepted }) => accepted));

/** A socket that is not ready throws, and one whose peer has gone gives 0. */
function tryTo(move, fd, buffer, start, length) {
  try {
    return move(fd, buffer, start, length, null) || process.exit(1);
  } catch (error) {
    if (error.code !== 'EAGAIN') process.exit(1);
    return 0;
  }
}

function readFrom(peer) {
  const room = Math.min(peer.owed, incoming.length);
  if (room > 0) peer.owed -= tryTo(readSync, peer.fd, incoming, incoming.length - room, room);
}

function add(left, into, i, end) {
  for (; (end - i) % 4 !== 0; i++) into[i] = into[i] + left[i];
  while (i < end) {
    into[i] = into[i] + left[i++];
    into[i] = into[i] + left[i++];
    into[i] = into[i] + left[i++];
    into[i] = into[i] + left[i++];
  }
}

async function replay(steps) {
  for (let step = 0; step < steps.length; step++) {
    const { sends, receives, adds } = steps[step];
    for (let i = 0; i < receives.length; i++) peers[receives[i][0]].owed += receives[i][1];
    for (let i = 0; i < sends.length; i++) {
      const peer = peers[sends[i][0]];
      const bytes = sends[i][1];
      let sent = tryTo(writeSync, peer.fd, outgoing, 0, bytes);
      while (sent < bytes && spins) {
        readFrom(peer);
        sent += tryTo(writeSync, peer.fd, outgoing, sent, bytes - sent);
      }
      if (sent < bytes)
        await new Promise((go) => peer.socket.write(outgoing.subarray(sent, bytes), go));
    }
    for (let i = 0; i < receives.length; i++) {
      const peer = peers[receives[i][0]];
      while (peer.owed > 0) {
        if (spins) readFrom(peer);
        else await new Promise((resolve) => (wake = resolve));
      }
    }
    for (let i = 0; i < adds; i += STRETCH) add(received, own, i, Math.min(i + STRETCH, adds));
  }
}

Error.stackTraceLimit = 0;
for (let answer = 0; ;) {
  process.send(answer);
  const turns = await hear();
  const start = performance.now();
  for (let turn = 0; turn < turns; turn++) await replay(calls[turn % size]);
  answer = performance.now() - start;
}
