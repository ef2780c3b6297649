interface CommandEntry {
  readonly summary: string;
  /** Each command's code loads only when it runs. Its `main` gives the exit status. */
  load(): Promise<{ main(args: string[]): Promise<number> }>;
}

export const COMMANDS: Readonly<Record<string, CommandEntry>> = {
  run: { summary: 'start a program as ranks, as mpirun does', load: () => import('./run.js') },
  info: { summary: 'list the algorithms and the settings', load: () => import('./info.js') },
  bench: { summary: 'time collectives on real processes', load: () => import('./bench.js') },
  plan: { summary: 'say which algorithm runs, and why', load: () => import('./plan.js') },
  sim: { summary: 'predict times on a model of a cluster', load: () => import('./sim.js') },
  tune: { summary: 'make a policy of the fastest choices', load: () => import('./tune.js') },
  compare: { summary: 'judge policies against the best', load: () => import('./compare.js') },
  calibrate: {
    summary: "fit the model to this machine's TCP",
    load: () => import('./calibrate.js'),
  },
  policy: { summary: 'check a policy, or export it for UCG', load: () => import('./policy.js') },
  verify: { summary: 'prove algorithms right', load: () => import('./verify.js') },
  show: { summary: "print an algorithm's steps and buffers", load: () => import('./show.js') },
  view: { summary: 'draw algorithms in a browser', load: () => import('./view.js') },
  course: { summary: 'copy the lessons, or check an answer', load: () => import('./course.js') },
};
