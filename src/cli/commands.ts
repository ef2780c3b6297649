interface CommandEntry {
  readonly summary: string;
  /** Each command's code loads only when it runs. Its `main` gives the exit status. */
  load(): Promise<{ main(args: string[]): Promise<number> }>;
}

export const COMMANDS: Readonly<Record<string, CommandEntry>> = {
  run: { summary: 'start a program as ranks, as mpirun does', load: () => import('./run.js') },
  verify: { summary: 'prove algorithms right', load: () => import('./verify.js') },
  view: { summary: 'draw algorithms in a browser', load: () => import('./view.js') },
};
