// Prints statements as JavaScript.
import { instructionText } from '../../../src/isa/disassemble.js';
import type { Link } from '../../runtime/links.js';
import { type Operand, operandName } from '../../runtime/operands.js';
import { CONVERSION_SLOT_COUNT, CONVERSION_SLOTS, HIGH_WORD, SEGMENTS } from '../../runtime/scratch.js';
import { type Access, isConstant, type Op } from '../op.js';
import type { Expression, Statement } from '../statements.js';

/** The names of the typed arrays over the CPU's state. */
export const ARRAYS: Readonly<Record<string, string>> = {
  Int8: 'i8',
  Uint8: 'u8',
  Int16: 'i16',
  Uint16: 'u16',
  Int32: 'i32',
  Float32: 'f32',
  Float64: 'f64',
};

/** How tightly each operator binds. */
const BINDING: Readonly<Record<string, number>> = {
  '||': 3,
  '&&': 4,
  '|': 5,
  '^': 6,
  '&': 7,
  '===': 8,
  '!==': 8,
  '<': 9,
  '<=': 9,
  '>=': 9,
  '<<': 10,
  '>>': 10,
  '>>>': 10,
  '+': 11,
  '-': 11,
  '*': 12,
  '/': 12,
};
const [ANY, CHOICE, UNARY] = [0, 2, 14];

const OPERATORS: Readonly<Record<string, string | undefined>> = {
  and: '&',
  or: '|',
  xor: '^',
  shiftLeft: '<<',
  shiftRightSigned: '>>',
  equal: '===',
  less: '<',
  lessOrEqual: '<=',
  both: '&&',
  either: '||',
};
const REAL_OPERATORS: Readonly<Record<string, string | undefined>> = {
  add: '+',
  subtract: '-',
  multiply: '*',
  divide: '/',
};

const grouped = (text: string, binding: number, needed: number): string => (binding < needed ? `(${text})` : text);

function numberText(value: number): string {
  if (Object.is(value, -0)) return '-0';
  return Number.isInteger(value) && value >= 0xffff && value < 2 ** 32 ? `0x${value.toString(16)}` : String(value);
}

const plus = (text: string, offset: number): string =>
  offset === 0 ? text : `${text} ${offset < 0 ? '-' : '+'} ${numberText(Math.abs(offset))}`;

/** How many low bits of a word are known to be zero. */
function trailingZeros({ op, args }: Expression): number {
  if (op.name === 'add') return Math.min(trailingZeros(args[0]), trailingZeros(args[1]));
  return op.mayBeOne === 0 ? 32 : 31 - Math.clz32(op.mayBeOne & -op.mayBeOne);
}

export interface PrintOptions {
  /** The local variables that stand in for words of the CPU's state, by offset. */
  readonly locals: ReadonlyMap<number, string>;
  /** How many bits a vector has. Without it, the code asks. */
  readonly vl: number | undefined;
  /** With indents and the guest's instructions, for people to read. */
  readonly isAnnotated: boolean;
  readonly omitsCounting: boolean;
  /** Places in the buffer may be 2 GiB or more, so a word that holds one may look negative. */
  readonly hasHighPlaces: boolean;
}

export class JavaScriptPrinter {
  /** The names that the code needs from outside. */
  readonly links: Set<string> = new Set();
  /** The open operands that it reads, by the names that it gives them. */
  readonly operands: Map<string, Operand> = new Map();
  isPiecewise = false;
  private slots = 0;

  constructor(private readonly options: PrintOptions) {}

  private link(name: string): string {
    this.links.add(name);
    return name;
  }

  /** An aligned place in the CPU's state. */
  state(offset: number, view = 'Int32', bytes = 4): string {
    return `${this.link(ARRAYS[view])}[${offset / bytes}]`;
  }

  statements(body: readonly Statement[], indent: string): string {
    let text = '';
    for (const statement of body) text += this.statement(statement, indent);
    return text;
  }

  private braced(body: readonly Statement[], indent: string): string {
    return `{\n${this.statements(body, this.options.isAnnotated ? `${indent}  ` : '')}${indent}}`;
  }

