import { printable } from '../../machine/arguments.js';
import { grouped } from '../wording.js';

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

const LANGUAGES = {
  JavaScript: { comment: '//', keywords: /\b(function|const|let|if|else|for|break|continue|return)\b/ },
  WebAssembly: {
    comment: ';;',
    keywords: /(?<![\w$.])(func|block|loop|if|then|else|end|br|br_if|br_table|return)(?![\w.])/,
  },
} as const;
const MAX_LINES = 1000;

export type Language = keyof typeof LANGUAGES;

/** The start of some generated code, with its comments and keywords marked. */
export function highlighted(text: string, language: Language): Markup {
  const { comment, keywords } = LANGUAGES[language];
  const lines = text.split('\n');
  const rest = lines.length > MAX_LINES ? [`${comment} and ${grouped(lines.length - MAX_LINES)} more lines`] : [];
  return html`${[...lines.slice(0, MAX_LINES), ...rest].map((line) =>
    line.trimStart().startsWith(comment)
      ? html`<i>${line}</i>\n`
      : html`${line.split(keywords).map((part, index) => (index % 2 === 1 ? html`<b>${part}</b>` : part))}\n`,
  )}`;
}
