/** Some of a communicator's ranks, in a fixed order, as seen by one of them. */
export class Group {
  /**
   * @param rank this rank's position in the group
   * @param members the communicator's rank at each position; left out, they are 0, 1, 2, ...
   */
  constructor(
    readonly rank: number,
    readonly size: number,
    private readonly members?: readonly number[],
  ) {}

  /** The communicator's rank at a position, which is what `send` and `recv` take. */
  member(position: number): number {
    return this.members === undefined ? position : this.members[position];
  }
}

/** The group of `members`, as seen by `self`; undefined if `self` is not one of them. */
export function groupOf(members: readonly number[], self: number): Group | undefined {
  const position = members.indexOf(self);
  return position < 0 ? undefined : new Group(position, members.length, members);
}
