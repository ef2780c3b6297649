import { UsageError } from '../../ucs/errors.js';
import { overlap, partsOf, socketHolding, type Node, type NodeShape, type Seat } from './node.js';
import type { Binding } from './policies.js';

export interface BindingRules extends Binding {
  /** Whether the user asked for it. A default binding that does not fit is dropped silently. */
  readonly required?: boolean;
  readonly coresPerRank?: number;
}

type Sockets = Map<Seat, number | null>;

/**
 * The socket of each of a node's seats. A seat takes the least used socket or core of the part
 * that it was mapped to. A seat that is missing from the result is unbound.
 */
export function bindSeats(node: Node, shape: NodeShape, rules: BindingRules): Sockets {
  const sockets: Sockets = new Map();
  if (rules.unit === 'none' || rules.unit === 'node') return sockets;
  const parts = partsOf(rules.unit, shape).map((cores) => ({ ...cores, ranks: 0 }));

  for (const seat of node.seats) {
    const near = parts.filter((part) => overlap(part, seat.home));
    const taken = Array.from({ length: rules.coresPerRank ?? 1 }, () => {
      const leastUsed = near.reduce((best, part) => (part.ranks < best.ranks ? part : best));
      leastUsed.ranks++;
      return leastUsed;
    });
    if (taken.some(({ count, ranks }) => ranks > count) && !rules.overloadAllowed) {
      if (!rules.required) return new Map();
      throw new UsageError(
        `cannot bind the ${node.seats.length} ranks of ${node.name}: too few cores; ` +
          'raise --cores-per-socket, or use --bind-to none',
      );
    }
    const cores = taken.map(({ first }) => first);
    sockets.set(seat, socketHolding(cores, shape));
  }
  // To be bound to a node's only socket is not to be bound.
  return parts.length > 1 ? sockets : new Map();
}
