// What a user does in the playground.
import type { Visitor } from '../support/visitor.js';

export const lanes = (register: string): string => `[data-register=${register}] .lane`;

/** Pastes a program over the editor's, and waits until it has been assembled. */
export async function writes(user: Visitor, source: string): Promise<void> {
  await user.page.focus('#editor .cm-content');
  await user.keys('Control+a');
  await user.page.$eval(
    '#editor .cm-content',
    (editor, text) => {
      // Firefox hides the data of an event that a script has made, unless it is put on the event itself.
      const value = { getData: () => text };
      editor.dispatchEvent(Object.defineProperty(new Event('paste', { bubbles: true }), 'clipboardData', { value }));
    },
    source,
  );
  await user.presses('#reset');
}

export async function finds(user: Visitor, query: string): Promise<void> {
  await user.presses('#search');
  await user.page.keyboard.type(query);
  await user.presses('#results [role=option]');
}

/** Opens a lane's box and types a value, but does not leave the box. */
export async function types(user: Visitor, register: string, index: number, value: string): Promise<void> {
  const isSelected = await user.page.$$eval(lanes(register), (all, at) => all[at].matches('.selected'), index);
  if (!isSelected) await user.presses(lanes(register), index);
  await user.presses(lanes(register), index);
  await user.page.keyboard.type(value);
}

export async function sets(user: Visitor, register: string, index: number, value: string): Promise<void> {
  await types(user, register, index, value);
  await user.keys('Enter');
}
