import type { Session } from '../session.js';
import { byId } from './dom.js';

export function showStatus(text: string, isError = false): void {
  const status = byId('status');
  if (status.textContent !== text) status.textContent = text;
  status.classList.toggle('error', isError);
}

function describe({ stop, line, machine, program, count: instructions, isRunning, isFinished }: Session): string {
  const count = `${instructions.toLocaleString('en')} instruction${instructions === 1 ? '' : 's'}`;
  const call = program.assembly.lines.get(machine.cpu.pc);
  const place = line
    ? `line ${line}${call === line ? '' : ` (called from line ${call})`}`
    : `pc 0x${machine.cpu.pc.toString(16)}`;
  if (isRunning) return `Running: ${count} so far.`;
  if (!stop) return 'Ready. Click a line number to set a breakpoint.';
  if (isFinished) return `Finished after ${count}.`;
  if (stop.message) return `Stopped at ${place}: ${stop.message}`;
  if (stop.reason === 'svc') return `Paused at ${place}, after an SVC: there is no operating system here.`;
  return `${stop.reason === 'breakpoint' ? 'Breakpoint' : 'Paused'} at ${place}, after ${count}.`;
}

export function showSessionStatus(session: Session): void {
  const { stop, warning } = session;
  showStatus(describe(session) + (warning ? ` Warning: ${warning}` : ''), stop?.message !== undefined);
}

export interface NoticeOptions {
  /** What the button "Bring it back" does, if there is to be one. */
  readonly back?: () => void;
  /** It is still true after the program has changed. */
  readonly isLasting?: boolean;
}

let isNoticeLasting = false;

/** A message that stays until it is dismissed, replaced or expired. */
export function showNotice(text: string, { back, isLasting = false }: NoticeOptions = {}): void {
  isNoticeLasting = isLasting;
  byId('notice-text').textContent = text;
  Object.assign(byId('bring-back'), { hidden: !back, onclick: back });
  byId('notice').hidden = text === '';
}

export function expireNotice(): void {
  if (!isNoticeLasting) showNotice('');
}
