import { prebuilt } from '../prebuilt.js';
import { type Import, Library } from '../templates/template.js';
import { type Staged, stageLibrary, stageTemplate } from './stage.js';
import type { Value } from './value.js';

type Names = ReadonlyMap<string, PropertyDescriptor>;

/** What all staged code is given. */
export interface Surroundings {
  /** The names that the current instruction gives values to, and those values. */
  readonly operandNames: ReadonlySet<string>;
  readonly operands: object;
  readonly operators: object;
  readonly intrinsics: Readonly<Record<string, Value>>;
  readonly prelude: Library;
}

/** Compiles templates and libraries on first use, and resolves every name in them. */
export class TemplateLinker {
  /** Changes with each instruction, so that what a library worked out for the last one is not used again. */
  instructionCount = 0;
  /** All that has been staged, by its source. */
  readonly staged: Map<string, Staged> = new Map();
  private readonly templates: Map<Library, () => void> = new Map();
  private readonly libraries: Map<Library, Names> = new Map();

  constructor(private readonly around: Surroundings) {}

  template(body: Library): () => void {
    let run = this.templates.get(body);
    if (!run) {
      const staged = this.stage(body, stageTemplate);
      const scope = {};
      run = this.compile(staged, scope) as () => void;
      this.resolve(staged, body, new Map(), scope);
      this.templates.set(body, run);
    }
    return run;
  }

  private stage({ source }: Library, stage: typeof stageTemplate): Staged {
    const ready = prebuilt()?.json<Record<string, Staged | undefined>>('templates')[source];
    const staged = ready ?? stage(source, this.around.operandNames);
    this.staged.set(source, staged);
    return staged;
  }

  private compile({ code }: Staged, scope: object): unknown {
    const { operands, operators } = this.around;
    return new Function('$', '$operands', '$do', `'use strict'; ${code}`)(scope, operands, operators);
  }

  private declarationsOf(library: Library): Names {
    const known = this.libraries.get(library);
    if (known) return known;
    const staged = this.stage(library, stageLibrary);
    const scope = {};
    const values = this.compile(staged, scope) as [compute: () => Value, isShared: boolean][];
    const names = new Map(staged.declared.map((name, index) => [name, this.declaration(...values[index])]));
    this.libraries.set(library, names);
    this.resolve(staged, library, names, scope);
    return names;
  }

  private declaration(compute: () => Value, isShared: boolean): PropertyDescriptor {
    let [value, validFor]: [Value, number] = [undefined, -1];
    const get = (): Value => {
      if (validFor < 0 || (!isShared && validFor !== this.instructionCount)) {
        value = compute();
        validFor = this.instructionCount;
      }
      return value;
    };
    return { get };
  }

  private resolve({ wanted }: Staged, library: Library, own: Names, scope: object): void {
    const { prelude, intrinsics } = this.around;
    const sources: Import[] = [...library.imports.toReversed(), ...(library === prelude ? [] : [prelude]), intrinsics];
    const find = (name: string): PropertyDescriptor => {
      for (const source of sources) {
        const found =
          source instanceof Library
            ? this.declarationsOf(source).get(name)
            : Object.getOwnPropertyDescriptor(source, name);
        if (found) return found;
      }
      throw new Error(`${name} is not defined`);
    };
    for (const name of wanted) Object.defineProperty(scope, name, own.get(name) ?? find(name));
  }
}
