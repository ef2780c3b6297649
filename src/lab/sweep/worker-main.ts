// The program that the threads of a `ThreadPool` run.
import { parentPort } from 'node:worker_threads';
import { TaskRunner, unpack, type Task } from './simulation-task.js';

const runner = new TaskRunner();

parentPort?.on('message', (task: Task) => {
  parentPort?.postMessage(runner.run(unpack(task.choice), task));
});
