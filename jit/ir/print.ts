import { TRUE } from './conditions.js';
import { type Node, type Place, placeOf } from './node.js';
import type { Transaction } from './transaction.js';

/** A transaction as text, a line for each node, effect and write. */
export function printTransaction(transaction: Transaction): string {
  const lines: string[] = [];
  const names = new Map<Node, string>();

  const placeText = ({ space, base, offset }: Place): string =>
    `${space.kind}[${base.op === 'constant' ? Number(base.detail) + offset : `${nameOf(base)} + ${offset}`}]`;

  function nameOf(node: Node): string {
    const { op, type, args, size, detail } = node;
    if (op === 'constant') return type === 'condition' ? `${node === TRUE}` : `${detail}${type === 'real' ? 'r' : ''}`;
    if (op === 'variable') return `${detail}`;
    if (!names.has(node)) {
      const isLoad = op === 'load' || op === 'register';
      const link = typeof detail === 'object' && 'name' in detail ? [detail.name] : [];
      const extent = typeof detail === 'object' && 'to' in detail ? [`${detail.from}..${detail.to}`] : [];
      const operands = isLoad ? [placeText(placeOf(node))] : [...link, ...args.map(nameOf), ...extent];
      names.set(node, `%${names.size}`);
      lines.push(`${names.get(node)}: ${type} = ${op}${size ? `.${size}` : ''} ${operands.join(', ')}`);
    }
    return names.get(node) as string;
  }

  const { effects, laneWrites, predicateWrites, memoryWrites, scalarWrites, isTaken } = transaction;
  for (const effect of effects) {
    const name = nameOf(effect.node);
    if (effect.kind === 'guard') lines.push(`guard ${effect.guard} ${name}`);
    if (effect.kind === 'raise') lines.push(`raise 0x${effect.flags.toString(16)} if ${name}`);
  }
  for (const { place, bytes, value, condition } of [
    ...laneWrites,
    ...predicateWrites,
    ...memoryWrites,
    ...scalarWrites,
  ])
    lines.push(
      `write.${bytes} ${placeText(place)}, ${nameOf(value)}${condition === TRUE ? '' : ` if ${nameOf(condition)}`}`,
    );
  if (isTaken) lines.push(`branch if ${nameOf(isTaken)}`);
  return lines.join('\n');
}
