import { decode } from '../../isa/decode.js';
import { governanceOf } from '../../isa/effects/index.js';
import type { Counts, InstructionProfile, Profile } from '../profile.js';
import { ratio, total } from '../wording.js';
import { usefulLanesOf } from './useful-lanes.js';

type Lanes = Pick<Counts, 'lanes' | 'activeLanes' | 'usefulLanes'>;

const sumOf = (parts: readonly Lanes[]): Lanes => ({
  lanes: total(parts.map((part) => part.lanes)),
  activeLanes: total(parts.map((part) => part.activeLanes)),
  usefulLanes: total(parts.map((part) => part.usefulLanes)),
});

const withShares = (sums: Lanes) => ({
  ...sums,
  usefulLaneUse: ratio(sums.usefulLanes, sums.lanes),
  laneUse: ratio(sums.activeLanes, sums.lanes),
});

/** The same profile with other lanes for each instruction that has any. */
function withLanes(profile: Profile, lanesOf: (instruction: InstructionProfile) => Partial<Lanes>): Profile {
  const functions = profile.functions.map((each) => {
    if (each.blocks.length === 0) return each;
    const blocks = each.blocks.map((block) => {
      if (block.lanes === 0 && block.usefulLanes === 0) return block;
      const code = block.code.map((step) => ({ ...step, usefulLanes: 0, ...(step.lanes > 0 && lanesOf(step)) }));
      return { ...block, ...sumOf(code), code };
    });
    return { ...each, ...withShares(sumOf(blocks)), blocks };
  });
  return { ...profile, ...withShares(sumOf(functions)), functions };
}

/** Fills in the useful lanes and the shares of lanes. They follow from the other counts, so any profile can have them. */
export function withUsefulLanes(profile: Profile): Profile {
  const useful = usefulLanesOf(profile);
  return withLanes(profile, (each) => ({ usefulLanes: useful.get(each) ?? each.activeLanes }));
}

/** Earlier releases gave lanes to instructions whose predicate only selects, and may not have estimated the useful ones. */
export function asCountedNow(stored: Profile): Profile {
  const lanesOf = ({ word }: InstructionProfile): Partial<Lanes> => {
    const instruction = word === null ? undefined : decode(word);
    return instruction && !governanceOf(instruction, stored.vl) ? { lanes: 0, activeLanes: 0 } : {};
  };
  return withUsefulLanes(withLanes(stored, lanesOf));
}
