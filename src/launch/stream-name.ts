// Apart from the job's options, whose types need Node's, since `runProgram`'s types use it too.
export type StreamName = 'stdout' | 'stderr';
