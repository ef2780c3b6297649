import type { Choice } from '../../lab/choice.js';
import { simulateJob, type Outcome, type RunOptions } from '../../sim/simulate-job.js';
import { callsOf, type Case } from '../../verify/case.js';
import { placementOf } from '../../verify/layouts.js';
import { unmetRequirement } from '../../ucg/algorithm.js';
import type { Call } from '../../ucg/call.js';
import { COLLECTIVE_TRAITS } from '../../ucg/collectives.js';
import type { Requirement, Situation } from '../../ucg/requirements.js';
import { Selector, situationOf, type Selection } from '../../ucg/selection/selector.js';
import { Topology } from '../../ucg/topology.js';
import { messageOf } from '../../ucs/errors.js';
import { AUTO, ELEMENT_SIZE, type Kit, type Setup } from './setup.js';

/** One call on one cluster, in the forms that selection, the verifier and the simulator take. */
export class Scene {
  readonly topology: Topology;
  /** The elements of the data; for a vector collective, of each block. */
  readonly count: number;
  readonly callOf: (rank: number) => Call;
  private readonly selector: Selector;
  private readonly situation: Situation;

  constructor(
    readonly setup: Setup,
    readonly kit: Kit,
  ) {
    const { collective, ranks, nodes, sockets, root } = setup;
    const layout = sockets === 0 ? 'unbound' : 'even';
    this.topology = new Topology(placementOf({ layout, nodes, sockets }, ranks));
    this.count = setup.bytes / ELEMENT_SIZE;
    this.callOf = callsOf(collective, ranks, { count: this.count, root });
    this.selector = new Selector(this.topology.layout, kit);
    const commutative = setup.commutative || !COLLECTIVE_TRAITS[collective].reduces;
    this.situation = situationOf({ ...this.callOf(root), commutative }, this.topology.layout);
  }

  /** One for each `*_ATTR` rule that is ignored. */
  get warnings(): readonly string[] {
    return this.selector.warnings;
  }

  atSize(bytes: number): Scene {
    return new Scene({ ...this.setup, bytes }, this.kit);
  }

  select(): Selection {
    return this.selector.select(this.situation);
  }

  /** @param name an algorithm's, or `AUTO` */
  choose(name: string): Choice {
    const { collective, degree } = this.setup;
    const { algorithm, tuning } =
      name === AUTO
        ? this.select().chosen
        : { algorithm: this.kit.registry.get(collective, name), tuning: this.selector.tuning };
    const degrees = algorithm.degrees.map((each) => [each, degree ?? tuning[each]]);
    return { algorithm, tuning: { ...tuning, ...Object.fromEntries(degrees) } };
  }

  /** The requirement that keeps the algorithm from running here. */
  obstacle({ algorithm }: Choice): Requirement | undefined {
    try {
      return unmetRequirement(algorithm, this.situation);
    } catch (error) {
      return {
        needs: `a requirement that does not throw (${messageOf(error)})`,
        holds: () => false,
      };
    }
  }

  caseOf({ tuning }: Choice): Case {
    const { placement } = this.topology;
    return { placement, count: this.count, root: this.setup.root, degrees: tuning };
  }

  simulate({ algorithm, tuning }: Choice, options?: RunOptions): Outcome {
    const { topology, callOf, setup } = this;
    return simulateJob({ algorithm, tuning, topology, callOf }, setup.platform, options);
  }
}
