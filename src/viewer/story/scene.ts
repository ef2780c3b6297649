import type { Choice } from '../../lab/choice.js';
import { simulateJob, type Outcome, type RunOptions } from '../../sim/simulate-job.js';
import { callsOf, type Case } from '../../verify/case.js';
import { placementOf } from '../../verify/layouts.js';
import { unmetRequirement, type Algorithm } from '../../ucg/algorithm.js';
import type { Call } from '../../ucg/call.js';
import { parametersFor } from '../../ucg/chosen-parameters.js';
import { COLLECTIVE_TRAITS, kindOf } from '../../ucg/collectives.js';
import type { LibraryChoice } from '../../ucg/library.js';
import type { Requirement, Situation } from '../../ucg/requirements.js';
import { Selector, situationOf, type Selection } from '../../ucg/selection/selector.js';
import { Topology } from '../../ucg/topology.js';
import { messageOf } from '../../ucs/errors.js';
import { AUTO, ELEMENT_SIZE, type Kit, type Setup, type View } from './setup.js';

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
    const kind = kindOf(collective);
    const callOf = callsOf(kind.collective, ranks, { count: this.count, root });
    const commutative = setup.commutative || !COLLECTIVE_TRAITS[collective].reduces;
    this.callOf = (rank) => ({ ...callOf(rank), ...kind, commutative });
    const options = setup.policy
      ? { registry: kit.registry, library: setup.policy }
      : { ...kit, library: setup.library };
    this.selector = new Selector(this.topology.layout, options);
    this.situation = situationOf(this.callOf(root), this.topology.layout);
  }

  get view(): View {
    return this.setup.view ?? (this.setup.platform.name === 'textbook' ? 'textbook' : 'posted');
  }

  get library(): LibraryChoice {
    const { library, collective } = this.setup;
    return library ?? (this.selector.component(collective).name === 'tuned' ? 'ompi' : 'ucg');
  }

  /** The library's algorithms for the collective, and the user's own. */
  get listed(): Algorithm[] {
    return this.kit.registry.of(this.setup.collective, this.library);
  }

  /** One for each setting that has no effect. */
  get warnings(): readonly string[] {
    return this.selector.warnings;
  }

  with(changes: Partial<Setup>): Scene {
    return new Scene({ ...this.setup, ...changes }, this.kit);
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
    const parameters = parametersFor(algorithm, { ...tuning.parameters, ...this.setup.parameters });
    return { algorithm, tuning: { ...tuning, ...Object.fromEntries(degrees), parameters } };
  }

  /** The requirement that keeps the algorithm from running here. */
  obstacle({ algorithm, tuning }: Choice): Requirement | undefined {
    try {
      return unmetRequirement(algorithm, this.situation, tuning.parameters);
    } catch (error) {
      return {
        needs: `a requirement that does not throw (${messageOf(error)})`,
        holds: () => false,
      };
    }
  }

  admits(name: string): boolean {
    try {
      return this.obstacle(this.choose(name)) === undefined;
    } catch {
      // It cannot take a value of its parameters.
      return false;
    }
  }

  caseOf({ tuning }: Choice): Case {
    const { placement } = this.topology;
    const { root, commutative } = this.callOf(0);
    return { placement, count: this.count, root, commutative, degrees: tuning };
  }

  /** @param mostOperations past this many, it throws `TooMuchWork` */
  simulate({ algorithm, tuning }: Choice, options?: RunOptions, mostOperations?: number): Outcome {
    const job = { algorithm, tuning, topology: this.topology, callOf: this.callOf };
    return simulateJob(job, this.setup.platform, options, mostOperations);
  }
}
