// Each parameter of Hyper MPI's coll mode, seen by its effect.
import { describe, expect, test, vi } from 'vitest';
import { defineAlgorithm, IN_PLACE, selectAlgorithm } from '../../../src/index.js';
import { runRanks } from '../../../src/testing/index.js';
import { placeOnCluster } from '../../../src/ucg/cluster.js';
import { builtInRegistry } from '../../../src/ucg/registry.js';
import { TcpChannel } from '../../../src/transport/tcp/tcp-channel.js';
import { firstWrongResult, runCase } from '../../support/collective-case.js';
import { failureOf, pause } from '../../support/ranks.js';

const planc = (settings) =>
  Object.fromEntries(
    Object.entries(settings).map(([name, value]) => [`UCG_PLANC_UCX_${name}`, `${value}`]),
  );

/** Runs each collective once, checks the data, and gives the trace and the log. */
async function observe(collectives, env, cluster = { nodes: 1, ppn: 6 }, count = 2) {
  const placement = placeOnCluster(cluster);
  const counts = placement.node.map(() => count);
  const specs = [collectives].flat().map((collective) => ({ collective, count, counts }));
  const lines = [];
  const options = { placement, env, log: (line) => lines.push(line) };
  const { results, trace } = await runRanks(options, async (world) => {
    const outputs = [];
    for (const spec of specs) outputs.push(await runCase(world, spec));
    return outputs;
  });
  for (const [index, spec] of specs.entries()) {
    expect(
      firstWrongResult(
        results.map((each) => each[index]),
        spec,
      ),
    ).toBeUndefined();
  }
  const ran = trace.collectives.filter(({ rank }) => rank === 0).map(({ algorithm }) => algorithm);
  return { ...trace, ran, lines };
}

describe('degrees', () => {
  const acrossNodes = { nodes: 16, ppn: 1 };
  const insideNode = { nodes: 1, ppn: 16 };
  /** The children of the root of a k-nomial tree of 16 ranks, by k. */
  const CHILDREN = { 2: 4, 4: 6, 8: 8, 16: 15 };

  test.each([
    ['ALLREDUCE_FANOUT_INTER', 8, 'allreduce', 7, acrossNodes, 'src'],
    ['ALLREDUCE_FANIN_INTER', 8, 'allreduce', 7, acrossNodes, 'dst'],
    ['ALLREDUCE_FANOUT_INTRA', 2, 'allreduce', 7, insideNode, 'src'],
    ['ALLREDUCE_FANIN_INTRA', 4, 'allreduce', 7, insideNode, 'dst'],
    ['BARRIER_FANOUT_INTER', 8, 'barrier', 6, acrossNodes, 'src'],
    ['BARRIER_FANIN_INTER', 8, 'barrier', 6, acrossNodes, 'dst'],
    ['BARRIER_FANOUT_INTRA', 2, 'barrier', 6, insideNode, 'src'],
    ['BARRIER_FANIN_INTRA', 4, 'barrier', 6, insideNode, 'dst'],
    ['BCAST_KNTREE', 4, 'bcast', 10, insideNode, 'src'],
    ['BCAST_NA_KNTREE_INTER', 8, 'bcast', 4, acrossNodes, 'src'],
    ['BCAST_NA_KNTREE_INTRA', 2, 'bcast', 4, insideNode, 'src'],
    ['REDUCE_KNTREE', 2, 'reduce', 1, insideNode, 'dst'],
    ['SCATTERV_KNTREE', 2, 'scatterv', 2, insideNode, 'src'],
  ])(
    '%s_DEGREE, %i by default, shapes its tree',
    async (name, usual, collective, id, cluster, end) => {
      const childrenOfRoot = async (settings) => {
        const env = planc({ [`${collective.toUpperCase()}_ATTR`]: `I:${id}`, ...settings });
        const { messages } = await observe(collective, env, cluster);
        return new Set(messages.filter((each) => each[end] === 0).map(({ src, dst }) => src + dst))
          .size;
      };
      expect(await childrenOfRoot({})).toBe(CHILDREN[usual]);
      expect(await childrenOfRoot({ [`${name}_DEGREE`]: 16 })).toBe(CHILDREN[16]);
      expect(await childrenOfRoot({ [`${name}_DEGREE`]: 1 })).toBe(CHILDREN[2]);
    },
  );
});

