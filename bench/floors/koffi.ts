import { strictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import koffi from 'koffi';
import { inScratch, type Timing } from '../measure.js';

/** The least that a step of an FMU can cost: three calls into a C library that does next to nothing. */
export function bareCalls(steps: number): Promise<Timing> {
  return inScratch(async (scratch) => {
    const path = join(scratch, 'counter.so');
    const source = fileURLToPath(new URL('counter.c', import.meta.url));
    execFileSync('cc', ['-O2', '-shared', '-fPIC', source, '-o', path]);
    const library = koffi.load(path);
    const set = library.func('void set(double)');
    const step = library.func('void step(double)');
    const get = library.func('double get()');

    let value = 0;
    const began = performance.now();
    for (let done = 0; done < steps; done++) {
      set(value);
      step(1);
      value = get();
    }
    const seconds = (performance.now() - began) / 1000;
    strictEqual(value, steps);
    return { size: steps, seconds };
  });
}
