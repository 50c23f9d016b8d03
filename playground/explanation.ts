import { type Lane, type LaneType, laneName } from './lanes.js';
import type { Session } from './session.js';
import { bitsOf, type Source, traceLane } from './sources.js';

/** Where the value in a lane came from. */
export interface Explanation {
  readonly sentence: string;
  readonly instruction?: string;
  readonly sources: readonly Source[];
}

export function explain(session: Session, lane: Lane, shown: ReadonlyMap<string, LaneType>): Explanation {
  const name = laneName(lane);
  const write = session.seen.writeAt(lane.register, lane.offset);
  const typed = { sentence: `You have set ${name}.`, sources: [] };
  if (!write)
    return session.hasInput(lane) ? typed : { sentence: `No instruction was seen to write ${name}.`, sources: [] };
  const { program } = session;
  const instruction = program.instructions.get(write.address) as string;
  const { result, sources } = traceLane(session.machineBefore(write), instruction, lane, shown);
  if (result !== bitsOf(session.machine, lane)) return typed;
  const line = `line ${program.lineAt(write.address)}`;
  const sentence = write.isActive(lane.offset) ? `${name} came from ${line}:` : `${name} was inactive at ${line}:`;
  return { sentence, instruction, sources };
}