test.each([
  [{}, 8252, 1],
  [{}, 8256, 3],
  [{ SCATTERV_MIN_SEND_BATCH: 8 }, 8, 3],
  [{ SCATTERV_MIN_SEND_BATCH: 8, SCATTERV_MAX_SEND_BATCH: '1k' }, 1024, 3],
  [{ SCATTERV_MIN_SEND_BATCH: 8, SCATTERV_MAX_SEND_BATCH: '1k' }, 1028, 1],
])(
  'with %o, linear scatterv of %i-byte blocks posts %i sends at once',
  async (bounds, bytes, atOnce) => {
    const env = { ...planc({ SCATTERV_ATTR: 'I:1', ...bounds }), UCX_RNDV_THRESH: '0' };
    const spec = { collective: 'scatterv', counts: Array(4).fill(bytes / 4) };
    const { results } = await runRanks({ ranks: 4, env }, async (world) => {
      let posted = 0;
      world.team.peers.worker.tags.observers.push({ sending: () => posted++ });
      const running = runCase(world, spec);
      const postedBeforeAnyAnswer = posted;
      await running;
      return postedBeforeAnyAnswer;
    });
    expect(results[0]).toBe(atOnce);
  },
);

describe('*_ATTR', () => {
  test.each([
    ['allreduce', 7],
    ['bcast', 6],
    ['barrier', 4],
    ['allgatherv', 3],
    ['scatterv', 2],
  ])('chooses %s %i', async (collective, id) => {
    const env = planc({ [`${collective.toUpperCase()}_ATTR`]: `I:${id}` });
    expect(await observe(collective, env)).toMatchObject({ ran: [id], lines: [] });
  });

  test.for([99, -1])('the id %i runs the default, and one rank warns once', async (id) => {
    const { ran, lines } = await observe(
      ['allreduce', 'allreduce'],
      planc({ ALLREDUCE_ATTR: `I:${id}` }),
    );
    expect(ran).toEqual([1, 1]);
    expect(lines).toEqual([expect.stringMatching(`WARN .*ALLREDUCE_ATTR.* no algorithm ${id}`)]);
  });

  test('a forced algorithm that cannot run is explained once', async () => {
    const { ran, lines } = await observe(
      ['allreduce', 'allreduce'],
      planc({ ALLREDUCE_ATTR: 'I:4' }),
    );
    expect(ran).toEqual([1, 1]);
    expect(lines).toEqual([
      expect.stringMatching(/WARN allreduce 4 .*as many elements as ranks.*allreduce 1/),
    ]);
  });

  test.each([
    [{ UCG_PLANC_UCX_ALLREDUCE_ATTR: 'I:4R:0-100S:200' }, [1, 4, 1]],
    [{ UCG_PLANC_UCX_ALLREDUCE_ATTR: 'I:4R:0-100S:50' }, [1, 1, 1]],
    [{ UCG_PLANC_UCX_ALLREDUCE_ATTR: 'I:4,I:7' }, [7, 4, 4]],
    [{ UCX_BUILTIN_ALLREDUCE_ALGORITHM: '7' }, [7, 7, 7]],
    [{ UCX_BUILTIN_ALLREDUCE_ALGORITHM: '7', UCG_PLANC_UCX_ALLREDUCE_ATTR: 'I:5' }, [5, 5, 5]],
    // Open MPI's ring, which UCG's settings cannot name.
    [{ UCG_PLANC_UCX_ALLREDUCE_ATTR: 'I:54' }, [1, 1, 1]],
  ])('under %o, allreduces of 8, 96 and 100 bytes run %j', (env, ids) => {
    const idAt = (count) =>
      selectAlgorithm({ collective: 'allreduce', nodes: 1, ppn: 4, count, env }).id;
    expect([2, 24, 25].map(idAt)).toEqual(ids);
  });

  test('the names of earlier releases choose an algorithm and its degrees', async () => {
    const cluster = { nodes: 6, ppn: 1 };
    const former = { UCX_BUILTIN_BCAST_ALGORITHM: '3', UCX_BUILTIN_DEGREE_INTER_FANOUT: '3' };
    const { ran, lines, messages } = await observe('bcast', former, cluster);
    expect([ran, lines]).toEqual([[3], []]);
    expect(messages.filter(({ src }) => src === 0).map(({ dst }) => dst)).toEqual([3, 1, 2]);
  });

  test.each([
    ['7', 1],
    ['I:x', 3],
    ['I:7S:', 6],
    ['I:7R:9-3', 6],
    ['I:7;I:4', 4],
    ['I:7R:0-9S:1R:3', 12],
  ])('%s is malformed at character %i', (text, place) => {
    const query = { collective: 'bcast', nodes: 1, ppn: 2, env: planc({ BCAST_ATTR: text }) };
    expect(() => selectAlgorithm(query)).toThrow(
      new RegExp(`^UCG_PLANC_UCX_BCAST_ATTR=.* at character ${place}; expected I:<id>`),
    );
  });
});

