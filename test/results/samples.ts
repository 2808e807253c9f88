import { Results } from 'consort';

export async function all(stretches) {
  const samples = [];
  for await (const stretch of stretches) samples.push(...stretch);
  return samples;
}

export function samplesIn(folder, observer = 'results') {
  return all(new Results(folder).samples(observer));
}
