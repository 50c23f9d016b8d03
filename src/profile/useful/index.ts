import type { InstructionProfile, Profile } from '../profile.js';
import { ratio, total } from '../wording.js';
import { usefulLanesOf } from './useful-lanes.js';

/** Fills in the useful lanes and the shares of lanes. They follow from the other counts, so any profile can have them. */
export function withUsefulLanes(profile: Profile): Profile {
  const useful = usefulLanesOf(profile);
  const withCount = (each: InstructionProfile): InstructionProfile => ({
    ...each,
    usefulLanes: useful.get(each) ?? each.activeLanes,
  });
  const sumOf = (parts: readonly { usefulLanes: number }[]): number => total(parts.map((part) => part.usefulLanes));
  const shares = ({ lanes, activeLanes }: Pick<Profile, 'lanes' | 'activeLanes'>, usefulLanes: number) => ({
    usefulLanes,
    usefulLaneUse: ratio(usefulLanes, lanes),
    laneUse: ratio(activeLanes, lanes),
  });
  const functions = profile.functions.map((each) => {
    const blocks = each.blocks.map((block) => {
      const code = block.code.map(withCount);
      return { ...block, usefulLanes: sumOf(code), code };
    });
    return { ...each, ...shares(each, sumOf(blocks)), blocks };
  });
  return { ...profile, ...shares(profile, sumOf(functions)), functions };
}