  private statement(statement: Statement, indent: string): string {
    switch (statement.kind) {
      case 'define':
        return `${indent}const ${statement.variable.detail} = ${this.expression(statement.value)};\n`;
      case 'perform':
        return `${indent}${this.expression(statement.value)};\n`;
      case 'store':
        return `${indent}${this.access(statement.access, statement.base, this.expression(statement.value, CHOICE))};\n`;
      case 'if': {
        const { test, body, otherwise } = statement;
        const isShort =
          body.length === 1 &&
          otherwise.length === 0 &&
          ['quit', 'store', 'leave', 'repeat', 'perform'].includes(body[0].kind);
        const head = `${indent}if (${this.expression(test)}) `;
        if (isShort) return head + this.statement(body[0], '');
        return `${head}${this.braced(body, indent)}${otherwise.length > 0 ? ` else ${this.braced(otherwise, indent)}` : ''}\n`;
      }
      case 'scope': {
        const { spares, body } = statement;
        if (spares.length === 0 && !body.some(({ kind }) => kind === 'define')) return this.statements(body, indent);
        const declaration = spares.length > 0 ? ` let ${spares.map(({ detail }) => detail).join(', ')};` : '';
        return `${indent}{${declaration}${this.braced(body, indent).slice(1)}\n`;
      }
      case 'pieces': {
        this.isPiecewise = true;
        const count = this.options.vl ? this.options.vl / statement.bits : this.state(SEGMENTS);
        return `${indent}for (let piece = 0; piece < ${count}; piece++) ${this.braced(statement.body, indent)}\n`;
      }
      case 'block':
        return `${indent}${statement.label}: ${this.braced(statement.body, indent)}\n`;
      case 'loop':
        return `${indent}${statement.label}: for (;;) ${this.braced(statement.body, indent)}\n`;
      case 'leave':
        return `${indent}break ${statement.label};\n`;
      case 'repeat':
        return `${indent}continue ${statement.label};\n`;
      case 'announce':
        return `${indent}exit = ${statement.code};\n`;
      case 'quit':
        return `${indent}break body;\n`;
      case 'counting':
        return this.options.omitsCounting ? '' : this.statements(statement.body, indent);
      case 'comment':
        // These lines are our own text, never a guest's.
        return this.options.isAnnotated
          ? statement.steps
              .map(({ pc, instruction }) => `${indent}// ${pc.toString(16)}  ${instructionText(instruction)}\n`)
              .join('')
          : '';
    }
  }

  /** Reads a place, or with a value writes it. */
  private access({ space, offset, bytes, view }: Access, base: Expression, value?: string): string {
    const isFixed = isConstant(base.op);
    const shift = 31 - Math.clz32(bytes);
    if (space === 'registers' && offset % bytes === 0 && trailingZeros(base) >= shift) {
      let target = isFixed ? (this.options.locals.get(offset) ?? this.state(offset, view, bytes)) : '';
      if (!isFixed) {
        const index =
          shift === 0 ? this.expression(base, BINDING['+']) : `(${this.expression(base, BINDING['>>'])} >> ${shift})`;
        target = `${this.link(ARRAYS[view])}[${plus(index, offset / bytes)}]`;
      }
      return value ? `${target} = ${value}` : target;
    }
    const data = this.link(space === 'memory' ? 'memory' : 'registers');
    const isUnsigned = space === 'memory' && this.options.hasHighPlaces;
    const at = isFixed
      ? numberText(offset)
      : offset === 0 && !isUnsigned
        ? this.expression(base, CHOICE)
        : `${plus(this.expression(base, BINDING['+']), offset)} ${isUnsigned ? '>>>' : '|'} 0`;
    return `${data}.${value ? 'set' : 'get'}${view}(${at}${value ? `, ${value}` : ''}${bytes > 1 ? ', true' : ''})`;
  }

  private binary([a, b]: readonly Expression[], operator: string, needed: number): string {
    const binding = BINDING[operator];
    return grouped(`${this.expression(a, binding)} ${operator} ${this.expression(b, binding + 1)}`, binding, needed);
  }

