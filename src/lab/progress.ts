/** `done` of `total` units of work are finished; `label` names the current one. */
export type OnProgress = (done: number, total: number, label: string) => void;
