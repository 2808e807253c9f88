import fc from 'fast-check';

/** Settings for `fc.assert`, with a fixed seed. PROPERTY_SEED and PROPERTY_RUNS replace them. */
export function seeded(runs = 300) {
  return {
    seed: Number(process.env.PROPERTY_SEED ?? 1),
    numRuns: Number(process.env.PROPERTY_RUNS ?? runs),
  };
}

/** Text made of a notation's own pieces, which gets far deeper into its parser than random characters do. */
export function jumble(pieces, maxLength = 12) {
  const piece = fc.oneof(
    { arbitrary: fc.constantFrom(...pieces), weight: 20 },
    { arbitrary: fc.string({ unit: 'binary', maxLength: 2 }), weight: 1 },
  );
  return fc.array(piece, { maxLength, size: 'max' }).map((parts) => parts.join(''));
}

/** The result, or undefined for bad input. Any other exception is thrown on. */
export function unlessRefused(read) {
  try {
    return read();
  } catch (error) {
    if (error.name !== 'InputError') throw error;
    return undefined;
  }
}
