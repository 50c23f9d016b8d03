// A session with no socket, fed good and bad packets.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { framed, PacketReader } from '../../src/gdb/packets.js';
import { ProcessTarget } from '../../src/gdb/process-target.js';
import { Session } from '../../src/gdb/session.js';
import { Machine } from '../../src/index.js';
import { memoryHost } from '../../src/linux/run-linux.js';
import { startProcess } from '../../src/linux/start-process.js';

const machine = () => new Machine({ vl: 128, engine: 'interp', memoryLimit: 1 << 23 });
const anyBytes = fc.string({
  unit: fc.oneof(
    fc.constantFrom(...'$#}*,:;=-0f\x03'),
    fc.nat(255).map((code) => String.fromCharCode(code)),
  ),
});

function newSession() {
  const command = {
    program: '_start: b _start',
    path: '/program',
    args: [],
    environment: [],
    memoryOption: '',
    warn() {},
  };
  const target = new ProcessTarget(startProcess(machine(), memoryHost({ files: { '/a': 'abc' } }, 1 << 20), command));
  let written = '';
  const session = new Session(target, (text) => (written += text));
  const send = (text: string) => {
    written = '';
    session.receive(text);
    return written;
  };
  const ask = (text: string) => [...new PacketReader().read(send(framed(text)))].map((each) => each.text);
  return { target, send, ask };
}

it('reads what it frames, however the stream is cut', () => {
  const property = fc.property(fc.array(anyBytes), fc.nat(), (texts, cut) => {
    const [stream, reader] = [texts.map(framed).join('+'), new PacketReader()];
    const at = cut % (stream.length + 1);
    expect([...reader.read(stream.slice(0, at)), ...reader.read(stream.slice(at))].map(({ text }) => text)).toEqual(
      texts,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it('answers bad packets with errors, and unknown ones with nothing', () => {
  const { ask, send } = newSession();
  expect(send('$g#00')).toBe('-');
  expect(send(`$${'a'.repeat(1 << 19)}`)).toBe('-');
  expect(['m0,4', 'M0,1:00'].flatMap(ask)).toEqual(['E0e', 'E0e']);
  expect(new Set(['mzz,4', 'p999', 'P0=12', 'Hg77', 'Z0,400002,4', 'vCont;x', 'M400000,2:00'].flatMap(ask))).toEqual(
    new Set(['E16']),
  );
  expect(
    ['qNothing', 'm400000,4', 'vFile:open:2f61,1,0', 'vFile:open:2f61,0,0', 'vFile:pread:1,9,1'].flatMap(ask),
  ).toEqual(['', '00000014', 'F-1,1e', 'F1', 'F2;bc']);
});

it('is not held up by long packets that nearly fit a request', () => {
  const { ask, send } = newSession();
  for (const [start, filler] of ['m,', 'P=', 'M,', 'X,'])
    expect(ask(`${start}${filler.repeat(250_000)}\n`)).toEqual(['']);
  expect(send('-'.repeat(250_000))).toBe(framed(''));
});

it('answers any packet, and is not upset by any bytes', () => {
  const { target, ask, send } = newSession();
  const starts =
    'g G p P m M X Z0, Z2, z2, Hg Hc T s C0b vCont; vCont;s: vCont;r vCont;C qThreadExtraInfo, qXfer:features:read:: qXfer:auxv:read:: vFile:open: vFile:pread: vFile:fstat: vFile:close:';
  const number = fc.oneof(
    fc.constantFrom('0', '1', '4', '20', '3e8', '400000', '-1', 'ffffffffffffffff'),
    fc.bigInt(0n, 2n ** 66n).map((n) => n.toString(16)),
  );
  const part = fc.tuple(fc.oneof({ arbitrary: number, weight: 5 }, anyBytes), fc.constantFrom(',', ',', ':', '=', ';'));
  const packet = fc
    .tuple(fc.constantFrom(...starts.split(' ')), fc.array(part, { maxLength: 3 }))
    .map(([start, parts]) => start + parts.flat().slice(0, -1).join(''));
  const property = fc.property(packet, anyBytes, (text, noise) => {
    expect(ask(text)).toHaveLength(target.isHalted ? 1 : 0);
    send(`${noise}#00#00\x03`);
    expect(ask('?')).toEqual([expect.stringMatching(/^T0[25]thread:3e8;$/)]);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
