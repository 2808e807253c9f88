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
  /** FMI 3's child elements. */
  readonly inner?: string;
  /** For a derivative, the position of its state. */
  readonly derives?: number;
  readonly isIndicator?: boolean;
  /** For an output, the positions of what it follows. By default the file has no list. */
  readonly follows?: readonly number[];
}

export const INPUT = 'causality="input"';
export const OUTPUT = 'causality="output"';
export const FIXED = 'causality="parameter" variability="fixed"';

/** The variables that consort-hybrid.h puts first. */
function hybrid(states: readonly string[], indicators: readonly string[] = []): Declaration[] {
  return [
    ...states.map((name) => ({ name, role: `${OUTPUT} initial="exact"`, follows: [] })),
    ...states.map((name, derives) => ({ name: `der(${name})`, role: '', derives })),
    ...indicators.map((name) => ({ name, role: '', isIndicator: true })),
  ];
}

const parameters = (...names: string[]): Declaration[] => names.map((name) => ({ name, role: FIXED }));
const counters = (...names: string[]): Declaration[] =>
  names.map((name) => ({ name, type: 'Int32', role: OUTPUT, follows: [] }));
const clock = (name: string, role: string, typed: string): Declaration => ({
  name,
  type: 'Clock',
  role,
  typed,
});

/** The models on consort-hybrid.h, which offer both interfaces. */
export const HYBRIDS = {
  ball: () => [
    ...hybrid(['h', 'v'], ['gap']),
    ...parameters('g', 'e', 'v_rest'),
    { name: 'kicks', type: 'Int32', role: INPUT },
    ...parameters('kick_speed'),
    ...counters('bounces'),
    { name: 'rests', type: 'Boolean', role: OUTPUT },
  ],
  masses: () => [...hybrid(['x1', 'v1', 'x2', 'v2']), ...parameters('part'), { name: 'other', role: INPUT }],
  stiff: () => [...hybrid(['x']), ...parameters('rate', 'wall', 'fault')],
  eventful: () => [
    ...hybrid(['x'], ['falling', 'rising']),
    { name: 'slope', role: INPUT },
    ...parameters('wrap', 'period', 'last', 'stuck'),
    ...counters('beats', 'echo', 'fell', 'events'),
  ],
  gain: () => [
    { name: 'u', role: INPUT },
    ...parameters('gain', 'bias'),
    { name: 'y', role: OUTPUT, follows: [0] },
    { name: 'mode', type: 'Int32', role: INPUT },
    { name: 'held', type: 'Int32', role: OUTPUT },
    { name: 'events', type: 'Int32', role: '' },
  ],
  clocked: () => [
    clock('periodic', INPUT, 'intervalVariability="constant" intervalDecimal="0.3" shiftDecimal="0.05"'),
    clock('trigger', INPUT, 'intervalVariability="triggered"'),
    clock('countdown', INPUT, 'intervalVariability="countdown"'),
    clock('changing', INPUT, 'intervalVariability="changing"'),
    clock('alarm', OUTPUT, 'intervalVariability="triggered"'),
    { name: 'count', type: 'Int32', role: `${OUTPUT} clocks="0"` },
    { name: 'addend', role: `${INPUT} clocks="1"` },
    { name: 'sum', role: `${OUTPUT} clocks="1"` },
  ],
} satisfies Record<string, () => Declaration[]>;

export const ECHO_TYPES: Record<Version, readonly string[]> = {
  2: ['Float64', 'Int32', 'Boolean', 'String'],
  3: [
    ...['Float32', 'Float64', 'Boolean', 'String', 'Binary'],
    ...[8, 16, 32, 64].flatMap((bits) => [`Int${bits}`, `UInt${bits}`]),
  ],
};

export const MODELS = {
  ...HYBRIDS,
  matrix: () => [
    { name: 'rows', type: 'UInt64', role: 'causality="structuralParameter"', typed: 'start="1" max="8"' },
    { name: 'A', role: FIXED, inner: '<Dimension valueReference="0"/><Dimension start="2"/>' },
    { name: 'u', role: INPUT, inner: '<Dimension start="2"/>' },
    { name: 'b', role: INPUT },
    { name: 'y', role: OUTPUT, inner: '<Dimension valueReference="0"/>' },
  ],
  picky: () => [{ name: 'x', role: OUTPUT }, ...parameters('longest')],
  lodger: () => ['parsed', 'isCLocale'].map((name) => ({ name, role: OUTPUT })),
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
