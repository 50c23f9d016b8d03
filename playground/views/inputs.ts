import { type Input, laneOf } from '../inputs.js';
import { laneName } from '../lanes.js';
import type { Session } from '../session.js';
import { byId, element } from './dom.js';

/** When a program gets an input, or why it does not. */
function momentWords(input: Input, { program, given, unfit, isFinished }: Session): [string, isUsed: boolean] {
  const { instruction, times } = input.after;
  const address = instruction === undefined ? undefined : (given.get(input) ?? program.addressesOf(instruction)[0]);
  if (unfit.has(input)) return ['unused: the vector is too short', false];
  if (instruction !== undefined && address === undefined) return [`unused: there is no ${instruction}`, false];
  if (isFinished && !given.has(input)) return ['unused: the run ended first', false];
  if (address !== undefined)
    return [`after line ${program.lineAt(address)}${times > 1 ? `, pass ${times}` : ''}`, true];
  return [times === 0 ? 'at the start' : `after ${times.toLocaleString('en')} instructions`, true];
}

/** Lists the inputs, each with a button that removes it. */
export function showInputs(session: Session, onRemove: (input: Input) => void): void {
  const items = session.inputs.map((input) => {
    const name = input.register === 'nzcv' ? 'NZCV'[input.offset] : laneName(laneOf(input));
    const [when, isUsed] = momentWords(input, session);
    const remove = Object.assign(element('button', '', '×'), {
      ariaLabel: `Remove the input ${name}`,
      onclick: () => onRemove(input),
    });
    const text = element('span', '', `${name} = ${input.value} `, element('small', '', when));
    return element('li', isUsed ? '' : 'unused', text, remove);
  });
  const none = element('li', 'empty', 'None yet. A value that you type into a register stays here for every run.');
  byId('inputs').replaceChildren(...(items.length > 0 ? items : [none]));
  byId<HTMLButtonElement>('clear').disabled = items.length === 0;
}
