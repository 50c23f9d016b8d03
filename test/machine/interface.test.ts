import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

it.each(['linux', 'library', 'profile', 'gdb'])(
  '%s knows the inside of a machine only through its executor',
  (folder) => {
    const paths = readdirSync(`src/${folder}`, { recursive: true }).filter((name) => name.endsWith('.ts'));
    const reaching = paths.filter((name) =>
      /[mM]achine\.(runner|core)\b|\b(runner|core)\b.* = .*machine;|\/(runner|parts)\.js/.test(
        readFileSync(`src/${folder}/${name}`, 'utf8'),
      ),
    );
    expect([paths.length > 0, reaching]).toEqual([true, []]);
  },
);
