import { commutativeOperation, defineAlgorithm } from 'ucg-emu';

/** An algorithm with one mistake, and what the smallest case that shows it must be called. */
export function broken(name, collective, kind, message, steps, more = {}) {
  const algorithm = defineAlgorithm({ collective, id: 100, name, steps, ...more });
  return { name, kind, message, algorithm };
}

export const commutative = { requires: [commutativeOperation] };