describe('the basic component', () => {
  const five = ['allreduce', 'bcast', 'barrier', 'allgatherv', 'scatterv'];

  test.each([
    [{}, ''],
    [{ OMPI_MCA_coll: '^ucg' }, five.join()],
    [{ OMPI_MCA_coll: 'basic' }, five.join()],
    [{ OMPI_MCA_coll: 'basic,tuned' }, 'scatterv'],
    [{ OMPI_MCA_coll: '^hcoll' }, ''],
    [{ OMPI_MCA_coll: 'ucg,basic' }, ''],
    [{ OMPI_MCA_coll_ucg_priority: '29' }, five.join()],
    [{ OMPI_MCA_coll_ucg_priority: '30' }, ''],
    [{ OMPI_MCA_coll_ucg_disable_coll: 'barrier, Bcast' }, 'bcast,barrier'],
  ])('under %o runs "%s"', async (env, basic) => {
    const { ran } = await observe(five, env);
    expect(five.filter((_, index) => ran[index] === 0).join()).toBe(basic);
  });

  test('is linear, and says that it ignores *_ATTR', async () => {
    const env = { OMPI_MCA_coll: '^ucg', ...planc({ BCAST_ATTR: 'I:6' }) };
    const { messages, lines } = await observe('bcast', env);
    expect(messages.map(({ src, dst }) => `${src}>${dst}`)).toEqual([
      '0>1',
      '0>2',
      '0>3',
      '0>4',
      '0>5',
    ]);
    expect(lines).toEqual([expect.stringContaining('BCAST_ATTR has no effect')]);
  });
});

test.each([
  [undefined, [1, 1, 2, 1, 3, 1, 2]],
  ['1', [1, 2, 1, 3, 1, 2]],
  // Count 3 pushes out 2, the least recently used, and not 1, the oldest.
  ['2', [1, 2, 3, 2]],
  ['1024', [1, 2, 3]],
])(
  'with coll_ucg_max_rcache_size %s, requests are prepared for counts %j',
  async (size, expected) => {
    const prepared = [];
    const counting = defineAlgorithm({
      collective: 'allreduce',
      id: 100,
      name: 'counting',
      *steps(context) {
        if (context.group.rank === 0) prepared.push(context.data.count);
        yield* builtInRegistry.get('allreduce', 1).steps(context);
      },
    });
    const env = { ...planc({ ALLREDUCE_ATTR: 'I:100' }), OMPI_MCA_coll_ucg_max_rcache_size: size };
    await runRanks({ ranks: 3, env, algorithms: [counting] }, async (world) => {
      for (const [call, count] of [1, 1, 2, 1, 3, 1, 2].entries()) {
        const data = new Int32Array(count).fill(call);
        await world.allreduce(IN_PLACE, data);
        expect(data).toEqual(new Int32Array(count).fill(3 * call));
      }
    });
    expect(prepared).toEqual(expected);
  },
);

test('a cached scatterv still learns its sizes from the messages', async () => {
  const env = { ...planc({ SCATTERV_ATTR: 'I:2' }), OMPI_MCA_coll_ucg_max_rcache_size: '8' };
  const specs = [1, 9].map((last) => ({ collective: 'scatterv', counts: [1, 1, 1, last] }));
  const { results } = await runRanks({ ranks: 4, env }, async (world) => {
    await runCase(world, specs[0]);
    return runCase(world, specs[1]);
  });
  expect(firstWrongResult(results, specs[1])).toBeUndefined();
});

test.each([
  [undefined, 1],
  ['yes', 1],
  ['no', 2],
])('with USE_OOB %s, two ranks have %i connections', async (value, connections) => {
  const env = { UCG_PLANC_UCX_USE_OOB: value };
  const { results } = await runRanks({ ranks: 2, env, transport: 'tcp' }, async (world) => {
    if (world.rank === 0) await world.send(new Uint8Array(1), { dest: 1 });
    else await world.recv(new Uint8Array(1));
    await world.barrier();
    return world.runtime.workers.reduce((sum, worker) => sum + worker.connections.size, 0);
  });
  expect(results).toEqual([connections, connections]);
});

