import { printable } from '../../machine/arguments.js';

/** Text that is known to be HTML. */
export class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | number | false | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === 'object') return content.map(render).join('');
  return content === false ? '' : printable(String(content)).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** Whatever is put into the template stays text, unless it is markup itself. */
export const html = (parts: TemplateStringsArray, ...contents: Content[]): Markup =>
  new Markup(parts.reduce((text, part, index) => text + render(contents[index - 1]) + part));

const KEYWORDS = /\b(function|const|let|if|else|for|break|continue|return)\b/;

/** Generated JavaScript, with its comments and keywords marked. */
export const highlighted = (lines: readonly string[]): Markup =>
  html`${lines.map((line) =>
    line.trimStart().startsWith('//')
      ? html`<i>${line}</i>\n`
      : html`${line.split(KEYWORDS).map((part, index) => (index % 2 === 1 ? html`<b>${part}</b>` : part))}\n`,
  )}`;
