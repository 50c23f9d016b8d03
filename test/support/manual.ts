// The README and the pages under docs/, in a clone or in an installed package.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from './project.js';

const FENCED = /^```(\w*)\n(.*?)^```/gms;

export const pagesIn = (root: string): string[] => [
  'README.md',
  ...readdirSync(join(root, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

/** A page's blocks of code. An indented one has no language. */
export function blocksIn(page: string): { language: string; code: string }[] {
  const text = readFileSync(join(ROOT, page), 'utf8');
  const indented = text.replace(FENCED, '').match(/(?<=\n\n)( {4}.*\n)+/g) ?? [];
  return [
    ...[...text.matchAll(FENCED)].map(([, language, code]) => ({ language, code })),
    ...indented.map((code) => ({ language: '', code: code.replace(/^ {4}/gm, '') })),
  ];
}

export const examplesIn = (page: string): string[] =>
  blocksIn(page).flatMap(({ language, code }) => (language === 'ts' ? code : []));

const proseOf = (path: string): string => readFileSync(path, 'utf8').replace(FENCED, '');

/** The anchors that GitHub makes of a page's headings. */
const anchorsOf = (path: string): string[] =>
  [...proseOf(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

/** The links and images that lead to no file or no heading. Those to the web are not followed. */
export const deadLinksIn = (root: string): string[] =>
  pagesIn(root).flatMap((page) => {
    const prose = proseOf(join(root, page)).replace(/`[^`\n]*`/g, 'code');
    const links = prose.match(/(?<=\]\()[^)\s]+|(?<=(?:src|href)=")[^"]+|(?<=^\[[^\]]+\]: )\S+/gm) ?? [];
    const isDead = (link: string): boolean => {
      const [file, anchor] = link.split('#');
      const path = file ? join(root, dirname(page), file) : join(root, page);
      return !existsSync(path) || (anchor !== undefined && !anchorsOf(path).includes(anchor));
    };
    return links.filter((link) => !/^https?:/.test(link) && isDead(link)).map((link) => `${page}: ${link}`);
  });
