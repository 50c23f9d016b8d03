import type { Session } from '../session.js';
import { byId } from './dom.js';

export function showStatus(text: string, isError = false): void {
  const status = byId('status');
  if (status.textContent !== text) status.textContent = text;
  status.classList.toggle('error', isError);
}

function describe({ stop, line, machine, count: instructions, isRunning, isFinished }: Session): string {
  const count = `${instructions.toLocaleString('en')} instruction${instructions === 1 ? '' : 's'}`;
  const place = line ? `line ${line}` : `pc 0x${machine.cpu.pc.toString(16)}`;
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

/** A message about a link, which stays until it is dismissed or replaced. */
export function showNotice(text: string): void {
  byId('notice-text').textContent = text;
  byId('notice').hidden = text === '';
}