  private call(name: string, args: readonly Expression[]): string {
    return `${this.link(name)}(${args.map((arg) => this.expression(arg, CHOICE)).join(', ')})`;
  }

  private negated(test: Expression, needed: number): string {
    const { op, args } = test;
    if (op.name === 'not') return this.expression(args[0], needed);
    if (op.name === 'equal') return this.binary(args, '!==', needed);
    // A NaN is neither less nor not less, so only words' comparisons turn round.
    return op.name === 'less' && args[0].op.type === 'i32'
      ? this.binary(args, '>=', needed)
      : `!${this.expression(test, UNARY)}`;
  }

  /** Reals and their bits meet in a slot of scratch memory. */
  private conversion({ name, value }: Op, args: readonly Expression[]): string {
    const slot = CONVERSION_SLOTS + 8 * (this.slots++ % CONVERSION_SLOT_COUNT);
    const [a, b] = args.map((arg) => this.expression(arg, CHOICE));
    if (name === 'singleOfBits') return `(${this.state(slot)} = ${a}, ${this.state(slot, 'Float32')})`;
    if (name === 'bitsOfSingle') return `(${this.state(slot, 'Float32')} = ${a}, ${this.state(slot)})`;
    const double = this.state(slot, 'Float64', 8);
    if (name === 'bitsOfDouble') return `(${double} = ${a}, ${this.state(slot + 4 * value)})`;
    return `(${this.state(slot)} = ${a}, ${this.state(slot + 4)} = ${b}, ${double})`;
  }

  /** `needed` is how tightly the text must bind to stand without parentheses. */
  private expression({ op, args }: Expression, needed: number = ANY): string {
    const operator = OPERATORS[op.name] ?? (op.type === 'f64' ? REAL_OPERATORS[op.name] : undefined);
    if (operator) return this.binary(args, operator, needed);
    const int32 = (text: string): string => grouped(`${text} | 0`, BINDING['|'], needed);
    switch (op.name) {
      case 'constant':
        return op.type === 'condition'
          ? `${op.value === 1}`
          : grouped(numberText(op.value), op.value < 0 || Object.is(op.value, -0) ? UNARY - 1 : UNARY, needed);
      case 'variable':
        return op.detail as string;
      case 'operand': {
        const name = operandName(op.detail as Operand);
        this.operands.set(name, op.detail as Operand);
        return name;
      }
      case 'tee':
        return `(${(op.detail as Op).detail} = ${this.expression(args[0], CHOICE)})`;
      case 'load':
      case 'fresh':
        return this.access(op.detail as Access, args[0]);
      case 'lookup': {
        const entry = `${this.link((op.detail as Link).name)}[${this.expression(args[0])}]`;
        return op.type === 'i32' && op.mayBeOne === -1 ? int32(entry) : entry;
      }
      case 'call':
        return int32(this.call((op.detail as Link).name, args));
      case 'callForHighWord':
        return `(${this.call((op.detail as Link).name, args)}, ${this.state(HIGH_WORD)})`;
      case 'add':
        return int32(
          isConstant(args[1].op)
            ? plus(this.expression(args[0], BINDING['+']), args[1].op.value)
            : this.binary(args, '+', ANY),
        );
      case 'subtract':
        return int32(this.binary(args, '-', ANY));
      case 'multiply':
        return this.call('imul', args);
      case 'shiftRight':
        return isConstant(args[1].op) ? this.binary(args, '>>>', needed) : int32(this.binary(args, '>>>', ANY));
      case 'not':
        return this.negated(args[0], needed);
      case 'choose': {
        const [test, a, b] = args.map((arg, index) => this.expression(arg, index === 0 ? CHOICE + 1 : CHOICE));
        return grouped(`${test} ? ${a} : ${b}`, CHOICE, needed);
      }
      case 'fromCondition':
      case 'truncate':
        return int32(this.expression(args[0], BINDING['|']));
      case 'toDouble':
        return this.expression(args[0], needed);
      case 'negate':
        return grouped(`-${this.expression(args[0], UNARY)}`, UNARY - 1, needed);
      default:
        return op.name in Math ? this.call(op.name, args) : this.conversion(op, args);
    }
  }
}