test.each([0, 1, 5])('with NPOLLS %i, a waiting request polls so often', async (polls) => {
  const env = planc({ NPOLLS: polls });
  const { results } = await runRanks({ ranks: 2, env, transport: 'tcp' }, async (world) => {
    await world.barrier();
    if (world.rank === 1) return pause(20).then(() => world.barrier());
    await pause(1);
    Object.assign(world.team.peers.worker.poller, { waitsToSkip: 0 });
    // On this clock each turn of the event loop takes one whole poll of 2 ms, and nothing arrives.
    let now = 0;
    const spies = [
      vi.spyOn(TcpChannel.prototype, 'afterTurn').mockImplementation((resume) => {
        now += 2;
        queueMicrotask(resume);
      }),
      vi.spyOn(TcpChannel.prototype, 'poll').mockReturnValue(false),
      vi.spyOn(performance, 'now').mockImplementation(() => now),
    ];
    const waiting = world.barrier();
    for (let turn = 0; turn < 20; turn++) await undefined;
    const turns = spies[0].mock.calls.length;
    spies.forEach((spy) => spy.mockRestore());
    await waiting;
    return turns;
  });
  expect(results[0]).toBe(polls);
});

describe('the logs', () => {
  const levelsOf = (lines, source) =>
    [
      ...new Set(
        lines.filter((line) => line.startsWith(`[${source}]`)).map((line) => line.split(' ')[1]),
      ),
    ]
      .sort()
      .join();

  test.each([
    ['error', ''],
    [undefined, 'WARN'],
    ['INFO', 'INFO,WARN'],
    ['trace', 'DEBUG,INFO,TRACE,WARN'],
  ])('UCG_LOG_LEVEL=%s shows "%s"', async (level, shown) => {
    const env = { UCG_LOG_LEVEL: level, ...planc({ ALLREDUCE_ATTR: 'I:99' }) };
    const { lines } = await observe('allreduce', env, { nodes: 1, ppn: 6, sockets: 0 }, 512);
    expect(levelsOf(lines, 'ucg')).toBe(shown);
  });

  test('info gives each choice once', async () => {
    const env = { UCG_LOG_LEVEL: 'info', ...planc({ BCAST_ATTR: 'I:6' }) };
    const { lines } = await observe(['bcast', 'barrier'], env);
    expect(lines).toEqual([
      expect.stringMatching(/bcast 6 \(ring\) for 8 bytes, 6 ranks.*BCAST_ATTR/),
      expect.stringMatching(/barrier \d .*default policy/),
    ]);
  });

  test.each([
    ['0', ''],
    [undefined, 'WARN'],
    ['3', 'INFO,WARN'],
    ['100', 'DEBUG,INFO,WARN'],
  ])('coll_ucg_verbosity %s shows "%s"', async (verbosity, shown) => {
    const { lines } = await observe('bcast', {
      OMPI_MCA_coll_ucg_verbosity: verbosity,
      OMPI_MCA_coll_ucg_disable_coll: 'bcast',
      OMPI_MCA_coll_ucg_max_rcache_size: '1',
      ...planc({ BCAST_ATTR: 'I:6' }),
    });
    expect(levelsOf(lines, 'coll_ucg')).toBe(shown);
  });
});

test('UCG_USE_MT_MUTEX is accepted and changes no message', async () => {
  const [on, off] = await Promise.all(
    ['y', 'n'].map((value) => observe('allreduce', { UCG_USE_MT_MUTEX: value })),
  );
  expect(on.messages).toEqual(off.messages);
});

test.each([
  ['UCG_USE_MT_MUTEX', 'maybe', 'y or n'],
  ['UCG_LOG_LEVEL', 'loud', 'fatal, error'],
  ['UCG_PLANC_UCX_NPOLLS', '-1', '0 or more'],
  ['UCG_PLANC_UCX_USE_OOB', 'perhaps', 'try, yes or no'],
  ['UCG_PLANC_UCX_REDUCE_KNTREE_DEGREE', '2.5', 'an integer'],
  ['UCG_PLANC_UCX_SCATTERV_MIN_SEND_BATCH', '8x', 'a size'],
  ['OMPI_MCA_coll', 'basic,^ucg', 'only stand first'],
  ['OMPI_MCA_coll_ucg_priority', 'high', 'an integer'],
  ['OMPI_MCA_coll_ucg_disable_coll', 'bcats', 'bcast'],
  ['UCX_RNDV_THRESH', '1.5k', 'a size'],
])('%s=%s is an error that gives the valid form', async (name, value, form) => {
  const { message } = await failureOf(runRanks({ ranks: 2, env: { [name]: value } }, () => {}));
  expect(message).toContain(`${name}="${value}"`);
  expect(message).toContain(form);
});
