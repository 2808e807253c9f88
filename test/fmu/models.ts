/** The variables of the C models in `models/`, from which `fmu-files.ts` writes either version's XML. */

export type Version = 2 | 3;
export const VERSIONS: readonly Version[] = [2, 3];

export interface Declaration {
  readonly name: string;
  /** In FMI 3's names. The default is Float64. */
  readonly type?: string;
  /** The default is the variable's position. */
  readonly reference?: number;
  /** XML attributes of the variable itself, and of its type. FMI 2 keeps the two apart. */
  readonly role: string;
  readonly typed?: string;
}

export const INPUT = 'causality="input"';
export const OUTPUT = 'causality="output"';
export const FIXED = 'causality="parameter" variability="fixed"';

export const ECHO_TYPES: Record<Version, readonly string[]> = {
  2: ['Float64', 'Int32', 'Boolean', 'String'],
  3: [
    ...['Float32', 'Float64', 'Boolean', 'String', 'Binary'],
    ...[8, 16, 32, 64].flatMap((bits) => [`Int${bits}`, `UInt${bits}`]),
  ],
};

export const MODELS = {
  block: () => [
    { name: 'u', role: INPUT, typed: 'start="0"' },
    {
      name: 'gain',
      role: 'causality="parameter" variability="tunable"',
      typed: 'start="1" min="-10" max="10"',
    },
    { name: 'bias', role: FIXED, typed: 'start="0"' },
    { name: 'y', role: OUTPUT },
    { name: 'area', role: OUTPUT },
    { name: 'x', role: `${OUTPUT} initial="exact"`, typed: 'start="1"' },
    { name: 'steps', type: 'Int32', role: 'causality="local"' },
    { name: 'time', role: 'causality="independent"' },
  ],
  faulty: () => [
    { name: 'fault', type: 'Int32', role: FIXED, typed: 'start="0"' },
    { name: 'steps', type: 'Int32', role: OUTPUT },
  ],
  global: () => [
    { name: 'increment', role: FIXED, typed: 'start="0"' },
    { name: 'total', role: OUTPUT },
  ],
  guest: () => ['resource', 'cosine', 'own'].map((name) => ({ name, role: OUTPUT })),
  talker: () => [{ name: 'unused', role: OUTPUT }],
  echo: (version) =>
    ECHO_TYPES[version].flatMap((type) => [
      { name: `${type}.a`, type, reference: 0, role: INPUT },
      { name: `${type}.b`, type, reference: 1, role: INPUT },
      { name: `${type}.fixed`, type, reference: 2, role: FIXED },
      { name: `${type}.out`, type, reference: 0, role: OUTPUT },
    ]),
} satisfies Record<string, (version: Version) => Declaration[]>;

export type Model = keyof typeof MODELS;

/** The values of faulty.c's `fault`, from zero. */
export const FAULTS = ['none', 'warning', 'discard', 'error', 'fatal', 'end', 'segfault'];
